package circuit

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"cdasweep/model/feeder/internal/sparse"
)

const (
	// tolerance is the error left in any load's voltage, as a share of it, at which the iteration stops.
	tolerance = 1e-6
	// roughTolerance is enough to tell how the controls should move.
	roughTolerance = 1e-4
	// leastRatio is the most by which the iteration is trusted to shrink its changes.
	leastRatio = 0.1
	// maxIterations is reached only near the load at which the voltage collapses.
	maxIterations = 300
	// maxMoves is reached only by controls that hunt.
	maxMoves = 100
)

// State is what a circuit carries at one moment.
type State struct {
	Load, Generation float64 // multiply the description's loads and its generators
	SourcePU         float64 // of the first source; 0 keeps the description's
	Draws            []Draw
}

// Draw is constant power at a bus, beside the description's loads. Negative values inject.
type Draw struct {
	Bus      int
	Phases   []int // share it equally; nil for all those of the bus
	KW, KVAr float64
}

// Flow is a steady state.
type Flow struct {
	// Solved is false if the voltages did not converge, the controls did not
	// come to rest, or a Draw found none of its phases. Nothing else is then set.
	Solved    bool
	VoltagePU []float64 // by gauge
	Loading   []float64 // by rated element, as a share of the rating
	LossesKW  float64
	SourceKW  float64 // negative is reverse flow
}

// Solver solves one state of a circuit after another. Each starts from the
// described taps and switches, so a result does not depend on the ones before.
// It serves one goroutine at a time.
type Solver struct {
	c      *factored
	parts  []part
	matrix *sparse.Matrix
	state  State

	stale    bool       // the moving nodes must be factored again
	anchored [2]float64 // the Load and Generation that the matrix holds the anchors at

	draws       []draw
	drawn       []int32 // the nodes of the draws that active was found for
	active      []int32 // the nodes that the iteration solves for
	rest        []int32
	v, x        []complex128 // by node: voltages, and injected currents
	volts, amps []complex128 // by port and then by draw, at the last injection
	moves       []move
	flow        Flow
}

type draw struct {
	from, to int32
	power    complex128 // the conjugate, in VA
}

// NewSolver returns a solver, whose memory is linear in the nodes.
func (c *Circuit) NewSolver() *Solver {
	s := &Solver{c: c.factored, parts: c.parts, matrix: c.matrix, stale: true}
	s.v, s.x = make([]complex128, len(c.Nodes)), make([]complex128, len(c.Nodes))
	if c.moving != nil {
		s.parts, s.matrix = slices.Clone(c.parts), c.matrix.Clone()
	}
	for _, e := range c.controlled {
		s.parts[e].y, s.parts[e].taps = slices.Clone(s.parts[e].y), slices.Clone(s.parts[e].taps)
	}
	s.flow = Flow{VoltagePU: make([]float64, len(c.gauges)), Loading: make([]float64, len(c.rated))}
	return s
}

// Solve finds the steady state. The result is valid until the next call.
func (s *Solver) Solve(state *State) *Flow {
	s.flow.Solved = s.reset(state) && s.settle()
	if s.flow.Solved {
		s.matrix.Back(s.v, s.x, s.rest)
		s.measure()
	}
	return &s.flow
}

// Volts returns a node's voltage in the last Flow.
func (s *Solver) Volts(node int) complex128 { return s.v[s.c.place[node]] }

// Position returns where the controls left an element in the last Flow: its
// taps by winding, and whether it is switched off.
func (s *Solver) Position(element int) (taps []float64, off bool) {
	return slices.Clone(s.parts[element].taps), s.parts[element].off
}

// reset puts the controls back, and guesses the voltages from the load alone. It tells whether every draw found a phase.
func (s *Solver) reset(state *State) bool {
	c := s.c
	s.state = *state
	for _, e := range c.controlled {
		if p, described := &s.parts[e], &c.parts[e]; p.off != described.off || !slices.Equal(p.taps, described.taps) {
			copy(p.taps, described.taps)
			copy(p.y, described.y)
			p.off, s.stale = described.off, true
		}
	}
	if scales := [2]float64{state.Load, state.Generation}; c.anchors != nil && scales != s.anchored {
		s.anchored, s.stale = scales, true
	}
	if !s.connect(state.Draws) {
		return false
	}
	for _, node := range s.active {
		s.v[node] = c.noLoad[node] + scaled(c.drop[node], min(max(state.Load, 0), 1))
	}
	return true
}

// connect spreads the draws over their phases, and finds the nodes that the iteration must cover.
func (s *Solver) connect(draws []Draw) bool {
	s.draws = s.draws[:0]
	for _, d := range draws {
		first := len(s.draws)
		for _, o := range s.c.outlets[d.Bus] {
			if d.Phases == nil || slices.Contains(d.Phases, o.phase) {
				s.draws = append(s.draws, draw{from: o.from, to: o.to})
			}
		}
		added := s.draws[first:]
		if len(added) == 0 && (d.KW != 0 || d.KVAr != 0) {
			return false
		}
		for i := range added {
			added[i].power = scaled(complex(d.KW, -d.KVAr), 1000/float64(len(added)))
		}
	}
	same := s.active != nil && len(s.drawn) == 2*len(s.draws)
	for i := 0; same && i < len(s.draws); i++ {
		same = s.drawn[2*i] == s.draws[i].from && s.drawn[2*i+1] == s.draws[i].to
	}
	if !same {
		s.drawn = s.drawn[:0]
		for _, d := range s.draws {
			s.drawn = append(s.drawn, d.from, d.to)
		}
		s.active, s.rest = s.matrix.Reach(slices.Concat(s.c.watched, s.drawn))
		n := len(s.c.ports) + len(s.draws)
		s.volts, s.amps = make([]complex128, n), make([]complex128, n)
	}
	return true
}

// settle solves the network and lets the controls act, until none wants to.
func (s *Solver) settle() bool {
	if s.c.controlled == nil {
		return s.iterate(tolerance)
	}
	for range maxMoves {
		if !s.iterate(roughTolerance) {
			return false
		}
		if s.control() {
			continue
		}
		if !s.iterate(tolerance) {
			return false
		}
		if !s.control() {
			return true
		}
	}
	return false
}

// factor brings the moving nodes up to date. It returns a node at which the matrix is singular, or -1.
func (s *Solver) factor() int32 {
	if !s.stale {
		return -1
	}
	s.matrix.Restore(s.c.matrix, s.c.moving)
	for _, e := range s.c.controlled {
		s.parts[e].addTo(s.matrix)
	}
	for _, i := range s.c.anchors {
		p := &s.c.ports[i]
		couple(s.matrix.Add, p.from, p.to, p.from, p.to, scaled(p.y, s.scale(p)))
	}
	singular := s.matrix.Eliminate(s.c.moving)
	s.stale = singular >= 0
	return singular
}

func (s *Solver) scale(p *port) float64 {
	if p.generation {
		return s.state.Generation
	}
	return s.state.Load
}

// iterate repeats injection and solution until the loads' voltages stand still.
func (s *Solver) iterate(within float64) bool {
	if s.factor() >= 0 {
		return false
	}
	before := 0.0
	for range maxIterations {
		s.inject()
		s.solveLinear()
		// Changes that shrink by a ratio add up to change·ratio/(1 − ratio) more.
		change := s.change()
		ratio := max(change/before, leastRatio)
		if change <= within*leastRatio || ratio < 1 && change*ratio <= within*(1-ratio) {
			return true
		}
		if before = change; math.IsNaN(change) {
			return false
		}
	}
	return false
}

// inject enters the current that each load takes at the present voltages.
func (s *Solver) inject() {
	for i := range s.c.ports {
		p := &s.c.ports[i]
		v := s.v[p.from] - s.v[p.to]
		g, b := p.admittance(absSquared(v) * p.perVolt2)
		current := scaled(complex(real(p.y)*g, imag(p.y)*b)*v, s.scale(p))
		s.volts[i], s.amps[i] = v, current
		s.x[p.from] -= current
		s.x[p.to] += current
	}
	for _, i := range s.c.anchors { // the matrix already draws this much
		p := &s.c.ports[i]
		current := scaled(p.y*s.volts[i], s.scale(p))
		s.x[p.from] += current
		s.x[p.to] -= current
	}
	for i, d := range s.draws {
		v := s.v[d.from] - s.v[d.to]
		current := scaled(d.power*v, 1/absSquared(v))
		s.volts[len(s.c.ports)+i], s.amps[len(s.c.ports)+i] = v, current
		s.x[d.from] -= current
		s.x[d.to] += current
	}
}

// solveLinear adds the sources to the injected currents, and finds the voltages at the active nodes.
func (s *Solver) solveLinear() {
	for k := range s.c.feeds {
		f, pu := &s.c.feeds[k], s.sourcePU(k)
		for i, amps := range f.amps {
			s.x[f.from[i]] += scaled(amps, pu)
			s.x[f.to[i]] -= scaled(amps, pu)
		}
	}
	s.matrix.Forward(s.x, s.active)
	s.matrix.Back(s.v, s.x, s.active)
}

func (s *Solver) sourcePU(source int) float64 {
	if source > 0 {
		return s.c.Sources[source].PU
	}
	return cmp.Or(s.state.SourcePU, s.c.Sources[0].PU)
}

// change returns how far any load's voltage has moved since its current was found, as a share of it.
func (s *Solver) change() float64 {
	most := 0.0
	compare := func(was complex128, from, to int32) {
		if moved, size := absSquared(s.v[from]-s.v[to]-was), absSquared(was); !(moved <= most*size) && !math.IsNaN(most) {
			most = moved / size
		}
	}
	for i := range s.c.ports {
		compare(s.volts[i], s.c.ports[i].from, s.c.ports[i].to)
	}
	for i, d := range s.draws {
		compare(s.volts[len(s.c.ports)+i], d.from, d.to)
	}
	return math.Sqrt(most)
}

// measure fills the flow. The losses are what the sources give and the loads do not take.
func (s *Solver) measure() {
	c, flow := s.c, &s.flow
	for i, m := range c.meters {
		flow.VoltagePU[i] = m.read(s.v)
	}
	for i, e := range c.rated {
		flow.Loading[i] = s.parts[e].loading(&c.Elements[e], s.v)
	}
	var given, taken float64
	for k, f := range c.feeds {
		for i := range f.from {
			var current complex128
			for j, volts := range f.volts {
				current += f.y[i*len(f.volts)+j] * (scaled(volts, s.sourcePU(k)) - s.v[f.from[j]] + s.v[f.to[j]])
			}
			given += real((s.v[f.from[i]] - s.v[f.to[i]]) * cmplx.Conj(current))
		}
	}
	for i := range c.ports {
		p := &c.ports[i]
		taken += real((s.v[p.from] - s.v[p.to]) * cmplx.Conj(s.amps[i]))
	}
	for i, d := range s.draws {
		taken += real((s.v[d.from] - s.v[d.to]) * cmplx.Conj(s.amps[len(c.ports)+i]))
	}
	flow.SourceKW, flow.LossesKW = given/1000, max(given-taken, 0)/1000
	flow.Solved = !math.IsNaN(given - taken)
}
