package pipelines

import (
	"fmt"

	"github.com/editbeam/editbeam/kernels/text"
)

// cleaning is in the settings of stored kernels and sketches whose texts were
// case-folded or normalised. It is absent where that was done with the faults
// that docs/costs.md describes.
type cleaning struct {
	CleaningVersion int `json:",omitempty"`
}

func cleaningOf(form text.Form, ignoreCase bool) cleaning {
	if form == "" && !ignoreCase {
		return cleaning{}
	}
	return cleaning{CleaningVersion: 2}
}

// notes warns of those faults, since not every row that they touched shows it.
func (c cleaning) notes(dir string, form text.Form, ignoreCase bool) []string {
	if c == cleaningOf(form, ignoreCase) {
		return nil
	}
	return []string{fmt.Sprintf("%s is from a release that did not fold Cherokee, nor normalise more than 30 marks in a row; "+
		"if its texts have either, make it again", dir)}
}
