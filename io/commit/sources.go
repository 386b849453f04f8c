package commit

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// Input describes the files of a job in which each file has results of its own,
// and they follow each other in the order of the files.
type Input struct {
	Files []InputFile

	// Recipe sums up all that the results of a file depend on, but the file.
	Recipe string

	// Reuse takes over the parts in the folder that the same recipe made of the
	// same files. It needs [Options.Overwrite].
	Reuse bool

	// ShardBytes is the size up to which tiny files share a shard, or 0 for the default.
	ShardBytes int64
}

// InputFile is one file of an [Input].
type InputFile struct {
	storage.Object

	// Splits is how many pieces it is read in. Each becomes a shard.
	Splits int
}

// Arrangement is what [Begin] has made of an [Input].
type Arrangement struct {
	// Shards has the shard of each file's first split, or -1 if the file's results
	// are reused. Tiny files may share a shard.
	Shards []int

	// ReusedFiles counts the files whose results are reused, and ReusedShards the
	// shards that they once took.
	ReusedFiles, ReusedShards int

	// Outdated tells that reuse was asked for, and the folder has a result of
	// another recipe.
	Outdated bool
}

const (
	// Tiny files share shards if there are more than manyFiles of them, since a
	// part for each would cost readers more than its rows. They still make about
	// sharedShards, which keeps a cluster busy, and limits what one changed file costs.
	tinyFileBytes = 1 << 20
	manyFiles     = 128
	sharedShards  = 64

	// sharedShardBytes is the size below which a plan does not divide a file either.
	sharedShardBytes = 16 << 20
)

// sourcesVersion is the version of [sources]. Those of another are not reused.
const sourcesVersion = 1

// sources is what [schemas.Manifest.Sources] holds.
type sources struct {
	Version int      `json:"version"`
	Recipe  string   `json:"recipe"`
	Groups  []source `json:"groups"`
}

// source is a run of input files whose results have some parts to themselves:
// one file, or the tiny ones of a shard.
type source struct {
	First string `json:"first"` // the path of the first file
	Files int    `json:"files"`
	Key   string `json:"key"` // see keyOf

	Shards int `json:"shards"`

	// Parts and ErrorParts count entries of the manifest's lists, which follow
	// those of the sources before.
	Parts      int `json:"parts"`
	ErrorParts int `json:"error_parts,omitempty"`

	Counts schemas.Counts `json:"counts"`
}

// keyOf sums up the paths, sizes and versions of files. It leaves out how they are
// split, which depends on the size of the whole input, and changes no row.
func keyOf(files []InputFile) string {
	h := sha256.New()
	for _, f := range files {
		fmt.Fprintf(h, "%q %d %d %q %q\n", f.Path, f.Size, f.Version, f.Name, f.Partition)
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}

// group is a source of the job in hand.
type group struct {
	source
	reused     *output // nil if it is to be computed
	firstShard int
}

// arrange divides the input into groups, and numbers the shards that are to be
// computed. The folder must be locked and settled.
func (f *Folder) arrange(ctx context.Context) (err error) {
	in := f.options.Input
	var earlier map[string]group
	if in.Reuse {
		if earlier, err = f.earlierGroups(ctx); err != nil {
			return err
		}
	}
	f.groups = groupFiles(in, earlier, filesPerShard(in.Files))
	isReused := func(g group) bool { return g.reused != nil }
	plain := !slices.ContainsFunc(f.groups, isReused)
	if plain && len(f.groups) < len(in.Files) {
		// A stopped job that gave each file a shard is finished in the same way.
		staged, err := storage.List(ctx, f.staging(f.name))
		if err != nil {
			return err
		}
		if plain = slices.ContainsFunc(staged, func(o storage.Object) bool { return strings.HasSuffix(o.Path, receiptSuffix) }); plain {
			f.groups = groupFiles(in, nil, 1)
		}
	}

	a, shards := &f.arrangement, 0
	for i, g := range f.groups {
		if isReused(g) {
			a.Shards = append(a.Shards, slices.Repeat([]int{-1}, g.Files)...)
			a.ReusedFiles, a.ReusedShards = a.ReusedFiles+g.Files, a.ReusedShards+g.Shards
		} else {
			a.Shards = append(a.Shards, slices.Repeat([]int{shards}, g.Files)...)
			f.groups[i].firstShard, shards = shards, shards+g.Shards
		}
	}
	f.options.Results.Shards = shards
	if !plain { // shards of one number may differ under one fingerprint, so each arrangement has its own folder
		sum := sha256.Sum256(fmt.Append(nil, a.Shards))
		f.name += "-" + hex.EncodeToString(sum[:8])
	}
	return nil
}

func (f InputFile) isTiny() bool { return f.Splits == 1 && f.Size < tinyFileBytes }

// filesPerShard returns how many tiny files may share a shard.
func filesPerShard(files []InputFile) int {
	tiny := 0
	for _, file := range files {
		if file.isTiny() {
			tiny++
		}
	}
	if tiny <= manyFiles {
		return 1
	}
	return (tiny + sharedShards - 1) / sharedShards
}

// groupFiles takes each earlier group whose files are unchanged and still next to
// each other, and makes new groups of the other files.
func groupFiles(in *Input, earlier map[string]group, perShard int) (groups []group) {
	unchanged := func(files []InputFile) (group, bool) {
		g, ok := earlier[storedPath(files[0])]
		return g, ok && g.Files <= len(files) && g.Key == keyOf(files[:g.Files])
	}
	hasPart := false // or will have
	for files := in.Files; len(files) > 0; files = files[groups[len(groups)-1].Files:] {
		// A result without rows has one empty part, which only a shard can give.
		if g, ok := unchanged(files); ok && (hasPart || g.Parts > 0 || g.Files < len(files)) {
			groups, hasPart = append(groups, g), hasPart || g.Parts > 0
			continue
		}
		n, size := 1, files[0].Size
		for n < min(len(files), perShard) && files[0].isTiny() && files[n].isTiny() && size < cmp.Or(in.ShardBytes, sharedShardBytes) {
			if _, ok := unchanged(files[n:]); ok {
				break
			}
			n, size = n+1, size+files[n].Size
		}
		groups = append(groups, group{source: source{First: storedPath(files[0]), Files: n, Key: keyOf(files[:n]), Shards: files[0].Splits}})
		hasPart = true
	}
	return groups
}

// storedPath returns a path as it comes back from JSON, which has only UTF-8.
func storedPath(f InputFile) string { return string([]rune(f.Path)) }

// earlierGroups returns the groups of the result in the folder whose parts are
// intact, by their first paths. There are none if the result has another recipe.
func (f *Folder) earlierGroups(ctx context.Context) (map[string]group, error) {
	if _, there, err := stat(ctx, storage.Join(f.dir, schemas.ManifestName)); !there {
		return nil, err
	}
	var earlier sources
	m, err := ReadManifest(ctx, f.dir)
	if err != nil || json.Unmarshal(m.Sources, &earlier) != nil || earlier.Version != sourcesVersion || earlier.Recipe != f.options.Input.Recipe {
		f.arrangement.Outdated = true
		return nil, ctx.Err()
	}
	present, err := listParts(ctx, f.dir)
	if err != nil {
		return nil, err
	}
	groups := make(map[string]group)
	for _, s := range earlier.Groups {
		if s.Files < 1 || s.Parts < 0 || s.Parts > len(m.Files) || s.ErrorParts < 0 || s.ErrorParts > len(m.ErrorFiles) {
			return nil, nil // somebody has edited the manifest
		}
		intact := true
		take := func(parts *[]schemas.Part, n int) (taken []placedPart) {
			for _, part := range (*parts)[:n] {
				file, ok := present[part.Name]
				taken, intact = append(taken, placedPart{part, file, true}), intact && ok && file.Size == part.Bytes
			}
			*parts = (*parts)[n:]
			return taken
		}
		if o := (output{s.Counts, take(&m.Files, s.Parts), take(&m.ErrorFiles, s.ErrorParts)}); intact {
			groups[s.First] = group{source: s, reused: &o}
		}
	}
	if slices.ContainsFunc(m.Files, func(p schemas.Part) bool { return p.Rows > 0 }) || len(m.ErrorFiles) > 0 {
		return nil, nil // likewise, as these parts have no source
	}
	return groups, nil
}

// Arrangement returns what has been made of [Options.Input].
func (f *Folder) Arrangement() Arrangement { return f.arrangement }

// gatherGroups returns the results of all groups, and their [sources] as JSON.
func (f *Folder) gatherGroups() (all *output, stored []byte, err error) {
	all = new(output)
	made := sources{Version: sourcesVersion, Recipe: f.options.Input.Recipe}
	for _, g := range f.groups {
		o := g.reused
		if o == nil {
			if o, err = f.gather(g.firstShard, g.Shards); err != nil {
				return nil, nil, err
			}
		}
		g.Parts, g.ErrorParts, g.Counts = len(o.rows), len(o.rejects), o.counts
		made.Groups = append(made.Groups, g.source)
		all.counts.Add(o.counts)
		all.rows, all.rejects = append(all.rows, o.rows...), append(all.rejects, o.rejects...)
	}
	stored, err = json.Marshal(made)
	return all, stored, err
}
