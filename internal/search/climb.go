package search

import (
	"context"
	"math"
	"slices"
)

// The radii at which climbs begin, as shares of each dimension's range.
const (
	exploreRadius = 1.0 / 8
	confirmRadius = 1.0 / 32
)

// patience is how many rounds without a gain end a climb that is not in the lead.
const patience = 3

// climber is one local search: a pattern search, helped by a model of the
// points near it. Each round polls a step up and a step down in every dimension,
// and also tries where the model expects the best feasible point. The polls cope
// with steps and cliffs; the model follows ridges and the edges of limits. The
// radius grows after a long step that gains, and shrinks when nothing does.
type climber struct {
	at, from *Trial // from is where it stood before its last move
	free     []int  // the dimensions in which it moves
	radius   float64
	round    int
	stalls   int // rounds since it last gained
	steepest int // the dimension whose polls lost most, or -1
	ended    bool
}

func (s *stage) climber(at *Trial, radius float64) *climber {
	return &climber{at: at, from: at, free: s.Space.ordered(), radius: radius, steepest: -1}
}

// climb advances the climbers together, one batch a round, and returns where each ended.
func (s *stage) climb(ctx context.Context, climbers ...*climber) ([]*Trial, error) {
	const mostRounds = 60
	for round := 0; round < mostRounds; round++ {
		active := slices.DeleteFunc(slices.Clone(climbers), func(c *climber) bool { return c.ended || len(c.free) == 0 })
		proposals := make([][]Point, len(active))
		for i, c := range active {
			proposals[i] = s.propose(c)
		}
		if err := s.try(ctx, slices.Concat(proposals...)); err != nil {
			return nil, err
		}
		if len(active) == 0 || len(s.trials) >= s.limit {
			break
		}
		for i, c := range active {
			s.advance(c, s.found(proposals[i]))
		}
		for _, c := range active {
			c.ended = c.ended || slices.ContainsFunc(climbers, func(other *climber) bool { return s.follows(c, other) })
		}
	}
	ends := make([]*Trial, len(climbers))
	for i, c := range climbers {
		ends[i] = c.at
	}
	return ends, nil
}

// follows tells whether a climber has come so close to a better one that it would only repeat its steps.
func (s *stage) follows(c, other *climber) bool {
	return better(other.at, c.at) && s.Space.Distance(c.at.Point, other.at.Point) <= c.radius && len(c.free) == len(s.Space.ordered()) && len(other.free) == len(c.free)
}

// move returns the climber's point moved by so many strides in each of its free dimensions.
func (s *stage) move(c *climber, strides []float64) Point {
	p := slices.Clone(c.at.Point)
	for k, i := range c.free {
		if d := s.Space[i]; strides[k] != 0 {
			stride := d.stride(c.radius)
			p[i] = d.snap(float64(p[i])+strides[k]*stride, d.mesh(stride))
		}
	}
	return p
}

// poll returns the point one stride away in the k-th free dimension.
func (s *stage) poll(c *climber, k int, sign float64) Point {
	strides := make([]float64, len(c.free))
	strides[k] = sign
	return s.move(c, strides)
}

func (s *stage) propose(c *climber) []Point {
	points := s.modelSteps(c)
	for k := range c.free {
		points = append(points, s.poll(c, k, -1), s.poll(c, k, 1))
	}
	if c.from != c.at { // carry on in the same direction
		onward := slices.Clone(c.at.Point)
		for _, i := range c.free {
			onward[i] = s.Space[i].snap(float64(2*c.at.Point[i]-c.from.Point[i]), 1)
		}
		points = append(points, onward)
	}
	if !s.frugal && len(c.free) > 1 { // slanted polls find the way along a sharp ridge
		draw := s.Seed.Named("slant").Named(c.at.Point.key()).At(c.round).Rand()
		for range len(c.free) - 1 {
			there, back := make([]float64, len(c.free)), make([]float64, len(c.free))
			for _, k := range draw.Perm(len(c.free))[:2] {
				there[k] = math.Copysign(0.5+draw.Float64()/2, draw.Float64()-0.5)
				back[k] = -there[k]
			}
			points = append(points, s.move(c, there), s.move(c, back))
		}
	}
	for i, p := range points {
		points[i] = s.pullBack(p, c.at.Point)
	}
	return points
}

// advance moves a climber to the best of a round's trials, and sets its next radius.
func (s *stage) advance(c *climber, trials []*Trial) {
	doubt, fine := s.survey(c)
	next := slices.MinFunc(append([]*Trial{c.at}, trials...), compareTrials)
	gained, length := s.gains(next, c.at), s.Space.Distance(next.Point, c.at.Point)
	c.from, c.at = c.at, next
	c.round++
	if c.stalls++; gained {
		c.stalls = 0
	}
	switch {
	case gained && length >= 1.5*c.radius:
		c.radius = min(2*c.radius, 2*exploreRadius)
	case gained && length >= c.radius/2:
	case gained:
		c.radius /= 2
	case fine && c.from == c.at:
		c.ended = true
	case c.radius <= exploreRadius/2 && c.round > 1 && doubt <= s.tolerance(c.at):
		c.ended = true
	case c.at.Verdict == Feasible && c.round > 2 && c.at.Cost-s.best.Cost > 4*doubt+NearShare*s.scale(s.best):
		c.ended = true // it cannot catch up
	case c.stalls >= patience && c.at != s.best:
		c.ended = true
	case s.frugal:
		c.radius /= 4
	default:
		c.radius /= 2
	}
}

// survey reads a round's polls. doubt estimates what could still be gained
// between them: where a point is near a peak or an edge, no more than the
// smaller of the losses on its two sides. fine says that no stride can be shorter.
func (s *stage) survey(c *climber) (doubt float64, fine bool) {
	fine = true
	steepest := 0.0
	for k, i := range c.free {
		least := math.Inf(1)
		for _, sign := range []float64{-1, 1} {
			if t := s.lookUp(s.poll(c, k, sign)); t != nil && t != c.at && t.Verdict == Feasible && c.at.Verdict == Feasible {
				loss := math.Abs(t.Cost - c.at.Cost)
				if least = min(least, loss); loss > steepest {
					steepest, c.steepest = loss, i
				}
			}
		}
		d := s.Space[i]
		if d.stride(c.radius) == 1 {
			continue
		}
		fine = false
		// At the end of a range there is one side only. Once the strides are short, the end is taken to be the best.
		if atEnd := c.at.Point[i] == 0 || c.at.Point[i] == d.Len-1; !atEnd || !s.frugal && c.radius > 1.0/1024 {
			doubt = max(doubt, least)
		}
	}
	if c.at.Verdict != Feasible {
		return math.Inf(1), fine || c.radius < 1.0/256
	}
	return doubt, fine
}
