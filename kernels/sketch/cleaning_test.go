package sketch

import (
	"errors"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/text"
)

func TestADigestThatShowsWrongCleaningIsNotTrusted(t *testing.T) {
	data, err := Of(strings.Repeat("a\u034fᏣ", 20_000), Options{MaxEdits: 1, IgnoreCase: true, Normalize: text.NFC})
	if err != nil {
		t.Fatal(err)
	}
	s, err := parse(data)
	if err != nil || s.checkCleaning() != nil {
		t.Fatalf("a new sketch: %v", errors.Join(err, s.checkCleaning()))
	}
	for _, symbol := range "\u034fꮳ" { // as the first release would have counted them
		if s.digest.tallies = []tally{{uint64(symbol), 1}}; s.checkCleaning() == nil {
			t.Errorf("%U is trusted", symbol)
		}
	}
}
