package weights

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"weak"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

const (
	// A table of sharedRules rules or more is compiled once for all who use it at
	// the same time. Each worker of each stage has a scorer of its own, and would
	// otherwise hold a copy.
	sharedRules = 1000

	// maxSymbols limits the symbols of all rules, once they are split, to 64 MB.
	maxSymbols = 1 << 22
)

var errManySymbols = fmt.Errorf("the rules can name at most %d symbols in all", maxSymbols)

// inUse holds large tables by fingerprint, for as long as something else does.
var inUse = struct {
	sync.Mutex
	tables map[[sha256.Size]byte]weak.Pointer[Table]
}{tables: map[[sha256.Size]byte]weak.Pointer[Table]{}}

func compileShared(t *costs.Table, split func(side []string) []string, classes bool) (*Table, error) {
	if t == nil || len(t.Rules) < sharedRules {
		return compile(t, split, classes)
	}
	key := fingerprint(t, split, classes)
	inUse.Lock()
	defer inUse.Unlock()
	if w := inUse.tables[key].Value(); w != nil {
		return w, nil
	}
	w, err := compile(t, split, classes)
	if err == nil {
		maps.DeleteFunc(inUse.tables, func(_ [sha256.Size]byte, p weak.Pointer[Table]) bool { return p.Value() == nil })
		inUse.tables[key] = weak.Make(w)
	}
	return w, err
}

// fingerprint sums up all that compile reads.
func fingerprint(t *costs.Table, split func(side []string) []string, classes bool) [sha256.Size]byte {
	h := sha256.New()
	b := fmt.Appendln(nil, classes, t.Symmetric, len(t.Classes))
	add := func(all ...*float64) {
		for _, cost := range all {
			if cost == nil {
				b = append(b, 0)
			} else {
				b = binary.LittleEndian.AppendUint64(append(b, 1), math.Float64bits(*cost))
			}
		}
	}
	add(&t.Insert, &t.Delete, &t.Substitute, t.Transpose, &t.GapOpen)
	for _, name := range slices.Sorted(maps.Keys(t.Classes)) {
		c := t.Classes[name]
		b = fmt.Append(symbols.AppendKey(b, []string{name}), c.Graded)
		add(c.Insert, c.Delete, c.Substitute)
	}
	for i := range t.Rules {
		r := &t.Rules[i]
		add(&r.Cost)
		h.Write(b)
		b = symbols.AppendKey(b[:0], r.From, r.To, split(r.From), split(r.To), []string{r.Source})
	}
	h.Write(b)
	return [sha256.Size]byte(h.Sum(nil))
}
