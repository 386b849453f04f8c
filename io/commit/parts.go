package commit

import (
	"fmt"
	"strconv"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// output is the results of some shards, or of an earlier run's.
type output struct {
	counts        schemas.Counts
	rows, rejects []placedPart // none is empty
}

// placedPart is a part under the name that it has before the commit.
type placedPart struct {
	schemas.Part
	file   storage.Object
	reused bool // it is one of the previous result, and not a staged one
}

func (f *Folder) stagedPart(p schemas.Part) placedPart {
	return placedPart{Part: p, file: f.staged[p.Name]}
}

// gather returns the results of n shards.
func (f *Folder) gather(first, n int) (*output, error) {
	o := new(output)
	for shard := first; shard < first+n; shard++ {
		r, ok := f.receipts[shard]
		if !ok {
			return nil, fmt.Errorf("shard %d of %d is not in %s; every worker must see that folder", shard+1, f.shards(), f.dir)
		}
		o.counts.Add(r.Counts)
		if r.Rows.Rows > 0 {
			o.rows = append(o.rows, f.stagedPart(r.Rows))
		}
		if r.Rejects.Rows > 0 {
			o.rejects = append(o.rejects, f.stagedPart(r.Rejects))
		}
	}
	return o, nil
}

// manifest returns the manifest, and its parts by the names that it gives them.
func (f *Folder) manifest() (_ *schemas.Manifest, _ map[string]placedPart, err error) {
	m := f.options.Manifest
	m.FormatVersion, m.Status = schemas.ManifestVersion, map[string]int64{}
	var results *output
	if f.options.Input != nil {
		results, m.Sources, err = f.gatherGroups()
	} else {
		results, err = f.gather(0, f.options.Results.Shards)
	}
	if err != nil {
		return nil, nil, err
	}
	second, err := f.gather(f.options.Results.Shards, f.options.Clusters.Shards)
	if err != nil {
		return nil, nil, err
	}
	second.counts.Rows = 0
	m.Add(results.counts)
	m.Add(second.counts)

	// An empty table still has one part, which gives readers the columns.
	if len(results.rows) == 0 && f.options.Results.Shards > 0 {
		results.rows = append(results.rows, f.stagedPart(f.receipts[f.options.Results.Shards-1].Rows))
	}
	if len(second.rows) == 0 && f.options.Clusters.Shards > 0 {
		second.rows = append(second.rows, f.stagedPart(f.receipts[f.shards()-1].Rows))
	}

	byName := make(map[string]placedPart)
	digits := max(5, len(strconv.Itoa(f.shards()+f.arrangement.ReusedShards-1))) // so that names sort in input order
	list := func(within string, parts []placedPart) (listed []schemas.Part) {
		for i, part := range parts {
			name := fmt.Sprintf("%spart-%0*d.parquet", within, digits, i)
			byName[name], listed = part, append(listed, schemas.Part{Name: name, Rows: part.Rows, Bytes: part.Bytes})
		}
		return listed
	}
	m.Files = list("", results.rows)
	m.ErrorFiles = list(schemas.RejectsFolder+"/", append(results.rejects, second.rejects...))
	if f.options.Summary {
		m.SummaryFiles = list(schemas.SummaryFolder+"/", second.rows)
	} else {
		m.ClusterFiles = list(schemas.ClustersFolder+"/", second.rows)
	}
	return &m, byName, nil
}
