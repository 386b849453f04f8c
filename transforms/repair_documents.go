package transforms

import (
	"cmp"
	"errors"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[brackets.Options]()
	beam.RegisterType(reflect.TypeFor[repairDocumentsFn]())
}

// RepairDocuments turns each [Document] into a [Repaired], in the same windows and
// with the same timestamp. A bad document gets the status "error".
//
// XML is valid if package syntax reads it. A function cannot be sent to workers,
// so options.ValidXML must be nil.
func RepairDocuments(s beam.Scope, options brackets.Options, documents beam.PCollection) beam.PCollection {
	_, err := newDocumentRepairer(options)
	if options.ValidXML != nil {
		err = errors.New("options.ValidXML cannot be sent to workers; check the repaired documents in a step of your own")
	}
	refuse("RepairDocuments", cmp.Or(err, checkElements[Document](documents)))
	return beam.ParDo(s.Scope("editbeam.RepairDocuments"), &repairDocumentsFn{Options: stage.SpecOf(options)}, documents)
}

type repairDocumentsFn struct {
	Options stage.Spec

	repairer documentRepairer
	kernel   []byte
}

func (fn *repairDocumentsFn) Setup() error {
	options, err := stage.Decode[brackets.Options](fn.Options)
	if err == nil {
		fn.repairer, err = newDocumentRepairer(options)
	}
	return err
}

func (fn *repairDocumentsFn) ProcessElement(d Document) (result Repaired) {
	document := rowValue{text: bytesOf(d.Text)}
	var err error
	if fn.kernel, err = fn.repairer.kernelize(fn.kernel[:0], &document); err == nil {
		result, err = fn.repairer.solve(document.text, fn.kernel)
	}
	if err != nil {
		result = Repaired{Status: schemas.StatusError, Error: errorText(err)}
	}
	result.ID, result.Edits = d.ID, notNil(result.Edits)
	for i := range result.Edits {
		e := &result.Edits[i]
		e.From, e.To = validText(e.From), validText(e.To)
	}
	return result
}
