package align

import "math"

// A strip is what stage one hands over for a noisy piece that it cannot cut. It
// is a row of posts on the guide, each of which says how much dearer than itself
// a cell of a cheapest alignment can be in the rows just below. Stage two drops
// the cells that are dearer still, which leaves a few dozen in each row.

// windowRows is the height of a window that is appraised, and the distance
// between posts.
const windowRows = 64

// narrowStrip is the mean width up to which a strip is filled in one pass. A
// wider one may come from a poor guide, and passes with lower bounds go first.
const narrowStrip = 1024

// Post is the first cell of the guide in every windowRows-th row of a piece.
type Post struct {
	Column int
	// Ahead is at least what the guide pays from here to the next post.
	Ahead int64
	// Down to the row of the next post, no cell of a cheapest alignment costs
	// more than this one plus Slack.
	Slack int64
}

// Posts returns how many posts the strip of a piece of n rows has.
func Posts(n int) int { return (n + windowRows - 1) / windowRows }

// strip turns the posts of the piece at hand into ceilings on its cells.
type strip struct {
	posts    []Post  // nil if the piece has no strip
	ceilings []int64 // for the posts that the pass has come to
	reached  int64   // at least the cost of the next post

	// The largest slack, and guesses at the live cells of a row.
	slack        int64
	widest, mean int
}

func (s *strip) set(c *Costs, posts []Post) {
	*s = strip{ceilings: s.ceilings[:0], slack: Inf, widest: math.MaxInt32, mean: math.MaxInt32}
	if len(posts) == 0 {
		return
	}
	s.posts, s.slack = posts, 0
	for _, post := range posts {
		s.slack = max(s.slack, post.Slack)
	}
	s.widest, s.mean = c.stripWidth(s.slack), c.meanWidth(posts)
}

// meanWidth guesses the live cells of the average row of a strip.
func (c *Costs) meanWidth(posts []Post) int {
	sum := 0
	for _, post := range posts {
		sum += c.stripWidth(post.Slack)
	}
	return sum / len(posts)
}

// stripWidth guesses the live cells of a row with this slack: what single
// insertions and deletions reach with it, on both sides of the guide.
func (c *Costs) stripWidth(slack int64) int {
	return int(min(slack/max(c.singleShift(1), 1)+slack/max(c.singleShift(-1), 1)+1, math.MaxInt32))
}

// restart begins a pass.
func (s *strip) restart() {
	if s.posts != nil {
		s.ceilings, s.reached = s.ceilings[:0], 0
		s.pass(0, 0)
	}
}

// column returns that of the post in row i.
func (s *strip) column(i int) int { return s.posts[i/windowRows].Column }

// pass takes the cost of the post in row i, which is Inf if it is not live, and
// returns the ceiling of the rows below. A row that is filled again keeps it.
func (s *strip) pass(i int, cost int64) int64 {
	k := i / windowRows
	if k == len(s.ceilings) {
		cost = min(cost, s.reached)
		s.ceilings = append(s.ceilings, min(cost+s.posts[k].Slack, Inf))
		s.reached = min(cost+s.posts[k].Ahead, Inf)
	}
	return s.ceilings[k]
}

// ceiling returns that of row i.
func (s *strip) ceiling(i int) int64 {
	if s.posts == nil {
		return Inf
	}
	return s.ceilings[max(i-1, 0)/windowRows]
}
