package storage

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/editbeam/editbeam/internal/fakegcs"
)

// everyCall returns one use of each kind of request, in a bucket that has the
// objects "in/a" and "packed".
func everyCall(t *testing.T, bucket *fakegcs.Bucket) map[string]func() error {
	ctx, dir := t.Context(), bucket.URL
	a, packed := must(Stat(ctx, bucket.Put("in/a", []byte("a")))), must(Stat(ctx, bucket.PutGzipped("packed", []byte("b"))))
	moved, removed := must(Stat(ctx, bucket.Put("moved", nil))), must(Stat(ctx, bucket.Put("removed", nil)))
	read := func(o Object) func() error {
		return func() error { return second(io.ReadAll(must(Open(ctx, o)))) }
	}
	upload := func(name string, size int) func() error {
		return func() error {
			w := must(Create(ctx, Join(dir, name)))
			return cmp.Or(second(w.Write(make([]byte, size))), w.Close())
		}
	}
	return map[string]func() error{
		"stat":         func() error { return second(Stat(ctx, a.Path)) },
		"list":         func() error { return second(List(ctx, dir)) },
		"find":         func() error { return second(Find(ctx, []string{dir + "/in/"}, "")) },
		"read":         read(a),
		"read gzipped": read(packed),
		"small upload": upload("small", 10),
		"large upload": upload("large", 2*uploadChunk+1),
		"put":          func() error { return Put(ctx, Join(dir, "put"), nil) },
		"copy":         func() error { return Copy(ctx, a, Join(dir, "copy")) },
		"move":         func() error { return Move(ctx, moved, Join(dir, "target")) },
		"remove":       func() error { return Remove(ctx, removed) },
		"lock": func() error {
			lock, err := Acquire(ctx, Join(dir, "lock"))
			if err == nil {
				lock.Release()
			}
			return err
		},
	}
}

func second[T any](_ T, err error) error { return err }

func shortenDeadline(t *testing.T, d time.Duration) {
	old := callTimeout
	callTimeout = d
	t.Cleanup(func() { callTimeout = old })
}

func TestEveryCallHasADeadline(t *testing.T) {
	bucket := fakegcs.New(t)
	calls := everyCall(t, bucket)
	shortenDeadline(t, 100*time.Millisecond)
	bucket.Inject(func(*http.Request) fakegcs.Fault { return fakegcs.Silent })
	for name, call := range calls {
		if err := call(); err == nil || !strings.Contains(err.Error(), errSilent.Error()) || !strings.Contains(err.Error(), bucket.URL) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLongWorkOutlastsTheDeadline(t *testing.T) {
	bucket, ctx := fakegcs.New(t), t.Context()
	const pages = 6
	for i := range pages * fakegcs.PageSize {
		bucket.Put(strings.Repeat("a", 1+i), nil)
	}
	shortenDeadline(t, 2*time.Second)
	w := must(Create(ctx, bucket.URL+"/upload"))
	must(w.Write([]byte("before the listing")))
	bucket.Inject(func(r *http.Request) fakegcs.Fault {
		if strings.HasSuffix(r.URL.Path, "/o") {
			time.Sleep(2 * time.Second / (pages - 1))
		}
		return fakegcs.None
	})
	if got := must(List(ctx, bucket.URL)); len(got) != pages*fakegcs.PageSize {
		t.Errorf("listed %d objects", len(got))
	}
	bucket.Inject(nil)
	check(w.Close())
}

func TestRequesterPays(t *testing.T) {
	bucket := fakegcs.New(t)
	calls := everyCall(t, bucket)
	bucket.RequesterPays("payer")
	for name, call := range calls {
		t.Setenv(billingVariable, "")
		if err := call(); err == nil || !strings.Contains(err.Error(), billingVariable) {
			t.Errorf("%s, with no project: got %v", name, err)
		}
		t.Setenv(billingVariable, "payer")
		if err := call(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestPruneRemovesOnlyEmptyFolders(t *testing.T) {
	bucket, ctx := fakegcs.New(t), t.Context()
	bucket.Hierarchical("managed/")
	bucket.RequesterPays("payer")
	t.Setenv(billingVariable, "payer")
	for _, name := range []string{"full/a", "empty/inner/a"} {
		check(Put(ctx, Join(bucket.URL, name), nil))
	}
	check(Remove(ctx, must(Stat(ctx, bucket.URL+"/empty/inner/a"))))
	if got := must(List(ctx, bucket.URL+"/empty")); !slices.Equal(got, []Object{{Path: bucket.URL + "/empty/inner/"}}) {
		t.Errorf("listed %v", got)
	}
	bucket.Flaky(3)
	for _, name := range []string{"full", "managed", "absent", "empty/inner/", "empty", ""} {
		Prune(Join(bucket.URL, name))
	}
	if got := bucket.Folders(); !slices.Equal(got, []string{"full/", "managed/"}) {
		t.Errorf("the folders are %q", got)
	}

	flat := fakegcs.New(t)
	Prune(flat.URL + "/a")
	Prune(flat.URL + "/b")
	if got := flat.Requests.Load(); got != 1 {
		t.Errorf("a flat bucket took %d requests", got)
	}
}

func TestObjectReplacedBetweenReads(t *testing.T) {
	bucket, data := fakegcs.New(t), noise(1<<20)
	f := must(Open(t.Context(), must(Stat(t.Context(), bucket.Put("file", data)))))
	must(f.Read(make([]byte, 10)))
	bucket.Put("file", bytes.Repeat([]byte("x"), len(data)))
	if got, err := io.ReadAll(f); !errors.Is(err, errChanged) || !bytes.HasPrefix(data[10:], got) {
		t.Errorf("got %d bytes, and %v", len(got), err)
	}
}
