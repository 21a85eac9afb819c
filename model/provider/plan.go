package provider

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// noise is the share of a store's hourly throughput that counts as rounding.
const noise = 1e-8

// PlanDay returns the plan that maximises the provider's revenue if all that it
// offers sells. The day has as many hours as g has prices.
func PlanDay(ctx context.Context, p *Provider, g Grid, solve Solver) (*Plan, error) {
	if err := validate(p, g); err != nil {
		return nil, err
	}
	d := newDay(p, g, solve)
	run := d.runBattery
	if p.Kind == Station {
		run = func(ctx context.Context) error { return d.runStation(ctx, EitherWay) }
	}
	if err := run(ctx); err != nil {
		return nil, err
	}
	return d.finish(), nil
}

// SelfConsume returns a station's day without a local market. Its PV charges
// the vehicles first, the grid supplies the rest as cheaply as it can, and
// there is no V2G. Each hour's Renewable offer is what is exported, priced at
// the feed-in tariff.
func SelfConsume(ctx context.Context, p *Provider, g Grid, feedInTariff float64, solve Solver) (*Plan, error) {
	if p.Kind != Station {
		return nil, fmt.Errorf("only a %s can self-consume, not a %s", Station, p.Kind)
	}
	if !finite(feedInTariff) {
		return nil, fmt.Errorf("the feed-in tariff is %g: it must be a finite number", feedInTariff)
	}
	if err := validate(p, g); err != nil {
		return nil, err
	}
	d := newDay(p, g, solve)
	// PV that the planner values at no more than any grid price is used first.
	cheapest := min(feedInTariff, slices.Min(g.Price))
	for t := range d.slots {
		d.slots[t].RenewablePrice = cheapest
		d.plan.Hours[t].Renewable.Price = feedInTariff
	}
	if err := d.runStation(ctx, ChargeOnly); err != nil {
		return nil, err
	}
	return d.finish(), nil
}

// day is a plan in the making.
type day struct {
	provider *Provider
	grid     Grid
	solve    Solver
	slots    []Slot
	wiring   wiring
	plan     *Plan
}

func newDay(p *Provider, g Grid, solve Solver) *day {
	hours := len(g.Price)
	d := &day{provider: p, grid: g, solve: solve, slots: make([]Slot, hours), plan: &Plan{Hours: make([]Hour, hours)}}
	d.wiring = d.problem(nil, nil).wiring()
	for t, price := range g.Price {
		slot := Slot{
			GeneratedKWh:   p.GeneratorKW * p.Profile[t],
			RenewablePrice: p.RenewablePriceRatio * price,
			StoragePrice:   p.StoragePriceRatio * price,
			GridPrice:      price,
		}
		d.slots[t] = slot
		d.plan.Hours[t] = Hour{
			Renewable:      Offer{Price: slot.RenewablePrice, EmissionsGPerKWh: p.EmissionsGPerKWh},
			Storage:        Offer{Price: slot.StoragePrice},
			GeneratedKWh:   slot.GeneratedKWh,
			DeliverableKWh: slot.GeneratedKWh * d.wiring.direct,
		}
	}
	return d
}

func (d *day) problem(slots []Slot, stores []Store) *Problem {
	return &Problem{Kind: d.provider.Kind, InverterEfficiency: d.provider.InverterEfficiency, Slots: slots, Stores: stores}
}

// runBattery plans the whole day at once (eq. 10 or 11).
func (d *day) runBattery(ctx context.Context) error {
	b := d.provider.Battery
	if b.absent() {
		return nil
	}
	oneWay := math.Sqrt(b.RoundTripEfficiency)
	schedule, err := d.solveOneWay(ctx, d.problem(d.slots, []Store{{
		Directions:          make([]Direction, len(d.slots)),
		InitialKWh:          b.SoCMin * b.CapacityKWh,
		MinKWh:              b.SoCMin * b.CapacityKWh,
		MaxKWh:              b.SoCMax * b.CapacityKWh,
		PowerKW:             b.PowerKW,
		ChargeEfficiency:    oneWay,
		DischargeEfficiency: oneWay,
	}}))
	if err != nil {
		return err
	}
	var grams, sold float64
	for t, step := range schedule.Steps[0] {
		d.record(t, step)
		grams += step.OwnKWh*d.provider.EmissionsGPerKWh + step.GridKWh*d.grid.Emissions[t]
		sold += step.SoldKWh
	}
	if sold > 0 {
		for t := range d.plan.Hours {
			d.plan.Hours[t].Storage.EmissionsGPerKWh = grams / sold
		}
	}
	return nil
}

func (b Battery) absent() bool { return b.CapacityKWh == 0 || b.PowerKW == 0 }

// solveOneWay solves p so that no store charges and discharges in one hour.
// Each hour in which the linear optimum does both is fixed to the direction in
// which the charge moved, and p is solved again. The netted schedule is still
// allowed, so p stays feasible; each pass fixes a new hour, so the loop ends.
func (d *day) solveOneWay(ctx context.Context, p *Problem) (*Schedule, error) {
	for {
		schedule, err := d.solve(ctx, p)
		if err != nil {
			return nil, fmt.Errorf("planning a %s: %w", p.Kind, err)
		}
		fixed := false
		for i, steps := range schedule.Steps {
			fixed = d.fixDirections(&p.Stores[i], steps) || fixed
		}
		if !fixed {
			return schedule, nil
		}
	}
}

// fixDirections reports whether it fixed any hour of the store.
func (d *day) fixDirections(s *Store, steps []Step) (fixed bool) {
	rounding := noise * min(s.PowerKW, s.MaxKWh)
	for k, step := range steps {
		added, taken := d.wiring.change(s, step)
		if s.Directions[k] != EitherWay || min(added, taken) <= rounding {
			continue
		}
		fixed = true
		s.Directions[k] = ChargeOnly
		if taken > added*(1+noise) {
			s.Directions[k] = DischargeOnly
		}
	}
	return fixed
}

// record adds one store's step to hour t of the plan.
func (d *day) record(t int, step Step) {
	h := &d.plan.Hours[t]
	h.OwnUseKWh += step.OwnKWh
	h.GridKWh += step.GridKWh
	h.Storage.KWh += step.SoldKWh
}

// finish offers the generation that storage left, and totals the revenue.
func (d *day) finish() *Plan {
	for t := range d.plan.Hours {
		h := &d.plan.Hours[t]
		h.Renewable.KWh = max(0, h.GeneratedKWh-h.OwnUseKWh) * d.wiring.direct
		d.plan.PlannedRevenue += h.Renewable.KWh*h.Renewable.Price + h.Storage.KWh*h.Storage.Price - h.GridKWh*d.grid.Price[t]
	}
	return d.plan
}
