package provider

import (
	"context"
	"errors"
	"math"
	"slices"
)

// Outlook is what a provider on market dispatch knows of the day ahead.
type Outlook struct {
	// ExportPrice and NetworkCharge are per kWh, in each hour. Nothing is
	// exported at a negative price. The charge is paid on local sales.
	ExportPrice, NetworkCharge []float64
	// Sales returns two totals for an offer in an hour: the bids that it would
	// draw and that no rival would take from it, and as much of those as fits it.
	Sales func(hour int, o Offer) (wantedKWh, soldKWh float64)
}

// PlanForMarket returns the plan that maximises local sales less charges, plus
// exports, less purchases and wear, given what the provider can expect to sell.
// A battery ends the day with the charge that it began with, at a level of its choosing.
func PlanForMarket(ctx context.Context, p *Provider, g Grid, o Outlook, solve Solver) (*Plan, error) {
	if err := errors.Join(validate(p, g), o.validate(len(g.Price))); err != nil {
		return nil, err
	}
	m := &marketPlanner{blank: newDay(p, g, solve), outlook: o}
	m.setOutlets()
	plan := m.planBattery
	if p.Kind == Station {
		plan = m.planStation
	}
	d, err := plan(ctx)
	if err != nil {
		return nil, err
	}
	return d.plan, nil
}

// marketPlanner tries plans for one day.
type marketPlanner struct {
	blank   *day // with the prices net of charges and the outlets of generation; nothing is planned in it
	outlook Outlook
}

// setOutlets says where generation can go, and leaves the stores no local sales.
func (m *marketPlanner) setOutlets() {
	d := m.blank
	d.limitConnection()
	d.market = true
	for t := range d.slots {
		s, h := &d.slots[t], &d.plan.Hours[t]
		s.RenewablePrice -= m.outlook.NetworkCharge[t]
		s.StoragePrice -= m.outlook.NetworkCharge[t]
		o := &s.Outlet
		o.RenewableKWh, o.StorageKWh = 0, 0
		if h.DeliverableKWh > 0 {
			o.RenewableKWh = m.wanted(t, h.Renewable)
		}
		if price := m.outlook.ExportPrice[t]; price >= 0 {
			o.ExportKWh, o.ExportPrice = limitOf(d.provider.ExportLimitKW), price
		}
	}
}

// wanted returns what would be asked of the largest offer that the provider could make in hour t.
func (m *marketPlanner) wanted(t int, o Offer) float64 {
	d := m.blank
	o.KWh = min(d.plan.Hours[t].DeliverableKWh+d.mostDischarged(), d.slots[t].Outlet.FeedKWh)
	wanted, _ := m.outlook.Sales(t, o)
	return wanted
}

// mostDischarged bounds what the stores can deliver in an hour.
func (d *day) mostDischarged() float64 {
	p := d.provider
	switch b := p.Battery; {
	case p.Kind == Station:
		return float64(len(p.Vehicles)) * p.ChargerKW
	case b.absent():
		return 0
	default:
		return min(b.PowerKW, b.usableKWh()*math.Sqrt(b.RoundTripEfficiency)) * d.wiring.meter
	}
}

// newAttempt returns a day to plan, in which stored energy is expected to sell as
// it would with the given emission factor in each hour.
func (m *marketPlanner) newAttempt(emissions func(hour int) float64) *day {
	d := m.blank.clone()
	for t := range d.slots {
		o, h := &d.slots[t].Outlet, &d.plan.Hours[t]
		if d.mostDischarged() > 0 {
			o.StorageKWh = m.wanted(t, Offer{Price: h.Storage.Price, EmissionsGPerKWh: emissions(t)})
		}
		o.share(h.DeliverableKWh)
	}
	return d
}

// share sets what the two resources can sell together, from what each could sell
// alone. They go into one offer, which draws bids somewhere between the two.
func (o *Outlet) share(generatedKWh float64) {
	o.LocalKWh = o.RenewableKWh
	extra := o.StorageKWh - o.RenewableKWh
	switch {
	case extra < 0:
		// Stored energy could drive away buyers of the generation, so it gets
		// only the room that generation leaves among its own buyers.
		o.StorageKWh = max(o.StorageKWh-generatedKWh, 0)
	case extra > 0:
		// Stored energy draws its extra bids in proportion to its share of the
		// offer. With r of generation in it, the offer x solves x = StorageKWh − extra·r/x.
		r := min(generatedKWh, o.RenewableKWh)
		o.LocalKWh = (o.StorageKWh + math.Sqrt(max(o.StorageKWh*o.StorageKWh-4*extra*r, 0))) / 2
	}
}

func (m *marketPlanner) planStation(ctx context.Context) (*day, error) {
	d := m.newAttempt(func(t int) float64 { return m.blank.grid.Emissions[t] })
	if err := d.runStation(ctx, EitherWay); err != nil {
		return nil, err
	}
	d.finish()
	return d, d.chargeFromGrid(ctx)
}

// A battery's plan is revised if its offers would earn less than planned by
// more than this share of its sales, and at most this many times.
const (
	tolerableMiss = 0.005
	revisions     = 3
)

// planBattery first plans as if stored energy were as clean as it could be and
// bids could be split. That plan nearly always sells. Where it would not, the best
// is taken of its revisions, of the same without purchases, and of an idle battery.
func (m *marketPlanner) planBattery(ctx context.Context) (*day, error) {
	var best *day
	var most float64
	try := func(d *day) (sells bool, err error) {
		if err := d.runBattery(ctx); err != nil {
			return false, err
		}
		d.finish()
		value, sales := m.expect(d)
		if best == nil || value > most+noise*sales {
			best, most = d, value
		}
		return d.plan.PlannedRevenue-d.wear-value <= tolerableMiss*sales, nil
	}

	cleanest := m.cleanestStorage()
	first := m.newAttempt(func(int) float64 { return cleanest })
	if sells, err := try(first); sells || err != nil || m.blank.mostDischarged() == 0 {
		return best, err
	}
	attempts := []*day{first}
	if slices.ContainsFunc(first.plan.Hours, func(h Hour) bool { return h.GridKWh > 0 }) {
		attempts = append(attempts, first.restricted(m.blank, func(_ int, o *Outlet) { o.DrawKWh = 0 }))
	}
	for i, d := range attempts {
		sells, err := false, error(nil)
		if i > 0 {
			sells, err = try(d)
		}
		for revision := 0; revision < revisions && !sells && err == nil; revision++ {
			d = m.revised(d, revision)
			sells, err = try(d)
		}
		if err != nil {
			return nil, err
		}
	}
	idle := first.restricted(m.blank, func(int, *Outlet) {})
	idle.idle = true
	_, err := try(idle)
	return best, err
}

// revised returns a new attempt that expects less of stored energy than d did.
// The first revision learns its emission factor. Later ones, and a first with
// nothing to learn, limit each hour to what would have sold in it.
func (m *marketPlanner) revised(d *day, revision int) *day {
	if revision == 0 {
		known := m.newAttempt(func(t int) float64 { return d.plan.Hours[t].Storage.EmissionsGPerKWh })
		learnt := false
		next := d.restricted(m.blank, func(t int, o *Outlet) {
			k := &known.slots[t].Outlet
			o.StorageKWh, o.LocalKWh = k.StorageKWh, k.LocalKWh
			learnt = learnt || k.StorageKWh < d.sales[t].StorageKWh*(1-tolerableMiss)
		})
		if learnt {
			return next
		}
	}
	return d.restricted(m.blank, func(t int, o *Outlet) {
		planned := d.sales[t]
		if _, sold := m.outlook.Sales(t, d.plan.Hours[t].Pooled()); planned.StorageKWh > 0 && sold < (planned.RenewableKWh+planned.StorageKWh)*(1-noise) {
			o.StorageKWh = max(sold-planned.RenewableKWh, 0)
		}
	})
}

// restricted returns a copy of blank that has d's outlets, each changed by edit.
func (d *day) restricted(blank *day, edit func(hour int, o *Outlet)) *day {
	next := blank.clone()
	for t := range next.slots {
		next.slots[t].Outlet = d.slots[t].Outlet
		edit(t, &next.slots[t].Outlet)
	}
	return next
}

// cleanestStorage returns the lowest emission factor that the battery's energy could have.
func (m *marketPlanner) cleanestStorage() float64 {
	d := m.blank
	p, w := d.provider, d.wiring
	lowest := slices.Min(d.grid.Emissions) / w.meter
	if p.GeneratorKW > 0 && slices.Max(p.Profile) > 0 {
		lowest = min(lowest, p.EmissionsGPerKWh/w.own)
	}
	return lowest / (p.Battery.RoundTripEfficiency * w.meter)
}

// expect returns what d's offers would really earn, less wear, and what its sales are worth as planned.
func (m *marketPlanner) expect(d *day) (value, sales float64) {
	for t, h := range d.plan.Hours {
		o, offer := &d.slots[t].Outlet, h.Pooled()
		var sold float64
		if offer.KWh > 0 {
			_, sold = m.outlook.Sales(t, offer)
		}
		exported := min(offer.KWh+h.WithheldKWh-sold, o.ExportKWh, o.FeedKWh-sold)
		value += sold*(offer.Price-m.outlook.NetworkCharge[t]) + exported*o.ExportPrice - h.GridKWh*d.grid.Price[t]
		sales += (d.sales[t].RenewableKWh + d.sales[t].StorageKWh) * math.Abs(offer.Price)
	}
	return value - d.wear, sales
}

// offerForMarket turns what hour t has at the meter into the offers that the plan counts on.
func (d *day) offerForMarket(t int) {
	h, s, sale := &d.plan.Hours[t], &d.slots[t], d.sales[t]
	generated, discharged := h.Renewable.KWh, h.Storage.KWh
	h.Renewable.KWh, h.Storage.KWh = min(sale.RenewableKWh, generated), min(sale.StorageKWh, discharged)
	if h.Storage.KWh <= noise*(generated+discharged) {
		h.Storage.KWh = 0
		if s.RenewablePrice > s.Outlet.ExportPrice { // any further buyer is welcome
			h.Renewable.KWh = clamp(s.Outlet.FeedKWh-discharged, h.Renewable.KWh, generated)
		}
	}
	h.WithheldKWh = generated - h.Renewable.KWh + discharged - h.Storage.KWh
	h.PlannedIncome = s.earns(sale)
}
