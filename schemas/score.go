package schemas

// Score returns the columns of the result of score for texts, without the kept ones.
func Score(edits bool) []Field { return score(edits, nil) }

// ScoreTrees is [Score] for input that may hold trees. Their edits say where
// they apply, and with repairs set, each side has the cost of its repair.
func ScoreTrees(edits, repairs bool) []Field {
	var more []Field
	if repairs {
		more = []Field{
			{Name: "left_repair_cost", Repetition: Optional, Type: Double},
			{Name: "right_repair_cost", Repetition: Optional, Type: Double},
		}
	}
	return score(edits, []Field{
		TextField("path", Optional),
		TextField("from_kind", Optional),
		TextField("to_kind", Optional),
		{Name: "parent", Type: Int64},
		{Name: "child_index", Type: Int64},
		{Name: "children", Type: Int64},
	}, more...)
}

func score(edits bool, editMembers []Field, more ...Field) []Field {
	schema := append([]Field{
		TextField("id", Required),
		TextField("status", Required),
		{Name: "distance", Repetition: Optional, Type: Double},
		{Name: "similarity", Repetition: Optional, Type: Double},
	}, sizeFields()...)
	if edits {
		schema = append(schema, editsField(editMembers...))
	}
	return append(append(schema, more...), TextField("error", Optional))
}

func sizeFields() []Field {
	return []Field{
		{Name: "left_size", Repetition: Optional, Type: Int64},
		{Name: "right_size", Repetition: Optional, Type: Int64},
		{Name: "kernel_size", Repetition: Optional, Type: Int64},
	}
}
