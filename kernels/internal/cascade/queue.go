package cascade

// offer is a cost at which a node can be reached, and how.
type offer struct {
	cost int64
	node int32
	how  derivation
}

// before orders offers totally, so that ties fall the same way whatever else is
// in the queue.
func (a *offer) before(b *offer) bool {
	return a.cost < b.cost || a.cost == b.cost && a.node < b.node
}

// queue is a binary heap. container/heap would allocate for each offer.
type queue []offer

func (q *queue) push(o offer) {
	h := append(*q, o)
	i := len(h) - 1
	for ; i > 0 && o.before(&h[(i-1)/2]); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = o, h
}

func (q *queue) pop() offer {
	h := *q
	n := len(h) - 1
	first, last, i := h[0], h[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && h[child+1].before(&h[child]) {
			child++
		}
		if !h[child].before(&last) {
			break
		}
		h[i] = h[child]
	}
	h[i], *q = last, h[:n]
	return first
}
