package schemas

import (
	"encoding/json"
	"path"
	"slices"
	"strings"
)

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

// The folders within an output folder.
const (
	// RejectsFolder has the bad rows of a job whose results have no place for them.
	RejectsFolder = "_errors"

	// ClustersFolder has the second table of a join.
	ClustersFolder = "_clusters"
)

// IsPartName reports whether a path within an output folder is one that jobs
// write and replace.
func IsPartName(name string) bool {
	folder, file := path.Split(name)
	return (folder == "" || folder == RejectsFolder+"/" || folder == ClustersFolder+"/" || folder == SummaryFolder+"/") &&
		strings.HasPrefix(file, "part-") && strings.HasSuffix(file, ".parquet")
}

// RejectFields returns the columns of the files in [RejectsFolder].
func RejectFields() []Field {
	return []Field{TextField("id", Required), TextField("error", Required)}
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

	Files        []Part `json:"files"` // in input order
	ErrorFiles   []Part `json:"error_files,omitempty"`
	ClusterFiles []Part `json:"cluster_files,omitempty"`
	SummaryFiles []Part `json:"summary_files,omitempty"`

	// Kept names the input columns that were copied to the output.
	Kept     []string        `json:"kept,omitempty"`
	Settings json.RawMessage `json:"settings"`

	// Fingerprint is the same for two jobs only if their inputs and settings are.
	Fingerprint string `json:"fingerprint"`

	// Sources tells a later run which input files each part was made of, unless the
	// job shuffles. It has a version of its own, and readers need not know it.
	Sources json.RawMessage `json:"sources,omitempty"`
}

// Parts lists all the files that the manifest names.
func (m *Manifest) Parts() []Part {
	return slices.Concat(m.Files, m.ErrorFiles, m.ClusterFiles, m.SummaryFiles)
}

// Part is one Parquet file of an output folder.
type Part struct {
	Name  string `json:"name"` // relative to the folder
	Rows  int64  `json:"rows"`
	Bytes int64  `json:"bytes"`
}
