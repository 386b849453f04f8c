package report

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/schemas"
)

//go:embed *.html
var sources embed.FS

// pages is parsed when first needed, so that other commands start sooner.
var pages = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(functions).ParseFS(sources, "*.html"))
})

var functions = template.FuncMap{
	"count":   render.Thousands,
	"decimal": decimal,
	"safe":    render.Safe,
	"rate":    rate,
	"short":   func(s string) string { return text([]byte(s)) },
	"spaced":  func(s string) string { return strings.ReplaceAll(s, " ", "␣") },
	"ofMost":  percent,
	"pair":    func(title string, value any) map[string]any { return map[string]any{"Title": title, "Value": value} },
}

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
	shrinkage := ""
	if m.KernelSymbols > 0 {
		shrinkage = fmt.Sprintf("%.1f×", float64(m.Symbols)/float64(m.KernelSymbols))
	} else if m.Symbols > 0 {
		shrinkage = "to nothing"
	}
	return pages().ExecuteTemplate(w, "page.html", map[string]any{
		"Name": r.name, "Manifest": m, "Input": input, "Statuses": statuses, "Shrinkage": shrinkage,
		"Distances": r.distances.bars(compared), "Similarities": r.similarities.bars(compared), "Beyond": m.Status[schemas.StatusBeyond],
		"Edits": r.edits.Top(15), "EditSlack": r.edits.Slack, "Nearest": r.nearest, "Farthest": r.farthest,
		"Causes": commonCauses(&r.causes), "CauseSlack": r.causes.Slack, "Settings": settingsOf(m),
	})
}

// settingsOf returns the settings of a job for reading.
func settingsOf(m *schemas.Manifest) string {
	var settings bytes.Buffer
	if json.Indent(&settings, m.Settings, "", "  ") != nil {
		settings.Write(m.Settings)
	}
	const shownSettings = 64 << 10
	if settings.Len() > shownSettings {
		settings.Truncate(shownSettings)
		settings.WriteString("\n…")
	}
	return strings.ToValidUTF8(settings.String(), "")
}

type cause struct {
	Kind, Example string
	Count         int64
}

func commonCauses(all *tally[string]) (causes []cause) {
	for _, e := range all.Top(20) {
		causes = append(causes, cause{text([]byte(e.key)), e.First, e.Count})
	}
	return causes
}
