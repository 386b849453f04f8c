package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const (
	shownGroups     = 100
	shownConfusions = 15

	// hues is how many colours the style sheet has for systems.
	hues = 6

	// significant is the p-value up to which a system is called better or worse.
	significant = 0.05
)

var metricNames = map[string]string{
	"wer": "Word error rate", "cer": "Character error rate", "teds": "TEDS", "teds-structure": "TEDS of the structure", "nted": "nTED accuracy",
}

// line is a figure as the page shows it.
type line struct {
	Figure
	Hue int

	// Left, Width and Dot place the interval on its axis, in percent.
	Left, Width, Dot float64

	// Change and Verdict compare it with the first system.
	Change, Verdict string
}

// plot is figures on one axis. Each run has one line for each system.
type plot struct {
	Runs     [][]line
	From, To *float64
}

// newPlot takes runs of figures, of which the first is that of the first system.
func (r *Eval) newPlot(runs [][]Figure) plot {
	from, to := math.Inf(1), math.Inf(-1)
	for _, f := range slices.Concat(runs...) {
		if f.Value != nil && f.Low != nil && f.High != nil {
			// The interval of two or three rows can be vast, and is cut at the edge.
			from, to = min(from, max(*f.Low, *f.Value-0.25)), max(to, min(*f.High, *f.Value+0.25))
		}
	}
	var p plot
	if from <= to {
		from = math.Floor(from*100) / 100
		to = max(math.Ceil(to*100)/100, from+0.01)
		p.From, p.To = &from, &to
	}
	place := func(x *float64) float64 { return math.Round(1000*min(1, max(0, (*x-from)/(to-from)))) / 10 }
	for _, figures := range runs {
		var lines []line
		for i, f := range figures {
			l := line{Figure: f, Hue: i % hues}
			if f.Value != nil && f.Low != nil && f.High != nil {
				l.Left, l.Width, l.Dot = place(f.Low), math.Round(10*(place(f.High)-place(f.Low)))/10, place(f.Value)
			}
			if first := figures[0].Value; f.PValue != nil && f.Value != nil && first != nil {
				l.Change, l.Verdict = fmt.Sprintf("%+.2f", 100*(*f.Value-*first)), r.verdict(*f.Value-*first, *f.PValue)
			}
			lines = append(lines, l)
		}
		p.Runs = append(p.Runs, lines)
	}
	return p
}

func (r *Eval) verdict(change, p float64) string {
	word := "worse"
	if p > significant {
		word = "may be chance"
	} else if change < 0 == r.settings.isRate() {
		word = "better"
	}
	return fmt.Sprintf("%s, p = %.3f", word, p)
}

// groups returns the figures of each group, and how many groups there are. Of too
// many, it keeps those where the first system is worst.
func (r *Eval) groups() (runs [][]Figure, all int) {
	places := map[string]int{}
	for _, f := range r.figures {
		if f.Whole {
			continue
		}
		if _, seen := places[f.Group]; !seen {
			places[f.Group], runs = len(runs), append(runs, nil)
		}
		runs[places[f.Group]] = append(runs[places[f.Group]], f)
	}
	if all = len(runs); all > shownGroups {
		goodness := func(run []Figure) float64 {
			if run[0].Value == nil {
				return math.Inf(1)
			} else if r.settings.isRate() {
				return -*run[0].Value
			}
			return *run[0].Value
		}
		slices.SortStableFunc(runs, func(a, b []Figure) int { return cmp.Compare(goodness(a), goodness(b)) })
	}
	return runs[:min(all, shownGroups)], all
}

// method lists what was done to the texts.
func (s *EvalSettings) method() string {
	t := s.Text
	var steps []string
	add := func(done bool, step string) {
		if done {
			steps = append(steps, step)
		}
	}
	add(s.Metric == "cer" && t.Unit != "", "by "+string(t.Unit))
	add(t.Normalize != "", strings.ToUpper(string(t.Normalize)))
	add(t.IgnoreCase, "case ignored")
	if c := t.Clean; c != nil {
		add(c.Accents, "accents dropped")
		add(c.Punctuation, "punctuation dropped")
		add(len(c.Replace) > 0, fmt.Sprintf("%d phrases replaced", len(c.Replace)))
		add(c.Spaces, "spaces merged")
		add(c.SortWords, "words sorted")
	}
	add(len(steps) == 0 && s.isRate(), "texts compared as they are")
	add(t.Costs != nil, "weighted by a cost table")
	return strings.Join(steps, ", ")
}

// Write writes the page. It has no scripts and loads nothing.
func (r *Eval) Write(w io.Writer) error {
	type edits struct {
		Title string
		Top   []*entry[edit]
		Slack int64
	}
	type details struct {
		Name  string
		Hue   int
		Edits []edits
		Worst []*badRow
	}
	var wholes []Figure
	var systems []details
	for i, s := range r.systems {
		d := details{Name: s.System, Hue: i % hues, Worst: s.worst}
		for k, t := range []*tally[edit]{&s.confusions, &s.deletions, &s.insertions} {
			if r.settings.isRate() && r.settings.Text.Edits {
				d.Edits = append(d.Edits, edits{[]string{"Confusions", "Deletions", "Insertions"}[k], t.Top(shownConfusions), t.Slack})
			}
		}
		for _, row := range s.worst {
			if !r.settings.isRate() {
				row.Excerpt = alignSources(row.truth, row.proposal, r.settings.Metric)
			}
		}
		wholes, systems = append(wholes, s.Figure), append(systems, d)
	}
	groups, allGroups := r.groups()
	return pages().ExecuteTemplate(w, "eval.html", map[string]any{
		"Name": r.name, "Manifest": r.manifest, "Metric": metricNames[r.settings.Metric], "Rate": r.settings.isRate(), "Method": r.settings.method(),
		"Wholes": r.newPlot([][]Figure{wholes}), "Groups": r.newPlot(groups), "AllGroups": allGroups, "GroupBy": r.settings.GroupBy,
		"Systems": systems, "Several": len(systems) > 1, "Texts": r.settings.Text.Edits,
		"Causes": commonCauses(&r.causes), "CauseSlack": r.causes.Slack, "Settings": settingsOf(r.manifest),
	})
}

// rate writes a value as a percentage.
func rate(value *float64) string {
	if value == nil {
		return "–"
	}
	return fmt.Sprintf("%.2f%%", 100**value)
}
