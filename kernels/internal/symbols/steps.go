package symbols

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Steps are the ways of cleaning that follow the normal form and case folding,
// in the order in which they run. text.Cleaning has the same fields, and explains them.
type Steps struct {
	Accents, Punctuation bool
	Replace              map[string]string
	Spaces, SortWords    bool
}

// steps is Steps, ready for use.
type steps struct {
	Steps
	// phrases holds the replacements by their first word, those of most words first.
	phrases map[string][]phrase
	unused  []string // the phrases of which the earlier steps leave nothing
}

type phrase struct {
	from []string
	to   string
}

// With returns the splitter that also takes these steps, which may be nil. They
// change texts and tokens, but not the symbols that rules name.
func (s Splitter) With(wanted *Steps) (Splitter, error) {
	if wanted == nil {
		return s, nil
	}
	// Phrases meet a text after the earlier steps, so they go through those too.
	s.steps = &steps{Steps: Steps{Accents: wanted.Accents, Punctuation: wanted.Punctuation}}
	all := &steps{Steps: *wanted, phrases: map[string][]phrase{}}
	typedAs := map[string]string{}
	for _, typed := range slices.Sorted(maps.Keys(wanted.Replace)) {
		p := phrase{strings.Fields(s.Clean(new([]byte), typed)), s.Clean(new([]byte), wanted.Replace[typed])}
		if len(p.from) == 0 {
			all.unused = append(all.unused, typed)
			continue
		}
		key := strings.Join(p.from, " ")
		if other, seen := typedAs[key]; !seen {
			typedAs[key], all.phrases[p.from[0]] = typed, append(all.phrases[p.from[0]], p)
		} else if s.Clean(new([]byte), wanted.Replace[other]) != p.to {
			return s, fmt.Errorf("%q is replaced by %q and %q by %q, but the two are the same once cleaned", other, wanted.Replace[other], typed, wanted.Replace[typed])
		}
	}
	for _, list := range all.phrases {
		slices.SortStableFunc(list, func(a, b phrase) int { return len(b.from) - len(a.from) })
	}
	s.steps = all
	return s, nil
}

// Notes returns what a person should be told once about the steps.
func (s Splitter) Notes() []string {
	if s.steps == nil || len(s.steps.unused) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of the phrases to replace, such as %q, can never occur: cleaning leaves nothing of them", len(s.steps.unused), s.steps.unused[0])}
}

// Clean returns a text as it is compared, leaving bytes that are not UTF-8 as
// they are. The result may be text itself, or be appended to *memory.
func (s Splitter) Clean(memory *[]byte, text string) string {
	text = s.cleanLetters(memory, text)
	if s.steps == nil {
		return text
	}
	if len(s.steps.phrases) > 0 {
		text = s.steps.replace(text)
	}
	if s.steps.Spaces || s.steps.SortWords {
		words := strings.Fields(text)
		if s.steps.SortWords {
			slices.Sort(words)
		}
		text = strings.Join(words, " ")
	}
	return text
}

// CleanTokens appends a list of ready-made symbols as it is compared. Each token
// is one word of a phrase and of the sorting. One that the steps empty is dropped.
func (s Splitter) CleanTokens(clean []string, memory *[]byte, tokens []string) []string {
	first := len(clean)
	for _, token := range tokens {
		after := s.cleanLetters(memory, token)
		if s.steps != nil && s.steps.Spaces {
			after = strings.Join(strings.Fields(after), " ")
		}
		if after != "" || token == "" {
			clean = append(clean, after)
		}
	}
	if s.steps != nil && len(s.steps.phrases) > 0 {
		words := slices.Clone(clean[first:])
		for clean = clean[:first]; len(words) > 0; {
			k := slices.IndexFunc(s.steps.phrases[words[0]], func(p phrase) bool { return slices.Equal(p.from, words[:min(len(words), len(p.from))]) })
			if k < 0 {
				clean, words = append(clean, words[0]), words[1:]
			} else {
				p := s.steps.phrases[words[0]][k]
				clean, words = append(clean, strings.Fields(p.to)...), words[len(p.from):]
			}
		}
	}
	if s.steps != nil && s.steps.SortWords {
		slices.Sort(clean[first:])
	}
	return clean
}

// cleanLetters takes the steps that do not look at words.
func (s Splitter) cleanLetters(memory *[]byte, text string) string {
	text = s.unify(memory, text)
	if s.steps != nil && s.steps.Accents && !IsASCII(text) {
		// What package norm inserts into a long run of marks is a mark too.
		text = normalize(norm.NFC, without(memory, norm.NFD.String(text), isMark, &noASCII))
	}
	if s.steps != nil && s.steps.Punctuation {
		text = without(memory, text, unicode.IsPunct, &asciiPunctuation)
	}
	return text
}

func isMark(r rune) bool { return unicode.Is(unicode.Mn, r) }

var (
	noASCII          [utf8.RuneSelf]bool
	asciiPunctuation = func() (is [utf8.RuneSelf]bool) {
		for c := range is {
			is[c] = unicode.IsPunct(rune(c))
		}
		return is
	}()
)

// without appends text to *memory, less the code points for which drop holds.
// ascii has its answers for the first 128.
func without(memory *[]byte, text string, drop func(rune) bool, ascii *[utf8.RuneSelf]bool) string {
	out, kept := slices.Grow(*memory, len(text)), 0 // text[kept:i] is still to be copied
	start := len(out)
	for i := 0; i < len(text); {
		size, dropped := 1, ascii[text[i]%utf8.RuneSelf]
		if text[i] >= utf8.RuneSelf {
			var r rune
			r, size = utf8.DecodeRuneInString(text[i:])
			dropped = drop(r)
		}
		if i += size; dropped {
			out, kept = append(out, text[kept:i-size]...), i
		}
	}
	*memory = append(out, text[kept:]...)
	return View((*memory)[start:])
}

// replace makes one pass over the words of text. The white space between them
// stays, but a phrase that is dropped takes the blanks on one side with it.
func (s *steps) replace(text string) string {
	const blanks = " \t"
	out := make([]byte, 0, len(text))
	for at := 0; at < len(text); {
		start := skip(text, at, true)
		end := skip(text, start, false)
		out = append(out, text[at:start]...)
		to := text[start:end]
		for _, p := range s.phrases[to] {
			if after, ok := p.continues(text, end); ok {
				to, end = p.to, after
				break
			}
		}
		if to == "" && start < end {
			if rest := strings.TrimLeft(text[end:], blanks); len(rest) < len(text)-end {
				end = len(text) - len(rest)
			} else {
				out = out[:len(strings.TrimRight(View(out), blanks))]
			}
		}
		out, at = append(out, to...), end
	}
	return View(out)
}

// continues reports whether the words of the phrase after its first follow
// text[:at], and where they end.
func (p phrase) continues(text string, at int) (int, bool) {
	for _, word := range p.from[1:] {
		start := skip(text, at, true)
		if at = skip(text, start, false); text[start:at] != word {
			return 0, false
		}
	}
	return at, true
}
