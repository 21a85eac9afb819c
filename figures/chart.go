package figures

import (
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart draws series against two axes. Its legend stands above the data.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
	Marks  []Mark
	Rules  []Rule

	// LegendTitle leads the legend, as in "Battery (kWh)".
	LegendTitle string
	// Ordered says that the series are steps of one quantity: they run from
	// dark to light instead of taking unrelated colours.
	Ordered bool
	// ShadeLabel labels the colour bar of the series that have a Shade.
	ShadeLabel string

	legendShared bool // drawn once by the enclosing Panels
}

// Mark singles out a point of a [Chart].
type Mark struct {
	X, Y  float64
	Label string
	Best  bool // a star in place of a ring
}

// Rule is a reference line across a [Chart]. The axis reaches to it.
type Rule struct {
	Name     string // in the legend, unless empty
	Value    float64
	Vertical bool // Value is on the X axis
}

// Render implements [Figure].
func (ch Chart) Render(w io.Writer, format, note string) error { return render(w, format, note, ch) }

func (Chart) size() (width, height vg.Length) { return pageWidth, pageHeight }

func (ch Chart) draw(c draw.Canvas) {
	c = drawTitle(c, ch.Title)
	if !ch.legendShared {
		c = drawLegend(c, ch.legend())
	}
	traces := make([]trace, len(ch.Series))
	var shades colourScale
	for i, s := range ch.Series {
		traces[i] = s.trace(ch.X, ch.Y, ch.pen(i))
		shades.values.add(s.Shade...)
	}
	x, y := ch.extent(traces)
	c.Max.X -= shades.barRoom(ch.ShadeLabel, c.Size().Y-30)
	f := newFrame(c, func(r room) ruler { return ch.X.fit(x, r) }, func(r room) ruler { return ch.Y.fit(y, r) })

	for _, t := range traces {
		t.drawFill(f)
	}
	for i, r := range ch.Rules {
		if v := ch.ruleCoordinate(r); finite(v) {
			f.rule(ch.ruleStyle(i), v, r.Vertical)
		}
	}
	f.drawAxes()
	var drawn []vg.Point
	for _, t := range traces {
		drawn = append(drawn, t.draw(f, shades)...)
	}
	ch.drawMarks(f, drawn)
	shades.drawBar(f.Canvas, ch.ShadeLabel)
	if !x.known || !y.known {
		f.sayEmpty()
	}
}

// extent returns the coordinates that the axes must span. Holes count along
// X, so that a missing first or last point shows as missing.
func (ch Chart) extent(traces []trace) (x, y span) {
	for _, t := range traces {
		x.add(t.x...)
		y.add(t.y...)
		y.add(t.low...)
		y.add(t.high...)
		if t.style == Area {
			y.add(ch.Y.coordinate(0))
		}
	}
	for _, m := range ch.Marks {
		x.add(ch.X.coordinate(m.X))
		y.add(ch.Y.coordinate(m.Y))
	}
	for _, r := range ch.Rules {
		if r.Vertical {
			x.add(ch.ruleCoordinate(r))
		} else {
			y.add(ch.ruleCoordinate(r))
		}
	}
	return x, y
}

func (ch Chart) ruleCoordinate(r Rule) float64 {
	if r.Vertical {
		return ch.X.coordinate(r.Value)
	}
	return ch.Y.coordinate(r.Value)
}

// ruleStyle gives each name a dash pattern of its own.
func (ch Chart) ruleStyle(i int) draw.LineStyle {
	style := stroke(faintInk, 1.5*hairline)
	if name := ch.Rules[i].Name; name != "" {
		first := slices.IndexFunc(ch.Rules, func(r Rule) bool { return r.Name == name })
		style.Dashes = dashes[1+first%(len(dashes)-1)]
	}
	return style
}

// pen returns how the i-th series is drawn.
func (ch Chart) pen(i int) pen {
	s := ch.Series[i]
	if s.Colour > 0 {
		i = int(s.Colour) - 1
	}
	p := pen{colour: seriesColour(i), shape: seriesShape(i), dashes: dashes[i/len(palette)%len(dashes)]}
	switch {
	case s.Colour < 0:
		p = pen{colour: muted}
	case ch.Ordered:
		// The ramp's pale end is left out: it is faint on white.
		p.colour, p.dashes = viridis.at(0.85*float64(i)/float64(max(len(ch.Series)-1, 1))), nil
	}
	if s.Dash > 0 {
		p.dashes = dashes[int(s.Dash)%len(dashes)]
	}
	return p
}

func (ch Chart) legend() []legendEntry {
	var entries []legendEntry
	for i, s := range ch.Series {
		if s.Name != "" {
			entries = append(entries, legendEntry{s.Name, func(c draw.Canvas) { ch.pen(i).drawSample(c, s.Style) }})
		}
	}
	if len(entries) > 0 && ch.LegendTitle != "" {
		entries = slices.Insert(entries, 0, legendEntry{name: ch.LegendTitle + ":"})
	}
	for i, r := range ch.Rules {
		if r.Name != "" && !slices.ContainsFunc(ch.Rules[:i], func(o Rule) bool { return o.Name == r.Name }) {
			entries = append(entries, legendEntry{r.Name, func(c draw.Canvas) {
				c.StrokeLine2(ch.ruleStyle(i), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
			}})
		}
	}
	return entries
}

// drawMarks labels each mark on the side where the label hides the fewest of
// the points drawn so far, and no other label.
func (ch Chart) drawMarks(f frame, drawn []vg.Point) {
	const radius = 1.6 * markerRadius
	style := lettering(tickSize, ink)
	var taken []vg.Rectangle
	for _, m := range ch.Marks {
		x, y := ch.X.coordinate(m.X), ch.Y.coordinate(m.Y)
		if !finite(x) || !finite(y) {
			continue
		}
		p := f.point(x, y)
		if m.Best {
			drawMarker(f.Canvas, star, p, radius, ink, paper)
		} else {
			strokePath(f.Canvas, stroke(ink, 2*hairline), circle.outline(p, radius))
		}
		label := wrap(style, m.Label, f.Size().X/2.5, 2)
		if label == "" {
			continue
		}
		half := vg.Point{X: style.Width(label)/2 + 1, Y: style.Height(label) / 2}
		place := labelPlace(f.Rectangle, p, half, radius+3, taken, drawn)
		fillPath(f.Canvas, translucent(paper, 0.8), place.Path())
		f.FillText(style, place.Min.Add(half), label)
		taken = append(taken, place, box(p.X-radius, p.Y-radius, p.X+radius, p.Y+radius))
	}
}

// labelPlace returns the best rectangle within the area, reaching half each
// way from its centre, that stands clear of p.
func labelPlace(area vg.Rectangle, p, half vg.Point, distance vg.Length, taken []vg.Rectangle, drawn []vg.Point) vg.Rectangle {
	var best vg.Rectangle
	least := -1
	for _, side := range []vg.Point{{Y: 1}, {X: 1}, {X: -1}, {Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: -1}} {
		x := min(max(p.X+side.X*(half.X+distance), area.Min.X+half.X+1), area.Max.X-half.X)
		y := min(max(p.Y+side.Y*(half.Y+distance), area.Min.Y+half.Y+1), area.Max.Y-half.Y)
		place, hidden := box(x-half.X, y-half.Y, x+half.X, y+half.Y), 0
		for _, q := range drawn {
			if overlap(place, box(q.X-markerRadius, q.Y-markerRadius, q.X+markerRadius, q.Y+markerRadius)) {
				hidden++
			}
		}
		own := box(p.X-distance+1, p.Y-distance+1, p.X+distance-1, p.Y+distance-1)
		if overlap(place, own) || slices.ContainsFunc(taken, func(r vg.Rectangle) bool { return overlap(place, r) }) {
			hidden += len(drawn) + 1
		}
		if least < 0 || hidden < least {
			best, least = place, hidden
		}
	}
	return best
}
