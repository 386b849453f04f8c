package schemas

// Repair returns the columns of the result of repair, without the kept ones.
// Only JSON and XML have the column valid.
func Repair(valid bool) []Field {
	schema := []Field{
		TextField("id", Required),
		TextField("status", Required),
		{Name: "distance", Repetition: Optional, Type: Double},
	}
	if valid {
		schema = append(schema, Field{Name: "valid", Repetition: Optional, Type: Boolean})
	}
	return append(schema,
		TextField("cut_off", Optional),
		TextField("repaired", Optional),
		editsField(Field{Name: "offset", Type: Int64}, Field{Name: "line", Type: Int64}, Field{Name: "column", Type: Int64}),
		TextField("error", Optional),
	)
}
