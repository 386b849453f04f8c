package search

import "slices"

// cell is an entry of Sellers' table, or a step between two. Its high bits are a
// cost in ticks. Its low bits count the symbols of text that the alignment has
// consumed, up from 0 or down from lengthMask, so that one comparison picks the
// cheapest alignment and, among those, the preferred start.
type cell uint64

const (
	lengthBits = 26
	lengthMask = 1<<lengthBits - 1
	// maxTicks is above every bound. Dearer steps are cut down to it, and then a
	// step can be added to any cell without overflow.
	maxTicks = 1 << 36
	// dead stands for every cell beyond the bound, and stays so after any step.
	dead cell = (maxTicks + 1) << lengthBits
)

func toCell(cost int64) cell { return cell(min(cost, maxTicks)) << lengthBits }

func (c cell) cost() int64 { return int64(c >> lengthBits) }

// origin is the cell of an empty alignment.
func (p *prices) origin() cell {
	if p.longer == 1 {
		return 0
	}
	return lengthMask
}

// length is the number of symbols of text that a cell's alignment has consumed.
func (p *prices) length(c cell) int { return int((c ^ p.origin()) & lengthMask) }

// column is one column of the table. Its cells are dead, but for row 0 and the
// rows from lo to hi.
type column struct {
	cells  []cell
	lo, hi int
}

// table is the last few columns of Sellers' table for one pattern.
type table struct {
	rows    []*row   // rows[i] is for symbol i-1 of the pattern
	columns []column // the newest first, and as many as the longest jump needs
	begin   int      // the position of the first column ever computed
	at      int      // that of the newest
}

// clear makes the rows of a column dead, but for those from lo to hi.
func (c *column) clear(lo, hi int) {
	for i := c.lo; i <= min(c.hi, lo-1); i++ {
		c.cells[i] = dead
	}
	for i := max(c.lo, hi+1); i <= c.hi; i++ {
		c.cells[i] = dead
	}
}

// restart makes t, which has the rows of p, a table for matches of p that start at begin or later.
func (m *Matcher) restart(t *table, p *pattern, begin int) {
	t.columns = slices.Grow(t.columns[:0], int(p.depth)+1)[:p.depth+1]
	for i := range t.columns {
		c := &t.columns[i]
		if len(c.cells) < len(t.rows) {
			c.cells = slices.Repeat([]cell{dead}, len(t.rows))
		}
		c.clear(0, 0)
		c.cells[0], c.lo, c.hi = m.prices.origin(), 1, 0
	}
	t.begin, t.at = begin, begin

	first, limit := &t.columns[0], toCell(p.bound+1)
	for i := 1; i < len(t.rows) && i <= first.hi+int(p.fall); i++ {
		best := first.cells[i-1] + t.rows[i].delete
		if best = t.jump(t.rows[i].jumps, i, best, nil); best < limit {
			first.cells[i], first.hi = best, i
		}
	}
}

// jump returns the least of best and what the jumps of row i offer in the newest
// column. text holds the codes that the table has read, or at least the last few.
func (t *table) jump(jumps []jump, i int, best cell, text []uint32) cell {
	for k := range jumps {
		j := &jumps[k]
		if n := len(j.to); n <= len(text) && slices.Equal(j.to, text[len(text)-n:]) {
			best = min(best, t.columns[n].cells[i-j.from]+j.step)
		}
	}
	return best
}

// advance computes the columns up to hi, and makes a candidate of each end from
// lo on that is within the bound. It leaves out the rows below Ukkonen's
// cut-off and, if hi is the table's last column, those too far from the end.
func (m *Matcher) advance(t *table, id int32, lo, hi int, last bool) {
	p := &m.patterns[id]
	length, depth := int(p.length), int(p.depth)
	from := max(t.begin, t.at-depth)
	m.text = m.buffer.appendCodes(m.text[:0], from, hi)
	for t.at < hi {
		t.at++
		top, bottom := 1, 0
		if last {
			top = max(1, length-int(p.shrink)-(hi-t.at))
		}
		oldest := t.columns[depth]
		for k := depth; k > 0; k-- {
			t.columns[k] = t.columns[k-1]
			bottom = max(bottom, t.columns[k].hi)
		}
		t.columns[0] = oldest
		if top > bottom+int(p.fall) {
			return
		}
		m.fill(t, p, m.text[:t.at-from], top, bottom)
		if c := &t.columns[0]; c.hi == length && t.at >= lo {
			end := c.cells[c.hi]
			m.fresh = append(m.fresh, candidate{id, t.at - m.prices.length(end), t.at, end.cost()})
		}
	}
}

// fill computes the newest column from row top on. The columns before it have no
// live cell after row bottom.
func (m *Matcher) fill(t *table, p *pattern, text []uint32, top, bottom int) {
	code, rows, fall := text[len(text)-1], t.rows, int(p.fall)
	class, match, limit := m.codes.class[code], m.prices.longer, toCell(p.bound+1)
	subs, insert := m.subs.into(m.prices, class), toCell(m.prices.Ins[class])+match
	c, before := &t.columns[0], t.columns[1].cells[:len(rows)]
	cells := c.cells[:len(rows)]

	c.clear(top, len(rows))
	live, best := 0, cells[top-1]
	for i := top; i < len(rows) && i <= max(bottom, live)+fall; i++ {
		row := rows[i]
		diagonal := subs[row.class]
		if row.code == code {
			diagonal = match
		}
		best = min(before[i-1]+diagonal, before[i]+insert, best+row.delete)
		if len(row.jumps) > 0 {
			best = t.jump(row.jumps, i, best, text)
		}
		if best < limit {
			live = i
		} else {
			best = dead
		}
		cells[i] = best
	}
	c.clear(0, live)
	c.lo, c.hi = top, live
}

// earliest returns the first position at which a match can start that ends after
// the table's newest column.
func (m *Matcher) earliest(t *table) int {
	start := t.at
	for k, c := range t.columns {
		start = min(start, t.at-k)
		for i := c.lo; i <= c.hi; i++ {
			if c.cells[i] != dead {
				start = min(start, t.at-k-m.prices.length(c.cells[i]))
			}
		}
	}
	return start
}
