package model

import (
	"context"
	"fmt"
	"sync"

	"cdasweep/internal/digest"
	"cdasweep/model/provider"
)

// plansKept is how many plans make one generation: a few years of a few providers.
const plansKept = 4096

// Plans remembers recent plans. A plan depends on neither buses, consumers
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

// plan finds each provider's plan for the day.
func (s *Simulator) plan(ctx context.Context) error {
	s.plans = s.plans[:0]
	for j := range s.day.Providers {
		p := &s.day.Providers[j]
		plan, err := s.sharedPlan(ctx, p)
		if err != nil {
			return fmt.Errorf("planning provider %q: %w", p.Name, err)
		}
		s.plans = append(s.plans, plan)
	}
	return nil
}

func (s *Simulator) sharedPlan(ctx context.Context, p *Provider) (*provider.Plan, error) {
	d, solve := s.day, s.scheduler()
	if d.Market == FIT && p.SelfConsume {
		return provider.SelfConsume(ctx, &p.Provider, d.Grid, d.FeedInTariff, solve)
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

func (s *Simulator) scheduler() provider.Solver {
	switch {
	case s.Schedule != nil:
		return s.Schedule
	case s.day.Solver.HiGHS != "":
		return s.day.Solver.highs().Schedule
	}
	return provider.Native
}
