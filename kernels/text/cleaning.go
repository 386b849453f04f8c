package text

// Cleaning says what to take out of texts before they are compared. Its steps run
// in this order, after Normalize and IgnoreCase. Sizes, positions and edits are
// those of the cleaned texts, and rules name their symbols.
//
// In a list of ready-made symbols each token counts as a word, and one that the
// steps leave empty is dropped.
type Cleaning struct {
	// Accents decomposes the text, drops the marks of category Mn, and composes it
	// again. Punctuation deletes the code points of the categories P.
	Accents, Punctuation bool `json:",omitempty"`

	// Replace turns whole words or phrases into others, in one pass, the phrase of
	// most words first. An empty value drops the phrase. Both go through the
	// earlier steps, so they may be written as in the original text.
	Replace map[string]string `json:",omitempty"`

	// Spaces turns each run of white space into one space, and trims the ends.
	// SortWords sorts the words by code point, and joins them with spaces.
	Spaces, SortWords bool `json:",omitempty"`
}
