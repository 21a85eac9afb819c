package provider

import (
	"context"
	"math"
	"sync"
)

// Native is the built-in [Solver]. It is safe for concurrent use.
//
// When each store's charge is counted in kWh at its charging terminals, no
// energy is lost between buying and selling: the losses become factors on the
// prices and limits. The problem is then a minimum-cost flow,
//
//	market → hour         own generation, at the price it would have sold for
//	market → hour         the grid
//	hour   → store, hour  charging, up to the power limit
//	store, hour → store, next hour    holding, within the limits of charge
//	store, hour → market  selling, up to the power limit
//
// which the network simplex method solves exactly. A limited Problem keeps its
// losses, as gains on the arcs, and is solved by the generalised method.
func Native(ctx context.Context, p *Problem) (*Schedule, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if p.Limited {
		return solveLimited(p)
	}
	f := flows.Get().(*flow)
	defer flows.Put(f)
	f.build(p)
	if !f.net.solve() {
		return nil, errNoSchedule
	}
	return f.schedule(p), nil
}

var flows = sync.Pool{New: func() any { return new(flow) }}

// Costs are whole numbers, so that ties are exact. A path has at most two
// priced arcs and two grid arcs, so these scales can neither overflow nor let
// one level of the order outweigh the level above.
const (
	moneyScale = 1 << 40 // the largest price
	gridWeight = 1 << 54 // a kWh from the grid, in cost.tie
	tieScale   = 1 << 32 // a TieBreak weight of 1, in cost.tie
)

// flow is a Problem stated as a network.
type flow struct {
	net     network
	wiring  wiring
	perUnit float64    // cost.money per unit of currency
	hours   []hourNode // by slot
	steps   []stepArcs // by store, then slot
}

type hourNode struct {
	node, own int32 // own is the arc from the generator
	ownLeft   float64
}

type stepArcs struct{ charge, sell int32 }

func (f *flow) build(p *Problem) {
	f.net.reset()
	f.hours, f.steps = f.hours[:0], f.steps[:0]
	w := p.wiring()
	f.wiring = w

	largest := 0.0
	for _, slot := range p.Slots {
		largest = max(largest, math.Abs(slot.RenewablePrice*w.direct/w.own), math.Abs(slot.GridPrice/w.meter), math.Abs(slot.StoragePrice))
	}
	f.perUnit = 0
	if largest > 0 {
		f.perUnit = moneyScale / largest
	}

	for _, slot := range p.Slots {
		hour := f.net.addNode()
		f.net.addArc(root, hour, 0, math.Inf(1), cost{f.money(slot.GridPrice / w.meter), gridWeight})
		own := f.net.addArc(root, hour, 0, slot.GeneratedKWh*w.own, cost{money: f.money(slot.RenewablePrice * w.direct / w.own)})
		f.hours = append(f.hours, hourNode{node: hour, own: own})
	}
	for i := range p.Stores {
		f.addStore(p, i)
	}
}

func (f *flow) money(price float64) int64 { return int64(math.Round(price * f.perUnit)) }

func (f *flow) addStore(p *Problem, i int) {
	s := &p.Stores[i]
	roundTrip := s.ChargeEfficiency * s.DischargeEfficiency
	yield := roundTrip * f.wiring.meter // kWh sold for each unit held

	node := f.net.addNode()
	f.net.addArc(root, node, s.InitialKWh/s.ChargeEfficiency, s.InitialKWh/s.ChargeEfficiency, cost{})
	for k, direction := range s.Directions {
		t := s.From + k
		in, out := direction.limits(s.PowerKW, s.PowerKW/roundTrip)
		// Wear above every price keeps the store idle however large it is, so it is cut to fit a cost.
		wear := int64(min(s.WearPerKWh*s.ChargeEfficiency*f.perUnit, 4*moneyScale))
		chargeTie, sellTie := p.TieBreak(i, t)
		f.steps = append(f.steps, stepArcs{
			charge: f.net.addArc(f.hours[t].node, node, 0, in, cost{tie: int64(chargeTie * tieScale)}),
			sell:   f.net.addArc(node, root, 0, out, cost{wear - f.money(p.Slots[t].StoragePrice*yield), int64(sellTie * yield * tieScale)}),
		})

		next, low, high := root, s.FloorKWh(k), s.MaxKWh
		if k+1 < len(s.Directions) {
			next = f.net.addNode()
		} else if p.Kind == Station {
			low, high = s.FinalKWh, s.FinalKWh
		}
		f.net.addArc(node, next, low/s.ChargeEfficiency, high/s.ChargeEfficiency, cost{})
		node = next
	}
}

// schedule reads the solved network. An hour's own generation goes to the
// stores in order; which of them gets it changes nothing.
func (f *flow) schedule(p *Problem) *Schedule {
	for t := range f.hours {
		f.hours[t].ownLeft = f.net.flow(f.hours[t].own)
	}
	schedule := &Schedule{Steps: make([][]Step, len(p.Stores))}
	steps, arcs := make([]Step, len(f.steps)), f.steps
	for i := range p.Stores {
		s := &p.Stores[i]
		n := len(s.Directions)
		for k := range n {
			sold := f.net.flow(arcs[k].sell) * s.ChargeEfficiency * s.DischargeEfficiency * f.wiring.meter
			steps[k] = f.wiring.step(f.net.flow(arcs[k].charge), &f.hours[s.From+k].ownLeft, sold)
		}
		schedule.Steps[i], steps, arcs = steps[:n:n], steps[n:], arcs[n:]
	}
	return schedule
}
