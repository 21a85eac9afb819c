package provider

import (
	"cmp"
	"math"
	"slices"
)

// stay is the part of a vehicle's visit that falls in one day.
type stay struct {
	vehicle *Vehicle
	// The vehicle is connected from hour from, is expected to be until hour to,
	// and really is until hour leaves.
	from, to, leaves int
	last             bool // the visit ends in this day

	powerKW        float64
	chargeKWh      float64 // advances as the day is played
	targetKWh      float64 // wanted at hour to
	minKWh, maxKWh float64
}

// staysOf returns the stays of a day in an order that does not depend on the
// order of the vehicles, and counts the arrivals that stay for no whole hour.
func staysOf(p *Provider, hours int, allowed Direction) (stays []stay, skipped int) {
	stays = make([]stay, 0, len(p.Vehicles))
	for i := range p.Vehicles {
		v := &p.Vehicles[i]
		first, leaves := hourAfter(v.Arrival), hourBefore(v.Departure-v.EarlyBy)
		switch {
		case leaves <= first:
			if v.Arrival >= 0 && v.Arrival < float64(hours) {
				skipped++
			}
		case first < float64(hours) && leaves > 0:
			stays = append(stays, newStay(v, min(v.PowerKW, p.ChargerKW), float64(hours), allowed))
		}
	}
	slices.SortFunc(stays, compareStays)
	return stays, skipped
}

// clockNoise, in hours, keeps a time computed as 7.000000000001 on the hour.
const clockNoise = 1e-9

func hourAfter(t float64) float64  { return math.Ceil(t - clockNoise) }
func hourBefore(t float64) float64 { return math.Floor(t + clockNoise) }

// newStay cuts a visit to the day. The request becomes the nearest charge that
// the whole visit can reach, and is shared between days by connected hours.
func newStay(v *Vehicle, powerKW, hours float64, allowed Direction) stay {
	first, end, leaves := hourAfter(v.Arrival), hourBefore(v.Departure), hourBefore(v.Departure-v.EarlyBy)
	from, to := max(first, 0), min(end, hours)
	s := stay{
		vehicle: v,
		from:    int(from), to: int(to), leaves: int(min(leaves, hours)),
		last:    leaves <= hours,
		powerKW: powerKW,
	}

	arrives, low, high := v.SoCArrival*v.CapacityKWh, v.SoCMin*v.CapacityKWh, v.SoCMax*v.CapacityKWh
	goal := clamp(v.SoCDeparture*v.CapacityKWh, min(low, arrives), max(high, arrives))
	goal = s.reachable(arrives, goal, end-first, allowed)
	at := func(hour float64) float64 { return arrives + (goal-arrives)*((hour-first)/(end-first)) }

	s.chargeKWh, s.targetKWh = at(from), at(to)
	// A vehicle that arrives outside its limits widens them no more than it must.
	s.minKWh = min(low, s.targetKWh)
	s.maxKWh = max(high, s.chargeKWh, s.targetKWh)
	return s
}

// reachable returns the charge nearest to goal that some hours at full power can reach from start.
func (s *stay) reachable(start, goal, hours float64, allowed Direction) float64 {
	lowest := start
	if allowed != ChargeOnly {
		lowest -= hours * s.powerKW / s.vehicle.DischargeEfficiency
	}
	return clamp(goal, lowest, start+hours*s.powerKW*s.vehicle.ChargeEfficiency)
}

// store states the rest of the stay, from hour now, as a store of a problem
// that starts at hour origin. Rounding in earlier steps must not make that
// problem infeasible, so the charges are brought back within reach.
func (s *stay) store(origin, now int, allowed Direction) Store {
	initial := min(s.chargeKWh, s.maxKWh)
	final := s.reachable(initial, s.targetKWh, float64(s.to-now), allowed)
	return Store{
		From:                now - origin,
		Directions:          slices.Repeat([]Direction{allowed}, s.to-now),
		InitialKWh:          initial,
		MinKWh:              min(s.minKWh, final),
		MaxKWh:              s.maxKWh,
		FinalKWh:            final,
		PowerKW:             s.powerKW,
		ChargeEfficiency:    s.vehicle.ChargeEfficiency,
		DischargeEfficiency: s.vehicle.DischargeEfficiency,
	}
}

// shortfallKWh returns what the vehicle lacks of its request, once its visit has ended.
func (s *stay) shortfallKWh() float64 {
	lack := s.vehicle.SoCDeparture*s.vehicle.CapacityKWh - s.chargeKWh
	if !s.last || lack <= noise*s.vehicle.CapacityKWh {
		return 0
	}
	return lack
}

// compareStays puts the vehicle that is due to leave first, first. The other
// keys only make the order total.
func compareStays(a, b stay) int {
	if c := cmp.Or(a.to-b.to, a.from-b.from); c != 0 {
		return c
	}
	keys := func(s stay) []float64 {
		v := s.vehicle
		return []float64{v.Departure, v.Arrival, v.CapacityKWh, v.SoCArrival, v.SoCDeparture, v.SoCMin, v.SoCMax,
			v.PowerKW, v.ChargeEfficiency, v.DischargeEfficiency, v.EarlyBy}
	}
	return cmp.Or(slices.Compare(keys(a), keys(b)), cmp.Compare(a.vehicle.ID, b.vehicle.ID))
}

func clamp(x, low, high float64) float64 { return max(low, min(x, high)) }
