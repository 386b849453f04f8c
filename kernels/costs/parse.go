package costs

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/micro"
)

const (
	// maxFileSize stops a corpus that was passed as a cost file by mistake from
	// being read into memory.
	maxFileSize = 32 << 20

	// maxRules keeps a job within its memory: a rule takes about 500 bytes there.
	maxRules = 500_000
)

var errManyRules = fmt.Errorf("a cost file can have at most %d rules", maxRules)

// Load reads the cost file at path. See [Parse].
func Load(path string) (*Table, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads a cost table from YAML or JSON, or from a list of rules with the
// columns from, to and cost if name ends in .csv or .tsv. Its errors start
// with name and, where there is one, the line.
func Parse(name string, data []byte) (*Table, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: a cost file can be at most %d MiB", name, maxFileSize>>20)
	}
	data, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	parse := parseYAML
	if ext := strings.ToLower(filepath.Ext(name)); ext == ".csv" || ext == ".tsv" {
		parse = parseCSV
	}
	t, err := parse(name, data)
	if err != nil && isMatrix(data) {
		return nil, fmt.Errorf("%s: %w", name, ErrMatrix)
	} else if err != nil {
		return nil, err
	}
	if err := t.Check(); err != nil {
		return nil, err
	}
	return t, nil
}

var decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// parseCost reads a decimal or inf, and rounds it to six places.
func parseCost(s string) (float64, error) {
	s = strings.TrimSpace(s)
	switch strings.TrimPrefix(strings.ToLower(s), "+") {
	case "inf", ".inf", "infinity":
		return math.Inf(1), nil
	}
	c, err := strconv.ParseFloat(s, 64)
	if err != nil || !decimal.MatchString(s) {
		return 0, fmt.Errorf("%q is not a cost; write a number such as 0.5, or inf", s)
	}
	if err := checkCost(c); err != nil {
		return 0, err
	}
	return micro.Float(micro.Round(c)), nil
}

// side is a rule's From or To when it is written as one string.
func side(text string) []string {
	if text == "" {
		return nil
	}
	return []string{text}
}
