package circuit

import (
	"math"
	"slices"
	"strings"
)

// A node is a phase, and not a neutral, if with no load it has this many volts
// and this share of the highest voltage at its bus.
const (
	leastPhaseVolts = 30
	leastPhaseShare = 0.2
)

// Gauge is a place where the voltage is read: each phase to ground or, in a
// section that has no ground, each phase to the next.
type Gauge struct {
	Bus, Phase int
	Other      int // the next phase; 0 for ground
}

// layout is where a circuit is measured, and where more can be connected.
type layout struct {
	named   map[string]int // buses, by their names in lower case
	nodesAt [][]int        // by bus, in the order of their numbers
	gauges  []Gauge
	meters  []meter    // by gauge
	outlets [][]outlet // by bus, in the order of its phases
	rated   []int      // elements
}

type meter struct {
	from, to int32
	perVolt  float64
}

// outlet is where a Draw connects to one phase.
type outlet struct {
	phase, back int // the nodes' numbers at their bus
	from, to    int32
}

func (c *factored) survey(sections []int) {
	c.outlets, c.named = make([][]outlet, len(c.Buses)), map[string]int{}
	for bus := range c.Buses {
		if c.Buses[bus].Name != "" {
			c.named[strings.ToLower(c.Buses[bus].Name)] = bus
			c.surveyBus(bus, sections)
		}
	}
	for i, e := range c.Elements {
		if e.RatingA > 0 || e.Windings != nil {
			c.rated = append(c.rated, i)
		}
	}
}

func (c *factored) surveyBus(bus int, sections []int) {
	volts := func(node int) float64 { return abs(c.noLoad[c.place[node]]) }
	least := float64(leastPhaseVolts)
	for _, node := range c.nodesAt[bus] {
		least = max(least, leastPhaseShare*volts(node))
	}
	var phases []int
	neutral := Ground
	for _, node := range c.nodesAt[bus] {
		switch {
		case volts(node) >= least && !c.Nodes[node].Dead:
			phases = append(phases, node)
		case volts(node) < least && sections[node] == Ground:
			neutral = node
		}
	}
	floats := len(phases) > 1 && slices.ContainsFunc(phases, func(node int) bool { return sections[node] != Ground })
	for i, node := range phases {
		other, back, base := Ground, neutral, 1000*c.Buses[bus].BaseKV/math.Sqrt(3)
		if floats {
			other = phases[(i+1)%len(phases)]
			back, base = other, 1000*c.Buses[bus].BaseKV
		}
		c.gauges = append(c.gauges, Gauge{bus, c.Nodes[node].Number, c.Nodes[other].Number})
		c.meters = append(c.meters, meter{c.place[node], c.place[other], 1 / base})
		c.outlets[bus] = append(c.outlets[bus], outlet{c.Nodes[node].Number, c.Nodes[back].Number, c.place[node], c.place[back]})
	}
}

// Gauges lists where [Flow.VoltagePU] is read, bus by bus.
func (c *Circuit) Gauges() []Gauge { return c.gauges }

// Rated lists the elements of [Flow.Loading]: the transformers, and whatever else has a rating.
func (c *Circuit) Rated() []int { return c.rated }

// Bus returns the number of the named bus, whatever its case.
func (c *Circuit) Bus(name string) (int, bool) {
	bus, ok := c.named[strings.ToLower(name)]
	return bus, ok
}

// Return gives the node through which a Draw on a phase of a bus flows back:
// Ground, a neutral, or in a section without ground the next phase.
func (c *Circuit) Return(bus, phase int) int {
	for _, o := range c.outlets[bus] {
		if o.phase == phase {
			return o.back
		}
	}
	return Ground
}

// Phases returns the numbers of a bus's live phases.
func (c *Circuit) Phases(bus int) []int {
	var phases []int
	for _, o := range c.outlets[bus] {
		phases = append(phases, o.phase)
	}
	return phases
}

// NoLoadVolts returns the voltage between two nodes with nothing drawn, and the taps as described.
func (c *Circuit) NoLoadVolts(from, to int) float64 {
	return abs(c.noLoad[c.place[from]] - c.noLoad[c.place[to]])
}

// NoLoadPU returns what a gauge reads in that state.
func (c *Circuit) NoLoadPU(gauge int) float64 { return c.meters[gauge].read(c.noLoad) }

func (m meter) read(v []complex128) float64 { return abs(v[m.from]-v[m.to]) * m.perVolt }

// loading returns an element's highest current as a share of its rating or,
// for a transformer, the highest power of a coil as a share of that coil's.
func (p *part) loading(e *Element, v []complex128) float64 {
	highest := 0.0
	if e.Windings == nil {
		for i := range p.nodes {
			if amps2 := absSquared(p.y.rowTimes(i, p.nodes, v)); amps2 > highest {
				highest = amps2
			}
		}
		return math.Sqrt(highest) / e.RatingA
	}
	var room [4]complex128
	for phase := range e.Windings[0].Coils {
		perUnit := room[:0]
		for i := range e.Windings {
			w := &e.Windings[i]
			perUnit = append(perUnit, scaled(p.across(w.Coils[phase], v), 1/(w.Volts*p.taps[i])))
		}
		for i := range e.Windings {
			var current complex128
			for j, u := range perUnit {
				current += e.Coupling[i*len(perUnit)+j] * u
			}
			ratedVA := 1000 * e.Windings[i].KVA / float64(len(e.Windings[i].Coils))
			highest = max(highest, absSquared(perUnit[i])*absSquared(current)/(ratedVA*ratedVA))
		}
	}
	return math.Sqrt(highest)
}

func (p *part) across(coil [2]int, v []complex128) complex128 {
	return v[p.nodes[coil[0]]] - v[p.nodes[coil[1]]]
}
