package provider

import (
	"context"
	"math"
)

// Solver solves one linear program. It must not keep or change the Problem.
type Solver func(ctx context.Context, p *Problem) (*Schedule, error)

// Problem is one instance of eq. 10, 11 or 13: schedule the stores so as to
// maximise [Problem.Revenue].
//
// Among schedules of equal revenue a Solver takes the one that buys least from
// the grid, and among those the one with the least total of [Problem.TieBreak].
// What a station does now shapes its later problems, so two solvers agree on a
// day only if they agree on ties.
type Problem struct {
	Kind               Kind
	InverterEfficiency float64
	Slots              []Slot
	Stores             []Store

	// Limited says that sales and purchases keep to each slot's Outlet, and that
	// generation may be curtailed. A vehicle may then miss its FinalKWh, at
	// [Problem.MissPenalty]. The last ties are also weighed by [GridTie] and its fellows.
	Limited bool
}

// Slot is one hour of a Problem.
type Slot struct {
	GeneratedKWh                            float64
	RenewablePrice, StoragePrice, GridPrice float64
	Outlet                                  Outlet // read only in a limited Problem
}

// Outlet limits what passes the meter in one hour. Any limit may be infinite.
type Outlet struct {
	RenewableKWh, StorageKWh float64 // of each resource, sold locally at the slot's price
	LocalKWh                 float64 // of the two together
	ExportKWh, ExportPrice   float64
	FeedKWh                  float64 // of local sales and exports together
	DrawKWh                  float64 // bought from the grid
}

// The weights of the last ties in a limited Problem, beside [Problem.TieBreak].
const (
	GridTie          = 1e4  // against each kWh bought; it outweighs all the others
	RenewableSaleTie = 0.5  // in favour of each kWh of generation sold locally
	StorageSaleTie   = 0.25 // in favour of each kWh of stored energy sold locally
	StartTie         = 0.01 // against each kWh with which a cyclic store starts
)

// Direction says which way energy may move in one hour of one store.
type Direction uint8

// The directions.
const (
	EitherWay Direction = iota
	ChargeOnly
	DischargeOnly
)

// limits returns how much may go in and out, given the most in either direction.
func (d Direction) limits(in, out float64) (float64, float64) {
	switch d {
	case ChargeOnly:
		return in, 0
	case DischargeOnly:
		return 0, out
	}
	return in, out
}

// Store is a battery or a connected vehicle. Its charge is in kWh: the paper's
// state of charge times the capacity.
type Store struct {
	From       int         // the first slot in which it is connected
	Directions []Direction // one for each connected slot; at least one

	InitialKWh     float64 // at most MaxKWh; see [Store.FloorKWh] if below MinKWh
	MinKWh, MaxKWh float64
	FinalKWh       float64 // Station only: the charge after the last slot (eq. 13e)

	PowerKW                               float64
	ChargeEfficiency, DischargeEfficiency float64
	WearPerKWh                            float64 // counted against each kWh taken out

	// Cyclic, for a battery in a limited Problem, lets it start with any charge
	// within its limits, and makes it end with the same. InitialKWh must be MinKWh.
	Cyclic bool
}

// FloorKWh returns the least charge allowed after the store's k-th connected
// slot, counting from 0. That is MinKWh, or for a store that starts too low to
// be there yet, what charging at full power has reached.
func (s *Store) FloorKWh(k int) float64 {
	return min(s.MinKWh, s.InitialKWh+float64(k+1)*s.PowerKW*s.ChargeEfficiency)
}

// Schedule answers a Problem: Steps[i][k] is store i's k-th connected slot.
// Unless the Problem is limited, generation that no store takes is sold.
type Schedule struct {
	Steps [][]Step

	// The rest answers a limited Problem only.

	Sales    []Sale    // by slot
	StartKWh []float64 // each store's charge before its first slot
}

// Sale says where the energy at the meter goes in one hour. The rest of the generation is curtailed.
type Sale struct {
	RenewableKWh, StorageKWh float64 // sold locally
	ExportKWh                float64
}

func (s *Slot) earns(sale Sale) float64 {
	return sale.RenewableKWh*s.RenewablePrice + sale.StorageKWh*s.StoragePrice + sale.ExportKWh*s.Outlet.ExportPrice
}

// Step is what one store does in one hour.
type Step struct {
	OwnKWh  float64 // taken from the generator, measured there
	GridKWh float64 // taken from the grid, measured at the meter
	SoldKWh float64 // discharged, measured at the meter
}

// Revenue returns the objective of p for a schedule: that of eq. 10, 11 or 13,
// or in a limited Problem what the Sales earn, less any wear and penalties.
func (p *Problem) Revenue(s *Schedule) float64 {
	w := p.wiring()
	revenue := 0.0
	for t := range p.Slots {
		if slot := &p.Slots[t]; p.Limited {
			revenue += slot.earns(s.Sales[t])
		} else {
			revenue += slot.GeneratedKWh * w.direct * slot.RenewablePrice
		}
	}
	for i, steps := range s.Steps {
		store := &p.Stores[i]
		charge := store.InitialKWh
		for k, step := range steps {
			slot := &p.Slots[store.From+k]
			added, taken := w.change(store, step)
			charge += added - taken
			revenue -= step.GridKWh*slot.GridPrice + taken*store.WearPerKWh
			if !p.Limited {
				revenue += step.SoldKWh*slot.StoragePrice - step.OwnKWh*w.direct*slot.RenewablePrice
			}
		}
		if miss := math.Abs(charge - store.FinalKWh); p.Limited && p.Kind == Station && miss > noise*store.MaxKWh {
			revenue -= miss * p.MissPenalty()
		}
	}
	return revenue
}

// MissPenalty returns the cost of each kWh by which a vehicle misses its FinalKWh
// in a limited Problem. It is far above any price, so drivers come before revenue.
func (p *Problem) MissPenalty() float64 {
	highest := 0.01
	for i := range p.Slots {
		s := &p.Slots[i]
		highest = max(highest, math.Abs(s.GridPrice), math.Abs(s.RenewablePrice), math.Abs(s.StoragePrice), s.Outlet.ExportPrice)
	}
	return 100 * highest
}

// TieBreak returns the weights that settle the last ties, for one store in one
// slot: per kWh that reaches the store's terminals, and per kWh sold from it.
// They lie between 1 and twice the number of slots, and favour cycling less,
// charging early, discharging late and serving the first stores first.
func (p *Problem) TieBreak(store, slot int) (charge, discharge float64) {
	// An irrational offset keeps different sums of weights from coinciding.
	priority := 1 + 1/(float64(store)+math.Pi)
	return priority * float64(slot+1), priority * float64(len(p.Slots)-slot)
}

// wiring holds the share of energy that survives each path through a provider.
type wiring struct {
	direct float64 // generator to meter
	own    float64 // generator to a store's terminals
	meter  float64 // meter to a store's terminals, or back
}

func (p *Problem) wiring() wiring {
	inverter := p.InverterEfficiency
	switch p.Kind {
	case PVBattery: // DC generator, DC store
		return wiring{direct: inverter, own: 1, meter: inverter}
	case WindBattery: // AC generator, DC store
		return wiring{direct: 1, own: inverter, meter: inverter}
	default: // DC generator, AC chargers
		return wiring{direct: inverter, own: inverter, meter: 1}
	}
}

// change returns what a step adds to a store's charge and what it takes away.
func (w wiring) change(s *Store, step Step) (added, taken float64) {
	return s.ChargeEfficiency * (w.own*step.OwnKWh + w.meter*step.GridKWh),
		step.SoldKWh / (w.meter * s.DischargeEfficiency)
}

// step returns the Step of a store that receives charged kWh at its terminals.
// It takes as much of that as it can from ownLeft, the generation that reaches them.
func (w wiring) step(charged float64, ownLeft *float64, soldKWh float64) Step {
	own := min(charged, *ownLeft)
	*ownLeft -= own
	return Step{OwnKWh: own / w.own, GridKWh: (charged - own) / w.meter, SoldKWh: soldKWh}
}
