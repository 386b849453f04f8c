package report

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/schemas"
)

//go:embed page.html
var source string

var page = template.Must(template.New("page").Funcs(template.FuncMap{
	"count":   grouped,
	"decimal": decimal,
	"safe":    render.Safe,
	"spaced":  func(s string) string { return strings.ReplaceAll(s, " ", "␣") },
	"ofMost":  percent,
	"pair":    func(title string, value any) map[string]any { return map[string]any{"Title": title, "Value": value} },
}).Parse(source))

// Write writes the page. It has no scripts and loads nothing.
func (r *Report) Write(w io.Writer) error {
	m := r.manifest
	var statuses []bar
	input := int64(0)
	for _, n := range m.Status {
		input += n
	}
	for _, name := range slices.Sorted(maps.Keys(m.Status)) {
		statuses = append(statuses, bar{Label: name, Count: m.Status[name], Share: percent(m.Status[name], input)})
	}
	slices.SortStableFunc(statuses, func(a, b bar) int { return int(b.Count - a.Count) })

	// A bound is chosen for the rows that were beyond this one, too.
	compared := r.measured + m.Status[schemas.StatusBeyond]
	var settings bytes.Buffer
	if json.Indent(&settings, m.Settings, "", "  ") != nil {
		settings.Write(m.Settings)
	}
	const shownSettings = 64 << 10
	if settings.Len() > shownSettings {
		settings.Truncate(shownSettings)
		settings.WriteString("\n…")
	}
	type cause struct {
		Kind, Example string
		Count         int64
	}
	var causes []cause
	for _, e := range r.causes.Top(20) {
		causes = append(causes, cause{text([]byte(e.key)), e.First, e.Count})
	}
	shrinkage := ""
	if m.KernelSymbols > 0 {
		shrinkage = fmt.Sprintf("%.1f×", float64(m.Symbols)/float64(m.KernelSymbols))
	} else if m.Symbols > 0 {
		shrinkage = "to nothing"
	}
	return page.Execute(w, map[string]any{
		"Name": r.name, "Manifest": m, "Input": input, "Statuses": statuses, "Shrinkage": shrinkage,
		"Distances": r.distances.bars(compared), "Similarities": r.similarities.bars(compared), "Beyond": m.Status[schemas.StatusBeyond],
		"Edits": r.edits.Top(15), "EditSlack": r.edits.Slack, "Nearest": r.nearest, "Farthest": r.farthest,
		"Causes": causes, "CauseSlack": r.causes.Slack, "Settings": strings.ToValidUTF8(settings.String(), ""),
	})
}

// grouped writes 1234567 as 1,234,567.
func grouped(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
