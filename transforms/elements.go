package transforms

import (
	"errors"
	"fmt"
	"reflect"
	"unicode/utf8"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
)

// A worker in another process decodes only the types that are registered.
func init() {
	for _, element := range []any{
		Pair{}, Document{}, Kernel{}, Scored{}, Repaired{}, Matched{}, Joined{}, cellMember{},
		kernels.Edit{}, tree.Place{}, brackets.Edit{},
	} {
		beam.RegisterType(reflect.TypeOf(element))
	}
}

// Pair is two texts to compare, or two documents in the syntax that
// [Documents.As] names. The ID is copied to the result, and may be empty.
type Pair struct{ ID, Left, Right string }

// Document is a text to repair, search or join. The ID is copied to the results.
type Document struct{ ID, Text string }

// The functions below serve all transforms of structs.

// refuse panics if err is not nil. Beam's transforms return no errors: they
// refuse wrong arguments in this way, while the graph is built.
func refuse(transform string, err error) {
	if err != nil {
		panic(fmt.Errorf("transforms.%s: %w", transform, err))
	}
}

// checkElements returns an error unless the elements of a PCollection are Ts.
func checkElements[T any](elements beam.PCollection) error {
	if got, want := elements.Type(), reflect.TypeFor[T](); got.Type() != want {
		return fmt.Errorf("the elements must be of type %v, and are of type %v", want, got)
	}
	return nil
}

// checkOneSyntax refuses the setting that takes each row's syntax from a column.
func (d Documents) checkOneSyntax() error {
	if d.AsColumn != "" {
		return errors.New("Documents.AsColumn is for batches; partition the elements by syntax, and set Documents.As for each part")
	}
	return nil
}

// validText spells each byte that is not valid UTF-8 as \xNN, as the columns of
// batches do. Beam's strings must be valid: a runner may replace such bytes.
// They arise where the unit is bytes, so that an edit may hold part of a character.
func validText(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	return string(schemas.AppendValid(nil, bytesOf(s)))
}

// makeEditsValid applies [validText] to an edit script.
func makeEditsValid(edits []kernels.Edit, places []tree.Place) {
	for i := range edits {
		edits[i].From, edits[i].To = validText(edits[i].From), validText(edits[i].To)
	}
	for i := range places {
		places[i].Path = validText(places[i].Path)
	}
}

// errorText returns the Error field of a bad element's result.
func errorText(err error) string { return validText(advise(err).Error()) }

// notNil returns s, or an empty slice for nil. Beam encodes a nil slice as null,
// though its schema allows none, and a runner in Java then misreads the element
// when it is shuffled.
func notNil[T any](s []T) []T {
	if s == nil {
		return []T{}
	}
	return s
}
