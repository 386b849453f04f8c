package pipelines

import (
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// byFile describes the input of a job that does not shuffle, so that its folder
// can keep the results of the files that have not changed.
func (p *planned) byFile(c *Config) (*commit.Input, error) {
	plan := p.plans[0]
	in := &commit.Input{Reuse: c.Overwrite && c.SkipExisting, ShardBytes: c.SplitBytes}
	for i, split := range plan.Splits {
		if i == 0 || split.File != plan.Splits[i-1].File {
			in.Files = append(in.Files, commit.InputFile{Object: split.File})
		}
		in.Files[len(in.Files)-1].Splits++
	}
	// The ids of lines name their file only if there are several.
	linesAlone := plan.Alone && plan.Columns.Reading.Format == "lines"

	// The schema has the types of the kept columns, which a new file can widen. The
	// version is part of the recipe because another may have corrected a result.
	var err error
	in.Recipe, err = digest(schemas.ResultVersion, build(), p.name, p.manifest.Settings, p.schema, columnsOf(plan), linesAlone)
	return in, err
}

// keepUnfinished leaves in the plan the splits that are still to be read, each
// with the number of its shard as its index.
func (p *planned) keepUnfinished(files []commit.InputFile, folder *commit.Folder) {
	var unfinished []tables.Split
	splits := p.plans[0].Splits
	for i, first := range folder.Arrangement().Shards {
		for n, split := range splits[:files[i].Splits] {
			if split.Index = first + n; first >= 0 && !folder.Finished(split.Index) {
				unfinished = append(unfinished, split)
			}
		}
		splits = splits[files[i].Splits:]
	}
	p.plans[0].Splits = unfinished
}
