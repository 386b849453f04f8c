package printer

import (
	"bytes"
	"testing"

	"github.com/editbeam/editbeam/schemas"
)

func TestTextStaysText(t *testing.T) {
	schema := []schemas.Field{schemas.TextField("id", schemas.Optional), {Name: "n", Type: schemas.Double}}
	columns := make([]schemas.Column, 2)
	for _, id := range []string{"=1+1", "-5", "a\x1b[2J\n\u202e", "", "日本\xff"} {
		columns[0].Put().AppendString(id)
		columns[1].AppendDouble(-0.5)
	}
	columns[0].PutNull()
	columns[1].AppendDouble(100)
	for _, c := range []struct {
		format   string
		terminal bool
		want     string
	}{
		{CSV, false, "id,n\n'=1+1,-0.5\n-5,-0.5\n\"a\x1b[2J\n\u202e\",-0.5\n\"\",-0.5\n日本\\xff,-0.5\n,100\n"},
		{CSV, true, "id,n\n'=1+1,-0.5\n-5,-0.5\na\\x1b[2J\\n\\u202e,-0.5\n\"\",-0.5\n日本\\xff,-0.5\n,100\n"},
		{JSONL, false, `{"id":"=1+1","n":-0.5}
{"id":"-5","n":-0.5}
{"id":"a\u001b[2J\n\u202e","n":-0.5}
{"id":"","n":-0.5}
{"id":"日本\\xff","n":-0.5}
{"id":null,"n":100}
`},
		{Table, true, `id                   n
────────────────  ────
=1+1              -0.5
-5                -0.5
a\x1b[2J\n\u202e  -0.5
                  -0.5
日本\xff          -0.5
                   100
`},
	} {
		var out bytes.Buffer
		p := New(&out, c.format, c.terminal, schema)
		if err := p.Write(p.Render(nil, columns, 6)); err != nil || p.Close() != nil || out.String() != c.want {
			t.Errorf("%s: got\n%s", c.format, out.String())
		}
	}
}
