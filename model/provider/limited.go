package provider

import (
	"math"
	"sync"
)

// limitedFlow is a limited Problem stated as a network with gains. A limit that
// generation and several stores share is counted at the meter, which each reaches
// with another loss, so the losses cannot be moved into the prices as in a flow.
//
//	generator → charging, local sales, exports
//	grid      → charging → each store → the same store an hour later
//	each store → discharging → local sales, exports
//	local sales, exports → the connection
type limitedFlow struct {
	net    gainNetwork
	wiring wiring
	hours  []limitedHour
	steps  []stepArcs // by store, then slot
	starts []int32    // by store: the arc that closes a cyclic one's day
}

type limitedHour struct {
	charging, discharging int32 // nodes; the rest are arcs

	own                              int32
	renewableSold, renewableExported int32
	storageSold, storageExported     int32
}

var limitedFlows = sync.Pool{New: func() any { return new(limitedFlow) }}

func solveLimited(p *Problem) (*Schedule, error) {
	f := limitedFlows.Get().(*limitedFlow)
	defer limitedFlows.Put(f)
	f.net.reset()
	f.wiring, f.hours, f.steps, f.starts = p.wiring(), f.hours[:0], f.steps[:0], f.starts[:0]
	for t := range p.Slots {
		f.addHour(&p.Slots[t])
	}
	for i := range p.Stores {
		f.addStore(p, i)
	}
	if err := f.net.solve(); err != nil {
		return nil, err
	}
	return f.schedule(p), nil
}

// through returns a node from which at most limit reaches next.
func (f *limitedFlow) through(next int32, limit float64) int32 {
	if math.IsInf(limit, 1) {
		return next
	}
	node := f.net.addNode()
	f.net.suggest(node, f.net.addArc(node, next, 1, 0, limit, 0, 0))
	return node
}

func (f *limitedFlow) addHour(s *Slot) {
	net, w, o := &f.net, f.wiring, &s.Outlet
	h := limitedHour{charging: net.addNode(), discharging: net.addNode(), own: none, renewableSold: none, renewableExported: none}
	connection := f.through(root, o.FeedKWh)
	local, export := connection, f.through(connection, o.ExportKWh)
	if s.GeneratedKWh > 0 {
		local = f.through(connection, o.LocalKWh)
		generator := net.addNode()
		net.suggest(generator, net.addArc(root, generator, 1, 0, s.GeneratedKWh, 0, 0))
		h.renewableSold = net.addArc(generator, local, w.direct, 0, o.RenewableKWh/w.direct, -s.RenewablePrice*w.direct, -RenewableSaleTie*w.direct)
		h.renewableExported = net.addArc(generator, export, w.direct, 0, o.ExportKWh/w.direct, -o.ExportPrice*w.direct, 0)
		h.own = net.addArc(generator, h.charging, w.own, 0, math.Inf(1), 0, 0)
	}
	net.suggest(h.charging, net.addArc(root, h.charging, w.meter, 0, o.DrawKWh, s.GridPrice, GridTie))
	h.storageSold = net.addArc(h.discharging, local, 1, 0, min(o.StorageKWh, o.LocalKWh), -s.StoragePrice, -StorageSaleTie)
	h.storageExported = net.addArc(h.discharging, export, 1, 0, o.ExportKWh, -o.ExportPrice, 0)
	net.suggest(h.discharging, h.storageSold)
	net.suggest(h.discharging, h.storageExported)
	f.hours = append(f.hours, h)
}

func (f *limitedFlow) addStore(p *Problem, i int) {
	net, s := &f.net, &p.Stores[i]
	yield := s.DischargeEfficiency * f.wiring.meter
	first := net.addNode()
	node, start := first, none
	if !s.Cyclic {
		net.addArc(root, first, 1, s.InitialKWh, s.InitialKWh, 0, 0)
	}
	for k, direction := range s.Directions {
		hour := &f.hours[s.From+k]
		in, out := direction.limits(s.PowerKW, s.PowerKW/s.DischargeEfficiency)
		chargeTie, sellTie := p.TieBreak(i, s.From+k)
		f.steps = append(f.steps, stepArcs{
			charge: net.addArc(hour.charging, node, s.ChargeEfficiency, 0, in, 0, chargeTie),
			sell:   net.addArc(node, hour.discharging, yield, 0, out, s.WearPerKWh, sellTie*yield),
		})
		net.suggest(node, f.steps[len(f.steps)-1].charge)
		if s.Cyclic && k+1 == len(s.Directions) {
			start = net.addArc(node, first, 1, s.MinKWh, s.MaxKWh, 0, StartTie)
			break
		}
		next := net.addNode()
		net.addArc(node, next, 1, s.FloorKWh(k), s.MaxKWh, 0, 0)
		node = next
	}
	f.starts = append(f.starts, start)
	switch {
	case p.Kind == Station:
		penalty := p.MissPenalty()
		net.addArc(node, root, 1, s.FinalKWh, s.FinalKWh, 0, 0)
		net.addArc(root, node, 1, 0, math.Inf(1), penalty, 0)
		net.addArc(node, root, 1, 0, math.Inf(1), penalty, 0)
	case !s.Cyclic:
		net.addArc(node, root, 1, 0, math.Inf(1), 0, 0)
	}
}

// schedule reads the solved network. An hour's own generation goes to the stores in order.
func (f *limitedFlow) schedule(p *Problem) *Schedule {
	net, w := &f.net, f.wiring
	schedule := &Schedule{Steps: make([][]Step, len(p.Stores)), Sales: make([]Sale, len(p.Slots)), StartKWh: make([]float64, len(p.Stores))}
	ownLeft := make([]float64, len(p.Slots))
	for t, h := range f.hours {
		ownLeft[t] = net.flow(h.own) * w.own
		schedule.Sales[t] = Sale{
			RenewableKWh: net.flow(h.renewableSold) * w.direct,
			StorageKWh:   net.flow(h.storageSold),
			ExportKWh:    net.flow(h.renewableExported)*w.direct + net.flow(h.storageExported),
		}
	}
	arcs := f.steps
	for i := range p.Stores {
		s := &p.Stores[i]
		if schedule.StartKWh[i] = s.InitialKWh; s.Cyclic {
			schedule.StartKWh[i] = s.MinKWh + net.flow(f.starts[i])
		}
		schedule.Steps[i] = make([]Step, len(s.Directions))
		for k := range s.Directions {
			schedule.Steps[i][k] = w.step(net.flow(arcs[k].charge), &ownLeft[s.From+k], net.flow(arcs[k].sell)*s.DischargeEfficiency*w.meter)
		}
		arcs = arcs[len(s.Directions):]
	}
	return schedule
}
