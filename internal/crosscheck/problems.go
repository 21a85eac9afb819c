// Package crosscheck takes the optimisation problems out of a day, to time them,
// export them, or give them to both the native solvers and HiGHS and find where
// the answers contradict each other.
package crosscheck

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/model/highs"
	"cdasweep/model/provider"
)

// EachRound calls visit with the round of each hour of a CDA day, as it follows
// from the native plans. A round is valid only during the call.
func EachRound(ctx context.Context, d *model.Day, visit func(hour int, r *auction.Round) error) error {
	hour := -1
	s := model.Simulator{
		Schedule: provider.Native,
		// No round depends on an earlier one, so none needs clearing here.
		Clear: func(_ context.Context, r *auction.Round) (auction.Allocation, error) {
			hour++
			return auction.Allocation{}, visit(hour, r)
		},
	}
	day := *d
	day.PowerFlow = nil
	_, err := s.Simulate(ctx, &day)
	return err
}

// planWith plans a CDA day with the given solver for provider j, and the native one
// for its rivals, whose plans may bear on its own. It returns j's planned revenue.
func planWith(ctx context.Context, d *model.Day, j int, solve provider.Solver) (float64, error) {
	s := model.Simulator{
		ScheduleFor: func(other int) provider.Solver {
			if other == j {
				return solve
			}
			return provider.Native
		},
		Clear: func(context.Context, *auction.Round) (auction.Allocation, error) { return auction.Allocation{}, nil },
	}
	day := *d
	day.PowerFlow = nil
	out, err := s.Simulate(ctx, &day)
	if err != nil {
		return 0, err
	}
	return out.Metrics.Get(d.Providers[j].Name + ".planned_revenue"), nil
}

// Cleared is a day's rounds, by hour, as a native simulation clears them.
type Cleared struct {
	Rounds      []auction.Round
	Allocations []auction.Allocation
	Took        time.Duration // for all of them: they share their effort
}

// ClearDay clears the rounds of a CDA day natively.
func ClearDay(ctx context.Context, d *model.Day, s spec.Solver) (*Cleared, error) {
	var c Cleared
	err := EachRound(ctx, d, func(_ int, r *auction.Round) error {
		c.Rounds = append(c.Rounds, auction.Round{Consumers: r.Consumers, Limits: slices.Clone(r.Limits), Bids: slices.Clone(r.Bids)})
		return nil
	})
	if err != nil {
		return nil, err
	}
	start := time.Now()
	c.Allocations, err = new(auction.Clearer).ClearAll(ctx, c.Rounds, options(s))
	c.Took = time.Since(start)
	return &c, err
}

// Clear clears a round.
type Clear func(context.Context, *auction.Round) (auction.Allocation, error)

// Native returns the native solver of single rounds. It serves one goroutine.
func Native(s spec.Solver) Clear {
	var clearer auction.Clearer
	return func(ctx context.Context, r *auction.Round) (auction.Allocation, error) {
		return clearer.Clear(ctx, r, options(s))
	}
}

func options(s spec.Solver) auction.Options { return auction.Options{Gap: s.Gap, Effort: s.Effort} }

// comparisonLimit keeps a comparison from stalling on one hard round.
const comparisonLimit = 10 * time.Second

// HiGHS returns HiGHS with a scenario's settings, for a comparison: where they
// give no time limit, a round gets 10 s.
func HiGHS(s spec.Solver) highs.Solver {
	return highs.Solver{Command: s.Command, Gap: s.Gap, TimeLimit: cmp.Or(s.TimeLimit(), comparisonLimit)}
}

// StartUp returns how long HiGHS takes over a round of one bid, at best of
// three: the cost of starting the program and of the files, with nothing to solve.
func StartUp(ctx context.Context, s highs.Solver) (time.Duration, error) {
	s.TimeLimit = 0
	round := &auction.Round{Consumers: 1, Limits: []float64{1}, Bids: []auction.Bid{{KWh: 1, Value: 1}}}
	var times [3]time.Duration
	for i := range times {
		start := time.Now()
		if _, err := s.Clear(ctx, round); err != nil {
			return 0, err
		}
		times[i] = time.Since(start)
	}
	return slices.Min(times[:]), nil
}

// Gap returns the share of a bound that a value falls short of it.
func Gap(value, bound float64) float64 {
	if !(bound > value) {
		return 0
	}
	return (bound - value) / bound
}

// Spread returns at most n indices below length, one from the middle of each of n equal parts.
func Spread(n, length int) []int {
	indices := make([]int, min(n, length))
	for i := range indices {
		indices[i] = (2*i + 1) * length / (2 * len(indices))
	}
	return indices
}
