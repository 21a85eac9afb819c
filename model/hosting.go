package model

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

const (
	// hostingResolution is the share of itself to within which a capacity is found.
	hostingResolution = 5e-4
	// leastHostedKW is the size below which a capacity counts as none.
	leastHostedKW = 0.01
)

// Hosting finds how large one provider's generator can be at each bus. The
// other providers stay as they are, and are part of the base case. No auction
// is run: each provider feeds in the most that it could. A Hosting is safe for
// concurrent use.
type Hosting struct {
	days     []*Day
	provider int
	order    []int // the days, those with the highest output first
	plans    Plans
}

// Capacity is the largest size that causes or worsens no breach in any hour.
type Capacity struct {
	KW float64

	// Bound says that a limit holds it there, and not the ceiling of the search.
	// The limit is the one that a slightly larger generator would break.
	Bound     bool
	Day, Hour int
	Check     int // see [Hosting.Describe]
}

// NewHosting prepares the search over days that have the same feeder and providers, and a power flow.
func NewHosting(days []*Day, provider int) (*Hosting, error) {
	h := &Hosting{days: days, provider: provider}
	for i, d := range days {
		if err := d.check(); err != nil {
			return nil, err
		}
		if d.PowerFlow == nil || provider < 0 || provider >= len(d.Providers) {
			return nil, errors.New("hosting needs a power flow and one of the day's providers")
		}
		h.order = append(h.order, i)
	}
	if len(days) == 0 {
		return nil, errors.New("hosting needs at least one day")
	}
	peak := func(day int) float64 { return slices.Max(days[day].Providers[provider].Profile) }
	slices.SortStableFunc(h.order, func(a, b int) int { return cmp.Compare(peak(b), peak(a)) })
	return h, nil
}

// Describe returns a function that gives a Capacity's limit, by its key under
// [feeder], and the element. Both are empty where the power flow has no solution.
func (h *Hosting) Describe() func(c Capacity) (limit, element string) {
	var f flows
	f.reset(h.days[0])
	return func(c Capacity) (string, string) { return f.names(check(c.Check)) }
}

// trial is the search at one bus.
type trial struct {
	*Hosting
	Simulator
	bus       int
	own       Day
	flows     flows
	netKW     []float64
	firstHour int // the hour that failed last, and is likeliest to fail again
	now       reading
}

// At returns the capacity at a bus, up to a ceiling. Every hour has been solved at the size returned.
func (h *Hosting) At(ctx context.Context, bus int, ceilingKW float64) (Capacity, error) {
	t := &trial{Hosting: h, bus: bus}
	t.Plans = &h.plans
	// Rising from a small size finds the first breach, where a regulator might hide a later one.
	found := Capacity{KW: min(1, ceilingKW)}
	for ; found.KW < ceilingKW; found.KW = min(2*found.KW, ceilingKW) {
		if c, err := t.try(ctx, h.order[0], found.KW); err != nil {
			return found, err
		} else if c.Bound {
			break
		}
	}
	// Where a day fails, lower the size and start again: with regulators, an
	// hour that passed may fail at a smaller size. The hardest days come first,
	// so only the last pass gets far.
	for i := 0; i < len(h.order) && (found.KW > 0 || !found.Bound); i++ {
		c, err := t.try(ctx, h.order[i], found.KW)
		if err == nil && c.Bound {
			found, err = t.lower(ctx, c)
			i = -1
		}
		if err != nil {
			return found, err
		}
	}
	return found, nil
}

// lower returns the largest size that passes on the day on which a larger one failed.
func (t *trial) lower(ctx context.Context, failed Capacity) (Capacity, error) {
	passes, step := 0.0, 8*hostingResolution
	for failed.KW-passes > hostingResolution*failed.KW && failed.KW > leastHostedKW {
		// The answer is usually close below, so step down in growing steps before halving.
		c, err := t.try(ctx, failed.Day, max(failed.KW*(1-step), (passes+failed.KW)/2))
		if err != nil {
			return c, err
		}
		if step *= 4; c.Bound {
			failed = c
		} else {
			passes = c.KW
		}
	}
	failed.KW = passes
	return failed, nil
}

// try returns the size with the first breach that it causes on a day, if any.
func (t *trial) try(ctx context.Context, day int, kw float64) (Capacity, error) {
	if err := t.planDay(ctx, day, kw); err != nil {
		return Capacity{}, err
	}
	hours := len(t.own.Grid.Price)
	var m hourMarket
	for i := range hours {
		hour := (t.firstHour + i) % hours
		m.open(&t.own, hour, t.Simulator.plans, t.loss, &t.seating)
		t.netKW = t.netKW[:0]
		for j := range t.own.Providers {
			t.netKW = append(t.netKW, m.sites[j].inKWh-m.mostDelivered(j))
		}
		if t.netKW[t.provider] == 0 {
			continue
		}
		r := t.flows.solve(hour, t.netKW)
		c := t.flows.worst(r)
		if c >= 0 {
			t.now.copy(r)
			t.netKW[t.provider] = 0
			c = t.flows.worst(&t.now, t.flows.solve(hour, t.netKW))
		}
		if c != noCheck {
			t.firstHour = hour
			return Capacity{KW: kw, Bound: true, Day: day, Hour: hour, Check: int(c)}, nil
		}
	}
	return Capacity{KW: kw}, nil
}

func (t *trial) planDay(ctx context.Context, day int, kw float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	providers := slices.Clone(t.days[day].Providers)
	t.own = *t.days[day]
	t.own.Providers, t.day = providers, &t.own
	providers[t.provider].Bus, providers[t.provider].GeneratorKW = t.bus, kw
	t.flows.reset(&t.own)
	t.measureLosses()
	t.seating.arrange(&t.own)
	return t.plan(ctx)
}
