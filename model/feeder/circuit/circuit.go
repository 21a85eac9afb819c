package circuit

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"cdasweep/model/feeder/internal/sparse"
)

// leak ties each node of a section without ground to it, in siemens, so that its voltages are defined.
const leak = -1e-8i

// Circuit is a factored network. It is safe for concurrent use, and the slices
// that its methods return must not be changed.
type Circuit struct {
	// ID is a hash of the description. It stands for the circuit in the digest of a day.
	ID string

	*factored `digest:"-"`
}

// factored numbers nodes in their order of elimination, with ground last.
type factored struct {
	*Description
	place []int32 // by node of the description
	parts []part  // by element
	ports []port  // by load
	feeds []feed  // by source

	// matrix is eliminated but for the moving nodes. The elements that controls
	// change and the anchors are added to those, and only those are factored again.
	matrix     *sparse.Matrix
	moving     []int32
	controlled []int   // elements
	anchors    []int   // loads without which a node would float, so that the matrix must hold them
	watched    []int32 // nodes whose voltage each iteration needs

	noLoad []complex128 // the voltages with nothing drawn
	drop   []complex128 // about how the description's loads change them
	layout
}

// part is an element as it stands.
type part struct {
	nodes []int32
	y     Matrix
	taps  []float64 // by winding
	off   bool
}

// port is a load between two nodes.
type port struct {
	from, to   int32
	y          complex128 // at the rated voltage
	perVolt2   float64    // 1 over the square of that voltage
	generation bool
	*Response
}

// feed is a source as a current beside an admittance.
type feed struct {
	from, to    []int32
	y           Matrix
	volts, amps []complex128 // at 1 per unit, open and shorted
}

// New factors a network. The description must not be changed afterwards.
func New(d *Description) (*Circuit, error) {
	text, err := json.Marshal(d)
	if err != nil || len(d.Sources) == 0 {
		return nil, errors.New("the circuit needs a source, and finite values throughout")
	}
	c := &Circuit{ID: fmt.Sprintf("%x", sha256.Sum256(text)), factored: &factored{Description: d}}
	sections := d.sections()
	c.findMovingParts(sections)
	c.numberNodes()
	if node := c.assemble(sections); node >= 0 {
		return nil, c.singularAt(node)
	}
	c.noLoad, c.drop = make([]complex128, len(d.Nodes)), make([]complex128, len(d.Nodes))
	s := c.NewSolver()
	s.reset(&State{Load: 1, Generation: 1})
	if node := s.factor(); node >= 0 {
		return nil, c.singularAt(node)
	}
	s.solveLinear()
	s.matrix.Back(s.v, s.x, s.rest)
	c.noLoad = slices.Clone(s.v)
	c.survey(sections)
	if s.reset(&State{Load: 1}); s.iterate(roughTolerance) {
		s.matrix.Back(s.v, s.x, s.rest)
		for node, v := range s.v {
			c.drop[node] = v - c.noLoad[node]
		}
	}
	return c, nil
}

func (c *factored) singularAt(place int32) error {
	node := c.Nodes[slices.Index(c.place, place)]
	return fmt.Errorf("the voltage at node %d of bus %s is not defined: check the impedances and connections there", node.Number, c.Buses[node.Bus].Name)
}

// sections gives each node the least node that conductors and coils join it
// to. A section that has a ground is therefore numbered Ground.
func (d *Description) sections() []int {
	leader := make([]int, len(d.Nodes))
	for i := range leader {
		leader[i] = i
	}
	find := func(i int) int {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	join := func(a, b int) {
		a, b = find(a), find(b)
		leader[max(a, b)] = min(a, b)
	}
	for _, s := range d.Sources {
		for i := range s.From {
			join(s.From[i], s.To[i])
		}
	}
	for _, e := range d.Elements {
		for i := 0; e.Series && i < len(e.Nodes)/2; i++ {
			join(e.Nodes[i], e.Nodes[len(e.Nodes)/2+i])
		}
		for _, w := range e.Windings {
			for _, coil := range w.Coils {
				join(e.Nodes[coil[0]], e.Nodes[coil[1]])
			}
		}
	}
	for i := range leader {
		leader[i] = find(i)
	}
	return leader
}

func (c *factored) findMovingParts(sections []int) {
	for _, r := range c.Regulators {
		c.controlled = append(c.controlled, r.Element)
	}
	for _, s := range c.Switchers {
		c.controlled = append(c.controlled, s.Steps...)
	}
	slices.Sort(c.controlled)
	c.controlled = slices.Compact(c.controlled)
	for i, l := range c.Loads {
		if sections[l.From] != sections[l.To] {
			c.anchors = append(c.anchors, i)
		}
	}
}

// groups lists the sets of nodes that the matrix couples.
func (c *factored) groups() [][]int {
	var groups [][]int
	for _, s := range c.Sources {
		groups = append(groups, slices.Concat(s.From, s.To))
	}
	for _, e := range c.Elements {
		groups = append(groups, e.Nodes)
	}
	for _, i := range c.anchors {
		groups = append(groups, []int{c.Loads[i].From, c.Loads[i].To})
	}
	return groups
}

// numberNodes eliminates the buses without loads first, so that the iteration
// can leave them out, and those with controls last, so that a move costs little.
func (c *factored) numberNodes() {
	lateness := make([]int, len(c.Buses))
	delay := func(level int, nodes ...int) {
		for _, node := range nodes {
			if node != Ground {
				lateness[c.Nodes[node].Bus] = level
			}
		}
	}
	for _, l := range c.Loads {
		delay(1, l.From, l.To)
	}
	for _, s := range c.Sources {
		delay(1, s.From...)
	}
	for _, e := range c.controlled {
		delay(2, c.Elements[e].Nodes...)
	}
	var groups [][]int
	for _, nodes := range c.groups() {
		var buses []int
		for _, node := range nodes {
			if node != Ground {
				buses = append(buses, c.Nodes[node].Bus)
			}
		}
		groups = append(groups, slices.Compact(buses))
	}
	c.nodesAt = make([][]int, len(c.Buses))
	for i, node := range c.Nodes[1:] {
		c.nodesAt[node.Bus] = append(c.nodesAt[node.Bus], i+1)
	}
	c.place = make([]int32, len(c.Nodes))
	for _, bus := range sparse.Order(groups, lateness) {
		slices.SortFunc(c.nodesAt[bus], func(a, b int) int { return c.Nodes[a].Number - c.Nodes[b].Number })
		for _, node := range c.nodesAt[bus] {
			c.place[node] = c.place[Ground]
			c.place[Ground]++
		}
	}
}

func (c *factored) places(nodes ...int) []int32 {
	places := make([]int32, len(nodes))
	for i, node := range nodes {
		places[i] = c.place[node]
	}
	return places
}
