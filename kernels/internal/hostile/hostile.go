// Package hostile draws the cost tables and the inputs of every engine's
// property tests. It favours what breaks algorithms: tiny alphabets, periodic
// text, and costs that are forbidden, free, asymmetric, or tiny beside huge.
// Only tests import it.
package hostile

import (
	"math/rand/v2"
	"strings"
)

// Generator draws from one seed, so that a failure can be repeated.
type Generator struct {
	*rand.Rand
	// Letters is the alphabet of texts and rules. Each is one code point. A
	// test may replace it, for instance with brackets or the labels of trees.
	Letters []string
}

// New returns a generator with an alphabet that the seed chooses.
func New(seed uint64) *Generator {
	g := &Generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	switch g.IntN(8) {
	case 0: // more than a byte can number, with equal low bytes among them
		for r := range 700 {
			g.Letters = append(g.Letters, string(rune(0x4E00+r)))
		}
	case 1:
		g.Letters = strings.Split("aжé👍", "")
	case 2:
		g.Letters = strings.Split("abcdefghijklmnopqrst", "")
	default:
		g.Letters = strings.Split("abcd"[:1+g.IntN(4)], "")
	}
	return g
}

// Pick returns one of the values, each as likely as any other.
func Pick[T any](g *Generator, from ...T) T { return from[g.IntN(len(from))] }
