package grid

import (
	"fmt"
	"math"
	"slices"

	"cdasweep/figures"
	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

const (
	maxCurves   = 7 // beside a heat map
	panelsAPage = 6

	ruledOutLabel = "The feeder cannot carry it"
)

// plot draws one metric.
type plot struct {
	*outcome
	shown        string
	label, title string
}

func (o *outcome) figures() []sweep.Figure {
	var all []sweep.Figure
	for _, metric := range o.plotted {
		q := o.words.Metric(metric)
		p := plot{outcome: o, shown: metric, label: q.Title()}
		q.Unit = ""
		p.title = o.during(metric, q.Title())
		all = append(all, p.figures()...)
	}
	return all
}

func (p plot) figures() []sweep.Figure {
	switch {
	case p.grid.Layout == sweep.LatinHypercube:
		return p.sampleFigures()
	case len(p.cuts) == 0:
		return nil
	case p.grid.Layout == sweep.OneAtATime:
		return append(p.cutFigures("", "Each axis alone, with the others as in the base scenario."), p.tornado())
	case len(p.cuts) == 1:
		return p.cutFigures("", "The result at each point.")
	case len(p.cuts) == 2:
		return []sweep.Figure{p.mapFigure()}
	}
	return append([]sweep.Figure{p.mapFigure()}, p.cutFigures("-axes", "Each axis alone, with the others as at the best point.")...)
}

// pages sets charts in as many figures as they need.
func (p plot) pages(suffix, caption string, charts []figures.Figure) []sweep.Figure {
	var pages []sweep.Figure
	for page := range slices.Chunk(charts, panelsAPage) {
		pages = append(pages, sweep.Figure{
			Name: p.shown + suffix, Caption: caption + p.riskCaption(),
			Drawing: figures.Panels{Title: p.title, Columns: 2, Figures: page},
		})
	}
	return pages
}

func (p plot) riskCaption() string {
	if p.spreads == nil || p.grid.Layout == sweep.LatinHypercube {
		return ""
	}
	return " Values are means over the replicates, with their 95% intervals."
}

// bestLabel says what is best at the best point, since that may not be what is shown.
func (p plot) bestLabel() string {
	if p.shown == p.aim.Metric {
		return "Best"
	}
	return "Best for " + p.words.Metric(p.aim.Metric).Phrase()
}

// hasBest tells whether any point is better than another.
func (p plot) hasBest() bool { return len(p.ranking) > 0 && !p.flat() }

func (p plot) bestMark(x, y float64) []figures.Mark {
	if !p.hasBest() {
		return nil
	}
	return []figures.Mark{{X: x, Y: y, Label: p.bestLabel(), Best: true}}
}

func (p plot) curve(c cut) figures.Series {
	s := figures.Series{Y: p.along(c, p.shown), Style: figures.MarkedLine}
	if c.steps.Names != nil {
		s.Style = figures.Points // names have no order for a line to follow
	}
	for i, point := range c.points {
		s.X = append(s.X, c.position(i))
		if p.spreads != nil {
			spread := risk.Of([][]float64{objective.Samples(p.results[point].Row, p.shown)}, false)[0]
			s.Low, s.High = append(s.Low, spread.Low), append(s.High, spread.High)
		}
	}
	return s
}

// withRuledOut adds, in grey, those of the points that the feeder cannot carry.
// position places the i-th point on the chart.
func (p plot) withRuledOut(series []figures.Series, points []int, position func(i int) float64) []figures.Series {
	out := figures.Series{Name: ruledOutLabel, Style: figures.Points, Colour: figures.Grey}
	for i, point := range points {
		if p.isRuledOut(point) {
			out.X, out.Y = append(out.X, position(i)), append(out.Y, p.results[point].Row.Get(p.shown))
		}
	}
	if out.X == nil {
		return series
	}
	return append(slices.Clip(series), out)
}

// chart returns empty axes for a cut.
func (p plot) chart(c cut) figures.Chart {
	whole := !slices.ContainsFunc(c.steps.Values, func(v float64) bool { return v != math.Trunc(v) })
	return figures.Chart{X: figures.Axis{Label: c.steps.Label, Categories: c.steps.Names, Integer: whole}, Y: figures.Axis{Label: p.label}}
}

func (p plot) cutFigures(suffix, caption string) []sweep.Figure {
	var curves []figures.Series
	var scale []float64 // shared, so that a small effect looks small
	for _, c := range p.cuts {
		s := p.curve(c)
		curves, scale = append(curves, s), slices.Concat(scale, s.Y, s.Low, s.High)
	}
	var charts []figures.Figure
	for at, c := range p.cuts {
		ch := p.chart(c)
		ch.Series, ch.Y.Include = curves[at:at+1], scale
		ch.Series = p.withRuledOut(ch.Series, c.points, c.position)
		if i := slices.Index(c.points, p.anchor()); i >= 0 {
			ch.Marks = p.bestMark(c.position(i), p.value(p.anchor(), p.shown))
		}
		if p.grid.Layout == sweep.OneAtATime {
			ch.Rules = []figures.Rule{{Name: "Base scenario", Value: p.value(0, p.shown)}}
		}
		charts = append(charts, ch)
	}
	return p.pages(suffix, caption, charts)
}

// mapFigure is the first two axes as a heat map, beside some of its rows as curves.
func (p plot) mapFigure() sweep.Figure {
	across, up := p.cuts[0], p.cuts[1]
	heat := figures.HeatMap{X: across.steps, Y: up.steps, Label: p.label, BestLabel: p.bestLabel()}
	if p.hasBest() {
		heat.Best = []figures.Cell{{Column: slices.Index(across.points, p.anchor()), Row: slices.Index(up.points, p.anchor())}}
	}
	for row, start := range up.points {
		values := make([]float64, len(across.points))
		for column, point := range across.movedTo(start).points {
			values[column] = p.results[point].Row.Get(p.shown)
			if p.isRuledOut(point) {
				heat.RuledOut, heat.RuledOutLabel = append(heat.RuledOut, figures.Cell{Column: column, Row: row}), ruledOutLabel
			}
		}
		heat.Values = append(heat.Values, values)
	}
	curves := p.chart(across)
	curves.LegendTitle, curves.Ordered = up.title, up.steps.Names == nil
	for i, n := 0, min(len(up.points), maxCurves); i < n; i++ {
		row := i * (len(up.points) - 1) / (n - 1)
		s := p.curve(across.movedTo(up.points[row]))
		s.Name = up.stepName(row)
		curves.Series = append(curves.Series, s)
	}
	title := p.title
	if len(p.cuts) > 2 {
		title += ", with the other axes as at the best point"
	}
	return sweep.Figure{
		Name: p.shown, Caption: fmt.Sprintf("The result against %s and %s.", across.name, up.name) + p.riskCaption(),
		Drawing: figures.Panels{Title: title, Columns: 2, Figures: []figures.Figure{heat, curves}},
	}
}

func (p plot) tornado() sweep.Figure {
	t := figures.Tornado{Title: p.title, Label: p.label, Base: p.value(0, p.shown), LowName: "First value", HighName: "Last value"}
	for _, c := range p.cuts {
		last := len(c.points) - 1
		t.Swings = append(t.Swings, figures.Swing{
			Name: fmt.Sprintf("%s, %s to %s", c.title, c.stepName(0), c.stepName(last)),
			Low:  p.value(c.points[0], p.shown), High: p.value(c.points[last], p.shown),
		})
	}
	return sweep.Figure{Name: p.shown + "-tornado", Caption: "How far the ends of each axis move the result from the base scenario's.", Drawing: t}
}

// sampleFigures scatters the result against each axis, and over the first two together.
func (p plot) sampleFigures() []sweep.Figure {
	values, points := make([]float64, len(p.results)), make([]int, len(p.results))
	for i := range values {
		values[i], points[i] = p.value(i, p.shown), i
	}
	var charts []figures.Figure
	var axes []figures.Axis
	var positions [][]float64
	for i, a := range p.grid.Axes {
		x, names := p.sampled(i)
		axes, positions = append(axes, figures.Axis{Label: p.words.Key(a.Key).Title(), Categories: names}), append(positions, x)
		charts = append(charts, figures.Chart{
			X: axes[i], Y: figures.Axis{Label: p.label}, Marks: p.bestMark(x[p.anchor()], values[p.anchor()]),
			Series: p.withRuledOut([]figures.Series{{X: x, Y: values, Style: figures.Points}}, points, func(i int) float64 { return x[i] }),
		})
	}
	all := p.pages("", "Every sample against each axis; the other axes vary too.", charts)
	if len(axes) < 2 {
		return all
	}
	return append(all, sweep.Figure{Name: p.shown + "-map", Caption: "Every sample on the first two axes.", Drawing: figures.Chart{
		Title: p.title, X: axes[0], Y: axes[1], ShadeLabel: p.label, Marks: p.bestMark(positions[0][p.anchor()], positions[1][p.anchor()]),
		Series: []figures.Series{{X: positions[0], Y: positions[1], Shade: values, Style: figures.Points}},
	}})
}
