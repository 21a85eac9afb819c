package provider

import (
	"context"
	"slices"
)

// runStation plays the day from event to event (eq. 12 and 13). Allowed is
// EitherWay with V2G and ChargeOnly without.
func (d *day) runStation(ctx context.Context, allowed Direction) error {
	stays, skipped := staysOf(d.provider, len(d.slots), allowed)
	for now := 0; now < len(d.slots); {
		next := nextEvent(stays, now, len(d.slots))
		if err := d.replan(ctx, stays, now, next, allowed); err != nil {
			return err
		}
		now = next
	}

	d.plan.SkippedVehicles = skipped
	d.plan.Departures = make([]Departure, len(stays))
	for i := range stays {
		d.plan.Departures[i] = Departure{ID: stays[i].vehicle.ID, ChargeKWh: stays[i].chargeKWh}
		d.plan.ShortfallKWh += stays[i].shortfallKWh()
		v := stays[i].vehicle
		d.plan.UsableKWh += (v.SoCMax - v.SoCMin) * v.CapacityKWh
	}
	for t := range d.plan.Hours {
		d.plan.Hours[t].Storage.EmissionsGPerKWh = d.grid.Emissions[t]
	}
	return nil
}

// nextEvent returns the first hour after now with an arrival or an early
// departure, or else the end of the day.
func nextEvent(stays []stay, now, end int) int {
	next := end
	for i := range stays {
		switch s := &stays[i]; {
		case s.from > now:
			next = min(next, s.from)
		case s.leaves > now && s.leaves < s.to:
			next = min(next, s.leaves)
		}
	}
	return next
}

// replan plans for the vehicles present at hour now, up to their announced
// departures, and follows that plan until hour next.
func (d *day) replan(ctx context.Context, stays []stay, now, next int, allowed Direction) error {
	var present []*stay
	end := now
	for i := range stays {
		if s := &stays[i]; s.from <= now && now < s.leaves {
			present = append(present, s)
			end = max(end, s.to)
		}
	}
	if len(present) == 0 {
		return d.sellGeneration(ctx, now, next)
	}
	stores := make([]Store, len(present))
	var powerKW float64
	for i, s := range present {
		stores[i] = s.store(now, now, allowed)
		powerKW += s.powerKW
	}
	if d.limited {
		end = max(end, next) // generation needs a plan after the last vehicle has left
	}
	if d.limited && powerKW > d.slots[now].Outlet.DrawKWh {
		// Not all can charge at full power, so those below their floor need not.
		for i := range stores {
			stores[i].MinKWh = min(stores[i].MinKWh, stores[i].InitialKWh)
		}
	}
	schedule, err := d.solveOneWay(ctx, d.problem(d.slots[now:end], stores))
	if err != nil {
		return err
	}
	for i, s := range present {
		for k, step := range schedule.Steps[i][:min(next, s.leaves)-now] {
			s.chargeKWh = d.record(now+k, &stores[i], s.chargeKWh, step)
		}
	}
	if d.limited {
		copy(d.sales[now:next], schedule.Sales)
	}
	return nil
}

// chargeFromGrid fills in the plan's Reference. Without PV the vehicles share
// nothing, so no event changes another vehicle's schedule and one problem gives
// what planning at every event would. A vehicle that leaves early drops the
// rest of its schedule. Only where that would overload the connection is the day
// played from event to event.
func (d *day) chargeFromGrid(ctx context.Context) error {
	d.plan.Reference = make([]float64, len(d.slots))
	stays, _ := staysOf(d.provider, len(d.slots), ChargeOnly)
	if len(stays) == 0 {
		return nil
	}
	slots := make([]Slot, len(d.slots))
	for t, price := range d.grid.Price {
		slots[t].GridPrice = price
	}
	stores := make([]Store, len(stays))
	for i := range stays {
		stores[i] = stays[i].store(0, stays[i].from, ChargeOnly)
	}
	problem := d.problem(slots, stores)
	problem.Limited = false
	schedule, err := d.solveOneWay(ctx, problem)
	if err != nil {
		return err
	}
	for i, s := range stays {
		for k, step := range schedule.Steps[i][:s.leaves-s.from] {
			d.plan.Reference[s.from+k] += step.GridKWh
		}
	}
	if slices.Max(d.plan.Reference) <= limitOf(d.provider.ConnectionKW) {
		return nil
	}
	bare := *d.provider
	bare.GeneratorKW = 0
	shared := newDay(&bare, d.grid, d.solve)
	shared.limitConnection()
	err = shared.runStation(ctx, ChargeOnly)
	for t, h := range shared.plan.Hours {
		d.plan.Reference[t] = h.GridKWh
	}
	return err
}
