package fakegcs

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"

	"github.com/fsouza/fake-gcs-server/fakestorage"
)

// Hierarchical gives the bucket a hierarchical namespace, with those managed
// folders. The name of a folder ends in "/".
func (b *Bucket) Hierarchical(managed ...string) {
	start().mu.Lock()
	defer start().mu.Unlock()
	b.folders, b.managed = make(map[string]bool), managed
	for _, name := range managed {
		b.folders[name] = true
	}
}

// Folders lists the folders of a hierarchical bucket.
func (b *Bucket) Folders() []string {
	start().mu.Lock()
	defer start().mu.Unlock()
	return slices.Sorted(maps.Keys(b.folders))
}

// serveFolders answers a request about folders, or reports that r is not one.
func (f *front) serveFolders(answer *httptest.ResponseRecorder, r *http.Request, b *Bucket) bool {
	_, rest, _ := strings.Cut(r.URL.Path, "/b/"+b.name+"/")
	switch kind, name, _ := strings.Cut(rest, "/"); {
	case kind == "storageLayout":
		_ = json.NewEncoder(answer).Encode(map[string]any{"hierarchicalNamespace": map[string]bool{"enabled": b.folders != nil}})
	case kind == "managedFolders" && slices.Contains(b.managed, name):
		_, _ = answer.WriteString("{}")
	case kind == "managedFolders", kind == "folders" && !b.folders[name]:
		refuse(answer, http.StatusNotFound)
	case kind == "folders" && (len(f.objects(b, name)) > 0 || len(b.foldersIn(name)) > 0):
		refuse(answer, http.StatusConflict)
	case kind == "folders" && r.Method == http.MethodDelete:
		delete(b.folders, name)
		answer.WriteHeader(http.StatusNoContent)
	default:
		return false
	}
	return true
}

// keepFolders follows a request that the fake has answered. It makes the folders
// of new objects, and adds folders to a listing that asks for them.
func (f *front) keepFolders(answer *httptest.ResponseRecorder, r *http.Request, b *Bucket) {
	for _, name := range f.objects(b, "") {
		for i := range name {
			if name[i] == '/' {
				b.folders[name[:i+1]] = true
			}
		}
	}
	var listing map[string]any
	if query := r.URL.Query(); query.Get("includeFoldersAsPrefixes") == "true" && json.Unmarshal(answer.Body.Bytes(), &listing) == nil {
		listing["prefixes"] = b.foldersIn(query.Get("prefix"))
		answer.Body.Reset()
		_ = json.NewEncoder(answer.Body).Encode(listing)
	}
}

func (f *front) objects(b *Bucket, prefix string) (names []string) {
	listing, _ := f.fake.ListObjectsWithOptionsPaginated(b.name, fakestorage.ListOptions{Prefix: prefix})
	for _, o := range listing.Objects {
		names = append(names, o.Name)
	}
	return names
}

// foldersIn lists the folders directly in one.
func (b *Bucket) foldersIn(parent string) (names []string) {
	for name := range b.folders {
		if rest, ok := strings.CutPrefix(name, parent); ok && strings.Count(rest, "/") == 1 {
			names = append(names, name)
		}
	}
	return names
}
