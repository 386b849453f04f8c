// Package cause takes the cause of an error from the library to the user.
//
// The library states causes, and knows nothing of flags. The command gives
// [Reword] its own words for those that a flag can mend. The words are looked up
// here, and not once the error is back in the command, because an error that
// passes through a runner or into a row of results arrives as bare text.
package cause

import "fmt"

var wording map[string]string

// Reword sets, for some formats of [Errorf] and [Text], the format to use
// instead. It may be called only from an init function.
func Reword(formats map[string]string) { wording = formats }

// Errorf is [fmt.Errorf] for a cause that the program may reword.
func Errorf(format string, args ...any) error {
	return &stated{fmt.Errorf(format, args...), format, args}
}

// Text is [Errorf] for a note, or for a part of a message.
func Text(format string, args ...any) string { return Errorf(format, args...).Error() }

// Setting names a setting in a message, as the command's flag if there is one.
func Setting(name string) string { return Text("setting %s", name) }

// stated is reworded only when it is printed, as it may have been made before
// [Reword] was called.
type stated struct {
	plain  error
	format string
	args   []any
}

func (s *stated) Unwrap() error { return s.plain }

func (s *stated) Error() string {
	if format, ok := wording[s.format]; ok {
		return fmt.Errorf(format, s.args...).Error()
	}
	return s.plain.Error()
}
