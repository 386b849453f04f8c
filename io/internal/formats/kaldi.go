package formats

func init() { registerDocuments(Format{Name: "kaldi"}, func(*File) scanner { return scanKaldi }) }

// scanKaldi reads a line that has an id, white space, and a text or none.
func scanKaldi(lines *lineReader, r *record) bool {
	line, ok := lines.takeFilled()
	id, text := cutWord(line)
	r.id, r.text, r.line = append(r.id, id...), append(r.text, text...), lines.number
	return ok
}
