package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/editbeam/editbeam/internal/fakegcs"
	"github.com/editbeam/editbeam/internal/usage"
)

// onEachStore runs a test in an empty folder of each store.
func onEachStore(t *testing.T, test func(t *testing.T, dir string)) {
	t.Run("local", func(t *testing.T) { test(t, t.TempDir()) })
	t.Run("gcs", func(t *testing.T) { test(t, fakegcs.New(t).URL+"/dir") })
	t.Run("flaky gcs", func(t *testing.T) {
		bucket := fakegcs.New(t)
		bucket.Flaky(3)
		test(t, bucket.URL)
	})
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestFind(t *testing.T) {
	onEachStore(t, func(t *testing.T, dir string) {
		var many []string
		for i := range 3 * fakegcs.PageSize {
			many = append(many, fmt.Sprintf("many/%02d.csv", i))
		}
		for _, name := range append([]string{"in/a.csv", "in/b [1].csv", "in/_SUCCESS", "in/.a.crc", "in/_tmp/c.csv", "in/day=1/d.csv", "in/day=1/e.txt", "in/out/part-0.parquet", "inn/f.csv"}, many...) {
			check(Put(t.Context(), Join(dir, name), nil))
		}
		for paths, want := range map[string]string{
			"in":                 "in/a.csv,in/b [1].csv,in/day=1/d.csv,in/day=1/e.txt",
			"in/day=1/,in/*.csv": "in/day=1/d.csv,in/day=1/e.txt,in/a.csv,in/b [1].csv",
			"in/**/*.csv":        "in/a.csv,in/b [1].csv,in/day=1/d.csv",
			"in/day=*":           "in/day=1/d.csv,in/day=1/e.txt",
			"in/b [1].csv":       "in/b [1].csv",
			"in/a.csv,in/a.csv":  "in/a.csv",
			"in/_S*":             "in/_SUCCESS",
			"in/_tmp":            "in/_tmp/c.csv",
			"many":               strings.Join(many, ","),
			"in/*.parquet":       "",
			"nothing":            "",
		} {
			var full, got []string
			for path := range strings.SplitSeq(paths, ",") {
				full = append(full, Join(dir, path))
			}
			files, err := Find(t.Context(), full, Join(dir, "in/out"))
			for _, file := range files {
				got = append(got, strings.TrimPrefix(file.Path, dir+"/"))
			}
			if strings.Join(got, ",") != want || (want == "") != usage.Is(err) {
				t.Errorf("%s: got %q, %v; want %s", paths, got, err, want)
			}
		}
		if got := len(must(List(t.Context(), Join(dir, "many")))); got != len(many) {
			t.Errorf("listed %d files of %d", got, len(many))
		}
	})
}

func TestWritesNeverReplaceUnasked(t *testing.T) {
	onEachStore(t, func(t *testing.T, dir string) {
		ctx := t.Context()
		for i := range 5 { // so that a flaky store fails each call in several ways
			a, b, c := Join(dir, fmt.Sprint(i), "a"), Join(dir, fmt.Sprint(i), "b"), Join(dir, fmt.Sprint(i), "sub/c")
			check(Put(ctx, a, []byte("one")))
			check(Put(ctx, b, []byte("two")))
			check(Copy(ctx, must(Stat(ctx, a)), c))
			for _, err := range []error{Put(ctx, a, []byte("three")), Copy(ctx, must(Stat(ctx, b)), c)} {
				if !errors.Is(err, fs.ErrExist) {
					t.Fatalf("got %v", err)
				}
			}
			check(Move(ctx, must(Stat(ctx, b)), a))
			if got := string(must(ReadFile(ctx, a, 9))) + string(must(ReadFile(ctx, c, 9))); got != "twoone" {
				t.Fatalf("got %q", got)
			}
			if _, err := Stat(ctx, b); !errors.Is(err, fs.ErrNotExist) {
				t.Fatalf("got %v", err)
			}
		}
	})
}

func TestLargeFile(t *testing.T) {
	data := noise(2*uploadChunk + 12345)
	onEachStore(t, func(t *testing.T, dir string) {
		ctx := t.Context()
		aborted, w := must(Create(ctx, Join(dir, "aborted"))), must(Create(ctx, Join(dir, "large")))
		must(aborted.Write(data[:100]))
		aborted.Abort()
		must(w.Write(data))
		check(w.Close())
		w.Abort()
		files := must(List(ctx, dir))
		if len(files) != 1 {
			t.Fatalf("got %v", files)
		}
		f := must(Open(ctx, files[0]))
		defer f.Close()
		if !bytes.Equal(must(io.ReadAll(f)), data) {
			t.Error("read in order, the content differs")
		}
		for range 20 {
			at, part := rand.IntN(len(data)-9000), make([]byte, 9000)
			if must(f.ReadAt(part, int64(at))); !bytes.Equal(part, data[at:at+9000]) {
				t.Errorf("the content differs at %d", at)
			}
		}
	})
}

func TestReadsArePinnedToOneVersion(t *testing.T) {
	onEachStore(t, func(t *testing.T, dir string) {
		ctx, path := t.Context(), Join(dir, "file")
		check(Put(ctx, path, []byte("old")))
		old := must(Stat(ctx, path))
		check(Remove(ctx, old))
		check(Put(ctx, path, []byte("newer")))
		f, err := Open(ctx, old)
		if err == nil {
			_, err = io.ReadAll(f)
		}
		if !errors.Is(err, errChanged) {
			t.Errorf("got %v", err)
		}
	})
}

func TestSectionTakesFewRequestsAndNoMoreThanItsRange(t *testing.T) {
	bucket, data := fakegcs.New(t), noise(24<<20)
	f := must(Open(t.Context(), must(Stat(t.Context(), bucket.Put("file", data)))))
	const start, end = 1 << 20, 21 << 20
	got := must(io.ReadAll(io.NewSectionReader(f.Section(start, end), start, end-start)))
	if !bytes.Equal(got, data[start:end]) || bucket.Downloaded.Load() != end-start || bucket.Requests.Load() > 6 {
		t.Errorf("%d bytes in %d requests", bucket.Downloaded.Load(), bucket.Requests.Load())
	}
}

func TestContentEncodingGzip(t *testing.T) {
	data := bytes.Repeat(noise(1000), 1000)
	if got := must(ReadFile(t.Context(), fakegcs.New(t).PutGzipped("file", data), 1<<20)); !bytes.Equal(got, data) {
		t.Errorf("got %d bytes of %d", len(got), len(data))
	}
}

func TestDeniedAndMissingBuckets(t *testing.T) {
	bucket := fakegcs.New(t)
	bucket.Inject(func(*http.Request) fakegcs.Fault { return http.StatusForbidden })
	if err := Put(t.Context(), bucket.URL+"/a", nil); !errors.Is(err, fs.ErrPermission) || !strings.Contains(err.Error(), bucket.URL+"/a") {
		t.Errorf("got %v", err)
	}
	if _, err := Find(t.Context(), []string{"gs://absent/*.csv"}, ""); err == nil || !strings.Contains(err.Error(), "no such bucket") {
		t.Errorf("got %v", err)
	}
	for _, path := range []string{"s3://bucket/a", "gs://", "gs://b*/a"} {
		if _, err := Find(t.Context(), []string{path}, ""); !usage.Is(err) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func shortenLease(t *testing.T) {
	old := lease
	lease = 2 * time.Second
	t.Cleanup(func() { lease = old })
}

func TestLockHasOneHolder(t *testing.T) {
	shortenLease(t)
	onEachStore(t, func(t *testing.T, dir string) {
		path := Join(dir, "lock")
		lock := must(Acquire(t.Context(), path))
		if _, err := Acquire(t.Context(), path); !errors.Is(err, ErrLocked) {
			t.Fatalf("got %v", err)
		}
		check(lock.Check(t.Context()))
		lock.Release()
		must(Acquire(t.Context(), path)).Release()
		if left := must(List(t.Context(), dir)); len(left) > 0 {
			t.Errorf("left %v", left)
		}
	})
}

func TestLeaseRunsOut(t *testing.T) {
	shortenLease(t)
	path := fakegcs.New(t).Put("lock", []byte(`{"host": "elsewhere", "process": 1}`))
	start := time.Now()
	lock := must(Acquire(t.Context(), path))
	defer lock.Release()
	if time.Since(start) < lease {
		t.Error("the lock was taken before its lease had run out")
	}
	for _, err := Stat(t.Context(), path); err == nil; _, err = Stat(t.Context(), path) {
		check(Remove(t.Context(), must(Stat(t.Context(), path))))
	}
	check(Put(t.Context(), path, []byte("{}")))
	if err := lock.Check(t.Context()); err == nil {
		t.Error("a lock that was taken over passed its check")
	}
}

func TestLinksAreFollowedOnce(t *testing.T) {
	dir := t.TempDir()
	check(Put(t.Context(), Join(dir, "a.csv"), nil))
	check(os.Symlink(dir, Join(dir, "loop")))
	check(os.Symlink("a.csv", Join(dir, "b.csv")))
	files := must(Find(t.Context(), []string{dir}, ""))
	if !slices.EqualFunc(files, []string{"a.csv"}, func(o Object, name string) bool { return Base(o.Path) == name }) {
		t.Errorf("got %v", files)
	}
}
