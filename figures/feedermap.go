package figures

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// FeederMap draws a radial feeder at its buses' coordinates or, if most have
// none, as a tidy tree. Buses are named where the name has room.
type FeederMap struct {
	Title string
	// Buses starts with the source, and each bus follows its parent.
	Buses []Bus
	Pins  []Pin

	// Values, if given, colours the buses beside a colour bar. Without it they
	// are sized by their consumers.
	Values []float64
	Label  string // of the colour bar, with the unit
	// RuledOut lists the buses to cross out; RuledOutLabel names them in the legend.
	RuledOut      []int
	RuledOutLabel string
}

// Bus is a node of a [FeederMap].
type Bus struct {
	Name      string
	Parent    int // index of the bus that feeds it; unused for the source
	Consumers int
	Located   bool // X and Y are known
	X, Y      float64
}

// Pin points to a bus of a [FeederMap] with a marker.
type Pin struct {
	Bus    int
	Name   string // in the legend
	Series int    // picks the colour and the shape, from 0
	Hollow bool
}

const (
	mapPadding vg.Length = 22 // room for names and pins around the buses
	pinRadius  vg.Length = 3.8
	// maxNamedBuses is the size of feeder above which names would hide the map.
	// Only the source and pinned buses are then named.
	maxNamedBuses = 150
)

// Render implements [Figure].
func (m FeederMap) Render(w io.Writer, format, note string) error { return render(w, format, note, m) }

func (m FeederMap) size() (width, height vg.Length) {
	const headroom, maxHeight = 60, 400
	return pageWidth, headroom + 2*mapPadding + min(max(layOut(m.Buses).height(pageWidth-2*mapPadding), 70), maxHeight)
}

func (m FeederMap) draw(c draw.Canvas) {
	c = drawTitle(c, m.Title)
	if len(m.Buses) == 0 {
		return
	}
	c = drawLegend(c, m.legend())
	var scale colourScale
	scale.values.add(m.Values...)
	c.Max.X -= scale.barRoom(m.Label, c.Size().Y)
	if scale.values.known {
		scale.drawBar(draw.Crop(c, 0, 0, gap, -gap), m.Label)
	}

	layout := layOut(m.Buses)
	points := layout.fit(draw.Crop(c, mapPadding, -mapPadding, mapPadding, -mapPadding).Rectangle)
	taken := occupancy{within: c.Rectangle}
	var wires vg.Path
	for i := 1; i < len(points); i++ {
		route := layout.route(points[parentOf(m.Buses, i)], points[i])
		wires.Move(route[0])
		for j, p := range route[1:] {
			wires.Line(p)
			taken.wires = append(taken.wires, [2]vg.Point{route[j], p})
		}
	}
	strokePath(c, stroke(muted, 1.6*hairline), wires)
	radii := m.drawBuses(c, points, scale)
	for i, p := range points {
		taken.boxes = append(taken.boxes, around(p, radii[i], radii[i]))
	}
	m.annotate(c, points, radii, &taken)
}

func (m FeederMap) legend() []legendEntry {
	entries := []legendEntry{{"Source", func(c draw.Canvas) { drawSource(c, c.Center(), 3) }}}
	if least, most := m.consumerRange(); most > 0 && m.Values == nil {
		name := fmt.Sprintf("Consumers (%d to %d a bus, by area)", least, most)
		if least == most {
			name = fmt.Sprintf("Consumers (%d a bus)", most)
		}
		entries = append(entries, markerEntry(name, circle, gridInk, faintInk))
	}
	if len(m.RuledOut) > 0 {
		entries = append(entries, legendEntry{m.RuledOutLabel, func(c draw.Canvas) { crossOut(c, c.Center(), 1.3*markerRadius) }})
	}
	for _, p := range m.Pins {
		entries = append(entries, legendEntry{p.Name, func(c draw.Canvas) { p.draw(c, c.Center(), 1.2*markerRadius) }})
	}
	return entries
}

// consumerRange returns the fewest and the most consumers of the buses that have any.
func (m FeederMap) consumerRange() (least, most int) {
	least = math.MaxInt
	for _, b := range m.Buses {
		if b.Consumers > 0 {
			least, most = min(least, b.Consumers), max(most, b.Consumers)
		}
	}
	return least, most
}

// drawBuses returns the radius that it gave each bus.
func (m FeederMap) drawBuses(c draw.Canvas, points []vg.Point, scale colourScale) []vg.Length {
	full := vg.Length(min(max(32/math.Sqrt(float64(len(points))), 2), 5.5))
	_, most := m.consumerRange()
	radii := make([]vg.Length, len(points))
	for i, p := range points {
		if value := at(m.Values, i); finite(value) {
			radii[i] = 0.85 * full
			fillPath(c, scale.colour(value), circle.outline(p, radii[i]))
		} else if n := m.Buses[i].Consumers; n > 0 && m.Values == nil {
			radii[i] = max(full, 4) * vg.Length(math.Sqrt(float64(n)/float64(most)))
			drawMarker(c, circle, p, radii[i], gridInk, faintInk)
		} else if len(points) <= maxNamedBuses {
			radii[i] = 1.2
			fillPath(c, muted, circle.outline(p, radii[i]))
		}
	}
	for _, i := range m.RuledOut {
		if i >= 0 && i < len(points) {
			radii[i] = max(radii[i], 0.7*full)
			crossOut(c, points[i], 0.7*full)
		}
	}
	radii[0] = max(radii[0]+1, 3.5)
	drawSource(c, points[0], radii[0])
	return radii
}

// annotate adds the names of the pinned buses, the pins, and the other names, each where room is left.
func (m FeederMap) annotate(c draw.Canvas, points []vg.Point, radii []vg.Length, taken *occupancy) {
	named := make([]bool, len(points))
	name := func(bus int, style text.Style) {
		if named[bus] {
			return
		}
		named[bus] = true
		label := shorten(style, m.Buses[bus].Name, 60)
		if centre, ok := taken.place(points[bus], style.Width(label)/2+0.5, noteSize/2, radii[bus]+0.8, radii[bus]+3.5); ok {
			c.FillText(style, centre, label)
		}
	}
	pins := slices.DeleteFunc(slices.Clone(m.Pins), func(p Pin) bool { return p.Bus < 0 || p.Bus >= len(points) })
	for _, pin := range pins {
		name(pin.Bus, bold(lettering(noteSize, ink)))
	}
	for _, pin := range pins {
		pin.pointTo(c, points[pin.Bus], radii[pin.Bus], taken)
	}
	for bus := range points {
		if bus == 0 || len(points) <= maxNamedBuses {
			name(bus, lettering(noteSize, faintInk))
		}
	}
}

// pointTo draws the pin on a stem beside a bus of radius r, or on the bus if there is no room.
func (p Pin) pointTo(c draw.Canvas, bus vg.Point, r vg.Length, taken *occupancy) {
	head, ok := taken.place(bus, 1.4*pinRadius, 1.4*pinRadius, r+4, r+10, r+18, r+28)
	if ok {
		foot := bus.Add(head.Sub(bus).Scale(r / distance(head, bus)))
		c.StrokeLine2(stroke(seriesColour(p.Series), 1.6*hairline), foot.X, foot.Y, head.X, head.Y)
		taken.wires = append(taken.wires, [2]vg.Point{foot, head})
	}
	p.draw(c, head, pinRadius)
}

func (p Pin) draw(c draw.Canvas, centre vg.Point, radius vg.Length) {
	colour, outline := seriesColour(p.Series), seriesShape(p.Series).outline(centre, radius)
	if p.Hollow {
		fillPath(c, paper, outline)
	} else {
		fillPath(c, colour, outline)
	}
	strokePath(c, stroke(colour, 2*hairline), outline)
}

func crossOut(c draw.Canvas, p vg.Point, r vg.Length) {
	var cross vg.Path
	for _, dy := range []vg.Length{r, -r} {
		cross.Move(vg.Point{X: p.X - r, Y: p.Y - dy})
		cross.Line(vg.Point{X: p.X + r, Y: p.Y + dy})
	}
	strokePath(c, stroke(paper, 0.55*r), cross) // a halo, to show on any colour
	strokePath(c, stroke(ink, 0.25*r), cross)
}

// drawSource draws a frame, which leaves the bus's own colour or cross in sight.
func drawSource(c draw.Canvas, p vg.Point, r vg.Length) {
	strokePath(c, stroke(ink, lineWidth), around(p, r, r).Path())
}
