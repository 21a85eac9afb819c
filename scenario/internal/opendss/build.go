package opendss

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"

	"cdasweep/model/feeder/circuit"
)

// builder turns an inventory into a circuit. It changes nothing in the inventory.
type builder struct {
	*inventory
	circuit.Description
	circuit *circuit.Circuit // of the description, before its buses have their bases
	hertz   float64

	buses     map[string]int // by key
	nodes     map[nodeKey]int
	held      map[terminalOf]uint64 // conductors that a switch holds open, as in element.open
	constants map[constantsKey]constants
	heads     []head             // by source
	origins   []*origin          // by element of the description
	made      map[*element][]int // the elements of the description that each became
	devices   []connected

	inverterKW      float64
	notes, warnings notebook
	problems        []error
}

type nodeKey struct {
	bus    string
	number int
}

type terminalOf struct {
	*element
	terminal int
}

// head is where a source feeds in.
type head struct {
	*element
	end terminal
	kv  float64
}

// origin is what an element of the description came from.
type origin struct {
	*element
	ohms complex128 // a line's positive-sequence impedance
}

// build makes the network first, then drops what no source reaches, and then connects loads and controls.
func (c *inventory) build() *builder {
	b := &builder{
		inventory: c, hertz: c.frequency(), buses: map[string]int{}, nodes: map[nodeKey]int{},
		held: map[terminalOf]uint64{}, constants: map[constantsKey]constants{},
	}
	b.Nodes = []circuit.Node{circuit.Ground: {}}
	b.applySwitches()
	b.each(b.addNetworkElement)
	if len(b.problems) == 0 && len(b.Sources) == 0 {
		b.fail(c.byName["vsource.source"], "is disabled, so nothing feeds the circuit: enable it")
	}
	if len(b.problems) > 0 {
		return b
	}
	reach := b.prune()
	b.each(b.addConnected)
	b.connectDevices(reach)
	b.each(b.addControl)
	if len(b.problems) == 0 {
		b.circuit = b.factor(&b.Description)
	}
	return b
}

func (b *builder) each(add func(form)) {
	for _, e := range b.elements {
		if e.disabled {
			b.notes.add("disabled", e.String())
		} else if e.device != nil {
			add(b.form(e, &b.problems))
		}
	}
}

func (b *builder) addNetworkElement(f form) {
	if f.ends[0].bus == "" && among(" line capacitor reactor fault ", f.class) || f.class == "line" && f.ends[1].bus == "" {
		f.fail("lacks a bus: give bus1 and bus2")
		return
	}
	switch f.class {
	case "vsource":
		b.addSource(f)
	case "line":
		b.addLine(f.element, f.device.(*line))
	case "transformer", "autotrans":
		b.addTransformer(f.element, f.device.(*transformer))
	case "capacitor":
		b.addCapacitor(f)
	case "reactor":
		b.addReactor(f)
	case "fault":
		b.addFault(f)
	}
}

func (b *builder) addConnected(f form) {
	switch f.class {
	case "load":
		b.addLoad(f, f.device.(*load))
	case "generator":
		b.addGenerator(f)
	case "pvsystem":
		b.addPV(f)
	case "storage":
		b.addStorage(f)
	}
}

func (b *builder) addControl(f form) {
	switch {
	case f.class == "regcontrol" && !b.controlsOff:
		b.addRegulator(f)
	case f.class == "capcontrol" && !b.controlsOff:
		b.addSwitcher(f)
	default:
		b.addUnmodelled(f)
	}
}

func (b *builder) factor(d *circuit.Description) *circuit.Circuit {
	c, err := circuit.New(d)
	if err != nil {
		b.problems = append(b.problems, b.heads[0].at.errorf("%w", err))
	}
	return c
}

func (b *builder) fail(e *element, format string, args ...any) {
	b.problems = append(b.problems, e.at.errorf("%s %w", e, fmt.Errorf(format, args...)))
}

// node returns the index of a bus's node, adding it if it is new.
func (b *builder) node(t terminal, number int) int {
	key := nodeKey{t.key(), number}
	if _, known := b.nodes[key]; !known && number != 0 {
		if _, known := b.buses[t.key()]; !known {
			b.buses[t.key()] = len(b.Buses)
			b.Buses = append(b.Buses, circuit.Bus{Name: t.bus, BaseKV: 1})
		}
		b.nodes[key] = len(b.Nodes)
		b.Nodes = append(b.Nodes, circuit.Node{Bus: b.buses[t.key()], Number: number})
	}
	return b.nodes[key]
}

func (b *builder) isOpen(e *element, terminal, phase int) bool {
	return (e.open[terminal]|b.held[terminalOf{e, terminal}])&(2<<phase) != 0
}

// connect returns the nodes of a terminal's conductors. An open phase ends at a node of its own.
func (b *builder) connect(e *element, index int, t terminal, conductors, phases int) []int {
	nodes := make([]int, conductors)
	for i := range nodes {
		if nodes[i] = b.node(t, t.node(i, phases)); i < phases && b.isOpen(e, index, i) {
			b.notes.add("open", e.String())
			nodes[i] = len(b.Nodes)
			b.Nodes = append(b.Nodes, circuit.Node{Bus: len(b.Buses), Number: 1})
			b.Buses = append(b.Buses, circuit.Bus{})
		}
	}
	return nodes
}

func (b *builder) add(e *element, made circuit.Element) *origin {
	b.Elements, b.origins = append(b.Elements, made), append(b.origins, &origin{element: e})
	return b.origins[len(b.origins)-1]
}

// addBranch adds the admittances y between two terminals, and shunt, if it is not nil, at both.
func (b *builder) addBranch(e *element, ends [2]terminal, y, shunt circuit.Matrix, made circuit.Element) *origin {
	n := y.Size()
	made.Name, made.Nodes = e.String(), slices.Concat(b.connect(e, 0, ends[0], n, n), b.connect(e, 1, ends[1], n, n))
	// A reactor from a neutral to ground grounds it. A capacitor bank does not.
	made.Series = e.class != "capacitor" || ends[0].key() != ends[1].key() && slices.Max(made.Nodes[n:]) != circuit.Ground
	made.Y = circuit.NewMatrix(2*n, func(i, j int) complex128 {
		switch {
		case i/n != j/n:
			return -y.At(i%n, j%n)
		case shunt != nil:
			return y.At(i%n, j%n) + shunt.At(i%n, j%n)
		}
		return y.At(i%n, j%n)
	})
	return b.add(e, made)
}

// groundNeutral ties the star point of a transformer or load to ground through an impedance.
func (b *builder) groundNeutral(e *element, node int, ohms complex128) {
	if y := 1 / cmp.Or(ohms, 1e-6); node != circuit.Ground {
		b.add(&element{class: "neutral", name: e.String(), at: e.at},
			circuit.Element{Name: e.String(), Nodes: []int{node, circuit.Ground}, Y: circuit.Matrix{y, -y, -y, y}, Series: true})
	}
}

// admittance inverts an element's impedances.
func (b *builder) admittance(e *element, z circuit.Matrix) (circuit.Matrix, bool) {
	if !slices.ContainsFunc(z, func(ohms complex128) bool { return !(cmplx.Abs(ohms) < leastOhms) }) {
		z = diagonal(z.Size(), func(int) complex128 { return leastOhms })
	}
	y, ok := z.Inverse()
	if !ok {
		b.fail(e, "has an impedance matrix without an inverse: check its values, and that the zero sequence is not 0")
	}
	return y, ok
}
