package formats

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/schemas"
)

// convert returns the Parquet field for an Arrow type, and adds the paths of its
// leaves. Everything in it is optional, but for the keys of maps.
func (a *arrowFile) convert(name string, t arrow.DataType, path []int) schemas.Field {
	const deepest = 40 // a list takes two of Parquet's 100 levels
	f := schemas.Field{Name: name, Repetition: schemas.Optional}
	child := func(i int) []int { return append(slices.Clip(path), i) }
	if len(path) <= deepest {
		switch t := t.(type) {
		case *arrow.DictionaryType:
			return a.convert(name, t.ValueType, path)
		case arrow.ExtensionType:
			return a.convert(name, t.StorageType(), path)
		case *arrow.MapType:
			key := a.convert("key", t.KeyType(), child(0))
			key.Repetition, f.Logical.Kind = schemas.Required, schemas.Map
			f.Fields = []schemas.Field{{Name: "key_value", Repetition: schemas.Repeated, Fields: []schemas.Field{key, a.convert("value", t.ItemType(), child(1))}}}
			return f
		case arrow.ListLikeType:
			f.Logical.Kind = schemas.List
			f.Fields = []schemas.Field{{Name: "list", Repetition: schemas.Repeated, Fields: []schemas.Field{a.convert("element", t.Elem(), child(0))}}}
			return f
		case *arrow.StructType:
			for i, member := range t.Fields() {
				f.Fields = append(f.Fields, a.convert(member.Name, member.Type, child(i)))
			}
			if len(f.Fields) > 0 {
				return f
			}
		}
	}
	a.paths = append(a.paths, path)
	f.Type, f.Length, f.Logical = scalarType(t)
	return f
}

func scalarType(t arrow.DataType) (_ schemas.Type, length int, _ schemas.Logical) {
	places := func(unit arrow.TimeUnit) int { return max(3, 3*int(unit)) } // Parquet has no unit of seconds
	switch t := t.(type) {
	case *arrow.NullType:
		return schemas.Int32, 0, schemas.Logical{Kind: schemas.Null}
	case *arrow.BooleanType:
		return schemas.Boolean, 0, schemas.Logical{}
	case *arrow.Int32Type:
		return schemas.Int32, 0, schemas.Logical{}
	case *arrow.Int64Type, *arrow.DurationType:
		return schemas.Int64, 0, schemas.Logical{}
	case *arrow.Int8Type, *arrow.Int16Type, *arrow.Uint8Type, *arrow.Uint16Type, *arrow.Uint32Type:
		return schemas.Int32, 0, schemas.Logical{Kind: schemas.Integer, Precision: t.(arrow.FixedWidthDataType).BitWidth(), Unsigned: arrow.IsUnsignedInteger(t.ID())}
	case *arrow.Uint64Type:
		return schemas.Int64, 0, schemas.Logical{Kind: schemas.Integer, Precision: 64, Unsigned: true}
	case *arrow.Float16Type, *arrow.Float32Type:
		return schemas.Float, 0, schemas.Logical{}
	case *arrow.Float64Type:
		return schemas.Double, 0, schemas.Logical{}
	case *arrow.StringType, *arrow.LargeStringType, *arrow.StringViewType:
		return schemas.Bytes, 0, schemas.Logical{Kind: schemas.String}
	case *arrow.BinaryType, *arrow.LargeBinaryType, *arrow.BinaryViewType, *arrow.FixedSizeBinaryType:
		return schemas.Bytes, 0, schemas.Logical{}
	case *arrow.Date32Type, *arrow.Date64Type:
		return schemas.Int32, 0, schemas.Logical{Kind: schemas.Date}
	case *arrow.Time32Type:
		return schemas.Int32, 0, schemas.Logical{Kind: schemas.Time, Scale: 3}
	case *arrow.Time64Type:
		return schemas.Int64, 0, schemas.Logical{Kind: schemas.Time, Scale: places(t.Unit)}
	case *arrow.TimestampType:
		return schemas.Int64, 0, schemas.Logical{Kind: schemas.Timestamp, Scale: places(t.Unit), UTC: t.TimeZone != ""}
	case *arrow.Decimal128Type:
		return schemas.FixedBytes, 16, schemas.Logical{Kind: schemas.Decimal, Precision: int(t.Precision), Scale: int(t.Scale)}
	}
	return schemas.Int32, 0, schemas.Logical{Kind: parquet.Foreign}
}

// levels are Parquet's, for the next value of a leaf.
type levels struct {
	def, rep uint8
	lists    uint8 // that lie above
	key      bool  // the field is the key of a map, so it adds no level
}

// shred appends item i of an array to the column of the leaf that path leads to.
func shred(c *schemas.Column, leaf schemas.Leaf, values arrow.Array, i int, path []int, at levels) {
	put := func() {
		if c.Def = append(c.Def, at.def); leaf.MaxRep > 0 {
			c.Rep = append(c.Rep, at.rep)
		}
	}
	if values.DataType().ID() == arrow.NULL || values.IsNull(i) {
		put()
		return
	}
	switch a := values.(type) {
	case *array.Dictionary:
		shred(c, leaf, a.Dictionary(), a.GetValueIndex(i), path, at)
		return
	case array.ExtensionArray:
		shred(c, leaf, a.Storage(), i, path, at)
		return
	}
	if !at.key {
		at.def++
	}
	switch a := values.(type) {
	case *array.Struct:
		at.key = false
		shred(c, leaf, a.Field(path[0]), i, path[1:], at)
	case array.ListLike:
		start, end := a.ValueOffsets(i)
		if start >= end {
			put()
		}
		items, item := a.ListValues(), levels{def: at.def + 1, rep: at.rep, lists: at.lists + 1}
		if entries, ok := a.(*array.Map); ok {
			items, item.key = entries.ListValues().(*array.Struct).Field(path[0]), path[0] == 0
		}
		for j := int(start); j < int(end); j++ {
			if c.Size() > maxRecord {
				panic("a row is past the limit of 1 GiB")
			}
			shred(c, leaf, items, j, path[1:], item)
			item.rep = item.lists
		}
	default:
		put()
		appendScalar(c, values, i)
	}
}

func appendScalar(c *schemas.Column, values arrow.Array, i int) {
	le := binary.LittleEndian
	put32 := func(n int64) { c.Data = le.AppendUint32(c.Data, uint32(n)) }
	// Seconds become milliseconds.
	factor := func(unit arrow.TimeUnit) int64 { return [...]int64{arrow.Second: 1000, 1, 1, 1}[unit] }
	switch a := values.(type) {
	case interface{ Value(int) string }:
		c.AppendString(a.Value(i))
	case interface{ Value(int) []byte }:
		c.Data = append(c.Data, a.Value(i)...)
		c.End()
	case *array.Boolean:
		if c.Data = append(c.Data, 0); a.Value(i) {
			c.Data[len(c.Data)-1] = 1
		}
	case *array.Int8:
		put32(int64(a.Value(i)))
	case *array.Int16:
		put32(int64(a.Value(i)))
	case *array.Uint8:
		put32(int64(a.Value(i)))
	case *array.Uint16:
		put32(int64(a.Value(i)))
	case *array.Float16:
		put32(int64(math.Float32bits(a.Value(i).Float32())))
	case *array.Date64:
		put32(int64(a.Value(i)) / (24 * time.Hour).Milliseconds())
	case *array.Time32:
		put32(int64(a.Value(i)) * factor(a.DataType().(*arrow.Time32Type).Unit))
	case *array.Timestamp:
		c.AppendInt64(int64(a.Value(i)) * factor(a.DataType().(*arrow.TimestampType).Unit))
	case *array.Decimal128:
		c.Data = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(c.Data, uint64(a.Value(i).HighBits())), a.Value(i).LowBits())
	default: // the bytes are Parquet's
		width := values.DataType().(arrow.FixedWidthDataType).Bytes()
		c.Data = append(c.Data, values.Data().Buffers()[1].Bytes()[(values.Data().Offset()+i)*width:][:width]...)
	}
}
