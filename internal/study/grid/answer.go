package grid

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

// maxEffects is the most axes whose effects the answer gives.
const maxEffects = 4

// effect is how strongly an axis moves the metric.
type effect struct {
	Axes []string `json:"axes"`
	// Swing is the metric's range along a cut. A sample has no cuts, and gives
	// Pearson's Correlation instead.
	Swing       *float64 `json:"swing,omitempty"`
	Correlation *float64 `json:"correlation,omitempty"`

	name string
}

// effects lists the axes, the strongest first.
func (o *outcome) effects() []effect {
	effects := []effect{}
	for _, c := range o.cuts {
		e := effect{name: c.name}
		for _, axis := range c.axes {
			e.Axes = append(e.Axes, o.grid.Axes[axis].Key)
		}
		values := append(o.along(c, o.metric), o.value(c.own, o.metric))
		if values = slices.DeleteFunc(values, math.IsNaN); len(values) > 1 {
			e.Swing = sweep.Optional(slices.Max(values) - slices.Min(values))
			effects = append(effects, e)
		}
	}
	if o.grid.Layout == sweep.LatinHypercube {
		for axis, a := range o.grid.Axes {
			if r := sweep.Optional(o.correlation(axis)); r != nil {
				effects = append(effects, effect{Axes: []string{a.Key}, Correlation: r, name: o.words.Key(a.Key).Name})
			}
		}
	}
	strength := func(e effect) float64 { return math.Abs(*cmp.Or(e.Swing, e.Correlation)) }
	slices.SortStableFunc(effects, func(a, b effect) int { return cmp.Compare(strength(b), strength(a)) })
	return effects
}

func (o *outcome) along(c cut, metric string) []float64 {
	values := make([]float64, len(c.points))
	for i, point := range c.points {
		values[i] = o.value(point, metric)
	}
	return values
}

// correlation is NaN for an axis of names, and where there is too little to go by.
func (o *outcome) correlation(axis int) float64 {
	positions, names := o.sampled(axis)
	if names != nil || len(o.ranking) < 3 || o.flat() {
		return math.NaN()
	}
	x, y := make([]float64, len(o.ranking)), make([]float64, len(o.ranking))
	for i, point := range o.ranking {
		x[i], y[i] = positions[point], o.value(point, o.metric)
	}
	return stat.Correlation(x, y, nil)
}

// sampled returns each point's value on an axis or, if the axis's values are
// names, these and each point's index among them.
func (o *outcome) sampled(axis int) (positions []float64, names []string) {
	if o.grid.Axes[axis].Len() > 0 {
		names = newCut(o.grid, o.words, []int{axis}, 0, 1, 0).steps.Names
	}
	positions = make([]float64, len(o.results))
	for i, r := range o.results {
		if positions[i], _ = r.Axes[axis].Float(); names != nil {
			positions[i] = float64(slices.Index(names, r.Axes[axis].String()))
		}
	}
	return positions, names
}

func (o *outcome) worst() int { return o.ranking[len(o.ranking)-1] }

func (o *outcome) flat() bool { return o.value(o.anchor(), o.metric) == o.value(o.worst(), o.metric) }

func (o *outcome) answer(effects []effect) []string {
	subject := label.Quantity{Name: o.words.Metric(o.metric).Name}.Title()
	if len(o.ranking) == 0 {
		return []string{fmt.Sprintf("No point can be ranked: none has a result for %s.", o.metric)}
	}
	best, points := o.anchor(), label.Count(len(o.ranking), "point")
	if len(o.ranking) < len(o.results) {
		points += " with a result"
	}
	top, bottom := "highest", "lowest"
	if o.less {
		top, bottom = bottom, top
	}
	var lines []string
	if o.flat() {
		lines = []string{fmt.Sprintf("%s is %s at each of %s.", subject, o.amount(o.value(best, o.metric)), points)}
	} else {
		lines = []string{
			fmt.Sprintf("%s is %s, %s, with %s.", subject, top, o.amount(o.value(best, o.metric)), o.pointWords(best)),
			fmt.Sprintf("The %s of %s is %s, with %s.", bottom, points, o.amount(o.value(o.worst(), o.metric)), o.pointWords(o.worst())),
		}
		if o.grid.Layout == sweep.OneAtATime && o.results[0].Row.OK() {
			lines = append(lines, fmt.Sprintf("The base scenario gives %s.", o.amount(o.value(0, o.metric))))
		}
		lines = append(lines, o.effectLines(effects)...)
	}
	if replicates := len(o.results[best].Row.Replicates); replicates > 1 {
		format := func(v float64) string { return o.words.Value(o.metric, v) }
		lines = append(lines, "Risk at the best point. "+o.spreads[best].Sentence(replicates, format))
	}
	return lines
}

func (o *outcome) effectLines(effects []effect) []string {
	if len(effects) == 0 || len(o.cuts) == 1 {
		return nil
	}
	var parts []string
	for _, e := range effects[:min(len(effects), maxEffects)] {
		if e.Swing != nil {
			parts = append(parts, e.name+" by "+o.words.Value(o.metric, *e.Swing))
		} else {
			parts = append(parts, e.name+" "+label.Fixed(*e.Correlation, 2))
		}
	}
	opening := "Changed alone from the best point, the axes move it: "
	switch o.grid.Layout {
	case sweep.OneAtATime:
		opening = "Changed alone, the axes move it: "
	case sweep.LatinHypercube:
		opening = "Its correlation with the axes: "
	}
	return []string{opening + strings.Join(parts, "; ") + "."}
}

// period says what the metric covers. It is empty if that differs between points.
func (o *outcome) period() string {
	if slices.ContainsFunc(o.grid.Names(), func(key string) bool {
		return config.Overlap(key, "period.days") || config.Overlap(key, "period.representative_days")
	}) {
		return ""
	}
	return o.words.Period()
}

func (o *outcome) amount(v float64) string {
	return strings.TrimSpace(o.words.Value(o.metric, v) + " " + o.period())
}

// pointWords lists what a point sets, by the keys of the experiment file.
func (o *outcome) pointWords(point int) string {
	var parts []string
	for _, s := range o.results[point].Row.Set {
		value := sweep.CellOf(s).String()
		if v, numeric := sweep.CellOf(s).Float(); numeric && o.grid.Layout == sweep.LatinHypercube && v != math.Trunc(v) {
			value = strconv.FormatFloat(v, 'g', max(4, len(strconv.Itoa(int(v)))), 64) // results.csv has every digit
		}
		parts = append(parts, s.Key+" = "+value)
	}
	return cmp.Or(label.List(parts), "the base scenario")
}

type summary struct {
	Design  sweep.Layout  `json:"design"`
	Metric  string        `json:"metric"`
	Goal    string        `json:"goal"`
	Period  string        `json:"period,omitempty"`
	Best    *pointSummary `json:"best"`
	Worst   *pointSummary `json:"worst"`
	Base    *pointSummary `json:"base,omitempty"`
	Effects []effect      `json:"effects"`
}

type pointSummary struct {
	ID    string         `json:"id"`
	Axes  map[string]any `json:"axes"` // numbers and strings
	Value *float64       `json:"value"`
	Risk  *risk.Summary  `json:"risk,omitempty"`
}

func (o *outcome) summary(effects []effect) summary {
	s := summary{Design: o.grid.Layout, Metric: o.metric, Goal: "max", Period: o.period(), Effects: effects}
	if o.less {
		s.Goal = "min"
	}
	if len(o.ranking) > 0 {
		s.Best, s.Worst = o.pointSummary(o.anchor()), o.pointSummary(o.worst())
	}
	if o.grid.Layout == sweep.OneAtATime {
		s.Base = o.pointSummary(0)
	}
	return s
}

func (o *outcome) pointSummary(point int) *pointSummary {
	r := o.results[point]
	s := &pointSummary{ID: r.Row.ID, Axes: map[string]any{}, Value: sweep.Optional(r.Row.Get(o.metric))}
	for i, cell := range r.Axes {
		s.Axes[o.grid.Axes[i].Key] = cell.String()
		if v, numeric := cell.Float(); numeric {
			s.Axes[o.grid.Axes[i].Key] = v
		}
	}
	if o.spreads != nil {
		s.Risk = o.spreads[point].Summary()
	}
	return s
}
