package circuit

import (
	"math"
	"math/cmplx"
	"slices"

	"cdasweep/model/feeder/internal/sparse"
)

// assemble builds the matrix and eliminates what never changes. It returns a
// node at which the matrix is singular, or -1.
func (c *factored) assemble(sections []int) int32 {
	var groups [][]int32
	for _, nodes := range c.groups() {
		groups = append(groups, c.places(nodes...))
	}
	c.matrix = sparse.New(len(c.Nodes)-1, groups)
	for node, section := range sections {
		if section != Ground {
			c.matrix.Add(c.place[node], c.place[node], leak)
		}
	}
	for _, s := range c.Sources {
		c.addSource(s)
	}
	var moving []int32
	for i := range c.Elements {
		p := c.newPart(&c.Elements[i])
		c.parts = append(c.parts, p)
		if _, moves := slices.BinarySearch(c.controlled, i); moves {
			moving = append(moving, p.nodes...)
		} else {
			p.addTo(c.matrix)
		}
	}
	for i := range c.Loads {
		l := &c.Loads[i]
		perVolt2 := 1 / (l.Volts * l.Volts)
		c.ports = append(c.ports, port{c.place[l.From], c.place[l.To], scaled(complex(l.KW, -l.KVAr), 1000*perVolt2), perVolt2, l.Generation, &l.Response})
		c.watched = append(c.watched, c.places(l.From, l.To)...)
	}
	for _, i := range c.anchors {
		moving = append(moving, c.ports[i].from, c.ports[i].to)
	}
	c.watched = append(c.watched, moving...)
	for _, r := range c.Regulators {
		c.watched = append(c.watched, c.places(r.Remote[:]...)...)
	}
	for _, s := range c.Switchers {
		c.watched = append(c.watched, c.parts[s.Element].nodes...)
		for _, pair := range slices.Concat(s.Across, s.Override) {
			c.watched = append(c.watched, c.places(pair[:]...)...)
		}
	}
	var still []int32
	c.moving, still = c.matrix.Reach(moving)
	return c.matrix.Eliminate(still)
}

func (c *factored) addSource(s Source) {
	f := feed{from: c.places(s.From...), to: c.places(s.To...), y: s.Y}
	for i, degrees := range s.Degrees {
		f.volts = append(f.volts, cmplx.Rect(s.Volts, degrees*math.Pi/180))
		for j := range s.Degrees {
			couple(c.matrix.Add, f.from[i], f.to[i], f.from[j], f.to[j], s.Y.At(i, j))
		}
	}
	f.amps = make([]complex128, len(f.volts))
	for at, y := range s.Y {
		f.amps[at/len(f.volts)] += y * f.volts[at%len(f.volts)]
	}
	c.feeds, c.watched = append(c.feeds, f), append(append(c.watched, f.from...), f.to...)
}

// couple adds the admittance y by which the voltage from c to d drives a current from a to b.
func couple[N int | int32](add func(i, j N, y complex128), a, b, c, d N, y complex128) {
	add(a, c, y)
	add(a, d, -y)
	add(b, c, -y)
	add(b, d, y)
}

func (c *factored) newPart(e *Element) part {
	p := part{nodes: c.places(e.Nodes...), y: e.Y, off: e.Off}
	if e.Windings != nil {
		p.y = slices.Clone(e.Y)
		for _, w := range e.Windings {
			p.taps = append(p.taps, w.Tap)
		}
		p.wind(e)
	}
	return p
}

// wind works out a transformer's admittances at its present taps.
func (p *part) wind(e *Element) {
	copy(p.y, e.Y)
	add := func(i, j int, y complex128) { p.y[i*len(p.nodes)+j] += y }
	for i, a := range e.Windings {
		for j, b := range e.Windings {
			y := scaled(e.Coupling[i*len(e.Windings)+j], 1/(a.Volts*p.taps[i]*b.Volts*p.taps[j]))
			for phase, coil := range a.Coils {
				couple(add, coil[0], coil[1], b.Coils[phase][0], b.Coils[phase][1], y)
			}
		}
	}
}

func (p *part) addTo(m *sparse.Matrix) {
	if p.off {
		return
	}
	for i, a := range p.nodes {
		for j, b := range p.nodes {
			m.Add(a, b, p.y[i*len(p.nodes)+j])
		}
	}
}
