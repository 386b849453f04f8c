package costs

import (
	"bytes"
	"fmt"
	"regexp"
)

// slips are what pasting and hand editing leave in a file that then does not
// parse. The YAML parser's own messages for them name no cause.
var slips = []struct {
	line  *regexp.Regexp
	cause string
}{
	{regexp.MustCompile("^\\s*```"), "remove the Markdown fence (```)"},
	{regexp.MustCompile(`^\s*(//|/\*)|[,{\[]\s*//`), "a comment starts with #, in JSON cost files too"},
	{regexp.MustCompile(`^[ -]*\x{a0}|:\x{a0}`), "a no-break space stands where a plain space must"},
	{regexp.MustCompile(`^ *\t\s*(- |\w+:)`), "YAML is indented with spaces, not tabs"},
}

// explainSyntax names the first slip in data, if there is one.
func explainSyntax(name string, data []byte, err error) error {
	number := 0
	for line := range bytes.Lines(data) {
		number++
		for _, s := range slips {
			if s.line.Match(line) {
				return fmt.Errorf("%s:%d: %s (%w)", name, number, s.cause, err)
			}
		}
	}
	return fmt.Errorf("%s: %w", name, err)
}

// curlyQuoted matches what a word processor makes of a quoted symbol. To YAML,
// those quotes are symbols too.
var curlyQuoted = regexp.MustCompile(`^[“”„].*[“”]$|^[‘’‚].*[‘’]$`)

// fraction matches the key that {cost: 0,5} seems to have.
var fraction = regexp.MustCompile(`^\d+$`)
