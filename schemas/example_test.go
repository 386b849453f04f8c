package schemas_test

import (
	"fmt"

	"github.com/editbeam/editbeam/schemas"
)

func ExampleColumn() {
	var errors schemas.Column // an Optional column of strings
	errors.PutNull()
	errors.Put().AppendText("byte \xff")
	fmt.Printf("%v %s\n", errors.Def, errors.Bytes(0))
	// Output: [0 1] byte \xff
}
