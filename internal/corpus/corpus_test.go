package corpus

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
)

func fileOf(content string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(content), 0, int64(len(content)))
}

func zipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, content)
	w.Close()
	return b.String()
}

func utf16(content string) string {
	s, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(content)
	return s
}

func records(content string) (all []string, err error) {
	p, err := Whole(fileOf(content), FASTA, false)
	if err != nil {
		return nil, err
	}
	err = p.Each(fileOf(content), func(d *Document) error {
		sequence, err := io.ReadAll(d)
		all = append(all, d.ID+"="+string(sequence))
		return err
	})
	return all, err
}

func TestFASTAAsItIsSaved(t *testing.T) {
	const clean = ">one first\nACGT\nAC\n>empty\n>two\nTT>T\n"
	for name, content := range map[string]string{
		"clean": clean, "gzip": zipped(clean), "two members": zipped(clean[:13]) + zipped(clean[13:]),
		"BOM": "\ufeff" + clean, "UTF-16": utf16(clean), "no last line end": strings.TrimSpace(clean),
		"CR LF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"blanks": "\n \n" + strings.ReplaceAll(clean, "\n", " \t\n\n"), "comments": ";old\n" + strings.ReplaceAll(clean, "\n", "\n;a b\n"),
		"spaced": strings.NewReplacer("CG", "C G", ">one", "> one").Replace(clean),
	} {
		if got, err := records(content); err != nil || !slices.Equal(got, []string{"one=ACGTAC", "empty=", "two=TT>T"}) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for content, want := range map[string]string{
		"ACGT\n":                             "not FASTA",
		zipped(clean)[:30]:                   "truncated gzip",
		">" + strings.Repeat("x", maxHeader): "past the limit",
	} {
		if _, err := records(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// matches searches a file in parts of a size, as the job does.
func matches(t *testing.T, s *search.Searcher, format Format, content string, size int64) (all []string, parts int) {
	whole, err := Whole(fileOf(content), format, false)
	if err != nil {
		return []string{"failed"}, 0
	}
	divided, err := whole.Divide(t.Context(), fileOf(content), size, Symbols{s.Cut, func() Counter { return s.NewMatcher().Count }})
	m := s.NewMatcher()
	for i := 0; i < len(divided) && err == nil; i++ {
		var p Part
		encoded, _ := json.Marshal(divided[i])
		if err := json.Unmarshal(encoded, &p); err != nil {
			t.Fatal(err)
		}
		err = p.Each(fileOf(content), func(d *Document) error {
			err := m.ScanPart(d, d.From, d.To, func(match search.Match) error {
				all = append(all, fmt.Sprint(d.ID, match))
				return nil
			})
			if invalid := new(search.InvalidUTF8Error); d.Last() && errors.As(err, &invalid) {
				all = append(all, fmt.Sprint(d.ID, " is bad at ", d.Bytes+invalid.Offset))
			} else if d.Last() {
				all = append(all, fmt.Sprint(d.ID, " ends: ", err))
			}
			return nil
		})
	}
	if err != nil {
		return []string{"failed"}, 0
	}
	return all, len(divided)
}

func agreesInParts(t *testing.T, s *search.Searcher, format Format, content string, size int64) (parts int) {
	want, _ := matches(t, s, format, content, 1<<30)
	got, parts := matches(t, s, format, content, size)
	if !slices.Equal(got, want) {
		t.Fatalf("%q in parts of %d:\ngot  %q\nwant %q", content, size, got, want)
	}
	return parts
}

func TestPartsFindWhatTheWholeDoes(t *testing.T) {
	seams := map[Format]int{}
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		format, unit := []Format{Text, FASTA}[seed%2], text.CodePoint
		pieces := []string{"ac ca c", "a", "c", "acca", "ccac", "aaaaaaaa", "\n", "\r\n", "é", ">"}
		content := []string{"", "\ufeff"}[r.IntN(2)] + ">first\n"
		if format == Text {
			unit = []text.Unit{text.CodePoint, text.Grapheme, text.Word, text.Line}[r.IntN(4)]
		}
		for range 150 {
			switch content += pieces[r.IntN(len(pieces))]; r.IntN(300) {
			case 0:
				content += "\xff"
			case 1, 2:
				content += fmt.Sprintf("\n>id%d a long description of acca ca c\n", len(content))
			case 3:
				content += "\n;a comment on acca ca c\n"
			}
		}
		s, err := search.Compile([]string{"ac\nca", "a\nc\na"}, search.Options{MaxDistance: new(1.0), Unit: unit, AllEnds: seed%3 == 0})
		if err != nil {
			t.Fatal(err)
		}
		seams[format] += agreesInParts(t, s, format, content, int64(8+r.IntN(100))) - 1
	}
	if seams[Text] < 1000 || seams[FASTA] < 1000 {
		t.Errorf("too few seams: %v", seams)
	}
}

func FuzzFASTA(f *testing.F) {
	f.Add(">a\nACGTACGTACGT\r\nACGTAC\n;x\n>b c\nAC GT\xffACGT", uint8(3))
	s, _ := search.Compile([]string{"ACGT"}, search.Options{MaxDistance: new(1.0)})
	f.Fuzz(func(t *testing.T, content string, size uint8) {
		if len(content) < 300 {
			agreesInParts(t, s, FASTA, content, int64(size)+4)
		}
	})
}
