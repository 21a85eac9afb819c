package provider

import (
	"context"
	"fmt"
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
	return newDay(p, g, solve).planAsIfAllSells(ctx, EitherWay)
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
	return d.planAsIfAllSells(ctx, ChargeOnly)
}

// planAsIfAllSells plans the day, and plans it again within the provider's
// connection if that is too small for the first plan.
func (d *day) planAsIfAllSells(ctx context.Context, allowed Direction) (*Plan, error) {
	run := func(d *day) (err error) {
		if d.provider.Kind == Station {
			err = d.runStation(ctx, allowed)
		} else {
			err = d.runBattery(ctx)
		}
		d.finish()
		return err
	}
	var limited *day
	if d.provider.ConnectionKW != nil {
		limited = d.clone()
		limited.limitConnection()
	}
	err := run(d)
	if err == nil && limited != nil && slices.ContainsFunc(d.plan.Hours, func(h Hour) bool {
		return max(h.Renewable.KWh+h.Storage.KWh, h.GridKWh) > *d.provider.ConnectionKW
	}) {
		d, err = limited, run(limited)
	}
	if err == nil && d.provider.Kind == Station {
		err = d.chargeFromGrid(ctx)
	}
	if err != nil {
		return nil, err
	}
	return d.plan, nil
}
