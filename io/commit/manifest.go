package commit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// maxManifest has room for some million parts, or for the largest cost table.
const maxManifest = 256 << 20

// ReadManifest reads the manifest of a finished folder. A folder that has none
// of editbeam's, or one of a later version, gives a usage error.
func ReadManifest(ctx context.Context, dir string) (*schemas.Manifest, error) {
	path := storage.Join(dir, schemas.ManifestName)
	data, err := storage.ReadFile(ctx, path, maxManifest)
	if errors.Is(err, fs.ErrNotExist) {
		previous := storage.Join(dir, stagingName, previousName)
		if _, aside, _ := stat(ctx, storage.Join(previous, schemas.ManifestName)); aside {
			return nil, fmt.Errorf("%s is being overwritten, or a job died at that; the next job there puts back the result from %s", dir, previous)
		}
		return nil, usage.Errorf("%s is not the output of a finished job: it has no %s", dir, schemas.ManifestName)
	} else if err != nil {
		return nil, err
	}
	var version struct {
		Number int `json:"format_version"`
	}
	if json.Unmarshal(data, &version) != nil || version.Number < 1 {
		return nil, usage.Errorf("%s is not a manifest of editbeam's", path)
	}
	if version.Number > schemas.ManifestVersion {
		return nil, usage.Errorf("%s has format version %d, and this editbeam reads up to %d; upgrade it",
			path, version.Number, schemas.ManifestVersion)
	}
	m := new(schemas.Manifest)
	if err := json.Unmarshal(data, m); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, part := range m.Parts() {
		if !schemas.IsPartName(part.Name) {
			return nil, fmt.Errorf("%s: %q is not the name of a part", path, part.Name)
		}
	}
	return m, nil
}

// Files returns the files of some of a manifest's parts, and checks their sizes.
func Files(ctx context.Context, dir string, parts []schemas.Part) ([]storage.Object, error) {
	present, err := listParts(ctx, dir)
	if err != nil {
		return nil, err
	}
	files := make([]storage.Object, len(parts))
	for i, part := range parts {
		file, ok := present[part.Name]
		if files[i] = file; !ok {
			return nil, fmt.Errorf("%s is missing, though %s lists it", storage.Join(dir, part.Name), schemas.ManifestName)
		}
		if file.Size != part.Bytes {
			return nil, fmt.Errorf("%s has %d bytes, and %s says %d", file.Path, file.Size, schemas.ManifestName, part.Bytes)
		}
	}
	return files, nil
}

// partFolders are where parts lie within a folder, the folder itself last.
var partFolders = []string{schemas.RejectsFolder + "/", schemas.ClustersFolder + "/", schemas.SummaryFolder + "/", ""}

// listParts returns the parts in a folder, by the names that a manifest gives them.
func listParts(ctx context.Context, dir string) (map[string]storage.Object, error) {
	parts := make(map[string]storage.Object)
	for _, within := range partFolders {
		files, err := storage.List(ctx, storage.Join(dir, within))
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if name := within + storage.Base(file.Path); schemas.IsPartName(name) {
				parts[name] = file
			}
		}
	}
	return parts, nil
}
