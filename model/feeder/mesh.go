package feeder

import "cdasweep/model/feeder/internal/sparse"

// leastOhms stands in for a resistance of 0, which has no conductance.
const leastOhms = 1e-7

// mesh gives the effective resistance between two buses of a feeder with loops:
// Z(a,a) + Z(b,b) − 2·Z(a,b), where Z is the inverse of the conductance matrix.
// On a tree that is the resistance of the path.
type mesh struct {
	matrix *sparse.Matrix
	place  []int32 // by bus
	all    []int32
	self   []float64 // Z(b,b) by bus
}

func (f *Feeder) newMesh() *mesh {
	lines := append(append([]Line(nil), f.network.Lines...), f.network.Ties...)
	var ends [][]int
	for _, l := range lines {
		ends = append(ends, []int{f.index[l.From], f.index[l.To]})
	}
	m := &mesh{place: make([]int32, len(f.buses))}
	for at, bus := range sparse.Order(ends, make([]int, len(f.buses))) {
		m.place[bus], m.all = int32(at), append(m.all, int32(at))
	}
	var groups [][]int32
	for _, e := range ends {
		groups = append(groups, []int32{m.place[e[0]], m.place[e[1]]})
	}
	m.matrix = sparse.New(len(f.buses), groups)
	m.matrix.Add(m.place[0], m.place[0], 1) // any tie to ground makes the matrix regular, and cancels out
	for i, l := range lines {
		a, b, g := groups[i][0], groups[i][1], complex(1/max(l.ROhm, leastOhms), 0)
		m.matrix.Add(a, a, g)
		m.matrix.Add(b, b, g)
		m.matrix.Add(a, b, -g)
		m.matrix.Add(b, a, -g)
	}
	m.matrix.Eliminate(m.all)
	scratch := make([]complex128, len(f.buses))
	for _, at := range m.place {
		m.self = append(m.self, real(m.matrix.InverseAt(at, scratch)))
	}
	return m
}

func (m *mesh) resistances(from int, dst []float64) []float64 {
	v, x := make([]complex128, len(dst)), make([]complex128, len(dst))
	x[m.place[from]] = 1
	m.matrix.Forward(x, m.all)
	m.matrix.Back(v, x, m.all)
	for bus, at := range m.place {
		dst[bus] = max(m.self[from]+m.self[bus]-2*real(v[at]), 0)
	}
	dst[from] = 0
	return dst
}
