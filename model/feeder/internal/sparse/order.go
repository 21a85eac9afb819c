package sparse

import (
	"cmp"
	"container/heap"
	"slices"
)

// Order returns the vertices of a graph in an order of elimination that keeps
// the factors small: fewest neighbours first. The vertices of each group are all
// joined. Eliminating a vertex with one or two neighbours adds no edge on
// balance, so among those the one of least lateness goes first.
func Order(groups [][]int, lateness []int) []int {
	neighbours := make([]map[int]bool, len(lateness))
	for v := range neighbours {
		neighbours[v] = map[int]bool{}
	}
	join := func(group []int) {
		for _, a := range group {
			for _, b := range group {
				if a != b {
					neighbours[a][b] = true
				}
			}
		}
	}
	for _, group := range groups {
		join(group)
	}
	var waiting queue
	push := func(v int) { heap.Push(&waiting, candidate{v, len(neighbours[v]), lateness[v]}) }
	for v := range neighbours {
		push(v)
	}
	var order []int
	for len(waiting) > 0 {
		c, _ := heap.Pop(&waiting).(candidate)
		if neighbours[c.vertex] == nil || len(neighbours[c.vertex]) != c.degree {
			continue // eliminated, or queued again since
		}
		var around []int
		for v := range neighbours[c.vertex] {
			around = append(around, v)
			delete(neighbours[v], c.vertex)
		}
		slices.Sort(around)
		join(around)
		for _, v := range around {
			push(v)
		}
		order, neighbours[c.vertex] = append(order, c.vertex), nil
	}
	return order
}

type candidate struct{ vertex, degree, lateness int }

type queue []candidate

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q queue) Less(i, j int) bool {
	a, b := q[i], q[j]
	return cmp.Or(max(a.degree, 2)-max(b.degree, 2), a.lateness-b.lateness, a.degree-b.degree, a.vertex-b.vertex) < 0
}

func (q *queue) Push(c any) { *q = append(*q, c.(candidate)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
