package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"strings"
	"sync"
	"time"

	cloud "cloud.google.com/go/storage"
	"github.com/googleapis/gax-go/v2"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/option"

	"github.com/editbeam/editbeam/internal/cause"
)

const (
	gcsScheme = "gs://"

	// A call is tried this often, over a minute or two, before it fails the job.
	gcsAttempts = 12

	// billingVariable names the project that pays for requests, as a bucket with
	// requester pays demands.
	billingVariable = "EDITBEAM_BILLING_PROJECT"

	// uploadChunk is what each open file holds in memory, and sends at a time.
	uploadChunk = 8 << 20

	// writerKey is the metadata by which a writer knows its own object. A retry
	// whose first attempt got through is refused just as a rival's write is.
	writerKey = "editbeam-writer"
)

// callTimeout ends a call, with its retries, whose connection has gone silent.
// A listing has it for each page, and an upload for each chunk.
var callTimeout = 5 * time.Minute

var gcsBackoff = gax.Backoff{Initial: 50 * time.Millisecond, Max: 30 * time.Second, Multiplier: 2}

var (
	errNoBucket = errors.New("no such bucket")
	errSilent   = errors.New("the store did not answer in time")
)

// gcs is Google Cloud Storage. It honours STORAGE_EMULATOR_HOST.
type gcs struct{}

var (
	gcsClient = sync.OnceValues(func() (*cloud.Client, error) { return newClient(cloud.WithJSONReads()) })

	// Only the XML API serves ranges of a gzipped object without unpacking it.
	xmlClient = sync.OnceValues(func() (*cloud.Client, error) { return newClient(cloud.WithXMLReads()) })
)

func newClient(reads option.ClientOption) (*cloud.Client, error) {
	client, err := cloud.NewClient(context.Background(), reads)
	if err != nil {
		return nil, fmt.Errorf("no access to Cloud Storage; run `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS: %w", err)
	}
	client.SetRetry(cloud.WithMaxAttempts(gcsAttempts), cloud.WithBackoff(gcsBackoff))
	return client, nil
}

func splitURL(path string) (bucket, name string) {
	bucket, name, _ = strings.Cut(strings.TrimPrefix(path, gcsScheme), "/")
	return bucket, name
}

// withObject makes a call on an object, and names the path in its error.
func withObject(ctx context.Context, path string, call func(context.Context, *cloud.ObjectHandle) error) error {
	return withClient(ctx, gcsClient, path, call)
}

func withClient(ctx context.Context, connect func() (*cloud.Client, error), path string, call func(context.Context, *cloud.ObjectHandle) error) error {
	client, err := connect()
	if err != nil {
		return err
	}
	w := newWatchdog(ctx)
	defer w.stop()
	bucket, name := splitURL(path)
	return explainGCS(path, w.watch(func() error { return call(w.ctx, bucketOf(client, bucket).Object(name)) }))
}

func bucketOf(client *cloud.Client, name string) *cloud.BucketHandle {
	return client.Bucket(name).UserProject(os.Getenv(billingVariable))
}

// watchdog gives a deadline to each step of work that has one context and may
// take any time in all, such as a listing or an upload.
type watchdog struct {
	ctx    context.Context // for the work
	cancel context.CancelCauseFunc
}

func newWatchdog(ctx context.Context) (w watchdog) {
	w.ctx, w.cancel = context.WithCancelCause(ctx)
	return w
}

// watch runs a step, and ends the work if the step takes more than callTimeout.
func (w watchdog) watch(step func() error) error {
	timer := time.AfterFunc(callTimeout, func() { w.cancel(errSilent) })
	defer timer.Stop()
	err := step()
	if err != nil && errors.Is(context.Cause(w.ctx), errSilent) {
		return fmt.Errorf("%w (%v)", errSilent, callTimeout)
	}
	return err
}

func (w watchdog) stop() { w.cancel(nil) }

func hasStatus(err error, status int) bool {
	e, ok := errors.AsType[*googleapi.Error](err)
	return ok && e.Code == status
}

func explainGCS(path string, err error) error {
	e, answered := errors.AsType[*googleapi.Error](err)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, cloud.ErrBucketNotExist):
		err = errNoBucket
	case errors.Is(err, cloud.ErrObjectNotExist) || hasStatus(err, http.StatusNotFound):
		err = fs.ErrNotExist
	case hasStatus(err, http.StatusUnauthorized) || hasStatus(err, http.StatusForbidden):
		err = fmt.Errorf("%w (%d): %s", fs.ErrPermission, e.Code, e.Message)
	case hasStatus(err, http.StatusBadRequest) && strings.Contains(strings.ToLower(e.Message+e.Body), "requester pays"):
		err = cause.Errorf("the bucket bills its readers and writers (requester pays); name the project to bill with %s", billingVariable)
	case answered:
		err = fmt.Errorf("the store answered %d %s: %s", e.Code, http.StatusText(e.Code), e.Message)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func gcsObject(a *cloud.ObjectAttrs) Object {
	return Object{Path: gcsScheme + a.Bucket + "/" + a.Name, Size: a.Size, Version: a.Generation, Gzipped: a.ContentEncoding == "gzip"}
}

func (gcs) stat(ctx context.Context, path string) (o Object, err error) {
	if _, name := splitURL(path); name == "" {
		return o, fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	}
	err = withObject(ctx, path, func(ctx context.Context, h *cloud.ObjectHandle) error {
		attrs, err := h.Attrs(ctx)
		if err == nil {
			o = gcsObject(attrs)
		}
		return err
	})
	return o, err
}

// An object is durable once it is there.
func (gcs) sync(string) error { return nil }
