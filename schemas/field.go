// Package schemas holds what editbeam's transforms pass to each other and what
// its jobs store: batches of rows, the columns of results, and the manifest.
//
// Rows are kept by column, as Parquet keeps them, so that a column of any type
// can travel from input to output without being interpreted.
package schemas

// Type is a physical type. The values are Parquet's.
type Type int

// The physical types.
const (
	Boolean Type = iota
	Int32
	Int64
	Int96
	Float
	Double
	Bytes
	FixedBytes
)

// Repetition says how often a field occurs in its parent. The values are
// Parquet's.
type Repetition int

// The repetitions.
const (
	Required Repetition = iota
	Optional
	Repeated
)

// Kind names one of Parquet's logical types.
type Kind string

// The logical types. The zero Kind is a physical type with no further meaning.
const (
	String    Kind = "string"
	Enum      Kind = "enum"
	JSON      Kind = "json"
	BSON      Kind = "bson"
	UUID      Kind = "uuid"
	Integer   Kind = "integer"
	Decimal   Kind = "decimal"
	Float16   Kind = "float16"
	Date      Kind = "date"
	Time      Kind = "time"
	Timestamp Kind = "timestamp"
	Interval  Kind = "interval"
	Null      Kind = "null"
	List      Kind = "list"
	Map       Kind = "map"
)

// Logical says what the physical values of a field mean.
type Logical struct {
	Kind      Kind
	Precision int  // digits of a Decimal; bits of an Integer
	Scale     int  // decimal places of a Decimal, or of the seconds of a Time or Timestamp
	Unsigned  bool // of an Integer
	UTC       bool // of a Time or Timestamp
}

// Field describes a named column: a leaf, or a group of other fields.
type Field struct {
	Name       string
	Repetition Repetition
	Logical    Logical
	Type       Type    // of a leaf
	Length     int     // of a FixedBytes leaf
	Fields     []Field // of a group
}

// Width returns the bytes that a value of a leaf takes in a [Column], or 0 if
// values vary in length.
func (f *Field) Width() int {
	return [...]int{Boolean: 1, Int32: 4, Int64: 8, Int96: 12, Float: 4, Double: 8, Bytes: 0, FixedBytes: f.Length}[f.Type]
}

// Leaf is a field that holds values, with its place in a schema.
type Leaf struct {
	*Field
	Path []string

	// MaxDef counts the fields on Path that are not Required, and MaxRep those
	// that are Repeated.
	MaxDef, MaxRep uint8
}

// Shape returns the shape of the leaf's columns.
func (l Leaf) Shape() Shape { return Shape{l.Width(), l.MaxDef, l.MaxRep} }

// TextField returns a column of strings.
func TextField(name string, r Repetition) Field {
	return Field{Name: name, Repetition: r, Type: Bytes, Logical: Logical{Kind: String}}
}

// Leaves lists the leaves of a schema depth first, which is the order of the
// columns in a [Batch].
func Leaves(schema []Field) []Leaf {
	return appendLeaves(nil, schema, Leaf{})
}

func appendLeaves(leaves []Leaf, fields []Field, parent Leaf) []Leaf {
	for i := range fields {
		leaf := parent
		leaf.Field = &fields[i]
		leaf.Path = append(parent.Path[:len(parent.Path):len(parent.Path)], leaf.Name)
		if leaf.Repetition != Required {
			leaf.MaxDef++
		}
		if leaf.Repetition == Repeated {
			leaf.MaxRep++
		}
		if len(leaf.Fields) == 0 {
			leaves = append(leaves, leaf)
		} else {
			leaves = appendLeaves(leaves, leaf.Fields, leaf)
		}
	}
	return leaves
}
