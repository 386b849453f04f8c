package schemas

import "encoding/json"

// ResultVersion is the version of the Parquet files that jobs write. Each holds
// it in its metadata under ResultVersionKey.
const (
	ResultVersion    = 1
	ResultVersionKey = "editbeam.format_version"
)

// The values of the status column.
const (
	StatusWithin = "within"
	StatusBeyond = "beyond"
	StatusError  = "error"
)

// Score returns the columns of the result of score, without the kept ones.
func Score(edits bool) []Field {
	text := func(name string, r Repetition) Field {
		return Field{Name: name, Repetition: r, Type: Bytes, Logical: Logical{Kind: String}}
	}
	schema := []Field{
		text("id", Required),
		text("status", Required),
		{Name: "distance", Repetition: Optional, Type: Double},
		{Name: "similarity", Repetition: Optional, Type: Double},
		{Name: "left_size", Repetition: Optional, Type: Int64},
		{Name: "right_size", Repetition: Optional, Type: Int64},
		{Name: "kernel_size", Repetition: Optional, Type: Int64},
	}
	if edits {
		edit := Field{Name: "element", Fields: []Field{
			text("op", Required),
			{Name: "left_pos", Type: Int64},
			{Name: "right_pos", Type: Int64},
			text("from", Required),
			text("to", Required),
			{Name: "cost", Type: Double},
		}}
		schema = append(schema, Field{
			Name: "edits", Repetition: Optional, Logical: Logical{Kind: List},
			Fields: []Field{{Name: "list", Repetition: Repeated, Fields: []Field{edit}}},
		})
	}
	return append(schema, text("error", Optional))
}

// ManifestVersion is the version of [Manifest], and ManifestName the name of
// its file.
const (
	ManifestVersion = 1
	ManifestName    = "_SUCCESS"
)

// Manifest describes a finished output folder. It is stored as JSON.
type Manifest struct {
	FormatVersion int    `json:"format_version"`
	Job           string `json:"job"`
	Counts
	Files    []Part          `json:"files"` // in input order
	Settings json.RawMessage `json:"settings"`
}

// Part is one Parquet file of an output folder.
type Part struct {
	Name  string `json:"name"`
	Rows  int64  `json:"rows"`
	Bytes int64  `json:"bytes"`
}
