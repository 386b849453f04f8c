package sketch

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

var update = flag.Bool("update", false, "write the golden files of a new format version")

// goldenText has repeated lines, long words, periodic stretches and several
// scripts. It must never change.
func goldenText(lines int) string {
	var s strings.Builder
	words := []string{"a", "Sketch", "é", "слово", "文字", "👩‍🔬", "extraordinarily", "Straße", "e\u0301"}
	for i := range lines {
		n := i % 3000
		fmt.Fprintf(&s, "%d %s\tline-%08x %s\n", n*n%1009, words[n%len(words)], n*2654435761%(1<<32), words[n/7%len(words)])
		if n%500 == 0 {
			s.WriteString(strings.Repeat("ab ", 100+n/10))
		}
	}
	return s.String()
}

func goldenFile(t *testing.T, name string, made []byte) []byte {
	t.Helper()
	path := filepath.Join("..", "..", "tests", "golden", fmt.Sprintf("sketch-v%d", version), name)
	if *update {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, made, 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	kept, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(made, kept) {
		t.Errorf("%s is not what this release writes; a change of format needs a new version", path)
	}
	return kept
}

// A sketch kept from an earlier release must cancel against one made today, so
// every byte is fixed, on every CPU.
func TestGolden(t *testing.T) {
	if version != schemas.SketchVersion {
		t.Errorf("the version is %d here and %d in package schemas", version, schemas.SketchVersion)
	}
	s := goldenText(10_000)
	for range simd.Levels {
		o := Options{MaxEdits: 2, Seed: 1}
		kept := goldenFile(t, "codepoint.sketch", mustSketch(t, s, o))
		edited := strings.Replace(s, "4 é", "4 è", 1) + "!"
		got, err := Compare(kept, mustSketch(t, edited, o), Query{Edits: true})
		if err != nil || got.Distance != 2 || !agrees(got, expected(t, s, edited, o, Query{Edits: true})) {
			t.Errorf("the golden sketch gave %+v, %v", got, err)
		}

		var sums []byte
		for i, k := range []int{0, 1, 8, 13, 40} {
			for u, unit := range storedUnits {
				o := Options{MaxEdits: k, Seed: uint64(i) * golden, Unit: unit, Normalize: storedForms[(i+u)%3], IgnoreCase: u == i}
				long := strings.Repeat(s, 1+k/12)
				sums = fmt.Appendf(sums, "%x %+v\n", sha256.Sum256(mustSketch(t, long, o)), o)
				if unit == text.Word {
					w, _ := NewWriter(o)
					sums = fmt.Appendf(sums, "%x the same, of tokens\n", sha256.Sum256(w.Tokens(nil, strings.Fields(long))))
				}
			}
		}
		goldenFile(t, "sha256.txt", sums)
	}
	w, _ := NewWriter(Options{MaxEdits: 1000, Seed: 300, Normalize: text.NFKC, IgnoreCase: true})
	goldenFile(t, "whole-tokens.sketch", w.Tokens(nil, []string{"Short", "", "lists"}))
	goldenFile(t, "whole.sketch", mustSketch(t, "Short texts are kept whole.", Options{MaxEdits: 8}))
}

func TestEveryDamageIsRefused(t *testing.T) {
	for _, lines := range []int{1, 300} {
		good := mustSketch(t, goldenText(lines), Options{})
		for i := range good {
			flipped := slices.Clone(good)
			flipped[i] ^= 1 << (i % 8)
			for _, bad := range [][]byte{good[:i], flipped} {
				if _, err := Inspect(bad); !errors.Is(err, ErrCorrupt) && !errors.Is(err, ErrMismatch) {
					t.Fatalf("damage at byte %d of %d: %v", i, len(good), err)
				}
			}
		}
	}
}

func sealed(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, castagnoli))
}

// Damage under a good checksum must neither panic nor hang.
func FuzzCompare(f *testing.F) {
	var goods [][]byte
	for _, unit := range []text.Unit{text.CodePoint, text.Word} {
		for _, s := range []string{"short", strings.Repeat(goldenText(2), 40), goldenText(400)} {
			goods = append(goods, mustSketch(f, s, Options{MaxEdits: 1, Unit: unit}))
			edited := mustSketch(f, s+"x", Options{MaxEdits: 1, Unit: unit})
			goods = append(goods, edited)
			f.Add(uint8(len(goods)-1), uint16(len(edited)-20), []byte{1}, uint16(0))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint16, patch []byte, drop uint16) {
		i := int(which) % len(goods)
		body := goods[i][:len(goods[i])-crc32.Size]
		from := int(at) % len(body)
		bad := sealed(slices.Concat(body[:from], patch, body[min(len(body), from+len(patch)+int(drop%4)):]))
		for _, q := range []Query{{Edits: true}, {Edits: true, Costs: &costs.Table{Insert: 1, Delete: 2, Substitute: 3}}} {
			if r, err := Compare(goods[i^1], bad, q); err == nil && r.Within && r.Distance < float64(abs(r.LeftSize-r.RightSize)) {
				t.Errorf("an impossible result: %+v", r)
			}
		}
	})
}

// Items are found by their hash, so damage to a sketch never gets as far as
// decoding them.
func FuzzNodes(f *testing.F) {
	f.Add([]byte{3, 'a', 'b', 'c', 2, 20, 1, 'd'}, []byte{49, 3}, 72)
	f.Add([]byte{2, 'a', 'b'}, []byte{4}, 2)
	f.Fuzz(func(t *testing.T, leaf, link []byte, size int) {
		sh := newShape(settings{Options: Options{MaxEdits: 3}})
		j, _ := newJudge(sh, Query{Edits: true})
		made := digestOf(t, sh, "")
		leaves, nodes := sh.levelBag(0), sh.levelBag(1)
		parent := append(binary.LittleEndian.AppendUint64(nil, leaves.id(leaf)), link...)
		leaves.add(leaves.id(leaf), leaf, 0)
		nodes.add(nodes.id(parent), parent, 0)
		made.size, made.root, made.levels = 1+int(uint(size-1)%maxSize), nodes.id(parent), []*bag{leaves, nodes}
		other := digestOf(t, sh, strings.Repeat("ab", min(made.size, 1000)/2))
		made.profile = other.profile
		if r, err := j.compareDigests(made, other); err == nil && r.Within && len(r.Edits) != int(r.Distance) {
			t.Errorf("the edits do not add up: %+v", r)
		}
	})
}
