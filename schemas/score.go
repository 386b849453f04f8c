package schemas

// Score returns the columns of the result of score, without the kept ones.
func Score(edits bool) []Field {
	schema := []Field{
		TextField("id", Required),
		TextField("status", Required),
		{Name: "distance", Repetition: Optional, Type: Double},
		{Name: "similarity", Repetition: Optional, Type: Double},
		{Name: "left_size", Repetition: Optional, Type: Int64},
		{Name: "right_size", Repetition: Optional, Type: Int64},
		{Name: "kernel_size", Repetition: Optional, Type: Int64},
	}
	if edits {
		schema = append(schema, EditsField())
	}
	return append(schema, TextField("error", Optional))
}
