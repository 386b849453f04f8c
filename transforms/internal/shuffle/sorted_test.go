package shuffle

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/editbeam/editbeam/transforms/internal/shelf"
)

func TestSortedEqualsASort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	merges := 0
	for range 60 {
		// The keys are all alike, few, dense or as wide as hashes.
		mask := []uint64{0, 3<<62 | 1, 1023, ^uint64(0)}[random.IntN(4)]
		var want, got [][]byte
		var parcels []shelf.Handle
		for range random.IntN(12) {
			var parcel []byte
			for range random.IntN(1 << random.IntN(11)) {
				record := binary.BigEndian.AppendUint64(nil, random.Uint64()&mask)
				record = append(record, bytes.Repeat([]byte{byte(random.IntN(3))}, random.IntN(200))...)
				want, parcel = append(want, record), AppendField(parcel, record)
			}
			parcels = append(parcels, shelf.Hold(nil, parcel))
		}
		folder := t.TempDir()
		err := sortParcels(t.Context(), folder, parcels, 1<<random.IntN(22), func(r Record) error {
			got = append(got, r)
			return nil
		})
		if slices.SortFunc(want, bytes.Compare); err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("%d records came back as %d, or in another order: %v", len(want), len(got), err)
		}
		files, _ := os.ReadDir(folder)
		merges += len(files)
	}
	if merges < 10 || merges > 55 {
		t.Errorf("%d of 60 sorts went by the shelf; both ways must be tried", merges)
	}
}
