package text

import (
	"strconv"

	"github.com/editbeam/editbeam/kernels/internal/align"
)

// cigar writes a script in SAM's letters, with left as the read.
type cigar struct {
	text   []byte
	letter byte // of the stretch that is still growing
	count  int
	left   int // the symbols of left that have been described
}

func (c *cigar) reset() { *c = cigar{text: c.text[:0]} }

func (c *cigar) add(letter byte, n int) {
	if n == 0 {
		return
	}
	if letter != c.letter {
		c.flush()
		c.letter = letter
	}
	if c.count += n; letter != 'D' {
		c.left += n
	}
}

func (c *cigar) flush() {
	if c.count > 0 {
		c.text = append(strconv.AppendInt(c.text, int64(c.count), 10), c.letter)
	}
	c.count = 0
}

// addEdit adds the matches before a position in left, and the edit there.
func addEdit[S align.Symbol](c *cigar, at int, from, to []S) {
	c.add('=', at-c.left)
	paired := min(len(from), len(to))
	for k := range paired {
		if from[k] == to[k] {
			c.add('=', 1)
		} else {
			c.add('X', 1)
		}
	}
	c.add('I', len(from)-paired)
	c.add('D', len(to)-paired)
}

// finish adds the matches up to the end of left, which has n symbols.
func (c *cigar) finish(n int) string {
	c.add('=', n-c.left)
	c.flush()
	return string(c.text)
}
