// Package usage marks the errors that the caller can mend by asking for
// something else, and that are found before any work starts.
package usage

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/cause"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Errorf is [cause.Errorf] for a usage error.
func Errorf(format string, args ...any) error { return mistake{cause.Errorf(format, args...)} }

// Is reports whether err wraps a usage error.
func Is(err error) bool { return errors.As(err, new(mistake)) }

// OneOf returns a usage error unless the value of a setting is "" or one of choices.
func OneOf(setting, value string, choices ...string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return Errorf("%s cannot be %q%s; the choices are %s", setting, value, Suggest(value, choices), strings.Join(choices, ", "))
}

// Suggest returns ` (did you mean X?)` for the name that typed is likely a slip
// for, or "" if there is none.
func Suggest(typed string, names []string) string {
	const longest = 100 // a name is a word or two, and the table is quadratic
	best, least := "", max(1, len(typed)/3)+1
	typed = strings.ToLower(typed)
	for _, name := range names {
		if len(name) > longest || len(typed) > longest {
			continue
		}
		lower := strings.ToLower(name)
		d := slips(typed, lower)
		if len(strings.Trim(typed, "-")) >= 3 && strings.Contains(lower, strings.Trim(typed, "-")) {
			d = min(d, 1)
		}
		if d < least {
			best, least = name, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %q?)", best)
}

// slips is the edit distance with swaps of neighbours. The real one is not used
// because the cost parser, on which it depends, may import this package.
func slips(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
