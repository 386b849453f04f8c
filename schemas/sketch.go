package schemas

// SketchVersion is the format version of the sketches that the job sketch
// writes. Its manifest holds it among the settings, and so does each sketch.
const SketchVersion = 1

// The further values of the status column, in the results of sketch and compare.
const (
	StatusSketched  = "sketched"
	StatusUndecided = "undecided"
	StatusMissing   = "missing"
)

// Sketch returns the columns of the result of sketch, without the kept ones.
func Sketch() []Field {
	return []Field{
		TextField("id", Required),
		TextField("status", Required),
		{Name: "text_bytes", Repetition: Optional, Type: Int64},
		{Name: "sketch_bytes", Repetition: Optional, Type: Int64},
		{Name: "sketch", Repetition: Optional, Type: Bytes},
		TextField("error", Optional),
	}
}

// Compare returns the columns of the result of compare: those of [Score], and
// the reason why a row is undecided or missing.
func Compare(edits bool) []Field {
	return append(Score(edits), TextField("reason", Optional))
}
