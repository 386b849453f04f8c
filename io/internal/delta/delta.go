// Package delta finds the live files of a Delta Lake table, by replaying its log
// from the latest checkpoint. It follows the Delta Transaction Log Protocol.
package delta

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/internal/usage"
)

// Log is the folder _delta_log of a table.
type Log struct {
	Names []string // of its files

	// Read opens one of them for use.
	Read func(name string, use func(*io.SectionReader) error) error
}

// File is a file that holds rows of the table.
type File struct {
	// Path is relative to the table's folder, unless it is absolute or a URL.
	Path string

	// Partition has the values of the partition columns. "" is null.
	Partition map[string]string
}

// action is one entry of a log, less what a reader can do without.
type action struct {
	Add, Remove *fileAction
	MetaData    *struct{ Configuration stringMap }
	Protocol    *protocol
}

type fileAction struct {
	Path            string
	PartitionValues stringMap
	DeletionVector  *struct {
		PathOrInlineDv string
		Offset         int64
	}
}

type protocol struct {
	MinReaderVersion int
	ReaderFeatures   []string
}

// stringMap is an object in a commit, and a list of keys and values in a checkpoint.
type stringMap map[string]string

func (m *stringMap) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("[")) {
		return json.Unmarshal(data, (*map[string]string)(m))
	}
	var entries []struct{ Key, Value string }
	err := json.Unmarshal(data, &entries)
	*m = make(stringMap)
	for _, e := range entries {
		(*m)[e.Key] = e.Value
	}
	return err
}

// key is what an add and its remove have in common.
func (f *fileAction) key() string {
	if v := f.DeletionVector; v != nil {
		return fmt.Sprint(f.Path, "\x00", v.PathOrInlineDv, "@", v.Offset)
	}
	return f.Path
}

// state is a table as of the actions so far.
type state struct {
	live     map[string]*fileAction
	protocol *protocol
	settings stringMap
}

// maxFiles is far above what one job can plan, and bounds the memory of a replay.
const maxFiles = 2_000_000

// replay applies actions that are written as JSON.
func (s *state) replay(r io.Reader) error {
	for decoder := json.NewDecoder(r); ; {
		var a action
		err := decoder.Decode(&a)
		if errors.Is(err, io.EOF) {
			return nil
		}
		for _, f := range []*fileAction{a.Add, a.Remove} {
			if f != nil && err == nil {
				f.Path, err = url.PathUnescape(f.Path)
			}
		}
		switch {
		case err != nil:
			return err
		case a.Add != nil:
			s.live[a.Add.key()] = a.Add
		case a.Remove != nil:
			delete(s.live, a.Remove.key())
		case a.MetaData != nil:
			s.settings = a.MetaData.Configuration
		case a.Protocol != nil:
			s.protocol = a.Protocol
		}
		if len(s.live) > maxFiles {
			return fmt.Errorf("the table is past the limit of %d files", maxFiles)
		}
	}
}

// Live returns the files of the table's latest version, sorted by path. A table
// that needs a feature which is not implemented is refused with a usage error.
func (l Log) Live() ([]File, error) {
	names, err := toReplay(l.Names)
	if err != nil {
		return nil, err
	}
	s := state{live: make(map[string]*fileAction)}
	for _, name := range names {
		err := l.Read(name, func(file *io.SectionReader) error {
			if strings.HasSuffix(name, ".parquet") {
				return s.replayCheckpoint(file)
			}
			return s.replay(bufio.NewReaderSize(file, int(min(file.Size(), 1<<20))))
		})
		if err != nil {
			return nil, fmt.Errorf("_delta_log/%s: %w", name, err)
		}
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	var files []File
	for _, key := range slices.Sorted(maps.Keys(s.live)) {
		f := s.live[key]
		if f.DeletionVector != nil {
			return nil, unsupported("deletion vectors")
		}
		files = append(files, File{f.Path, f.PartitionValues})
	}
	return files, nil
}

// harmless are the reader features that change nothing here, or that are refused
// only where they are in use.
var harmless = []string{"timestampNtz", "vacuumProtocolCheck", "typeWidening", "variantType", "columnMapping", "deletionVectors"}

func (s *state) check() error {
	const latestReader = 3
	switch mode := s.settings["delta.columnMapping.mode"]; {
	case s.protocol == nil:
		return errors.New("its log names no protocol")
	case s.protocol.MinReaderVersion > latestReader:
		return unsupported(fmt.Sprint("reader version ", s.protocol.MinReaderVersion))
	case mode != "" && mode != "none":
		return unsupported("column mapping")
	}
	for _, feature := range s.protocol.ReaderFeatures {
		if !slices.Contains(harmless, feature) {
			return unsupported(fmt.Sprintf("the feature %q", feature))
		}
	}
	return nil
}

func unsupported(what string) error {
	return usage.Errorf("it uses %s, which editbeam does not read; export the table to Parquet first", what)
}

// toReplay returns the parts of the latest checkpoint that is whole, and then the
// commits after it.
func toReplay(names []string) ([]string, error) {
	// The groups are the version, the kind, the number of parts, and the rest of a v2 checkpoint's name.
	logName := regexp.MustCompile(`^(\d{20})\.(json|checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet|checkpoint\.([0-9a-f-]{36})\.(?:json|parquet))$`)
	var start, commits []string
	parts := make(map[string][]string)
	startVersion, latest := int64(-1), int64(-1)
	for _, name := range slices.Sorted(slices.Values(names)) {
		m := logName.FindStringSubmatch(name)
		if m == nil {
			continue
		}
		version, err := strconv.ParseInt(m[1], 10, 64)
		switch latest = version; {
		case err != nil:
			return nil, err
		case m[4] != "":
			return nil, unsupported(`the feature "v2Checkpoint"`)
		case m[2] == "json":
			if version > startVersion {
				commits = append(commits, name)
			}
		default:
			checkpoint := m[1] + m[3]
			count, _ := strconv.Atoi(cmp.Or(m[3], "1")) // it is ten digits
			if parts[checkpoint] = append(parts[checkpoint], name); len(parts[checkpoint]) == count {
				start, startVersion, commits = parts[checkpoint], version, nil
			}
		}
	}
	for i := int64(0); startVersion+i < latest; i++ {
		if name := fmt.Sprintf("%020d.json", startVersion+i+1); i >= int64(len(commits)) || commits[i] != name {
			return nil, fmt.Errorf("its log lacks %s, and has no later checkpoint", name)
		}
	}
	return append(start, commits...), nil
}
