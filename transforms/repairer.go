package transforms

import (
	"errors"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/forest"
)

// documentRepairer is the two stages of repair for one document at a time, for
// [RepairDocuments] and for the transforms of batches. It is for one goroutine.
type documentRepairer struct{ brackets *brackets.Repairer }

func newDocumentRepairer(options brackets.Options) (documentRepairer, error) {
	// XML counts as valid if the other jobs can read it.
	var parser syntax.Parser
	var nodes forest.Forest
	options.ValidXML = func(document string) bool {
		return parser.Parse(&nodes, syntax.XML, bytesOf(document)) == nil && nodes.Len() > 0
	}
	repairer, err := brackets.NewRepairer(options)
	return documentRepairer{repairer}, err
}

var errListDocument = errors.New("the value is a list, and only a text can be repaired")

// kernelize is stage one. It appends the kernel of a document to dst.
func (r documentRepairer) kernelize(dst []byte, document *rowValue) ([]byte, error) {
	if document.isList {
		return dst, errListDocument
	}
	return r.brackets.Kernelize(dst, borrow(document.text))
}

// solve is stage two. The result has no ID, and may point into the document.
func (r documentRepairer) solve(document, kernel []byte) (Repaired, error) {
	result, err := r.brackets.Solve(borrow(document), kernel)
	if err != nil {
		return Repaired{}, err
	}
	if !utf8.ValidString(result.Repaired) {
		return Repaired{}, notUTF8(document)
	}
	return Repaired{
		Status: statusOf(result.Within), Distance: result.Distance, Valid: result.Valid, Optimal: result.Optimal, CutOff: string(result.CutOff),
		Repaired: result.Repaired, Edits: result.Edits, Size: int64(result.Size), KernelSize: int64(result.KernelSize),
	}, nil
}

// notUTF8 returns the error for a document with a byte that is not valid UTF-8.
// Its repair could not be returned as text without changing that byte.
func notUTF8(document []byte) error {
	at := 0
	for at < len(document)-1 {
		c, size := utf8.DecodeRune(document[at:])
		if c == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return cause.Errorf("byte 0x%02X at offset %d is not valid UTF-8; save the document as UTF-8", document[at], at)
}
