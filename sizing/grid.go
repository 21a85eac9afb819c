package sizing

import (
	"math"
	"slices"

	"cdasweep/internal/label"
	"cdasweep/model/provider"
)

// dimension is one way in which a plant can be larger.
type dimension int

const (
	generator dimension = iota
	capacity
	power
)

var dimensions = [...]struct{ option, key, name, unit string }{
	generator: {"generator_kw", "generator_kw", "generator", "kW"},
	capacity:  {"battery_kwh", "battery.capacity_kwh", "battery", "kWh"},
	power:     {"battery_kw", "battery.power_kw", "battery power", "kW"},
}

func (d dimension) title() string {
	return label.Quantity{Name: dimensions[d].name, Unit: dimensions[d].unit}.Title()
}

func (d dimension) amount(v float64) string { return label.Number(v) + " " + dimensions[d].unit }

// size is a value in each dimension.
type size [len(dimensions)]float64

// built returns what must be paid for: a battery without capacity has no power.
func (z size) built() size {
	if z[capacity] == 0 {
		z[power] = 0
	}
	return z
}

// place is a position in a grid: an index in each dimension.
type place [len(dimensions)]int

// grid is every combination of the dimensions' values. The last dimension
// changes fastest.
type grid struct {
	values [len(dimensions)][]float64 // ascending, never empty
	parts  []dimension                // those that the provider has
	axes   []dimension                // those that can be set freely
	own    size                       // in the scenario

	// Unless power is an axis, it is to capacity as in this size.
	proportion size
}

func (g *grid) len() int {
	return len(g.values[generator]) * len(g.values[capacity]) * len(g.values[power])
}

func (g *grid) place(i int) (p place) {
	for d, values := range slices.Backward(g.values[:]) {
		p[d], i = i%len(values), i/len(values)
	}
	return p
}

func (g *grid) index(p place) (i int) {
	for d, values := range g.values {
		i = i*len(values) + p[d]
	}
	return i
}

func (g *grid) at(i int) (z size) {
	for d, at := range g.place(i) {
		z[d] = g.values[d][at]
	}
	return g.withPower(z)
}

// withPower gives a size's battery its power, unless that is an axis.
func (g *grid) withPower(z size) size {
	if !g.isAxis(power) {
		z[power] = z[capacity] * g.proportion[power] / g.proportion[capacity]
	}
	return z
}

func (g *grid) isAxis(d dimension) bool { return slices.Contains(g.axes, d) }

// varying lists the dimensions with more than one value.
func (g *grid) varying() []dimension {
	return slices.DeleteFunc(slices.Clone(g.axes), func(d dimension) bool { return len(g.values[d]) < 2 })
}

// nearest returns the place closest to a size.
func (g *grid) nearest(z size) (p place) {
	for d, values := range g.values {
		for i, v := range values {
			if math.Abs(v-z[d]) < math.Abs(values[p[d]]-z[d]) {
				p[d] = i
			}
		}
	}
	return p
}

// isNothing tells whether a size is no plant at all. A station without PV is
// still a station.
func (s *study) isNothing(z size) bool {
	return s.provider.Type != provider.Station && z.built() == size{}
}

// describe words a size, as in "300 kW with a battery of 27 kWh".
func (s *study) describe(z size) string {
	text := generator.amount(z[generator])
	switch {
	case s.provider.Type == provider.Station:
		return text + " of PV"
	case z[capacity] == 0:
		return text + " with no battery"
	case s.grid.isAxis(power):
		return text + " with a battery of " + capacity.amount(z[capacity]) + " and " + power.amount(z[power])
	}
	return text + " with a battery of " + capacity.amount(z[capacity])
}
