package search

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"

	"cdasweep/internal/random"
)

// landscape is a made-up problem over coordinates from 0 to 1. A name's coordinate is its index.
type landscape struct {
	space  Space
	value  func(x []float64) float64   // more is better; NaN for no result
	limits []func(x []float64) float64 // each must be at most 0
	budget bool                        // the first limit is known without evaluating
	best   float64                     // 0 to find it by trying every point
}

var continuous = Dimension{10001, Continuous}

func square(v float64) float64 { return v * v }

// plant is like an NPV: revenue saturates, the battery needs the generator, and both cost money.
func plant(x []float64) float64 {
	return 400*(1-math.Exp(-5*x[0])) + 300*min(x[1], 0.8*x[0]) - 380*x[0] - 200*x[1]
}

func bowl(x []float64) float64 { return 100 - 300*square(x[0]-0.62) - 150*square(x[1]-0.47) }

// strength is a number from 0 to 1 that has nothing to do with a bus's place in the list.
func strength(bus float64) float64 { return math.Mod(bus*17+5, 37) / 36 }

var landscapes = map[string]landscape{
	"bowl":            {space: Space{continuous, continuous}, value: bowl, best: 100},
	"one dimension":   {space: Space{continuous}, value: func(x []float64) float64 { return 10 + math.Sin(14*x[0])*x[0] }},
	"sharp ridge":     {space: Space{continuous, continuous}, value: plant, best: 340 - 60*math.Log(20.0/3)},
	"near the corner": {space: Space{continuous, continuous}, value: func(x []float64) float64 { return bowl([]float64{30 * x[0], 20 * x[1]}) }, best: 100},
	"on a bound":      {space: Space{continuous, continuous}, value: func(x []float64) float64 { return 50*x[0] + 50 - 90*square(x[1]-0.3) }, best: 100},
	"budget": {
		space: Space{continuous, continuous}, value: bowl, budget: true, best: 100 - 100*square(0.49),
		limits: []func([]float64) float64{func(x []float64) float64 { return x[0] + x[1] - 0.6 }},
	},
	"curved limit": {
		space: Space{continuous, continuous}, value: func(x []float64) float64 { return 60*x[0] + 80*x[1] }, best: 50,
		limits: []func([]float64) float64{func(x []float64) float64 { return math.Hypot(x[0], x[1]) - 0.5 }},
	},
	"small feasible island": {
		space: Space{continuous, continuous}, value: func(x []float64) float64 { return 100 * x[0] }, best: 83,
		limits: []func([]float64) float64{func(x []float64) float64 { return math.Hypot(x[0]-0.8, x[1]-0.2) - 0.03 }},
	},
	"two hills": {space: Space{continuous, continuous}, best: 100, value: func(x []float64) float64 {
		return max(bowl(x)-10, 100-1500*(square(x[0]-0.15)+square(x[1]-0.8)))
	}},
	"terraces": {space: Space{continuous, continuous}, best: 100, value: func(x []float64) float64 { return 4 * math.Ceil(bowl(x)/4) }},
	"mostly flat": {space: Space{continuous, continuous}, best: 100, value: func(x []float64) float64 {
		return max(0, 100-8000*(square(x[0]-0.7)+square(x[1]-0.25)))
	}},
	"mostly failing": {space: Space{continuous, continuous}, best: 100, value: func(x []float64) float64 {
		return bowl(x) + 0*math.Sqrt(0.15-math.Hypot(x[0]-0.55, x[1]-0.4))
	}},
	"price cliff and budget": {
		space: Space{continuous, continuous, continuous}, budget: true, best: 100 - 100*square(0.49),
		value: func(x []float64) float64 {
			if x[2] > 0.6 {
				return 5
			}
			return bowl(x) * (0.4 + x[2])
		},
		limits: []func([]float64) float64{func(x []float64) float64 { return x[0] + x[1] - 0.6 }},
	},
	"five dimensions": {space: Space{continuous, continuous, continuous, continuous, continuous}, best: 100, value: func(x []float64) float64 {
		return bowl(x) - 400*square(x[2]-x[0]) - 50*square(x[3]+x[4]-1) - 20*square(x[4]-0.2)
	}},
	"steps under a budget": {
		space: Space{{21, Ordered}, {16, Ordered}}, value: bowl, budget: true,
		limits: []func([]float64) float64{func(x []float64) float64 { return 3*x[0] + 2*x[1] - 1.7 }},
	},
	"bus, size and price": {
		space: Space{{37, Unordered}, {201, Ordered}, {9, Ordered}},
		value: func(x []float64) float64 {
			return (200*x[1] - 110*square(x[1])) * (1 - 0.1*strength(x[0])) * (1 - square(x[2]-0.4))
		},
		// The buses that lose most in delivery can host most.
		limits: []func([]float64) float64{func(x []float64) float64 { return x[1]/(0.2+0.5*strength(x[0])) - 1 }},
	},
}

func (l landscape) coordinates(p Point) []float64 {
	x := make([]float64, len(p))
	for i, d := range l.space {
		if x[i] = float64(p[i]); d.Kind != Unordered {
			x[i] /= float64(d.Len - 1)
		}
	}
	return x
}

// result evaluates a point. With a bias, as in screening, the landscape is tilted and its limits are looser.
func (l landscape) result(p Point, bias float64) Result {
	x := l.coordinates(p)
	r := Result{Standing: Standing{Cost: -l.value(x) * (1 + bias*x[len(x)-1])}}
	for i, limit := range l.limits {
		over := limit(x)
		if i > 0 || !l.budget {
			over -= bias
		}
		if r.Overshoots = append(r.Overshoots, over); over > 0 {
			r.Verdict, r.Excess = BreaksLimits, r.Excess+over
		}
	}
	if math.IsNaN(r.Cost) {
		r.Verdict = NoResult
	}
	return r
}

func (l landscape) evaluate(bias float64) Evaluate {
	return func(_ context.Context, points []Point) (results []Result, _ error) {
		for _, p := range points {
			results = append(results, l.result(p, bias))
		}
		return results, nil
	}
}

func (l landscape) optimiser(seed int, screened bool) Optimiser {
	o := Optimiser{Space: l.space, Seed: random.Seed(seed), Evaluate: l.evaluate(0), Limit: 600 * len(l.space)}
	if screened {
		o.Screen, o.Limit = l.evaluate(0.04), 60*len(l.space)
	}
	if l.budget {
		o.Admits = func(p Point) bool { return l.limits[0](l.coordinates(p)) <= 0 }
	}
	return o
}

func (l landscape) optimum() float64 {
	if l.best != 0 {
		return l.best
	}
	lists := make([][]int, len(l.space))
	for i, d := range l.space {
		lists[i] = d.spread(d.Len)
	}
	best := math.Inf(-1)
	for _, p := range product(lists) {
		if r := l.result(p, 0); r.Verdict == Feasible {
			best = max(best, -r.Cost)
		}
	}
	return best
}

func mustRun(t *testing.T, o Optimiser) *Outcome {
	t.Helper()
	out, err := o.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestOptimiserFindsTheOptimum(t *testing.T) {
	const seeds, tolerance = 3, 0.005
	for name, l := range landscapes {
		t.Run(name, func(t *testing.T) {
			optimum := l.optimum()
			for run := range 2 * seeds {
				screened := run%2 == 1
				out := mustRun(t, l.optimiser(run/2, screened))
				if got := -out.Best.Cost; out.Best.Verdict != Feasible || !(math.Abs(got/optimum-1) <= tolerance) || out.Exhausted {
					t.Errorf("run %d: got %v at %v after %d points, want %v", run, got, out.Best.Point, len(out.Trials), optimum)
				}
				if screened && len(out.Trials) > 40*len(l.space) {
					t.Errorf("run %d: %d points were evaluated in full", run, len(out.Trials))
				}
				for _, trial := range slices.Concat(out.Screened, out.Trials) {
					if l.budget && trial.Overshoots[0] > 0 {
						t.Fatalf("run %d: %v is over the budget, but was evaluated", run, trial.Point)
					}
				}
			}
		})
	}
}

func TestExtentOfTheNearlyBest(t *testing.T) {
	l := landscapes["bowl"]
	for _, screened := range []bool{false, true} {
		out := mustRun(t, l.optimiser(1, screened))
		for i, want := range []struct{ centre, half float64 }{{6200, 1e4 / math.Sqrt(300)}, {4700, 1e4 / math.Sqrt(150)}} {
			low, high := out.Extent(l.space, i)
			if off := max(math.Abs(float64(low)-want.centre+want.half), math.Abs(float64(high)-want.centre-want.half)); off > 0.02*want.half {
				t.Errorf("screened %v: dimension %d runs from %d to %d, want %+v", screened, i, low, high, want)
			}
		}
	}
}

func TestOptimiserStopsAtAMissingResultAndReplays(t *testing.T) {
	l := landscapes["curved limit"]
	whole := mustRun(t, l.optimiser(1, false))
	for _, known := range []int{0, 70, len(whole.Trials) - 1} {
		o, given, stopped := l.optimiser(1, false), 0, false
		o.Evaluate = func(ctx context.Context, points []Point) ([]Result, error) {
			if stopped {
				t.Error("a batch followed a missing result")
			}
			results, err := l.evaluate(0)(ctx, points)
			for i := range results {
				if given++; given > known {
					results[i], stopped = Result{Standing: Standing{Verdict: NoResult, Missing: true}}, true
				}
			}
			return results, err
		}
		out := mustRun(t, o)
		if !out.Unfinished || out.Centre != nil || !reflect.DeepEqual(out.Trials[:known], whole.Trials[:known]) {
			t.Errorf("with %d results known, the search took another course or claims to be finished", known)
		}
		if first := o.FirstBatch(false); known == 0 && !slices.EqualFunc(first, out.Trials, func(p Point, t *Trial) bool { return slices.Equal(p, t.Point) }) {
			t.Errorf("the first batch was not %v", first)
		}
	}
}

func TestOptimiserKeepsToItsLimit(t *testing.T) {
	for _, screened := range []bool{false, true} {
		o := landscapes["curved limit"].optimiser(1, screened)
		o.Limit = 8
		if out := mustRun(t, o); len(out.Trials) > 8 || !out.Exhausted {
			t.Errorf("screened %v: %d points, exhausted %v", screened, len(out.Trials), out.Exhausted)
		}
	}
}

func TestOptimiserWithNothingToFind(t *testing.T) {
	never := func(x []float64) float64 { return 1 + square(x[0]-0.3) }
	for name, test := range map[string]struct {
		landscape
		want Verdict
	}{
		"flat":         {landscape{value: func([]float64) float64 { return 0 }}, Feasible},
		"failing":      {landscape{value: func([]float64) float64 { return math.NaN() }}, NoResult},
		"infeasible":   {landscape{value: bowl, limits: []func([]float64) float64{never}}, BreaksLimits},
		"unaffordable": {landscape{value: bowl, limits: []func([]float64) float64{never}, budget: true}, BreaksLimits},
	} {
		test.space = Space{continuous, {3, Unordered}}
		for _, screened := range []bool{false, true} {
			out := mustRun(t, test.optimiser(1, screened))
			if out.Best.Verdict != test.want || test.want == BreaksLimits && out.Best.Excess > 1.001 {
				t.Errorf("%s, screened %v: the best is %+v", name, screened, out.Best)
			}
		}
	}
}
