package crosscheck

import (
	"context"
	"fmt"
	"math"
	"time"

	"golang.org/x/sync/errgroup"

	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/model/provider"
)

// tolerance is the relative difference that rounding and HiGHS's own tolerances can explain.
const tolerance = 1e-7

// Judge is the second opinion. Both functions must be safe for concurrent use.
type Judge struct {
	Schedule provider.Solver
	Clear    Clear
}

// Answer is one solver's result. A plan is solved exactly: its bound is its objective.
type Answer struct {
	Objective float64 `json:"objective"`
	Bound     float64 `json:"bound"`
	Seconds   float64 `json:"seconds,omitzero"`
}

// Comparison sets the two answers to a provider's plan or to a round side by side.
type Comparison struct {
	Name   string `json:"name"`
	Native Answer `json:"native"`
	HiGHS  Answer `json:"highs"`
	// Conflict says how the answers contradict each other; it is empty if they do not.
	Conflict string `json:"conflict,omitempty"`
}

// Day holds the comparisons of one day. Hours without a bid have no round.
type Day struct {
	Date   string       `json:"date"`
	Plans  []Comparison `json:"plans"`
	Rounds []Comparison `json:"rounds"`
	// The native solver clears a day's rounds together, so they have one time.
	NativeClearingSeconds float64 `json:"native_clearing_seconds"`
}

// Compare solves a CDA day both ways. Both solvers get the very same rounds,
// those of the native plans. The native solver runs first and alone, and then
// the judge on the given number of workers.
func Compare(ctx context.Context, d *model.Day, settings spec.Solver, judge Judge, workers int) (*Day, error) {
	day := &Day{Plans: make([]Comparison, len(d.Providers)), Rounds: []Comparison{}}
	for j := range d.Providers {
		answer, err := plan(ctx, d, j, provider.Native)
		if err != nil {
			return nil, err
		}
		day.Plans[j] = Comparison{Name: d.Providers[j].Name, Native: answer}
	}
	cleared, err := ClearDay(ctx, d, settings)
	if err != nil {
		return nil, err
	}
	day.NativeClearingSeconds = cleared.Took.Seconds()
	var rounds []*auction.Round
	for hour, a := range cleared.Allocations {
		if r := &cleared.Rounds[hour]; len(r.Bids) > 0 {
			rounds = append(rounds, r)
			day.Rounds = append(day.Rounds, Comparison{Name: fmt.Sprint("hour ", hour), Native: Answer{Objective: a.Value, Bound: a.Bound}})
		}
	}

	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for j := range day.Plans {
		group.Go(func() error { return day.Plans[j].judgePlan(ctx, d, j, judge.Schedule) })
	}
	for i, r := range rounds {
		group.Go(func() error { return day.Rounds[i].judgeRound(ctx, r, judge.Clear) })
	}
	return day, group.Wait()
}

// plan plans provider j's day, and times its solver.
func plan(ctx context.Context, d *model.Day, j int, solve provider.Solver) (Answer, error) {
	var took time.Duration
	revenue, err := planWith(ctx, d, j, func(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
		defer func(start time.Time) { took += time.Since(start) }(time.Now())
		return solve(ctx, problem)
	})
	return Answer{revenue, revenue, took.Seconds()}, err
}

// judgePlan has the judge plan the day, and puts each problem on its way to the
// native solver too. It is those optima that must agree: two days of optimal
// steps could still end differently if a tie fell another way.
func (c *Comparison) judgePlan(ctx context.Context, d *model.Day, j int, judge provider.Solver) (err error) {
	c.HiGHS, err = plan(ctx, d, j, func(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
		ours, err := provider.Native(ctx, problem)
		if err != nil {
			return nil, err
		}
		theirs, err := judge(ctx, problem)
		if err != nil {
			return nil, err
		}
		a, b := problem.Revenue(ours), problem.Revenue(theirs)
		if !(math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b), smallRevenue(problem))) {
			c.Conflict = fmt.Sprintf("one linear program has the optimum %.10g natively and %.10g by HiGHS", a, b)
		}
		return theirs, nil
	})
	return err
}

// smallRevenue is the scale for differences between revenues that are near
// zero: a hundredth of the energy that the plan decides on, at the highest price.
func smallRevenue(p *provider.Problem) float64 {
	var price, kWh float64
	for _, slot := range p.Slots {
		price = max(price, math.Abs(slot.GridPrice), math.Abs(slot.RenewablePrice), math.Abs(slot.StoragePrice))
		if p.Limited {
			kWh += slot.GeneratedKWh
		}
	}
	for _, store := range p.Stores {
		kWh += store.MaxKWh
	}
	return price * kWh / 100
}

func (c *Comparison) judgeRound(ctx context.Context, r *auction.Round, judge Clear) error {
	start := time.Now()
	a, err := judge(ctx, r)
	if err != nil {
		return fmt.Errorf("%s: %w", c.Name, err)
	}
	c.HiGHS = Answer{a.Value, a.Bound, time.Since(start).Seconds()}
	switch ours, theirs := c.Native, c.HiGHS; {
	case !(ours.Objective <= theirs.Bound*(1+tolerance)):
		c.Conflict = fmt.Sprintf("the native value %.10g is above HiGHS's bound %.10g", ours.Objective, theirs.Bound)
	case !(theirs.Objective <= ours.Bound*(1+tolerance)):
		c.Conflict = fmt.Sprintf("HiGHS's value %.10g is above the native bound %.10g", theirs.Objective, ours.Bound)
	}
	return nil
}
