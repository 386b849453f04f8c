package byid

import (
	"cmp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

const (
	// rowBits leaves a position room for 10¹² rows in each of 16 million files.
	rowBits = 40

	// shardBytes is how much of small files is paired into one shard. It is the
	// size below which a plan does not divide a file.
	shardBytes = 16 << 20

	// A bucket of ids is for about bucketBytes of files, so that most are sorted in
	// memory. Past mostBuckets, the parcels for each would be too small to read well.
	bucketBytes = 4 << 20
	mostBuckets = 512
)

// The kept columns that [Pairs] adds.
const (
	ReasonColumn = "reason"
	NameColumn   = "system"
)

// Plan is how the rows of a first input are paired with those of others.
type Plan struct {
	Setup
	Corpora []Corpus
	Names   []string // of the others, or nil

	// Kept has the kept columns of the pairs.
	Kept []schemas.Field
}

// Corpus is what the steps know of one input.
type Corpus struct {
	Layout tables.Layout
	Files  Files
	Splits int

	// Unread has the splits of the documents that are read only once they are
	// paired, by the index of their file.
	Unread map[int]tables.Split
}

// NewPlan is described at jobsteps.PlanPairing.
func NewPlan(names []string, splitBytes int64, workers int, inputs []*tables.Plan) *Plan {
	p := &Plan{Setup: Setup{Inputs: len(inputs)}, Names: names}
	var first uint64
	var total, inShard int64
	for _, in := range inputs {
		c := Corpus{Layout: in.Layout, Splits: len(in.Splits), Unread: map[int]tables.Split{}}
		for i, split := range in.Splits {
			isNewFile := i == 0 || split.File.Path != in.Splits[i-1].File.Path
			if isNewFile {
				first += 1 << rowBits
				c.Files = append(c.Files, File{split.File.Path, first})
			}
			if !isNewFile || inShard >= cmp.Or(splitBytes, shardBytes) {
				p.Cuts, inShard = append(p.Cuts, first+uint64(split.First)), 0
			}
			inShard += split.Bytes
			if canWait(split, in.Columns) {
				c.Unread[len(c.Files)-1] = split
				in.Splits[i].Unread = true
			} else {
				total += split.Bytes
			}
		}
		p.Corpora = append(p.Corpora, c)
	}
	p.Buckets = min(max(2*workers, int(total/bucketBytes)), mostBuckets)

	p.Kept = []schemas.Field{schemas.TextField(ReasonColumn, schemas.Optional)}
	if names != nil {
		p.Kept = append(p.Kept, schemas.TextField(NameColumn, schemas.Required))
	}
	for _, field := range inputs[0].Kept {
		if field.Repetition == schemas.Required { // the first input may lack the id
			field.Repetition = schemas.Optional
		}
		p.Kept = append(p.Kept, field)
	}
	return p
}

// canWait reports whether a split is one long document, whose text is needed
// only as the first value.
func canWait(split tables.Split, c tables.Columns) bool {
	isText := func(column string) bool { return strings.EqualFold(column, "text") }
	return split.Format == "text" && split.Bytes > heldBytes && isText(c.Values[0]) &&
		!slices.ContainsFunc(slices.Concat(c.Values[1:], c.Keep, []string{c.ID}), isText)
}
