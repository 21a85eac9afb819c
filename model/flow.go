package model

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/model/feeder"
	"cdasweep/model/feeder/circuit"
)

// PowerFlow asks for an AC power flow in each hour: of the Circuit, phase by
// phase, or else a balanced one of the day's feeder. Providers run at unity
// power factor. A limit of 0 is not checked.
type PowerFlow struct {
	NominalKV   float64 // balanced only: line to line; apart from eq. 7's voltage
	SourcePU    float64 // held at the root
	PowerFactor float64 // of the consumers, lagging

	LoadKW, LoadKVAr []float64 // other loads, by bus; nil for none
	LoadProfile      []float64 // multiplies them each hour

	MinVoltagePU, MaxVoltagePU float64
	MaxLoading                 float64  // share of a line's rating
	MaxReverseKW               *float64 // through the root; nil for no limit

	// MaxTransformerLoading is a share of a transformer's kVA. If it is 0, MaxLoading applies.
	MaxTransformerLoading float64
	// Curtail cuts back the providers that would break a limit.
	Curtail bool

	GenerationKW, GenerationKVAr []float64 // balanced only: other generators, by bus; nil for none
	GenerationProfile            []float64 // multiplies them, or the Circuit's, each hour; nil for none

	Circuit        *circuit.Circuit // it must have all of the feeder's buses
	CircuitLoads   float64          // multiplies the Circuit's own loads, as does LoadProfile
	ConsumerPhases []int            // by consumer; nil or 0 for all those of its bus
	ProviderPhases [][]int          // by provider; likewise
}

// Element is a line or transformer whose loading a power flow reports.
type Element struct {
	Name        string // such as "line 701-702" or "transformer t1"
	Transformer bool
	Rating      float64 // amperes, or a transformer's kVA
}

// Elements lists those of [Detail.MaxLoading]. It is nil without a power flow.
func (d *Day) Elements() []Element {
	var all []Element
	switch p := d.PowerFlow; {
	case p == nil:
	case p.Circuit == nil:
		for _, l := range d.Feeder.Lines() {
			if l.RatingA > 0 {
				all = append(all, Element{Name: "line " + l.From + "-" + l.To, Rating: l.RatingA})
			}
		}
	default:
		for _, i := range p.Circuit.Rated() {
			e := &p.Circuit.Elements[i]
			made := Element{Name: strings.Replace(e.Name, ".", " ", 1), Transformer: e.Windings != nil, Rating: e.RatingA}
			if made.Transformer {
				made.Rating = e.Windings[0].KVA
			}
			all = append(all, made)
		}
	}
	return all
}

// reading is one solved state of the feeder, by either method.
type reading struct {
	solved             bool
	lossesKW, sourceKW float64
	pu                 []float64 // by gauge
	loading            []float64 // by element
}

func (r *reading) copy(from *reading) {
	*r = reading{from.solved, from.lossesKW, from.sourceKW, append(r.pu[:0], from.pu...), append(r.loading[:0], from.loading...)}
}

// flows solves the hours of a day, with whatever the providers are said to feed in.
type flows struct {
	day      *Day
	feeder   *feeder.Feeder
	circuit  *circuit.Circuit
	gaugeBus []int // the feeder's bus at which each voltage is read
	elements []Element
	last     reading

	// The balanced method.
	kw, kvar []float64
	flow     feeder.Flow

	// The three-phase method. The draws are the providers', the other loads' and then the consumers'.
	solver       *circuit.Solver
	circuitBus   []int // by the feeder's bus
	draws        []circuit.Draw
	loadBuses    []int // the feeder's bus of each other load's draw
	consumerDraw []int
}

func (f *flows) reset(d *Day) {
	f.day = d
	if p := d.PowerFlow; f.feeder != d.Feeder || f.circuit != p.Circuit {
		f.feeder, f.circuit, f.elements = d.Feeder, p.Circuit, d.Elements()
		f.findGauges()
	}
	if f.circuit != nil {
		f.listDraws()
	}
}

func (f *flows) findGauges() {
	f.gaugeBus = nil
	if f.circuit == nil {
		for bus := range f.feeder.Buses() {
			f.gaugeBus = append(f.gaugeBus, bus)
		}
		return
	}
	f.solver, f.circuitBus = f.circuit.NewSolver(), nil
	feederBus := slices.Repeat([]int{-1}, len(f.circuit.Buses))
	for bus, name := range f.feeder.Buses() {
		at, _ := f.circuit.Bus(name)
		f.circuitBus, feederBus[at] = append(f.circuitBus, at), bus
	}
	for _, g := range f.circuit.Gauges() {
		f.gaugeBus = append(f.gaugeBus, feederBus[g.Bus])
	}
}

// listDraws makes one draw of all the consumers who share a bus and a phase.
func (f *flows) listDraws() {
	d, p := f.day, f.day.PowerFlow
	f.draws, f.loadBuses, f.consumerDraw = f.draws[:0], f.loadBuses[:0], f.consumerDraw[:0]
	for j := range d.Providers {
		f.draws = append(f.draws, circuit.Draw{Bus: f.circuitBus[d.Providers[j].Bus]})
		if j < len(p.ProviderPhases) {
			f.draws[j].Phases = p.ProviderPhases[j]
		}
	}
	for bus := range p.LoadKW {
		if p.LoadKW[bus] != 0 || p.LoadKVAr[bus] != 0 {
			f.draws, f.loadBuses = append(f.draws, circuit.Draw{Bus: f.circuitBus[bus]}), append(f.loadBuses, bus)
		}
	}
	shared := map[[2]int]int{}
	for i, c := range d.Consumers {
		draw, place := circuit.Draw{Bus: f.circuitBus[c.Bus]}, [2]int{c.Bus, 0}
		if i < len(p.ConsumerPhases) && p.ConsumerPhases[i] > 0 {
			draw.Phases, place[1] = p.ConsumerPhases[i:i+1], p.ConsumerPhases[i]
		}
		if _, known := shared[place]; !known {
			shared[place], f.draws = len(f.draws), append(f.draws, draw)
		}
		f.consumerDraw = append(f.consumerDraw, shared[place])
	}
}

// gaugeName says where a voltage is read, as "bus 712" or "bus 83, phase 2".
func (f *flows) gaugeName(i int) string {
	if f.circuit == nil {
		return "bus " + f.feeder.Buses()[i]
	}
	g := f.circuit.Gauges()[i]
	name := f.circuit.Buses[g.Bus].Name
	switch {
	case f.circuit.Balanced:
		return "bus " + name
	case g.Other != 0:
		return fmt.Sprintf("bus %s phases %d-%d", name, g.Phase, g.Other)
	}
	return fmt.Sprintf("bus %s phase %d", name, g.Phase)
}

// solve runs an hour in which each provider draws netKW, which is negative
// where it feeds in. The reading is valid until the next call.
func (f *flows) solve(hour int, netKW []float64) *reading {
	if f.circuit != nil {
		f.solveCircuit(hour, netKW)
	} else {
		f.solveBalanced(hour, netKW)
	}
	return &f.last
}

func (f *flows) solveBalanced(hour int, netKW []float64) {
	d, p := f.day, f.day.PowerFlow
	buses := len(d.Feeder.Buses())
	f.kw, f.kvar = zeroed(f.kw, buses), zeroed(f.kvar, buses)
	for bus := range p.LoadKW {
		f.kw[bus], f.kvar[bus] = p.LoadKW[bus]*p.LoadProfile[hour], p.LoadKVAr[bus]*p.LoadProfile[hour]
	}
	for bus := range p.GenerationKW {
		f.kw[bus] -= p.GenerationKW[bus] * p.GenerationProfile[hour]
		f.kvar[bus] -= p.GenerationKVAr[bus] * p.GenerationProfile[hour]
	}
	kvarPerKW := math.Tan(math.Acos(p.PowerFactor))
	for i := range d.Consumers {
		c := &d.Consumers[i]
		kw := c.Demand[hour] * d.DemandScale
		f.kw[c.Bus] += kw
		f.kvar[c.Bus] += kw * kvarPerKW
	}
	for j, kw := range netKW {
		f.kw[d.Providers[j].Bus] += kw
	}
	d.Feeder.PowerFlow(&f.flow, p.NominalKV, p.SourcePU, f.kw, f.kvar)
	f.last = reading{f.flow.Solved, f.flow.LossesKW, f.flow.SourceKW, f.flow.VoltagePU, f.last.loading[:0]}
	for i, l := range d.Feeder.Lines() {
		if l.RatingA > 0 {
			f.last.loading = append(f.last.loading, f.flow.CurrentA[i]/l.RatingA)
		}
	}
}

func (f *flows) solveCircuit(hour int, netKW []float64) {
	d, p := f.day, f.day.PowerFlow
	for i := range f.draws {
		f.draws[i].KW, f.draws[i].KVAr = 0, 0
	}
	for j, kw := range netKW {
		f.draws[j].KW = kw
	}
	state := circuit.State{SourcePU: p.SourcePU, Draws: f.draws}
	if p.LoadProfile != nil {
		state.Load = p.CircuitLoads * p.LoadProfile[hour]
	}
	if p.GenerationProfile != nil {
		state.Generation = p.GenerationProfile[hour]
	}
	for i, bus := range f.loadBuses {
		draw := &f.draws[len(d.Providers)+i]
		draw.KW, draw.KVAr = p.LoadKW[bus]*p.LoadProfile[hour], p.LoadKVAr[bus]*p.LoadProfile[hour]
	}
	kvarPerKW := math.Tan(math.Acos(p.PowerFactor))
	for i, at := range f.consumerDraw {
		kw := d.Consumers[i].Demand[hour] * d.DemandScale
		f.draws[at].KW += kw
		f.draws[at].KVAr += kw * kvarPerKW
	}
	flow := f.solver.Solve(&state)
	f.last = reading{flow.Solved, flow.LossesKW, flow.SourceKW, flow.VoltagePU, flow.Loading}
}
