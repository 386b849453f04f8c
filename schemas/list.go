package schemas

import "github.com/editbeam/editbeam/kernels"

// listField returns an Optional list of structs with the given members, which
// must be leaves and are made Optional. [Items] fills its columns.
func listField(name string, members ...Field) Field {
	element := Field{Name: "element"}
	for _, member := range members {
		member.Repetition = Optional
		element.Fields = append(element.Fields, member)
	}
	return Field{
		Name: name, Repetition: Optional, Logical: Logical{Kind: List},
		Fields: []Field{{Name: "list", Repetition: Repeated, Fields: []Field{element}}},
	}
}

// Items is the columns of a list of structs, one for each member.
//
// Deprecated: exported only for the batch transforms.
type Items []Column

// The definition levels of a member of a listField.
const (
	listNull = iota
	listEmpty
	memberNull
	memberPresent
)

func (l Items) levels(def, rep uint8) {
	for i := range l {
		l[i].Def, l[i].Rep = append(l[i].Def, def), append(l[i].Rep, rep)
	}
}

// Null adds a row whose list is null.
func (l Items) Null() { l.levels(listNull, 0) }

// Start adds a row whose list is empty until [Items.Next] is called.
func (l Items) Start() { l.levels(listEmpty, 0) }

// Next adds an item to the last row's list. Its members are null until
// [Items.Member] is called for them.
func (l Items) Next() {
	last := len(l[0].Def) - 1
	if l[0].Def[last] != listEmpty {
		l.levels(memberNull, 1)
		return
	}
	for i := range l {
		l[i].Def[last] = memberNull
	}
}

// Member marks a member of the last item as present, and returns its column, to
// which the caller appends one value.
func (l Items) Member(i int) *Column {
	c := &l[i]
	c.Def[len(c.Def)-1] = memberPresent
	return c
}

// EditMembers is how many members every edit has. A job's own come after them.
//
// Deprecated: exported only for the batch transforms.
const EditMembers = 6

// editsField returns the column "edits", with further members if a job has any.
func editsField(more ...Field) Field {
	return listField("edits", append([]Field{
		TextField("op", Optional),
		{Name: "left_pos", Type: Int64},
		{Name: "right_pos", Type: Int64},
		TextField("from", Optional),
		TextField("to", Optional),
		{Name: "cost", Type: Double},
	}, more...)...)
}

// NextEdit is [Items.Next] for the column "edits", and sets the common members.
func (l Items) NextEdit(e *kernels.Edit) {
	l.Next()
	l.Member(0).AppendString(string(e.Op))
	l.Member(1).AppendInt64(int64(e.LeftPos))
	l.Member(2).AppendInt64(int64(e.RightPos))
	l.Member(3).AppendText(e.From)
	l.Member(4).AppendText(e.To)
	l.Member(5).AppendDouble(e.Cost)
}
