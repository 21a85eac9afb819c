package model

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"cdasweep/internal/digest"
	"cdasweep/model/provider"
)

// plansKept is how many plans make one generation: a few years of a few providers.
const plansKept = 4096

// Plans remembers recent plans. The paper's plan depends on neither buses, consumers
// nor other providers, so most points of a study share most of theirs. The
// zero value is ready and safe for concurrent use.
type Plans struct {
	mu            sync.Mutex
	recent, older map[digest.Sum]*provider.Plan
}

func (c *Plans) get(key digest.Sum) *provider.Plan {
	c.mu.Lock()
	defer c.mu.Unlock()
	if plan := c.recent[key]; plan != nil {
		return plan
	}
	return c.older[key]
}

func (c *Plans) put(key digest.Sum, plan *provider.Plan) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.recent == nil || len(c.recent) >= plansKept {
		c.recent, c.older = map[digest.Sum]*provider.Plan{}, c.recent
	}
	c.recent[key] = plan
}

// Providers on market dispatch answer one another's plans this many times each.
const rivalPasses = 3

// plan finds each provider's plan for the day. Those on market dispatch go
// last and in turn, each knowing the others' latest plans.
func (s *Simulator) plan(ctx context.Context) error {
	d := s.day
	s.plans = zeroed(s.plans, len(d.Providers))
	var answering []int
	for _, j := range s.seating.inTurn(nil, planningTurn) {
		p := &d.Providers[j]
		if p.MarketDispatch && d.Market != FIT {
			answering, s.plans[j] = append(answering, j), &provider.Plan{Hours: make([]provider.Hour, len(d.Grid.Price))}
			continue
		}
		plan, err := s.sharedPlan(ctx, j)
		if err != nil {
			return fmt.Errorf("planning provider %q: %w", p.Name, err)
		}
		s.plans[j] = plan
	}
	if len(answering) > 1 {
		answering = slices.Repeat(answering, rivalPasses)
	}
	for _, j := range answering {
		p := &d.Providers[j]
		plan, err := provider.PlanForMarket(ctx, &p.Provider, d.Grid, s.outlook(j), s.scheduler(j))
		if err != nil {
			return fmt.Errorf("planning provider %q: %w", p.Name, err)
		}
		s.plans[j] = plan
	}
	return nil
}

func (s *Simulator) sharedPlan(ctx context.Context, j int) (*provider.Plan, error) {
	d, p, solve := s.day, &s.day.Providers[j], s.scheduler(j)
	if d.Market == FIT && p.SelfConsume {
		tariff := d.FeedInTariff
		if d.HourlyFeedInTariff != nil { // PV goes to the vehicles first whatever the tariff, so any hour's will do
			tariff = slices.Min(d.HourlyFeedInTariff)
		}
		return provider.SelfConsume(ctx, &p.Provider, d.Grid, tariff, solve)
	}
	if s.Plans == nil {
		return provider.PlanDay(ctx, &p.Provider, d.Grid, solve)
	}
	key := digest.Of(&p.Provider, &d.Grid, d.Solver.HiGHS)
	plan := s.Plans.get(key)
	if plan == nil {
		var err error
		if plan, err = provider.PlanDay(ctx, &p.Provider, d.Grid, solve); err != nil {
			return nil, err
		}
	}
	s.Plans.put(key, plan)
	return plan, nil
}

func (s *Simulator) scheduler(j int) provider.Solver {
	switch {
	case s.ScheduleFor != nil:
		return s.ScheduleFor(j)
	case s.Schedule != nil:
		return s.Schedule
	case s.day.Solver.HiGHS != "":
		return s.day.Solver.highs().Schedule
	}
	return provider.Native
}
