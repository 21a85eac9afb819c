package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"
)

// FirstBatch returns the points that a search tries before it has any result,
// with or without a Screen.
func (o Optimiser) FirstBatch(screened bool) []Point {
	s := o.stage(nil, 0)
	seen := map[string]bool{}
	points := slices.DeleteFunc(s.sample(0), func(p Point) bool {
		repeat := seen[p.key()]
		seen[p.key()] = true
		return repeat || !s.admits(p)
	})
	if !screened {
		return points[:min(len(points), o.Limit-o.Limit/4)]
	}
	return points
}

// sampleSize grows with the dimensions, and lets each of a few dozen names appear.
func (s Space) sampleSize() int {
	n := 16 + 16*len(s)
	for _, d := range s {
		if d.Kind == Unordered {
			n = max(n, min(d.Len, 64))
		}
	}
	return n
}

// Small tells whether the space has so few points that a search tries them all.
func (s Space) Small() bool { return s.Size() <= float64(s.sampleSize()) }

// sample returns points spread over the whole space. Each round has other ones,
// and twice as many. The first also has the guess and the two far corners.
func (s *stage) sample(round int) []Point {
	if s.Space.Small() {
		lists := make([][]int, len(s.Space))
		for i, d := range s.Space {
			lists[i] = d.spread(d.Len)
		}
		var all []Point
		for _, p := range product(lists) {
			all = append(all, p)
		}
		return all
	}
	var points []Point
	if round == 0 {
		points = s.landmarks()
	}
	for i, p := range s.latinHypercube(round, s.Space.sampleSize()<<round) {
		// Of the points beyond a budget, some move onto it and some well inside it.
		if inside := s.pullBack(p, s.anchorFor(p)); i%2 == 0 || slices.Equal(inside, p) {
			points = append(points, inside)
		} else {
			points = append(points, s.between(s.anchorFor(p), inside, s.Seed.Named("inside").At(round).At(i).Uniform()))
		}
	}
	return points
}

func (s *stage) landmarks() []Point {
	low, high := make(Point, len(s.Space)), make(Point, len(s.Space))
	for i, d := range s.Space {
		high[i] = d.Len - 1
	}
	var points []Point
	if s.Guess != nil {
		points = append(points, s.Guess)
	}
	if s.anchor != nil {
		points = append(points, s.anchor)
	}
	return append(points, low, high)
}

func (s *stage) latinHypercube(round, n int) []Point {
	source := s.Seed.Named("sample").At(round).Rand()
	shares := mat.NewDense(n, len(s.Space), nil)
	samplemv.LatinHypercube{Q: distmv.NewUnitUniform(len(s.Space), source), Src: source}.Sample(shares)
	points := make([]Point, n)
	for i := range points {
		points[i] = make(Point, len(s.Space))
		for j, d := range s.Space {
			points[i][j] = d.snap(math.Floor(shares.At(i, j)*float64(d.Len)), d.mesh(d.stride(1.0/16)))
		}
	}
	return points
}

// findAnchor looks for a point that is admitted, the lowest corner if possible.
// If there seems to be none, every point is admitted from then on, and the
// results say how far off each is.
func (s *stage) findAnchor() {
	if s.Admits == nil {
		return
	}
	const tries = 256
	candidates := slices.Concat([]Point{make(Point, len(s.Space))}, s.landmarks(), s.latinHypercube(0, tries))
	if at := slices.IndexFunc(candidates, s.Admits); at >= 0 {
		s.anchor = candidates[at]
	} else {
		s.Admits = nil
	}
}

// anchorFor returns the anchor with p's names, and with p's values in the held dimensions.
func (s *stage) anchorFor(p Point, held ...int) Point {
	if s.anchor == nil {
		return p
	}
	anchor := slices.Clone(s.anchor)
	for i, d := range s.Space {
		if d.Kind == Unordered || slices.Contains(held, i) {
			anchor[i] = p[i]
		}
	}
	return anchor
}

// pullBack returns p if it is admitted, and otherwise the last admitted point on
// the straight way to it from another point with the same names.
func (s *stage) pullBack(p, from Point) Point {
	if s.admits(p) {
		return p
	}
	inside, outside := 0.0, 1.0
	for range 12 {
		if middle := (inside + outside) / 2; s.admits(s.between(from, p, middle)) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return s.between(from, p, inside)
}

// between returns the point a share of the way from a to b, rounded towards a.
func (s *stage) between(a, b Point, share float64) Point {
	p := make(Point, len(a))
	for i := range p {
		p[i] = s.Space[i].tidy(a[i] + int(share*float64(b[i]-a[i])))
	}
	return p
}
