package provider

import (
	"context"
	"math"
	"slices"
)

// day is a plan in the making.
type day struct {
	provider *Provider
	grid     Grid
	solve    Solver
	slots    []Slot
	wiring   wiring
	plan     *Plan
	wear     float64 // what the plan counts against its revenue for cycling

	limited bool   // its problems are; see Problem
	sales   []Sale // by hour, if limited
	market  bool   // it is planned for what will sell
	idle    bool   // the battery is not used
}

// clone copies a day in which nothing is planned yet.
func (d *day) clone() *day {
	c := *d
	c.slots, c.sales, c.plan = slices.Clone(d.slots), slices.Clone(d.sales), &Plan{Hours: slices.Clone(d.plan.Hours)}
	return &c
}

// limitConnection lets all sell locally that the provider's connection can carry.
func (d *day) limitConnection() {
	d.limited, d.sales = true, make([]Sale, len(d.slots))
	all, connection := math.Inf(1), limitOf(d.provider.ConnectionKW)
	for t := range d.slots {
		d.slots[t].Outlet = Outlet{RenewableKWh: all, StorageKWh: all, LocalKWh: all, FeedKWh: connection, DrawKWh: connection}
	}
}

func limitOf(kW *float64) float64 {
	if kW == nil {
		return math.Inf(1)
	}
	return *kW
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
		if p.RenewablePrice != nil {
			slot.RenewablePrice = p.RenewablePrice[t]
		}
		if p.StoragePrice != nil {
			slot.StoragePrice = p.StoragePrice[t]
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
	return &Problem{Kind: d.provider.Kind, InverterEfficiency: d.provider.InverterEfficiency, Slots: slots, Stores: stores, Limited: d.limited}
}

// runBattery plans the whole day at once (eq. 10 or 11).
func (d *day) runBattery(ctx context.Context) error {
	b := d.provider.Battery
	if b.absent() {
		return d.sellGeneration(ctx, 0, len(d.slots))
	}
	oneWay := math.Sqrt(b.RoundTripEfficiency)
	stores := []Store{{
		Directions:          make([]Direction, len(d.slots)),
		InitialKWh:          b.SoCMin * b.CapacityKWh,
		MinKWh:              b.SoCMin * b.CapacityKWh,
		MaxKWh:              b.SoCMax * b.CapacityKWh,
		PowerKW:             b.PowerKW,
		ChargeEfficiency:    oneWay,
		DischargeEfficiency: oneWay,
		WearPerKWh:          b.WearPerKWh,
		Cyclic:              d.market,
	}}
	store := &stores[0]
	if d.idle {
		store.PowerKW = 0
	}
	schedule, err := d.solveOneWay(ctx, d.problem(d.slots, stores))
	if err != nil {
		return err
	}
	copy(d.sales, schedule.Sales)
	d.plan.UsableKWh = b.usableKWh()
	charge := store.InitialKWh
	if store.Cyclic {
		charge = schedule.StartKWh[0]
	}
	var grams, sold float64
	for t, step := range schedule.Steps[0] {
		charge = d.record(t, store, charge, step)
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

func (b Battery) usableKWh() float64 { return (b.SoCMax - b.SoCMin) * b.CapacityKWh }

// sellGeneration plans a run of hours in which there is no store.
func (d *day) sellGeneration(ctx context.Context, from, to int) error {
	if !d.market {
		return nil // all of it is offered
	}
	schedule, err := d.solveOneWay(ctx, d.problem(d.slots[from:to], nil))
	if err == nil {
		copy(d.sales[from:], schedule.Sales)
	}
	return err
}

// record adds one store's step to hour t of the plan, and returns its charge afterwards.
func (d *day) record(t int, s *Store, charge float64, step Step) float64 {
	added, taken := d.wiring.change(s, step)
	charge += added - taken
	h := &d.plan.Hours[t]
	h.OwnUseKWh += step.OwnKWh
	h.GridKWh += step.GridKWh
	h.Storage.KWh += step.SoldKWh
	h.DischargedKWh += taken
	h.StoredKWh += charge
	d.wear += taken * s.WearPerKWh
	return charge
}

// finish offers the generation that storage left, and totals the revenue.
func (d *day) finish() {
	for t := range d.plan.Hours {
		h := &d.plan.Hours[t]
		h.Renewable.KWh = max(0, h.GeneratedKWh-h.OwnUseKWh) * d.wiring.direct
		if d.market {
			d.offerForMarket(t)
		} else {
			d.offerAll(t)
		}
		d.plan.PlannedRevenue += h.PlannedIncome - h.GridKWh*d.grid.Price[t]
	}
}

// offerAll offers all that hour t has at the meter, as far as the connection can carry it.
func (d *day) offerAll(t int) {
	h := &d.plan.Hours[t]
	if d.limited {
		h.WithheldKWh = clamp(h.Renewable.KWh+h.Storage.KWh-d.slots[t].Outlet.FeedKWh, 0, h.Renewable.KWh)
		h.Renewable.KWh -= h.WithheldKWh
	}
	h.PlannedIncome = h.Renewable.KWh*h.Renewable.Price + h.Storage.KWh*h.Storage.Price
}
