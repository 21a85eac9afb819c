package search

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// slice evaluates points along each dimension through the centre, and then
// closes in on where the cost passes NearShare above the centre's.
func (s *stage) slice(ctx context.Context, centre *Trial, screen *stage) error {
	points, rounds := s.scans(centre.Point), 6
	if s.frugal {
		if err := screen.try(ctx, append(points, centre.Point)); err != nil {
			return err
		}
		points, rounds = s.fewScanPoints(centre.Point, screen), 3
	}
	for range rounds {
		if err := s.try(ctx, points); err != nil {
			return err
		}
		points = nil
		for _, i := range s.Space.ordered() {
			for _, side := range []int{-1, 1} {
				if index, settled := findEdge(s.Space, s.trials, centre, i, side).next(); !settled {
					points = append(points, s.pullBack(centre.Point.with(i, index), centre.Point))
				}
			}
		}
	}
	return nil
}

// fewScanPoints stands in for the scans where points are dear: the feasible names
// that screening ranks highest, and the points halfway to each end of a range.
func (s *stage) fewScanPoints(centre Point, screen *stage) []Point {
	const names = 6
	var points []Point
	for i, d := range s.Space {
		if d.Kind == Unordered {
			for _, t := range s.distinct(screen.found(screen.scan(centre, i)), 0, names) {
				if t.Verdict == Feasible {
					points = append(points, t.Point)
				}
			}
			continue
		}
		for _, end := range []int{0, d.Len - 1} {
			points = append(points, centre.with(i, d.snap(float64(centre[i]+end)/2, d.mesh(d.stride(exploreRadius)))))
		}
	}
	return points
}

// Line returns the trials that differ from a point in one dimension at most, in that dimension's order.
func Line(trials []*Trial, through Point, dimension int) []*Trial {
	line := slices.DeleteFunc(slices.Clone(trials), func(t *Trial) bool { return !t.Point.OnLine(through, dimension) })
	slices.SortFunc(line, func(a, b *Trial) int { return cmp.Compare(a.Point[dimension], b.Point[dimension]) })
	return line
}

// Near tells whether a trial is feasible and within NearShare of the best one's cost.
func (t *Trial) Near(best *Trial) bool {
	return t.Verdict == Feasible && t.Cost-best.Cost <= NearShare*math.Abs(best.Cost)
}

// edge is where a slice leaves the region of points that are near its centre's cost.
type edge struct {
	Dimension
	dimension, end          int    // end is the last index on this side
	centre, inside, outside *Trial // the last near point and the next; outside may be nil
}

// findEdge looks along a dimension, down if side is -1 and up if it is 1.
func findEdge(space Space, trials []*Trial, centre *Trial, dimension, side int) edge {
	e := edge{Dimension: space[dimension], dimension: dimension, end: space[dimension].Len - 1, centre: centre}
	line := Line(trials, centre.Point, dimension)
	if side < 0 {
		slices.Reverse(line)
		e.end = 0
	}
	for _, t := range line[slices.Index(line, centre):] {
		if t.Near(centre) {
			e.inside, e.outside = t, nil
		} else if e.outside == nil {
			e.outside = t
		}
	}
	return e
}

func (e edge) index(t *Trial) float64 { return float64(t.Point[e.dimension]) }

// share estimates how far from the inside point to the outside one the edge
// lies. Near a smooth peak the root of the loss grows in proportion to the
// distance, and a limit's overshoot does too. It is NaN if there is nothing to go by.
func (e edge) share() float64 {
	share := math.Inf(1)
	cross := func(inside, outside float64) {
		if inside <= 0 && outside > 0 {
			share = min(share, inside/(inside-outside))
		}
	}
	if e.outside.Verdict <= BreaksLimits {
		root := func(t *Trial) float64 {
			return math.Sqrt(max(t.Cost-e.centre.Cost, 0)) - math.Sqrt(NearShare*math.Abs(e.centre.Cost))
		}
		cross(root(e.inside), root(e.outside))
		for limit, over := range e.outside.Overshoots {
			cross(e.inside.Overshoots[limit], over)
		}
	}
	if math.IsInf(share, 1) {
		return math.NaN()
	}
	return share
}

// next returns the index to try in order to place the edge better, unless it is placed well enough.
func (e edge) next() (index int, settled bool) {
	from := e.index(e.inside)
	if e.outside == nil {
		return e.end, int(from) == e.end
	}
	to, share := e.index(e.outside), e.share()
	gap := math.Abs(to - from)
	if math.IsNaN(share) {
		share = 0.5
	}
	// A continuous edge is placed once a point lies closer to it than a tenth of its distance from the centre.
	x := from + share*(to-from)
	if gap == 1 || e.Kind == Continuous && min(share, 1-share)*gap <= max(0.1*math.Abs(x-e.index(e.centre)), float64(e.Len)/2000) {
		return 0, true
	}
	x = min(max(x, min(from, to)+1), max(from, to)-1)
	return e.snap(x, e.mesh(gap/2)), false
}

// Extent returns the lowest and the highest index of an ordered dimension among
// the points near the best. In a continuous dimension it also interpolates where
// the slice leaves that region. The outcome must have a Centre.
func (o *Outcome) Extent(space Space, dimension int) (low, high int) {
	var indices []int
	for _, t := range o.Trials {
		if t.Near(o.Best) {
			indices = append(indices, t.Point[dimension])
		}
	}
	for _, side := range []int{-1, 1} {
		e := findEdge(space, o.Trials, o.Centre, dimension, side)
		if e.Kind != Continuous || e.outside == nil || math.IsNaN(e.share()) {
			continue
		}
		// An edge that the slice did not close in on, such as a cliff, is left at the last near point.
		if _, settled := e.next(); settled {
			indices = append(indices, int(e.index(e.inside))+int(e.share()*(e.index(e.outside)-e.index(e.inside))))
		}
	}
	return slices.Min(indices), slices.Max(indices)
}
