package grid

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cdasweep/sweep"
)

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
		values := append(o.along(c, o.aim.Metric), o.value(c.own, o.aim.Metric))
		if values = slices.DeleteFunc(values, math.IsNaN); len(values) > 1 {
			e.Swing = sweep.Optional(slices.Max(values) - slices.Min(values))
			effects = append(effects, e)
		}
	}
	if o.grid.Layout == sweep.LatinHypercube {
		for axis, a := range o.grid.Axes {
			if r := sweep.Optional(o.correlation(axis)); r != nil {
				effects = append(effects, effect{Axes: []string{a.Key}, Correlation: r, name: o.words.Key(a.Key).Phrase()})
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
		x[i], y[i] = positions[point], o.value(point, o.aim.Metric)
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
