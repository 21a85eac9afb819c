// Package sparse solves the nodal equations of a network by LU factorisation.
//
// The caller numbers the nodes in the order in which they are to be eliminated
// (see [Order]). There is no pivoting, which admittance matrices do not need.
// Every step takes a list of nodes, so that a solve can keep to the part of the
// network that matters to it (Tinney, Brandwajn and Chan, "Sparse vector
// methods", doi:10.1109/TPAS.1985.319043).
package sparse

import (
	"math/cmplx"
	"slices"
)

// Matrix is a square matrix with a symmetric pattern, or its factors.
type Matrix struct {
	// Node k is coupled to the later nodes later[start[k]:start[k+1]], in rising order.
	start, later []int32
	// lower and upper hold the entries (later[p], k) and (k, later[p]).
	// Once k is eliminated, both are divided by its pivot, and diagonal[k] is the pivot's reciprocal.
	lower, upper, diagonal []complex128
}

// New returns a zero matrix of n nodes with room for its factors. The nodes of
// each group are all coupled. Here and in Add, nodes from n on are ground.
func New(n int, groups [][]int32) *Matrix {
	later := make([][]int32, n)
	for _, group := range groups {
		group = slices.DeleteFunc(slices.Clone(group), func(k int32) bool { return int(k) >= n })
		if len(group) > 0 {
			first := slices.Min(group)
			later[first] = append(later[first], group...)
		}
	}
	m := &Matrix{start: make([]int32, n+1), diagonal: make([]complex128, n)}
	for k, coupled := range later {
		slices.Sort(coupled)
		coupled = slices.DeleteFunc(slices.Compact(coupled), func(i int32) bool { return int(i) == k })
		if len(coupled) > 0 { // eliminating k couples its neighbours to the first of them
			later[coupled[0]] = append(later[coupled[0]], coupled[1:]...)
		}
		m.later = append(m.later, coupled...)
		m.start[k+1], later[k] = int32(len(m.later)), nil
	}
	m.lower, m.upper = make([]complex128, len(m.later)), make([]complex128, len(m.later))
	return m
}

// Clone returns a matrix with its own values.
func (m *Matrix) Clone() *Matrix {
	return &Matrix{m.start, m.later, slices.Clone(m.lower), slices.Clone(m.upper), slices.Clone(m.diagonal)}
}

// Restore takes the values at the given nodes from the matrix that m was cloned from.
func (m *Matrix) Restore(original *Matrix, nodes []int32) {
	for _, k := range nodes {
		m.diagonal[k] = original.diagonal[k]
		from, to := m.start[k], m.start[k+1]
		copy(m.lower[from:to], original.lower[from:to])
		copy(m.upper[from:to], original.upper[from:to])
	}
}

// Add adds y to entry (i, j). The two nodes must share a group.
func (m *Matrix) Add(i, j int32, y complex128) {
	first, last := min(i, j), max(i, j)
	switch {
	case int(last) >= len(m.diagonal):
	case i == j:
		m.diagonal[i] += y
	default:
		p := m.start[first]
		for m.later[p] != last {
			p++
		}
		if i > j {
			m.lower[p] += y
		} else {
			m.upper[p] += y
		}
	}
}

// Reach splits the nodes in two, each part in rising order. The first holds
// the given nodes and all that their elimination affects.
func (m *Matrix) Reach(nodes []int32) (reached, rest []int32) {
	marked := make([]bool, len(m.diagonal))
	for _, k := range nodes {
		if int(k) < len(marked) {
			marked[k] = true
		}
	}
	for k, mark := range marked {
		if !mark {
			rest = append(rest, int32(k))
			continue
		}
		reached = append(reached, int32(k))
		if m.start[k] < m.start[k+1] {
			marked[m.later[m.start[k]]] = true
		}
	}
	return reached, rest
}

// Eliminate factors the matrix at the given nodes: all of them, or the rest of
// a Reach and then its first part. It returns a node whose pivot vanishes, or -1.
func (m *Matrix) Eliminate(nodes []int32) int32 {
	for _, k := range nodes {
		inverse := 1 / m.diagonal[k]
		if cmplx.IsInf(inverse) || cmplx.IsNaN(inverse) {
			return k
		}
		m.diagonal[k] = inverse
		from, to := m.start[k], m.start[k+1]
		for p := from; p < to; p++ {
			m.lower[p] *= inverse
		}
		for p := from; p < to; p++ {
			i := m.later[p]
			m.diagonal[i] -= m.lower[p] * m.upper[p]
			at := m.start[i]
			for q := p + 1; q < to; q++ {
				for m.later[at] != m.later[q] {
					at++
				}
				m.lower[at] -= m.lower[q] * m.upper[p]
				m.upper[at] -= m.lower[p] * m.upper[q]
			}
			m.upper[p] *= inverse
		}
	}
	return -1
}

// Forward is the first half of a solve, in place. x must be zero outside the
// nodes, which are the first part of a Reach.
func (m *Matrix) Forward(x []complex128, nodes []int32) {
	start, later, lower := m.start, m.later, m.lower[:len(m.later)]
	for _, k := range nodes {
		value := x[k]
		for p, end := start[k], start[k+1]; p < end; p++ {
			x[later[p]] -= lower[p] * value
		}
	}
}

// Back is the second half: it writes the solution at the nodes to v, and zeroes
// x there. Called next with the rest of the Reach, it completes v.
func (m *Matrix) Back(v, x []complex128, nodes []int32) {
	start, later, upper, diagonal := m.start, m.later, m.upper[:len(m.later)], m.diagonal
	for at := len(nodes) - 1; at >= 0; at-- {
		k := nodes[at]
		sum := x[k] * diagonal[k]
		for first, p := start[k], start[k+1]-1; p >= first; p-- { // the voltage found last is needed last
			sum -= upper[p] * v[later[p]]
		}
		v[k], x[k] = sum, 0
	}
}

// InverseAt returns entry (k, k) of the inverse of a factored symmetric matrix.
// x is scratch space that is zero before and after.
func (m *Matrix) InverseAt(k int32, x []complex128) complex128 {
	var sum complex128
	for x[k] = 1; ; k = m.later[m.start[k]] {
		m.Forward(x, []int32{k})
		sum += x[k] * x[k] * m.diagonal[k]
		if x[k] = 0; m.start[k] == m.start[k+1] {
			return sum
		}
	}
}
