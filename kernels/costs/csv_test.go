package costs

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestCSVAsSpreadsheetsSaveIt(t *testing.T) {
	const clean = "from,to,cost\n0,O,0.25\n\" \",,0.5\nü,\",\",2\n"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune("from\tto\tcost\r\n0\tO\t0,25\r\n \t\t0,5\r\nü\t,\t2\r\n")) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, text := range map[string]string{
		"clean":          clean,
		"BOM and CRLF":   "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":             strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16":         string(wide),
		"decimal commas": "sep=;\nfrom;to;cost\n0;O;0,25\n ;;,5\nü;,;2,000\n",
		"title, notes":   "OCR costs,,,\n\n Cost ,FROM,To,why\n0.25,0,O,round\n,,,\n 0.5 , ,,\n2,ü,\",\"\n\n",
	} {
		table, err := Parse("costs.csv", []byte(text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := ""
		for _, r := range table.Rules {
			got += fmt.Sprintf("%q%q%v ", r.From, r.To, r.Cost)
		}
		if want := `["0"]["O"]0.25 [" "][]0.5 ["ü"][","]2 `; got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestCSVFaultsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "costs.csv:1: the header must name",
		"from,to,price\na,b,1\n":               `costs.csv:1: the header must name the columns from, to and cost once each, and has "from,to,price"`,
		"from, to, cost\na, b, 1\n":            "costs.csv:2: a space follows each ','",
		"from,to,cost\na,b,0,5\n":              "costs.csv:2: the row has 4 fields",
		"from,to,cost,\na,b,0,5\n":             "costs.csv:2: the row has 4 fields",
		"from,to,cost\n\"a\nb\",c,1\na,b,-1\n": "costs.csv:4: a cost cannot be negative",
		"from,to,cost\n\",b,1\n":               "costs.csv:2: a quote is not closed",
		"from,to,cost\na,b,\"1,000\"\n":        "costs.csv:2: the cost 1,000 may have",
		"from;to;cost\na;b;1.000\nb;c;0,5\n":   "costs.csv:3: the cost 1.000 may have",
		"from,to,cost\na,b,1\n\xfc,u,1\n":      "costs.csv: line 3 is not UTF-8",
	} {
		if _, err := Parse("costs.csv", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzCSV(f *testing.F) {
	f.Add([]byte("title\nfrom;to;cost\n\"a\"\"\";b;0,5\r\n;c;inf\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if table, err := Parse("costs.csv", data); err == nil && table.Check() != nil {
			t.Error("a table that was read fails its check")
		}
	})
}
