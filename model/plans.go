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

// rivalPasses is how often several providers on market dispatch answer one
// another's plans. Left free, they could take the same buyers from each other
// for ever, so in the last pass none plans to sell more at a rival's expense.
const rivalPasses = 3

// plan finds each provider's plan for the day. Those on market dispatch go
// last, in an order drawn for the day, each knowing the others' latest plans.
func (s *Simulator) plan(ctx context.Context) (err error) {
	d := s.day
	s.plans = zeroed(s.plans, len(d.Providers))
	var answering []int
	for _, j := range s.seating.order {
		if d.Providers[j].MarketDispatch && d.Market != FIT {
			answering, s.plans[j] = append(answering, j), &provider.Plan{Hours: make([]provider.Hour, len(d.Grid.Price))}
		} else if s.plans[j], err = s.sharedPlan(ctx, j); err != nil {
			return fmt.Errorf("planning provider %q: %w", d.Providers[j].Name, err)
		}
	}
	passes := 1
	if len(answering) > 1 {
		passes = rivalPasses
		s.seating.shuffle(answering)
	}
	for pass := 1; pass <= passes; pass++ {
		for _, j := range answering {
			p := &d.Providers[j]
			if s.plans[j], err = provider.PlanForMarket(ctx, &p.Provider, d.Grid, s.outlook(j, pass == rivalPasses), s.scheduler(j)); err != nil {
				return fmt.Errorf("planning provider %q: %w", p.Name, err)
			}
		}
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
