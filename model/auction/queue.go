package auction

// A queue is a binary heap of numbered entries, least key first. Unlike
// container/heap it neither boxes its entries nor calls through an interface.
type queue []entry

type entry struct {
	key float64
	id  int32
}

// order turns entries appended in any order into a heap.
func (q queue) order() {
	for i := len(q)/2 - 1; i >= 0; i-- {
		q.sink(i)
	}
}

func (q *queue) push(e entry) {
	h := append(*q, e)
	i := len(h) - 1
	for ; i > 0 && e.key < h[(i-1)/2].key; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = e
	*q = h
}

func (q *queue) pop() entry {
	h := *q
	top, last := h[0], len(h)-1
	h[0] = h[last]
	*q = h[:last]
	if last > 0 {
		q.sink(0)
	}
	return top
}

func (q queue) sink(i int) {
	e := q[i]
	for {
		child := 2*i + 1
		if child >= len(q) {
			break
		}
		if child+1 < len(q) && q[child+1].key < q[child].key {
			child++
		}
		if e.key <= q[child].key {
			break
		}
		q[i] = q[child]
		i = child
	}
	q[i] = e
}
