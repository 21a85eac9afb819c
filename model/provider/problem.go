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
}

// Slot is one hour of a Problem.
type Slot struct {
	GeneratedKWh                            float64
	RenewablePrice, StoragePrice, GridPrice float64
}

// Direction says which way energy may move in one hour of one store.
type Direction uint8

// The directions.
const (
	EitherWay Direction = iota
	ChargeOnly
	DischargeOnly
)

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
}

// FloorKWh returns the least charge allowed after the store's k-th connected
// slot, counting from 0. That is MinKWh, or for a store that starts too low to
// be there yet, what charging at full power has reached.
func (s *Store) FloorKWh(k int) float64 {
	return min(s.MinKWh, s.InitialKWh+float64(k+1)*s.PowerKW*s.ChargeEfficiency)
}

// Schedule answers a Problem: Steps[i][k] is store i's k-th connected slot.
// Generation that no store takes is sold.
type Schedule struct {
	Steps [][]Step
}

// Step is what one store does in one hour.
type Step struct {
	OwnKWh  float64 // taken from the generator, measured there
	GridKWh float64 // taken from the grid, measured at the meter
	SoldKWh float64 // offered for sale, measured at the meter
}

// Revenue returns the objective of eq. 10, 11 or 13 for a schedule of p.
func (p *Problem) Revenue(s *Schedule) float64 {
	direct := p.wiring().direct
	revenue := 0.0
	for _, slot := range p.Slots {
		revenue += slot.GeneratedKWh * direct * slot.RenewablePrice
	}
	for i, steps := range s.Steps {
		for k, step := range steps {
			slot := p.Slots[p.Stores[i].From+k]
			revenue += step.SoldKWh*slot.StoragePrice - step.GridKWh*slot.GridPrice - step.OwnKWh*direct*slot.RenewablePrice
		}
	}
	return revenue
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
