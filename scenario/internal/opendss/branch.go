package opendss

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
)

// regulatorBand is how near 1 a transformer's ratio must be for it to count as a regulator.
const regulatorBand = 0.02

type branchKind int

const (
	conductor branchKind = iota
	step                 // a transformer between voltage levels
	link                 // a regulator, series reactor or series capacitor: its buses become one
)

// branch is a connection between two buses, as one element makes it.
type branch struct {
	element *element
	kind    branchKind
	ends    [2]terminal
	ohms    complex128 // at the voltage of the first end
	ratingA float64
	ratio   float64 // the second end's voltage over the first's
	open    bool
}

// branches lists the connections of the circuit, open ones included.
func (c *circuit) branches() (all []branch, problems []error) {
	c.applySwitchControls()
	for _, e := range c.elements {
		made, err := c.branchesOf(e)
		if err != nil && !e.disabled {
			problems = append(problems, e.at.errorf("%s %w", e, err))
		}
		for _, b := range made {
			if b.open = b.open || e.disabled; b.open {
				c.notes.add("left out as open or disabled", e.String())
			}
			b.element = e
			all = append(all, b)
		}
	}
	return all, problems
}

func (c *circuit) applySwitchControls() {
	for _, e := range c.elements {
		if control, ok := e.device.(*switchControl); ok && !e.disabled {
			if switched := c.byName[control.switched]; switched != nil && startsWith(cmp.Or(control.state, control.normal), "o") {
				switched.open[0] = ^uint64(0)
			}
		}
	}
}

func (c *circuit) branchesOf(e *element) ([]branch, error) {
	switch d := e.device.(type) {
	case *line:
		return c.lineBranch(e, d)
	case *transformer:
		if e.class != "xfmrcode" {
			return transformerBranches(e, d)
		}
	case plain:
		if e.ends[0].bus != "" && e.ends[1].bus != "" && e.ends[0].key() != e.ends[1].key() {
			return []branch{{kind: link, ends: e.ends, ratio: 1, open: e.isOpen(3)}}, nil
		}
		c.notes.add("ignored shunt elements", e.String())
	case *source:
		if !strings.EqualFold(e.name, "source") {
			c.notes.add("ignored further sources", e.String())
		}
	case nil:
		c.notes.add("ignored classes of element", e.class)
	}
	return nil, nil
}

func (c *circuit) lineBranch(e *element, l *line) ([]branch, error) {
	b := branch{ends: e.ends, ohms: l.ohms(), ratingA: l.code.ratingA, ratio: 1, open: e.isOpen(l.code.phases)}
	switch {
	case e.ends[0].bus == "" || e.ends[1].bus == "":
		return nil, errors.New("lacks a bus: give bus1 and bus2")
	case b.open || e.disabled:
	case l.geometry:
		return nil, errors.New("takes its impedance from a geometry or spacing, which is not supported: give it a linecode, or r1 and x1")
	case !l.code.given:
		c.notes.add("no resistance given, so OpenDSS's default of 0.058 ohm per unit of length is used", e.String())
	}
	if b.ends[0].nodes == 0 {
		b.ends[0].nodes = firstNodes(l.code.phases)
	}
	if b.ends[1].nodes == 0 {
		b.ends[1].nodes = firstNodes(l.code.phases)
	}
	return []branch{b}, nil
}

func transformerBranches(e *element, t *transformer) ([]branch, error) {
	var made []branch
	for i, w := range t.windings[:t.count] {
		if w.end.bus == "" {
			return nil, fmt.Errorf("lacks a bus for winding %d: give one with buses=[...]", i+1)
		}
		if i == 0 || w.end.key() == t.windings[i-1].end.key() { // or the other half of a centre-tapped winding
			continue
		}
		b := branch{
			kind: step, ends: [2]terminal{t.windings[0].end, w.end},
			ohms: t.ohms(i), ratio: t.lineKV(i) / t.lineKV(0), open: e.isOpen(t.phases),
		}
		if math.Abs(b.ratio-1) <= regulatorBand {
			b.kind, b.ratio = link, 1
		}
		made = append(made, b)
	}
	return made, nil
}

// from returns the branch with its first end at the given bus.
func (b branch) from(bus string) branch {
	if b.ends[0].key() != bus {
		b.ends[0], b.ends[1] = b.ends[1], b.ends[0]
		b.ohms *= complex(b.ratio*b.ratio, 0)
		b.ratio = 1 / b.ratio
	}
	return b
}
