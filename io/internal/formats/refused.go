package formats

import (
	"bytes"
	"context"
	"slices"

	"github.com/editbeam/editbeam/internal/usage"
)

// These formats are known only so that they are refused by name.
func init() {
	const parquet = "; save it as Parquet"
	refuse("orc", "this is ORC, which is not read"+parquet, isORC, ".orc")
	refuse("avro", "this is Avro, which is not read"+parquet, hasMagic("Obj\x01"), ".avro")
	refuse("feather1", "this is Feather of version 1, which is not read; save it as version 2, or as Parquet", hasMagic("FEA1\x00"))
	refuse("sqlite", "this is an SQLite database, which is not read; export the table as CSV", hasMagic("SQLite format 3\x00"))
	refuse("xls", "this is an old or encrypted workbook or Office document, which is not read; save it as CSV, or as .xlsx without a password", hasMagic("\xd0\xcf\x11\xe0"))
	refuse("lz4", "this is compressed with LZ4, which is not read; unpack it", hasMagic("\x04\x22\x4d\x18"))
}

// isORC tells ORC from a table whose first column is ORCID: a control character
// or a zero follows within a few bytes.
func isORC(head []byte) bool {
	return bytes.HasPrefix(head, []byte("ORC")) &&
		slices.ContainsFunc(head[:min(len(head), magicBytes)], func(c byte) bool { return c < '\t' })
}

func refuse(name, why string, magic func([]byte) bool, extensions ...string) {
	register(Format{Name: name, Magic: magic, Extensions: extensions, Binary: true, Survey: func(context.Context, *File) (Survey, error) {
		return Survey{}, usage.Errorf("%s", why)
	}})
}
