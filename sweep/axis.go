package sweep

import (
	"math"
	"slices"
	"strconv"

	"cdasweep/internal/config"
	"cdasweep/scenario"
)

// Axis is the values that a study gives one scenario key: a list, a range in
// steps, or every number from one end to the other.
type Axis struct {
	Key string

	list     []*config.Node
	steps    config.Range
	from, to float64
	origin   config.Origin
}

// Len returns how many values there are, or 0 for a continuous axis.
func (a Axis) Len() int { return len(a.list) + a.steps.Len() }

// Span returns the ends of a continuous axis.
func (a Axis) Span() (from, to float64) { return a.from, a.to }

// Listed tells whether the values were listed one by one, in any order, and not given as a range.
func (a Axis) Listed() bool { return a.list != nil }

// At returns the setting of the i-th value.
func (a Axis) At(i int) scenario.Setting {
	if a.list != nil {
		return scenario.Setting{Key: a.Key, Value: a.list[i]}
	}
	return a.number(a.steps.At(i))
}

// Quantile returns the setting a share u of the way along the axis, for u in [0, 1).
func (a Axis) Quantile(u float64) scenario.Setting {
	if n := a.Len(); n > 0 {
		return a.At(min(int(u*float64(n)), n-1))
	}
	decimals := max(8-int(math.Floor(math.Log10(a.to-a.from))), 0)
	v, _ := strconv.ParseFloat(strconv.FormatFloat(a.from+u*(a.to-a.from), 'f', decimals, 64), 64)
	return a.number(min(max(v, a.from), a.to))
}

func (a Axis) number(v float64) scenario.Setting {
	s := scenario.Number(a.Key, v)
	s.Value.Origin = a.origin
	return s
}

func isRange(n *config.Node) bool { return n.Get("from") != nil || n.Get("to") != nil }

// Axes reads an option that maps scenario keys to their values, in the order
// written. For a study that samples, { from, to } needs no step. Axes with a
// problem are left out.
func (d *Definition) Axes(option string, sampled bool) []Axis {
	table := d.table.Get(option)
	if table == nil || table.Kind != config.Table || len(table.Keys) == 0 {
		d.Errorf(option, `give at least one axis, like %s = { "providers.wind.generator_kw" = [50, 100] }`, option)
		return nil
	}
	var axes []Axis
	for _, s := range table.Flatten(isRange) {
		axis, ok := d.axis(option, s, sampled)
		switch {
		case !ok || !d.canVary(option, s.Key):
		case slices.ContainsFunc(axes, func(a Axis) bool { return config.Overlap(a.Key, s.Key) }):
			d.Errorf(option, "%s is varied by two axes: remove one", s.Key)
		default:
			axes = append(axes, axis)
		}
	}
	return axes
}

func (d *Definition) axis(option string, s scenario.Setting, sampled bool) (Axis, bool) {
	key, n, before := config.Join(d.key(option), s.Key), s.Value, len(d.decoder.Problems)
	a := Axis{Key: s.Key, origin: n.Origin}
	switch {
	case n.Kind == config.List:
		a.list = n.Items
		if len(n.Items) == 0 {
			d.decoder.Errorf(key, "the list is empty: give at least one value")
		}
	case n.Kind != config.Table:
		a.list = []*config.Node{n}
	case sampled && len(n.Keys) == 2 && n.Get("from") != nil && n.Get("to") != nil:
		d.decoder.Decode(key+".from", n.Get("from"), &a.from)
		d.decoder.Decode(key+".to", n.Get("to"), &a.to)
		if len(d.decoder.Problems) == before && a.from >= a.to {
			d.decoder.Errorf(key, "from (%v) must be below to (%v): swap or widen them", a.from, a.to)
		}
		if len(d.decoder.Problems) == before && d.takesWholeNumbers(s.Key, a.from) {
			d.decoder.Decode(key, n.Put("step", config.NewNumber(1)), &a.steps)
		}
	default:
		d.decoder.Decode(key, n, &a.steps)
	}
	return a, len(d.decoder.Problems) == before
}

// takesWholeNumbers tells whether the scenario takes a number for a key, but not half more.
func (d *Definition) takesWholeNumbers(key string, v float64) bool {
	takes := func(v float64) bool {
		held, ok := valueOf(d.Scenario.With(scenario.Number(key, v)), key).Float()
		return ok && held == v
	}
	return v == math.Trunc(v) && takes(v) && takes(v+1) && !takes(v+0.5)
}

// valueOf returns the value that a key has in a scenario, given or by default.
func valueOf(s *scenario.Scenario, key string) Cell {
	path, _ := config.Split(key) // a malformed key is reported with the points
	if value := config.Encode(s.Spec()).Get(path...); value != nil && path != nil {
		return CellOf(scenario.Setting{Value: value})
	}
	return Cell{}
}
