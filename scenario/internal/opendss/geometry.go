package opendss

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const metresPerFoot = 0.3048

// geometry is the conductors of a line and where they hang or lie.
type geometry struct {
	phases     int
	conductors []placed // the phases first
	active     int
	lastUnit   float64 // in metres
	reduce     bool    // the neutrals are at ground, and are no conductors of the line
	ratingA    float64
}

type placed struct {
	data   *element // a WireData, CNData or TSData
	x, h   float64
	metres float64 // in the unit of x and h; 0 until one is known
}

func newGeometry() *geometry { return &geometry{phases: 3, conductors: make([]placed, 3)} }

func (g geometry) clone() device {
	g.conductors = slices.Clone(g.conductors)
	return &g
}

// kept returns how many conductors a line of this geometry has.
func (g *geometry) kept() int {
	if g.reduce {
		return min(g.phases, len(g.conductors))
	}
	return len(g.conductors)
}

// dataClasses gives the class that each of a geometry's properties names.
var dataClasses = map[string]string{
	"wire": "wiredata", "wires": "wiredata", "cncable": "cndata", "cncables": "cndata", "tscable": "tsdata", "tscables": "tsdata",
}

func (g *geometry) set(c *inventory, property, value string) (err error) {
	if property == "spacing" {
		return g.setSpacing(c, value)
	}
	if len(g.conductors) == 0 {
		return nil // after a spacing that was refused
	}
	switch active := &g.conductors[g.active]; property {
	case "nconds":
		var n int
		n, err = whole(value, 1, maxConductors)
		g.conductors, g.active = make([]placed, n), 0
	case "nphases":
		g.phases, err = whole(value, 1, maxConductors)
	case "cond":
		g.active, err = whole(value, 1, len(g.conductors))
		g.active--
		g.conductors[g.active].metres = cmp.Or(g.conductors[g.active].metres, g.lastUnit)
	case "x":
		active.x, err = number(value)
	case "h":
		active.h, err = number(value)
	case "units":
		active.metres, err = lengthUnit(value)
		g.lastUnit = active.metres
	case "normamps":
		g.ratingA, err = rating(value)
	case "reduce":
		g.reduce, err = boolean(value)
	case "wire", "cncable", "tscable":
		active.data, err = c.find(dataClasses[property], value, true)
	case "wires", "cncables", "tscables", "conductors":
		return g.setConductors(c, property, items(value))
	}
	return err
}

func (g *geometry) setConductors(c *inventory, property string, names []string) (err error) {
	first := 0
	if data := g.conductors[0].data; property == "wires" && data != nil && data.class != "wiredata" {
		first = g.phases // bare neutrals beside cables
	}
	if first+len(names) > len(g.conductors) {
		return fmt.Errorf("there is room for %d conductors, not %d: check nconds", len(g.conductors), first+len(names))
	}
	for i, name := range names {
		class := dataClasses[property]
		if property == "conductors" {
			class, name, _ = strings.Cut(name, ".")
			if class = strings.ToLower(class); !among(" wiredata cndata tsdata ", class) {
				return errors.New("write each conductor as WireData.name, CNData.name or TSData.name")
			}
		}
		if g.conductors[first+i].data, err = c.find(class, name, true); err != nil {
			return err
		}
	}
	return nil
}

func (g *geometry) setSpacing(c *inventory, name string) error {
	e, err := c.find("linespacing", name, true)
	if err != nil {
		return err
	}
	var problems []error
	f := c.form(e, &problems)
	n, x, h := f.whole("nconds", 3, 1, maxConductors), f.array("x"), f.array("h")
	if len(x) < n || len(h) < n {
		return fmt.Errorf("%s needs an x and an h for each of its %d conductors", e, n)
	}
	if len(g.conductors) != n {
		g.conductors, g.active = make([]placed, n), 0
	}
	g.phases = cmp.Or(g.phases, f.whole("nphases", 3, 1, maxConductors))
	for i := range g.conductors {
		g.conductors[i] = placed{g.conductors[i].data, x[i], h[i], read(f, "units", metresPerFoot, lengthUnit)}
	}
	return errors.Join(problems...)
}
