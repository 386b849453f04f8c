package treescore

import "strings"

// tagRules says how an element nests when tags are missing or misplaced. The
// rules are what libxml2 is seen to do, since PubTabNet's metric parses with it.
type tagRules struct {
	void  bool // it has no content
	outer bool // it belongs around the table, and is passed over inside it

	// endedBy lists the start tags that end it, if it is the innermost element.
	endedBy []string

	// rank keeps a stray end tag from closing the elements of higher rank.
	rank int
}

var knownTags = func() map[string]tagRules {
	all := map[string]tagRules{}
	for names, rules := range map[string]tagRules{
		"area base basefont br col frame hr img input isindex link meta param": {void: true},

		"html head body":        {outer: true},
		"a":                     {endedBy: strings.Fields("a table td th")},
		"b i":                   {endedBy: strings.Fields("center p td th")},
		"u":                     {endedBy: strings.Fields("p td th")},
		"s small big tt strike": {endedBy: strings.Fields("p")},
		"span":                  {endedBy: strings.Fields("td th")},
		"font":                  {endedBy: strings.Fields("center td th")},
		"p": {endedBy: strings.Fields(
			"p div ul ol li dl dt dd h1 h2 h3 h4 h5 h6 pre center hr table caption col colgroup tbody tfoot tr td th")},
		"h1 h2 h3 h4 h5 h6": {endedBy: strings.Fields("p li table")},
		"pre":               {endedBy: strings.Fields("ul li dl dt dd table")},
		"ul":                {endedBy: strings.Fields("pre")},
		"li dl":             {endedBy: strings.Fields("li")},
		"dt":                {endedBy: strings.Fields("dl dd")},
		"dd":                {endedBy: strings.Fields("dt")},
		"caption":           {endedBy: strings.Fields("col colgroup thead tbody tfoot tr")},
		"colgroup":          {endedBy: strings.Fields("colgroup thead tbody tfoot tr")},
		"div":               {rank: 1},
		"td th":             {rank: 2, endedBy: strings.Fields("tbody tfoot tr td th")},
		"tr":                {rank: 3, endedBy: strings.Fields("tbody tfoot tr")},
		"thead tbody":       {rank: 4, endedBy: strings.Fields("tbody tfoot")},
		"tfoot":             {rank: 4, endedBy: strings.Fields("tbody")},
		"table":             {rank: 5},
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = rules
		}
	}
	return all
}()

// The numbers of the tags that the metric treats apart.
const (
	tagCell    = iota // td
	tagUnknown        // unk, which models write for a character that they lack; it has no end tag
)

// tagSet numbers the tags of one pair of documents.
type tagSet struct {
	numbers map[string]int32
	names   []string
	known   []tagRules
}

func (s *tagSet) reset() {
	s.numbers, s.names, s.known = emptied(s.numbers), s.names[:0], s.known[:0]
	s.number([]byte("td"))
	s.number([]byte("unk"))
}

func (s *tagSet) number(name []byte) int32 {
	tag, ok := s.numbers[string(name)]
	if !ok {
		tag = int32(len(s.names))
		s.names, s.known = append(s.names, string(name)), append(s.known, knownTags[string(name)])
		s.numbers[s.names[tag]] = tag
	}
	return tag
}

func (s *tagSet) rules(tag int32) *tagRules { return &s.known[tag] }
