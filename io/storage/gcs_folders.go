package storage

import (
	"context"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"

	cloud "cloud.google.com/go/storage"
	"github.com/googleapis/gax-go/v2"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/option"
	api "google.golang.org/api/storage/v1"
)

// In a bucket with a hierarchical namespace, a folder is made for each object
// that needs one, and stays when its objects have gone. The client library has
// no calls for folders, so they are made through the JSON API.
var folderService = sync.OnceValues(func() (*api.Service, error) {
	host := os.Getenv("STORAGE_EMULATOR_HOST")
	if host == "" {
		return api.NewService(context.Background(), option.WithScopes(api.CloudPlatformScope))
	}
	if !strings.Contains(host, "://") {
		host = "http://" + host
	}
	endpoint, err := url.Parse(host)
	if err != nil {
		return nil, err
	}
	endpoint.Path = "/storage/v1/"
	return api.NewService(context.Background(), option.WithoutAuthentication(), option.WithEndpoint(endpoint.String()))
})

// folderAttempts is low, as is the deadline in withFolders, because a call that
// fails only leaves an empty folder behind.
const folderAttempts = 4

// withFolders makes a call of the JSON API, which must pass the options to Do.
func withFolders(ctx context.Context, call func(context.Context, *api.Service, ...googleapi.CallOption) error) error {
	service, err := folderService()
	if err != nil {
		return err
	}
	var options []googleapi.CallOption
	if project := os.Getenv(billingVariable); project != "" {
		options = append(options, googleapi.QueryParameter("userProject", project))
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout/10)
	defer cancel()
	backoff := gcsBackoff
	for attempt := 1; ; attempt++ {
		err := call(ctx, service, options...)
		if attempt == folderAttempts || !cloud.ShouldRetry(err) || gax.Sleep(ctx, backoff.Pause()) != nil {
			return err
		}
	}
}

// hierarchies holds what hierarchical has found, by the name of the bucket.
var hierarchies sync.Map

// hierarchical reports whether the bucket of a folder is known to have a
// hierarchical namespace. Asking takes only the permission to list that folder.
func hierarchical(ctx context.Context, folder string) bool {
	bucket, name := splitURL(Join(folder))
	if known, ok := hierarchies.Load(bucket); ok {
		return known.(bool)
	}
	enabled := false
	_ = withFolders(ctx, func(ctx context.Context, s *api.Service, options ...googleapi.CallOption) error {
		layout, err := s.Buckets.GetStorageLayout(bucket).Prefix(name).Context(ctx).Do(options...)
		enabled = err == nil && layout.HierarchicalNamespace != nil && layout.HierarchicalNamespace.Enabled
		return err
	}) // emulators lack the call
	if ctx.Err() == nil {
		hierarchies.Store(bucket, enabled)
	}
	return enabled
}

func (gcs) prune(folder string) {
	ctx := context.Background()
	bucket, name := splitURL(Join(folder))
	if name == "" || !hierarchical(ctx, folder) {
		return
	}
	// A managed folder would be deleted too, with the access rules that it holds.
	err := withFolders(ctx, func(ctx context.Context, s *api.Service, options ...googleapi.CallOption) error {
		_, err := s.ManagedFolders.Get(bucket, name).Context(ctx).Do(options...)
		return err
	})
	if !hasStatus(err, http.StatusNotFound) {
		return
	}
	_ = withFolders(ctx, func(ctx context.Context, s *api.Service, options ...googleapi.CallOption) error {
		return s.Folders.Delete(bucket, name).Context(ctx).Do(options...)
	}) // fails unless it is empty
}
