package costs

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/textfile"
)

// decode returns a cost file's text as UTF-8.
func decode(data []byte) ([]byte, error) {
	r, err := textfile.Decode(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		return nil, err
	}
	for at := 0; at < len(data); {
		c, n := utf8.DecodeRune(data[at:])
		if c == utf8.RuneError && n == 1 {
			line := 1 + bytes.Count(data[:at], []byte{textfile.LineEnd(data)})
			return nil, fmt.Errorf("line %d is not UTF-8 (byte 0x%02x), but perhaps Windows-1252; save the file as UTF-8", line, data[at])
		}
		at += n
	}
	return data, nil
}

const keyColumn = "key"

// parseCSV reads a list of rules with the columns from, to and cost. A row
// without from and to may set any other key of a cost file, which it names in the
// column key. Other columns are passed over.
func parseCSV(name string, data []byte) (*Table, error) {
	header := textfile.FindHeader(data, true, ruleKeys)
	var columns [3]int
	for i, column := range ruleKeys {
		matches := textfile.Matches(header.Names, column)
		if len(matches) != 1 {
			return nil, fmt.Errorf("%s:%d: the header must name the columns from, to and cost once each, and has %.200q",
				name, max(1, header.Lines), strings.Join(header.Names, string(header.Delimiter)))
		}
		columns[i] = matches[0]
	}
	if header.Spaced {
		return nil, fmt.Errorf("%s:%d: a space follows each %q, and would be read as a symbol; remove those spaces", name, header.Lines+1, header.Delimiter)
	}
	t, keyAt, given := Unit(), textfile.Matches(header.Names, keyColumn), map[string]bool{}
	var row textfile.Record
	var numbers numberStyle
	for rest, line := data[header.Size:], header.Lines+1; len(rest) > 0; {
		n, source := header.Scan(&row, rest, true), fmt.Sprintf("%s:%d", name, line)
		line, rest = line+bytes.Count(rest[:n], []byte{header.LineEnd}), rest[n:]
		switch {
		case row.Blank(0):
			continue
		case len(t.Rules) == maxRules:
			return nil, fmt.Errorf("%s: %w", source, errManyRules)
		case row.StrayQuote:
			return nil, fmt.Errorf(`%s: a quote is not closed; write the symbol " as """"`, source)
		case len(row.Fields) <= max(columns[0], columns[1], columns[2]) || !row.Blank(header.Width()):
			return nil, fmt.Errorf(`%s: the row has %d fields and the header %d; put a symbol or a cost that holds %q in quotes`,
				source, len(row.Fields), header.Width(), header.Delimiter)
		}
		text, err := numbers.withPoint(strings.TrimSpace(row.Fields[columns[2]].String()), header.Delimiter)
		rule := Rule{From: side(row.Fields[columns[0]].String()), To: side(row.Fields[columns[1]].String()), Source: source}
		if err == nil && rule.From == nil && rule.To == nil && len(keyAt) == 1 && keyAt[0] < len(row.Fields) {
			if key := strings.ToLower(strings.TrimSpace(row.Fields[keyAt[0]].String())); key != "" {
				if err := t.setOnce(key, text, given); err != nil {
					return nil, fmt.Errorf("%s: %w", source, err)
				}
				continue
			}
		}
		if err == nil {
			rule.Cost, err = parseCost(text)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
		t.Rules = append(t.Rules, rule)
	}
	return t, nil
}

var (
	decimalComma = regexp.MustCompile(`^[+-]?\d*,\d+([eE][+-]?\d+)?$`)
	thousands    = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
)

// numberStyle is what the costs of a file have shown of how it writes decimals.
type numberStyle struct {
	commas  bool
	grouped string // the first cost whose point may be a thousands separator
}

// withPoint returns a cost with a decimal point in place of a decimal comma.
// Spreadsheets that write decimal commas put semicolons between fields.
func (s *numberStyle) withPoint(cost string, delimiter byte) (string, error) {
	comma, ambiguous := decimalComma.MatchString(cost), ""
	s.commas = s.commas || comma
	if thousands.MatchString(cost) && comma && delimiter != ';' {
		ambiguous = cost
	} else if thousands.MatchString(cost) && !comma && s.grouped == "" {
		s.grouped = cost
	}
	if s.commas && s.grouped != "" {
		ambiguous = s.grouped
	}
	if ambiguous != "" {
		return "", fmt.Errorf("the cost %s may have a decimal or a thousands separator; write decimals with a point, and no other separator", ambiguous)
	}
	if comma {
		cost = strings.Replace(cost, ",", ".", 1)
	}
	return cost, nil
}
