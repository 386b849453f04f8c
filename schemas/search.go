package schemas

// StatusSearched is what search counts its good input rows as.
const StatusSearched = "searched"

// Search returns the columns of the result of search, without the kept ones.
// A search that can meet trees has paths, which are null for texts.
func Search(trees, edits bool) []Field {
	schema := []Field{
		TextField("id", Required),
		TextField("pattern_id", Required),
		{Name: "start", Repetition: Required, Type: Int64},
		{Name: "end", Repetition: Required, Type: Int64},
		{Name: "distance", Repetition: Required, Type: Double},
		TextField("match", Required),
	}
	var path []Field
	if trees {
		path = append(path, TextField("path", Optional))
	}
	if schema = append(schema, path...); edits {
		schema = append(schema, editsField(path...))
	}
	return schema
}
