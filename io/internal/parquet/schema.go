package parquet

import (
	"fmt"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/schemas"
)

// maxDepth keeps levels within a byte. Real schemas nest a few fields deep.
const maxDepth = 100

// Foreign is the kind of a logical type that could not be written back, such as
// a variant or a geometry.
const Foreign schemas.Kind = "foreign"

// converted lists the logical types that the older annotations stand for.
var converted = map[deprecated.ConvertedType]schemas.Logical{
	deprecated.UTF8:            {Kind: schemas.String},
	deprecated.Map:             {Kind: schemas.Map},
	deprecated.List:            {Kind: schemas.List},
	deprecated.Enum:            {Kind: schemas.Enum},
	deprecated.Date:            {Kind: schemas.Date},
	deprecated.TimeMillis:      {Kind: schemas.Time, Scale: 3, UTC: true},
	deprecated.TimeMicros:      {Kind: schemas.Time, Scale: 6, UTC: true},
	deprecated.TimestampMillis: {Kind: schemas.Timestamp, Scale: 3, UTC: true},
	deprecated.TimestampMicros: {Kind: schemas.Timestamp, Scale: 6, UTC: true},
	deprecated.Uint8:           {Kind: schemas.Integer, Precision: 8, Unsigned: true},
	deprecated.Uint16:          {Kind: schemas.Integer, Precision: 16, Unsigned: true},
	deprecated.Uint32:          {Kind: schemas.Integer, Precision: 32, Unsigned: true},
	deprecated.Uint64:          {Kind: schemas.Integer, Precision: 64, Unsigned: true},
	deprecated.Int8:            {Kind: schemas.Integer, Precision: 8},
	deprecated.Int16:           {Kind: schemas.Integer, Precision: 16},
	deprecated.Json:            {Kind: schemas.JSON},
	deprecated.Bson:            {Kind: schemas.BSON},
	deprecated.Interval:        {Kind: schemas.Interval},
}

// plainKinds lists the logical types that have no parameters.
var plainKinds = map[schemas.Kind]format.LogicalTypeValue{
	schemas.String:  &format.StringType{},
	schemas.Map:     &format.MapType{},
	schemas.List:    &format.ListType{},
	schemas.Enum:    &format.EnumType{},
	schemas.Date:    &format.DateType{},
	schemas.Null:    &format.NullType{},
	schemas.JSON:    &format.JsonType{},
	schemas.BSON:    &format.BsonType{},
	schemas.UUID:    &format.UUIDType{},
	schemas.Float16: &format.Float16Type{},
}

var timeUnits = map[int]format.TimeUnitValue{3: &format.MilliSeconds{}, 6: &format.MicroSeconds{}, 9: &format.NanoSeconds{}}

func importSchema(elements []format.SchemaElement) ([]schemas.Field, error) {
	root, rest, err := importField(elements, 0)
	if err == nil && len(rest) > 0 {
		err = corrupt("the schema has fields outside its root")
	}
	return root.Fields, err
}

func importField(elements []format.SchemaElement, depth int) (f schemas.Field, rest []format.SchemaElement, err error) {
	if len(elements) == 0 {
		return f, nil, corrupt("the schema is cut short")
	}
	if depth > maxDepth {
		return f, nil, fmt.Errorf("the schema is nested past the limit of %d levels", maxDepth)
	}
	e, rest := &elements[0], elements[1:]
	f = schemas.Field{Name: e.Name, Repetition: schemas.Repetition(e.RepetitionType.V), Logical: importLogical(e)}
	if f.Repetition < schemas.Required || f.Repetition > schemas.Repeated {
		return f, nil, corrupt("field %q has no valid repetition", e.Name)
	}
	for range e.NumChildren.V {
		var child schemas.Field
		if child, rest, err = importField(rest, depth+1); err != nil {
			return f, nil, err
		}
		f.Fields = append(f.Fields, child)
	}
	if len(f.Fields) > 0 || depth == 0 {
		return f, rest, nil
	}
	if f.Type = schemas.Type(e.Type.V); f.Type == schemas.FixedBytes {
		f.Length = int(e.TypeLength.V)
	}
	if !e.Type.Valid || f.Type < schemas.Boolean || f.Type > schemas.FixedBytes ||
		f.Type == schemas.FixedBytes && (f.Length <= 0 || f.Length > MaxValue) {
		return f, nil, corrupt("field %q has no valid type", e.Name)
	}
	return f, rest, nil
}

func importLogical(e *format.SchemaElement) schemas.Logical {
	timed := func(kind schemas.Kind, unit format.TimeUnit, utc bool) schemas.Logical {
		for scale, u := range timeUnits {
			if unit.Value != nil && u.Duration() == unit.Value.Duration() {
				return schemas.Logical{Kind: kind, Scale: scale, UTC: utc}
			}
		}
		return schemas.Logical{Kind: Foreign}
	}
	switch t := e.LogicalType.Value.(type) {
	case nil:
		if !e.ConvertedType.Valid {
			return schemas.Logical{}
		}
		if e.ConvertedType.V == deprecated.Decimal {
			return schemas.Logical{Kind: schemas.Decimal, Precision: int(e.Precision.V), Scale: int(e.Scale.V)}
		}
		return converted[e.ConvertedType.V]
	case *format.DecimalType:
		return schemas.Logical{Kind: schemas.Decimal, Precision: int(t.Precision), Scale: int(t.Scale)}
	case *format.IntType:
		if t.IsSigned && t.BitWidth >= 32 { // says no more than the physical type
			return schemas.Logical{}
		}
		return schemas.Logical{Kind: schemas.Integer, Precision: int(t.BitWidth), Unsigned: !t.IsSigned}
	case *format.TimeType:
		return timed(schemas.Time, t.Unit, t.IsAdjustedToUTC)
	case *format.TimestampType:
		return timed(schemas.Timestamp, t.Unit, t.IsAdjustedToUTC)
	default:
		for kind, plain := range plainKinds {
			if plain.String() == t.String() {
				return schemas.Logical{Kind: kind}
			}
		}
		return schemas.Logical{Kind: Foreign}
	}
}

func some[T any](v T) thrift.Null[T] { return thrift.Null[T]{V: v, Valid: true} }

func exportFields(elements []format.SchemaElement, fields []schemas.Field) []format.SchemaElement {
	for _, f := range fields {
		e := format.SchemaElement{Name: f.Name, RepetitionType: some(format.FieldRepetitionType(f.Repetition))}
		if len(f.Fields) > 0 {
			e.NumChildren = some(int32(len(f.Fields)))
		} else {
			e.Type = some(format.Type(f.Type))
		}
		if f.Length > 0 {
			e.TypeLength = some(int32(f.Length))
		}
		exportLogical(&e, f.Logical)
		elements = exportFields(append(elements, e), f.Fields)
	}
	return elements
}

func exportLogical(e *format.SchemaElement, l schemas.Logical) {
	for old, meaning := range converted {
		if meaning == l {
			e.ConvertedType = some(old)
		}
	}
	unit := format.TimeUnit{Value: timeUnits[l.Scale]}
	switch l.Kind {
	case schemas.Decimal:
		e.ConvertedType, e.Precision, e.Scale = some(deprecated.Decimal), some(int32(l.Precision)), some(int32(l.Scale))
		e.LogicalType.Value = &format.DecimalType{Precision: int32(l.Precision), Scale: int32(l.Scale)}
	case schemas.Integer:
		e.LogicalType.Value = &format.IntType{BitWidth: int8(l.Precision), IsSigned: !l.Unsigned}
	case schemas.Time:
		e.LogicalType.Value = &format.TimeType{IsAdjustedToUTC: l.UTC, Unit: unit}
	case schemas.Timestamp:
		e.LogicalType.Value = &format.TimestampType{IsAdjustedToUTC: l.UTC, Unit: unit}
	default:
		e.LogicalType.Value = plainKinds[l.Kind]
	}
}
