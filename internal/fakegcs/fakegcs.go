// Package fakegcs runs fake-gcs-server on loopback, behind a front that can fail
// requests, cuts listings into small pages, and enforces the preconditions of
// copies and deletes, which the fake ignores. The front also stands in for
// requester pays and for folders, as Google's documents describe them.
package fakegcs

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/fsouza/fake-gcs-server/fakestorage"
)

// Fault is what happens to a request: an HTTP status to answer with, or one of
// the constants.
type Fault int

const (
	// None serves the request.
	None Fault = iota

	// Drop closes the connection without serving the request.
	Drop

	// DropAfter serves the request, and closes the connection in place of the
	// answer: the client cannot tell that it took effect.
	DropAfter

	// Cut closes the connection half way through the answer.
	Cut

	// Silent gives no answer, until the client gives up.
	Silent
)

// PageSize is the most objects in one page of a listing.
const PageSize = 7

// Bucket is one test's bucket.
type Bucket struct {
	URL string // gs://name

	// Downloaded counts the bytes of objects that were served, and Requests all
	// requests.
	Downloaded, Requests atomic.Int64

	name  string
	fault atomic.Pointer[func(*http.Request) Fault]
	payer atomic.Pointer[string]

	// folders is nil unless the namespace is hierarchical. The front's lock guards it.
	folders map[string]bool
	managed []string
}

type front struct {
	fake    *fakestorage.Server
	buckets sync.Map
	mu      sync.Mutex // makes a precondition and its request one step
}

// start runs once, because the client reads the address once. The address is in
// the environment, where the commands that a test starts find it too.
var start = sync.OnceValue(func() *front {
	f := new(front)
	listener := httptest.NewServer(f)
	var err error
	if f.fake, err = fakestorage.NewServerWithOptions(fakestorage.Options{NoListener: true, ExternalURL: listener.URL, PublicHost: "127.0.0.1"}); err != nil {
		panic(err)
	}
	if err := os.Setenv("STORAGE_EMULATOR_HOST", listener.URL); err != nil {
		panic(err)
	}
	return f
})

// New returns an empty bucket, and points this process and its children at the fake.
func New(testing.TB) *Bucket {
	name := "b" + strings.ToLower(rand.Text())
	b := &Bucket{URL: "gs://" + name, name: name}
	start().fake.CreateBucketWithOpts(fakestorage.CreateBucketOpts{Name: name})
	start().buckets.Store(name, b)
	return b
}

// Put stores an object, and returns its URL.
func (b *Bucket) Put(name string, content []byte) string {
	start().fake.CreateObject(fakestorage.Object{ObjectAttrs: fakestorage.ObjectAttrs{BucketName: b.name, Name: name}, Content: content})
	return b.URL + "/" + name
}

// PutGzipped is Put with the content encoding gzip, as `gcloud storage cp -Z` sets it.
func (b *Bucket) PutGzipped(name string, content []byte) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(content)
	_ = w.Close()
	attrs := fakestorage.ObjectAttrs{BucketName: b.name, Name: name, ContentEncoding: "gzip"}
	start().fake.CreateObject(fakestorage.Object{ObjectAttrs: attrs, Content: packed.Bytes()})
	return b.URL + "/" + name
}

// Inject has a function decide the fate of each request from now on. Nil serves all.
func (b *Bucket) Inject(fault func(*http.Request) Fault) { b.fault.Store(&fault) }

// RequesterPays refuses every request that is not billed to a project.
func (b *Bucket) RequesterPays(project string) { b.payer.Store(&project) }

// unpaid reports whether a request lacks the project that it needs. The later
// requests of a resumable upload are billed as its first was.
func (b *Bucket) unpaid(r *http.Request) bool {
	payer, query := b.payer.Load(), r.URL.Query()
	return payer != nil && !query.Has("upload_id") && cmp.Or(query.Get("userProject"), r.Header.Get("X-Goog-User-Project")) != *payer
}

// Flaky fails every n'th request, in each way that a client should outlast.
func (b *Bucket) Flaky(n int64) (injected *atomic.Int64) {
	faults := []Fault{http.StatusTooManyRequests, Drop, http.StatusServiceUnavailable, DropAfter, Cut}
	var requests atomic.Int64
	injected = new(atomic.Int64)
	b.Inject(func(r *http.Request) Fault {
		if requests.Add(1)%n != 0 {
			return None
		}
		return faults[injected.Add(1)%int64(len(faults))]
	})
	return injected
}

func (f *front) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	b, fault := new(Bucket), None
	_, rest, _ := strings.Cut(r.URL.Path, "/b/")
	name, _, _ := strings.Cut(cmp.Or(rest, r.URL.Path[1:]), "/") // the XML API starts with the bucket
	if found, ok := f.buckets.Load(name); ok {
		b = found.(*Bucket)
	}
	if decide := b.fault.Load(); decide != nil && *decide != nil {
		fault = (*decide)(r)
	}
	b.Requests.Add(1)
	if fault >= 400 {
		refuse(w, int(fault))
		return
	}
	if b.unpaid(r) {
		w.WriteHeader(http.StatusBadRequest)
		fmt.Fprint(w, `{"error": {"code": 400, "message": "Bucket is a requester pays bucket but no user project provided."}}`)
		return
	}
	if fault == Silent {
		_, _ = io.Copy(io.Discard, r.Body) // until then, the server does not see the client leave
		<-r.Context().Done()
	}
	if fault == Drop || fault == Silent {
		panic(http.ErrAbortHandler)
	}
	answer := f.serve(r, b)
	body := answer.Body.Bytes()
	if r.URL.Query().Get("alt") == "media" {
		b.Downloaded.Add(int64(len(body)))
	} else if fault == Cut {
		fault = DropAfter
	}
	if fault == DropAfter {
		panic(http.ErrAbortHandler)
	}
	for key, values := range answer.Header() {
		w.Header()[key] = values
	}
	if w.WriteHeader(answer.Code); fault == Cut {
		_, _ = w.Write(body[:len(body)/2])
		w.(http.Flusher).Flush()
		panic(http.ErrAbortHandler)
	}
	_, _ = w.Write(body)
}

func refuse(w http.ResponseWriter, status int) {
	w.WriteHeader(status)
	fmt.Fprintf(w, `{"error": {"code": %d, "message": "refused by the test"}}`, status)
}

func (f *front) serve(r *http.Request, b *Bucket) *httptest.ResponseRecorder {
	answer, query := httptest.NewRecorder(), r.URL.Query()
	if r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, "/o") {
		query.Set("maxResults", strconv.Itoa(PageSize))
		r.URL.RawQuery = query.Encode()
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	source, target, copies := strings.Cut(r.URL.EscapedPath(), "/rewriteTo")
	switch {
	case f.serveFolders(answer, r, b):
	case copies && (f.differs(source, query.Get("ifSourceGenerationMatch")) || f.differs(target, query.Get("ifGenerationMatch"))),
		r.Method == http.MethodDelete && f.differs(source, query.Get("ifGenerationMatch")):
		refuse(answer, http.StatusPreconditionFailed)
	default:
		f.fake.HTTPHandler().ServeHTTP(answer, r)
		if b.folders != nil {
			f.keepFolders(answer, r, b)
		}
	}
	return answer
}

// differs reports whether the object of an API path is there with a generation
// other than the one wanted.
func (f *front) differs(path, wanted string) bool {
	_, rest, _ := strings.Cut(path, "/b/")
	bucket, escaped, _ := strings.Cut(rest, "/o/")
	name, _ := url.PathUnescape(escaped)
	object, err := f.fake.GetObject(bucket, name)
	return wanted != "" && err == nil && strconv.FormatInt(object.Generation, 10) != wanted
}
