package sketch

import (
	"encoding/binary"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// Writer sketches one text after another, each in a single pass. Its memory
// depends on the options and on the longest symbol, and only logarithmically on
// the text. It is for one goroutine at a time.
type Writer struct {
	texts, tokens *shape

	start  []byte  // the text, while it may still be its own sketch
	stream *stream // after that
	err    error
}

// Of returns the sketch of a text.
func Of(text string, options Options) ([]byte, error) {
	w, err := NewWriter(options)
	if err != nil {
		return nil, err
	}
	_, _ = w.Write(symbols.Bytes(text)) // Finish repeats any error
	return w.Finish(nil)
}

// NewWriter checks the options.
func NewWriter(options Options) (*Writer, error) {
	s, err := newSettings(options)
	if err != nil {
		return nil, err
	}
	return &Writer{texts: newShape(s), tokens: newShape(settings{Options: s.Options, tokens: true})}, nil
}

// Write takes the next bytes of the text, which may be divided anywhere. A fault
// in them may be reported only by a later call, or by [Writer.Finish].
func (w *Writer) Write(p []byte) (int, error) {
	if w.stream == nil {
		if len(w.start)+len(p) <= w.texts.wholeBytes {
			w.start = append(w.start, p...)
			return len(p), nil
		}
		w.stream = &stream{split: w.texts.split, digester: newDigester(w.texts, false)}
		w.err = w.stream.write(w.start)
	}
	if w.err == nil {
		w.err = w.stream.write(p)
	}
	if w.err != nil {
		return 0, w.err
	}
	return len(p), nil
}

// Finish appends the sketch of what has been written to dst. Whether or not it
// fails, the writer is then ready for another text.
func (w *Writer) Finish(dst []byte) ([]byte, error) {
	start, stream, err := w.start, w.stream, w.err
	w.start, w.stream, w.err = start[:0], nil, nil
	s := stored{shape: w.texts}
	switch {
	case stream == nil:
		s.whole, err = start, checkText(s.split, symbols.View(start), 0)
	case err == nil:
		s.digest, err = stream.finish()
	}
	if err != nil {
		return dst, err
	}
	return s.append(dst), nil
}

// Tokens appends to dst the sketch of a list of ready-made symbols, whatever the
// unit. It does not touch a text that is being written.
func (w *Writer) Tokens(dst []byte, tokens []string) []byte {
	s := stored{shape: w.tokens}
	for _, token := range tokens {
		if len(s.whole)+len(token) >= s.wholeBytes {
			s.whole, s.digest = nil, digestTokens(s.shape, tokens, false)
			break
		}
		s.whole = append(binary.AppendUvarint(s.whole, uint64(len(token))), token...)
	}
	return s.append(dst)
}

func digestTokens(sh *shape, tokens []string, keepAll bool) *digest {
	d := newDigester(sh, keepAll)
	var scratch []byte
	for _, token := range tokens {
		scratch = scratch[:0]
		d.addSymbol(sh.split.Clean(&scratch, token))
	}
	return d.finish()
}
