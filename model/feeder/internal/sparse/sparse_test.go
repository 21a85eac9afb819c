package sparse

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

// TestASolutionSatisfiesItsEquations factors random meshed networks in two
// stages, and solves them in two, as a circuit does.
func TestASolutionSatisfiesItsEquations(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := 2 + r.IntN(30)
		var edges [][]int
		for i := 1; i < n+n/3; i++ {
			edges = append(edges, []int{i % n, r.IntN(min(i, n))})
		}
		place := make([]int32, n)
		for at, v := range Order(edges, r.Perm(n)) {
			place[v] = int32(at)
		}
		var groups [][]int32
		for _, e := range edges {
			groups = append(groups, []int32{place[e[0]], place[e[1]]})
		}
		m, dense := New(n, groups), make([]complex128, n*n)
		add := func(i, j int32, y complex128) { m.Add(i, j, y); dense[int(i)*n+int(j)] += y }
		for _, g := range groups {
			y := complex(1+r.Float64(), -r.Float64())
			add(g[0], g[0], y+0.1)
			add(g[1], g[1], y+0.1)
			add(g[0], g[1], -y)
			add(g[1], g[0], -0.9*y)
		}
		changed, fed := r.Int32N(int32(n)), r.Int32N(int32(n))
		moving, still := m.Reach([]int32{changed})
		m.Eliminate(still)
		add(changed, changed, 2i)
		m.Eliminate(moving)

		active, rest := m.Reach([]int32{fed})
		v, x := make([]complex128, n), make([]complex128, n)
		x[fed] = 1
		m.Forward(x, active)
		m.Back(v, x, active)
		m.Back(v, x, rest)
		for i := range n {
			var current complex128
			for j := range n {
				current += dense[i*n+j] * v[j]
			}
			if i == int(fed) {
				current--
			}
			if !(cmplx.Abs(current) < 1e-10) {
				t.Fatalf("seed %d: node %d is off by %v", seed, i, current)
			}
		}
	}
}

func TestATreeOfLinesNeedsLinearMemory(t *testing.T) {
	const n = 5000
	r := rand.New(rand.NewPCG(1, 0))
	var edges [][]int
	for i := 1; i < n; i++ {
		edges = append(edges, []int{i, r.IntN(i)})
	}
	place := make([]int32, n)
	for at, v := range Order(edges, r.Perm(n)) {
		place[v] = int32(at)
	}
	var groups [][]int32
	for _, e := range edges {
		groups = append(groups, []int32{place[e[0]], place[e[1]]})
	}
	if entries := len(New(n, groups).later); entries > 2*n {
		t.Errorf("%d entries for %d nodes", entries, n)
	}
}
