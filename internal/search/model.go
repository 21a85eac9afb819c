package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// reach is how many strides from its centre a model is trusted.
const reach = 2

// modelSteps returns the points at which models of the trials near a climber
// expect the best feasible result. A cliff in one dimension spoils a model of
// all of them, so a second model leaves the steepest dimension out.
func (s *stage) modelSteps(c *climber) []Point {
	if c.at.Verdict > BreaksLimits {
		return nil
	}
	subsets := [][]int{c.free}
	if len(c.free) > 2 && c.steepest >= 0 {
		subsets = append(subsets, slices.DeleteFunc(slices.Clone(c.free), func(i int) bool { return i == c.steepest }))
	}
	var points []Point
	for _, free := range subsets {
		m := s.fit(c, free)
		if m == nil {
			continue
		}
		// The edge of a limit is known only roughly, so a second step stays clear of it.
		for _, clearance := range []float64{0, 0.1} {
			z := m.solve(clearance)
			if points = append(points, m.round(z, clearance)); !m.touchesLimit(z) {
				break
			}
		}
	}
	return points
}

// model approximates the cost and the overshoots around a centre, each by a
// quadratic in z, the distance from the centre in strides.
type model struct {
	*stage
	centre     *Trial
	free       []int
	strides    []float64
	cost       quadratic
	overshoots []quadratic
}

// fit returns nil if too few trials differ from the climber's point in the free dimensions alone.
func (s *stage) fit(c *climber, free []int) *model {
	m := &model{stage: s, centre: c.at, free: free}
	for _, i := range free {
		m.strides = append(m.strides, s.Space[i].stride(c.radius))
	}
	type neighbour struct {
		*Trial
		z []float64
	}
	var near []neighbour
	for _, t := range s.trials {
		if z := m.offset(t.Point); t != c.at && t.Verdict <= BreaksLimits && z != nil {
			near = append(near, neighbour{t, z})
		}
	}
	if len(near) < len(free) {
		return nil
	}
	slices.SortStableFunc(near, func(a, b neighbour) int { return cmp.Compare(floats.Dot(a.z, a.z), floats.Dot(b.z, b.z)) })
	near = near[:min(len(near), 3*len(terms(near[0].z)))]
	fit := func(value func(*Trial) float64) quadratic {
		var zs [][]float64
		var rises []float64
		for _, n := range near {
			if rise := value(n.Trial) - value(c.at); !math.IsNaN(rise) {
				zs, rises = append(zs, n.z), append(rises, rise)
			}
		}
		return fitQuadratic(value(c.at), zs, rises)
	}
	m.cost = fit(func(t *Trial) float64 { return t.Cost })
	m.cost.constant = 0
	for limit := range c.at.Overshoots {
		if q := fit(func(t *Trial) float64 { return t.Overshoots[limit] }); q.weights != nil {
			m.overshoots = append(m.overshoots, q)
		}
	}
	return m
}

// offset returns a point's z, or nil if it differs from the centre in a dimension that is not free.
func (m *model) offset(p Point) []float64 {
	z := make([]float64, len(m.free))
	for i := range p {
		if k := slices.Index(m.free, i); k >= 0 {
			z[k] = float64(p[i]-m.centre.Point[i]) / m.strides[k]
		} else if p[i] != m.centre.Point[i] {
			return nil
		}
	}
	return z
}

// solve minimises the modelled cost within reach and within the modelled limits,
// by BFGS on penalties of growing weight.
func (m *model) solve(clearance float64) []float64 {
	z := make([]float64, len(m.free))
	for _, weight := range []float64{10, 1e3, 1e5} {
		problem := optimize.Problem{
			Func: func(z []float64) float64 { return m.merit(z, clearance, weight, make([]float64, len(z))) },
			Grad: func(gradient, z []float64) { m.merit(z, clearance, weight, gradient) },
		}
		// A line search that stalls is an error to gonum, but its last point serves here.
		result, _ := optimize.Minimize(problem, z, &optimize.Settings{MajorIterations: 30, FuncEvaluations: 150, GradientThreshold: 1e-5}, &optimize.BFGS{})
		if result != nil && !floats.HasNaN(result.X) {
			z = result.X
		}
	}
	return z
}

// merit returns the modelled cost at z plus the penalties, and stores its gradient.
func (m *model) merit(z []float64, clearance, weight float64, gradient []float64) float64 {
	clear(gradient)
	merit := m.cost.at(z)
	m.cost.addGradient(gradient, 1, z)
	for _, q := range m.overshoots {
		if over := q.at(z) + clearance; over > 0 {
			merit += weight * over * over
			q.addGradient(gradient, 2*weight*over, z)
		}
	}
	for k := range z {
		// The ranges' ends are firmer than the limits, which may be out of reach.
		over := z[k] - m.clamp(k, z[k])
		merit += 10 * weight * over * over
		gradient[k] += 20 * weight * over
	}
	return merit
}

// clamp keeps the k-th part of z within reach and within its dimension's range.
func (m *model) clamp(k int, z float64) float64 {
	at, last := m.centre.Point[m.free[k]], m.Space[m.free[k]].Len-1
	return min(max(z, -reach, -float64(at)/m.strides[k]), reach, float64(last-at)/m.strides[k])
}

func (m *model) touchesLimit(z []float64) bool {
	return slices.ContainsFunc(m.overshoots, func(q quadratic) bool { return q.at(z) > -0.01 })
}

// round returns a point of the space next to z. It starts from the nearest, and
// rounds the other way in each dimension where the model likes that better.
func (m *model) round(z []float64, clearance float64) Point {
	p, other := slices.Clone(m.centre.Point), make([]int, len(z))
	for k, i := range m.free {
		d := m.Space[i]
		x, mesh := float64(p[i])+m.clamp(k, z[k])*m.strides[k], d.mesh(m.strides[k])
		p[i] = d.snap(x, mesh)
		other[k] = d.snap(float64(p[i])+math.Copysign(float64(mesh), x-float64(p[i])), mesh)
	}
	merit := func(p Point) float64 { return m.merit(m.offset(p), clearance, 1e9, make([]float64, len(z))) }
	for k, i := range m.free {
		if flipped := p.with(i, other[k]); merit(flipped) < merit(p) {
			p = flipped
		}
	}
	return p
}
