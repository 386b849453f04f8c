package schemas

// EvalVersion is the version of an eval folder: of its settings, of the columns
// of its rows and summary, and of how resamples are drawn.
const EvalVersion = 1

// SummaryFolder has the summary of an eval, within its output folder.
const SummaryFolder = "_summary"

// Eval returns the columns of the rows of eval, up to the system and the kept
// ones. Those of [Score] come first. With texts set, each row has its two sides as
// they were compared, and for an error rate their edits.
func Eval(rate, texts bool) []Field {
	schema := append(Score(rate && texts), Field{Name: "value", Repetition: Optional, Type: Double})
	for _, name := range []string{"reference_size", "substitutions", "deletions", "insertions"} {
		schema = append(schema, Field{Name: name, Repetition: Optional, Type: Int64})
	}
	schema = append(schema, TextField("remark", Optional))
	if texts {
		schema = append(schema, TextField("reference", Optional), TextField("hypothesis", Optional))
	}
	return schema
}
