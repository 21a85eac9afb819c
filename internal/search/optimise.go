package search

import (
	"context"
	"errors"
	"slices"

	"cdasweep/internal/random"
)

// Result is how a point fared.
type Result struct {
	Standing
	// Overshoots has, for each limit, how far the point is past it: negative
	// inside the limit, and NaN if unknown. Each may have its own unit.
	Overshoots []float64
}

// Trial is a point with its result.
type Trial struct {
	Point Point
	Result
}

// Evaluate returns the result of each point of a batch. No point is given twice.
type Evaluate func(ctx context.Context, points []Point) ([]Result, error)

// Optimiser looks for the best feasible point of a space, without derivatives.
//
// It samples the whole space and climbs from the best few samples. It then
// scans each dimension through the best point, and climbs again from what looks
// promising there, until that gains nothing. If there is a Screen, all of this
// is done with it, and only a short last climb uses Evaluate. Finally it measures
// how far each dimension can move before the cost rises by NearShare.
//
// Nothing proves that the result is the global optimum, unless the space is so
// small that every point is tried.
type Optimiser struct {
	Space Space
	Seed  random.Seed
	Guess Point // joins the first sample; may be nil

	// Admits, if not nil, rules out points at no cost, as a budget does. Such
	// points are not evaluated, unless the search finds none that is admitted.
	Admits func(Point) bool

	Screen   Evaluate // a cheap estimate of Evaluate; may be nil
	Evaluate Evaluate
	Limit    int // the most points to give to Evaluate
}

// NearShare is the share of the best cost within which a point is nearly as good.
const NearShare = 0.01

// screenedPerDimension limits the points that are given to Screen, unless ten times Limit is more.
const screenedPerDimension = 600

// Outcome is what an Optimiser found.
type Outcome struct {
	Screened, Trials []*Trial // in the order tried, by Screen and by Evaluate

	// Best is the best of Trials, feasible or not. It is nil if there are none.
	Best *Trial
	// Centre is the trial that the slices pass through: Best, or one that Best
	// beats by less than the search's tolerance. It is nil unless Best is
	// feasible and the search is finished.
	Centre *Trial

	Unfinished bool // a result is missing
	Exhausted  bool // a limit on the number of points cut the search short
}

// errMissing ends a search at a batch with a missing result.
var errMissing = errors.New("a result is missing")

// Run searches the space. An error is one that Screen or Evaluate returned.
func (o Optimiser) Run(ctx context.Context) (*Outcome, error) {
	screen, full := o.stage(o.Screen, max(screenedPerDimension*len(o.Space), 10*o.Limit)), o.stage(o.Evaluate, o.Limit)
	centre, err := run(ctx, screen, full)
	if err != nil && !errors.Is(err, errMissing) {
		return nil, err
	}
	return &Outcome{
		Screened: screen.trials, Trials: full.trials, Best: full.best, Centre: centre,
		Unfinished: err != nil, Exhausted: screen.exhausted || full.exhausted,
	}, nil
}

// run returns the centre of the slices.
func run(ctx context.Context, screen, full *stage) (*Trial, error) {
	// A quarter of the points are kept for the slices.
	limit := full.limit
	full.limit -= limit / 4
	if screen.evaluate == nil {
		if _, err := full.explore(ctx); err != nil {
			return nil, err
		}
	} else {
		peaks, err := screen.explore(ctx)
		if err != nil {
			return nil, err
		}
		full.frugal, full.spread = true, screen.spread
		if err := full.confirm(ctx, peaks); err != nil {
			return nil, err
		}
	}
	full.limit = limit
	const mostSlicings = 3
	for slicing := 1; full.best.Verdict == Feasible; slicing++ {
		centre := full.best
		if err := full.slice(ctx, centre, screen); err != nil {
			return nil, err
		}
		if !full.gains(full.best, centre) || slicing == mostSlicings || full.exhausted {
			return centre, nil
		}
		if _, err := full.climb(ctx, full.climber(full.best, confirmRadius)); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// confirm evaluates the best peaks that screening found, and climbs from the
// best of them. It also climbs from those that look better still but break a
// limit, since screening can miss the hour in which a limit is reached.
func (s *stage) confirm(ctx context.Context, peaks []*Trial) error {
	const mostPeaks, mostClimbers, hopeless = 4, 3, 0.1
	var points []Point
	for _, p := range peaks[:min(len(peaks), mostPeaks)] {
		if lead := peaks[0]; p == lead || p.Verdict == lead.Verdict && p.Cost-lead.Cost <= hopeless*s.scale(lead) {
			points = append(points, p.Point)
		}
	}
	if err := s.try(ctx, points); err != nil {
		return err
	}
	climbers := []*climber{s.climber(s.best, confirmRadius)}
	for _, t := range s.trials {
		promising := t.Verdict == BreaksLimits && (t.Cost < s.best.Cost || s.best.Verdict != Feasible)
		if t != s.best && promising && len(climbers) < mostClimbers {
			climbers = append(climbers, s.climber(t, confirmRadius))
		}
	}
	if _, err := s.climb(ctx, climbers...); err != nil || s.best.Verdict == Feasible || peaks[0].Verdict != Feasible {
		return err
	}
	// What screening found feasible is not, and nor is anything near it, so the search starts afresh.
	_, err := s.explore(ctx)
	return err
}

// stage is the part of a search that uses one way of evaluating points.
type stage struct {
	Optimiser
	evaluate Evaluate
	limit    int
	frugal   bool    // points are dear and the best is near, so take fewer of them
	anchor   Point   // one that is admitted
	spread   float64 // the typical difference in cost across the space

	trials    []*Trial
	known     map[string]*Trial
	best      *Trial
	exhausted bool
}

func (o Optimiser) stage(evaluate Evaluate, limit int) *stage {
	s := &stage{Optimiser: o, evaluate: evaluate, limit: limit, known: map[string]*Trial{}}
	s.findAnchor()
	return s
}

func (s *stage) admits(p Point) bool { return s.Admits == nil || s.Admits(p) }

// lookUp returns the trial of a point, or nil.
func (s *stage) lookUp(p Point) *Trial { return s.known[p.key()] }

// try evaluates, in one batch, the points that are new and admitted.
func (s *stage) try(ctx context.Context, points []Point) error {
	var batch []Point
	queued := map[string]bool{}
	for _, p := range points {
		switch {
		case s.lookUp(p) != nil || queued[p.key()] || !s.admits(p):
		case len(s.trials)+len(batch) >= s.limit:
			s.exhausted = true
		default:
			batch, queued[p.key()] = append(batch, p), true
		}
	}
	if batch == nil {
		return nil
	}
	results, err := s.evaluate(ctx, batch)
	if err != nil {
		return err
	}
	for i, result := range results {
		t := &Trial{batch[i], result}
		s.trials, s.known[t.Point.key()] = append(s.trials, t), t
		if s.best == nil || better(t, s.best) {
			s.best = t
		}
	}
	if slices.ContainsFunc(results, func(r Result) bool { return r.Missing }) {
		return errMissing
	}
	return nil
}

// found returns the trials of those points that have one.
func (s *stage) found(points []Point) []*Trial {
	var trials []*Trial
	for _, p := range points {
		if t := s.lookUp(p); t != nil {
			trials = append(trials, t)
		}
	}
	return trials
}

func compareTrials(a, b *Trial) int { return Compare(a.Standing, b.Standing) }

func better(a, b *Trial) bool { return compareTrials(a, b) < 0 }

// scale is the size against which a difference from a trial's cost is judged.
// That is the cost itself, unless it hardly varies or happens to be near zero.
func (s *stage) scale(t *Trial) float64 {
	return min(max(t.Cost, -t.Cost, s.spread/50), s.spread)
}

// tolerance is the gain on a trial's cost that is not worth more points.
func (s *stage) tolerance(t *Trial) float64 {
	if s.frugal {
		return 1e-3 * s.scale(t)
	}
	return 3e-4 * s.scale(t)
}

// gains tells whether a is better than b by enough to matter.
func (s *stage) gains(a, b *Trial) bool {
	if a.Verdict != Feasible || b.Verdict != Feasible {
		return a.Verdict < b.Verdict || a.Verdict == b.Verdict && a.Excess < 0.99*b.Excess
	}
	return b.Cost-a.Cost > s.tolerance(b)
}
