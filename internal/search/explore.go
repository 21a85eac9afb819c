package search

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// scanPoints is how many values of an ordered dimension a scan tries.
	scanPoints = 17
	// scanNames is the most names that a scan tries.
	scanNames = 128
)

// explore searches the whole space, and returns the peaks that it found, best first.
func (s *stage) explore(ctx context.Context) ([]*Trial, error) {
	const mostRounds, mostScans = 3, 6
	for round := 0; round < mostRounds && !s.informative(); round++ {
		if err := s.try(ctx, s.sample(round)); err != nil {
			return nil, err
		}
	}
	s.measureSpread()
	if s.Space.Small() {
		return slices.SortedStableFunc(slices.Values(s.trials), compareTrials), nil
	}
	var climbers []*climber
	for _, t := range s.hilltops() {
		climbers = append(climbers, s.climber(t, exploreRadius))
	}
	peaks, err := s.climb(ctx, climbers...)
	for scan := 0; scan < mostScans && err == nil; scan++ {
		before := s.best
		if err := s.try(ctx, append(s.scans(before.Point), s.cloud(before.Point, scan)...)); err != nil {
			return nil, err
		}
		var more []*Trial
		more, err = s.climbFromOthers(ctx, before)
		if peaks = append(peaks, more...); !s.gains(s.best, before) {
			break
		}
	}
	return s.distinct(append(peaks, s.best), confirmRadius, len(peaks)), err
}

// informative tells whether the trials so far give the search a slope to follow:
// at least three of them are feasible and differ.
func (s *stage) informative() bool {
	costs := map[float64]bool{}
	for _, t := range s.trials {
		if t.Verdict == Feasible {
			costs[t.Cost] = true
		}
	}
	return len(costs) >= 3
}

// measureSpread takes the median distance of the costs from the lowest.
func (s *stage) measureSpread() {
	var costs []float64
	for _, t := range s.trials {
		if t.Verdict <= BreaksLimits {
			costs = append(costs, t.Cost)
		}
	}
	if costs = slices.Compact(slices.Sorted(slices.Values(costs))); len(costs) > 0 {
		s.spread = costs[len(costs)/2] - costs[0]
	}
}

// hilltops returns the best trial and those furthest from any better one, as
// these probably lie on hills of their own (Preuss's nearest-better clustering).
func (s *stage) hilltops() []*Trial {
	const starts = 4
	ranked := slices.SortedStableFunc(slices.Values(s.trials), compareTrials)
	ranked = ranked[:(len(ranked)+1)/2]
	isolation := map[*Trial]float64{}
	for i, t := range ranked {
		isolation[t] = math.Inf(1)
		for _, above := range ranked[:i] {
			isolation[t] = min(isolation[t], s.Space.Distance(t.Point, above.Point))
		}
	}
	slices.SortStableFunc(ranked, func(a, b *Trial) int { return cmp.Compare(isolation[b], isolation[a]) })
	return ranked[:min(starts, len(ranked))]
}

// distinct returns up to n of the best trials, each further than a distance from the others.
func (s *stage) distinct(trials []*Trial, distance float64, n int) []*Trial {
	var kept []*Trial
	for _, t := range slices.SortedStableFunc(slices.Values(trials), compareTrials) {
		near := func(k *Trial) bool { return s.Space.Distance(k.Point, t.Point) <= distance }
		if len(kept) < n && !slices.ContainsFunc(kept, near) {
			kept = append(kept, t)
		}
	}
	return kept
}

// cloud returns points scattered closely around a centre. On rough ground, as
// where each consumer's choice makes a small step, some land on a higher bump.
func (s *stage) cloud(centre Point, round int) []Point {
	ordered, draw := s.Space.ordered(), s.Seed.Named("cloud").At(round).Rand()
	points := make([]Point, 6*len(ordered))
	for n := range points {
		points[n] = slices.Clone(centre)
		for _, i := range ordered {
			d := s.Space[i]
			stride := d.stride(confirmRadius / 2)
			points[n][i] = d.snap(float64(centre[i])+draw.NormFloat64()*stride, d.mesh(stride))
		}
	}
	return points
}

// scans returns points along every dimension through a centre.
func (s *stage) scans(centre Point) []Point {
	var points []Point
	for i := range s.Space {
		points = append(points, s.scan(centre, i)...)
	}
	return points
}

// scan returns points along one dimension. Of very many names it takes an even
// choice and those listed next to the centre's, as neighbouring buses are.
func (s *stage) scan(centre Point, dimension int) []Point {
	d := s.Space[dimension]
	var indices []int
	switch {
	case d.Kind == Unordered && d.Len > scanNames:
		indices = d.spread(scanNames / 2)
		for i := range scanNames / 2 {
			indices = append(indices, d.snap(float64(centre[dimension]-scanNames/4+i), 1))
		}
	case d.Kind == Unordered || d.Len <= 2*scanPoints:
		indices = d.spread(d.Len)
	default:
		indices = d.spread(scanPoints)
	}
	points := make([]Point, len(indices))
	for i, index := range indices {
		points[i] = centre.with(dimension, index)
	}
	return points
}

// climbFromOthers climbs from the best point of the scans, and from other values
// of each discrete dimension. Another bus or size may lose as things stand, and
// yet win once the other dimensions have adapted to it.
func (s *stage) climbFromOthers(ctx context.Context, centre *Trial) ([]*Trial, error) {
	var starts []Point
	var held []int
	for i, d := range s.Space {
		var others []Point
		switch {
		case d.Kind == Unordered:
			others = s.promisingNames(centre, i)
		case d.Kind == Ordered && d.Len <= 100:
			for _, step := range []int{-1, 1, -2, 2} {
				others = append(others, centre.Point.with(i, d.snap(float64(centre.Point[i]+step), 1)))
			}
		}
		for _, p := range others {
			if p[i] != centre.Point[i] {
				starts, held = append(starts, s.pullBack(p, s.anchorFor(p, i))), append(held, i)
			}
		}
	}
	if err := s.try(ctx, starts); err != nil {
		return nil, err
	}
	var climbers []*climber
	if s.best != centre {
		climbers = append(climbers, s.climber(s.best, exploreRadius/2))
	}
	for i, p := range starts {
		if t := s.lookUp(p); t != nil && t.Verdict < NoResult {
			c := s.climber(t, exploreRadius)
			if t.Verdict == Feasible && math.Abs(t.Cost-centre.Cost) < 5*NearShare*s.scale(centre) && !s.limited() {
				c.radius = confirmRadius / 2 // so like the centre that its peak is probably close by
			}
			c.free = slices.DeleteFunc(c.free, func(d int) bool { return d == held[i] })
			climbers = append(climbers, c)
		}
	}
	return s.climb(ctx, climbers...)
}

// limited tells whether the search has met any limit.
func (s *stage) limited() bool {
	return s.Admits != nil || slices.ContainsFunc(s.trials, func(t *Trial) bool { return t.Verdict == BreaksLimits || t.Verdict == Unsolved })
}

// promisingNames picks from a scan the names with the best standing, those with
// the lowest cost, and those with the most room under each limit that is near.
func (s *stage) promisingNames(centre *Trial, dimension int) []Point {
	rivals := slices.DeleteFunc(s.found(s.scan(centre.Point, dimension)), func(t *Trial) bool { return t == centre || t.Verdict > BreaksLimits })
	var picked []Point
	pick := func(n int, compare func(a, b *Trial) int) {
		for _, t := range slices.SortedStableFunc(slices.Values(rivals), compare)[:min(n, len(rivals))] {
			if !slices.ContainsFunc(picked, func(p Point) bool { return slices.Equal(p, t.Point) }) {
				picked = append(picked, t.Point)
			}
		}
	}
	pick(2, compareTrials)
	pick(1, func(a, b *Trial) int { return cmp.Compare(a.Cost, b.Cost) })
	for limit, own := range centre.Overshoots {
		binds := slices.ContainsFunc(s.trials, func(t *Trial) bool { return t.Verdict == BreaksLimits && t.Overshoots[limit] > 0 })
		if binds && !math.IsNaN(own) {
			pick(2, func(a, b *Trial) int {
				return cmp.Or(cmp.Compare(a.Overshoots[limit], b.Overshoots[limit]), cmp.Compare(a.Cost, b.Cost))
			})
		}
	}
	return picked
}
