package compat

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
)

// inputs returns files by name. They steer clear of the release's wrong results,
// whose correction is no break.
var inputs = sync.OnceValue(func() map[string]string {
	r := rand.New(rand.NewPCG(1, 1))
	words := strings.Fields("modern corner form from Total total 105 1O5 café naïve Straße clear dear the a of illinois 語")
	draw := func(n int) (text []string) {
		for range n {
			text = append(text, words[r.IntN(len(words))])
		}
		return text
	}
	change := func(text []string, edits int) []string {
		text = slices.Clone(text)
		for range edits {
			at := r.IntN(len(text) + 1)
			text = slices.Replace(text, at, min(len(text), at+r.IntN(2)), draw(r.IntN(2))...)
		}
		return text
	}
	// Each way of writing words as a value. The nests are not always closed.
	spaced := func(text []string) any { return strings.Join(text, " ") }
	tags := func(text []string) any {
		var out strings.Builder
		for _, word := range text {
			fmt.Fprintf(&out, `<p n="%d"><b>%s</b> &amp;</p>`, len(word), word)
		}
		return "<div>" + out.String() + "</div>"
	}
	object := func(text []string) any {
		var value any = true
		for group := range slices.Chunk(text, 3) {
			value = map[string]any{group[0]: group[1:], "size": len(group[0]), "next": value}
		}
		written, _ := json.Marshal(value)
		return string(written)
	}
	damaged := func(write func([]string) any) func([]string) any {
		return func(text []string) any {
			whole := []rune(write(text).(string))
			at := r.IntN(len(whole))
			return string(slices.Delete(whole, at, min(len(whole), at+r.IntN(6))))
		}
	}
	// Rows have 3 to 2*longest words, so that they take short and long paths.
	table := func(rows, longest int, write func([]string) any) string {
		var out strings.Builder
		for i := range rows {
			left := draw(3 + r.IntN([]int{2, longest / 10, 2 * longest}[i%3]))
			right := change(left, r.IntN([]int{2, 3, 4, 2 + len(left)/4}[i%4]))
			row, _ := json.Marshal(map[string]any{"id": fmt.Sprint("r", i), "group": i % 2, "left": write(left), "right": write(right)})
			out.Write(append(row, '\n'))
		}
		return out.String()
	}
	return map[string]string{
		"short.jsonl":       table(200, 10, spaced),
		"long.jsonl":        table(24, 1500, spaced),
		"tokens.jsonl":      table(30, 40, func(text []string) any { return text }),
		"json.jsonl":        table(30, 60, object),
		"tags.jsonl":        table(30, 20, tags),
		"broken-json.jsonl": table(40, 30, damaged(object)),
		"broken-tags.jsonl": table(40, 20, damaged(tags)),
		"bad.jsonl":         `{"id":"good","group":0,"left":"ab","right":"ac"}` + "\n" + `{"id":"bad","group":1,"left":null,"right":"a"}` + "\n",
		"bracket.csv":       "id,left,right\nt,{a{b}{c{d}}},{a{c{b}{d}}}\n",
		"genes.fa":          ">one\nACGTTGCAGGATTACAGGCT\nTTAGGATCACAGG\n>two\nGATTACCA\n",
		"patterns.csv":      "id,pattern\np,modem corner\nq,ilinois\n",
		"runs.yaml":         "rules: [{from: rn, to: m, cost: 0.25}, {from: ll, to: l, cost: 0.5}, {from: d, to: cl, cost: 0.5}]",
		"likely.yaml":       "{insert: 0.1, delete: 0.2, substitute: 0.3}",
		"costs.csv":         "from,to,cost\n0,O,0.1\ne,,0.5\n",
		"costs.json":        `{"version": 1, "insert": 2, "symmetric": true, "rules": [{"from": "a", "to": "o", "cost": 0.75}]}`,
	}
})
