package optimise

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/search"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// anyBus stands for every bus of the feeder.
const anyBus = "any"

// axis is a key of the scenario with its values, numbered as the search numbers them.
type axis struct {
	key string
	search.Dimension
	at     func(i int) scenario.Setting
	listed bool
}

// readAxes returns nil if there is a problem, which it or the scenario reports.
func readAxes(ctx context.Context, def *sweep.Definition) []axis {
	var axes []axis
	for _, given := range def.Axes("axes", true) {
		isBus := strings.HasSuffix(given.Key, ".bus")
		switch {
		case given.Key == "replicates" || given.Key == "seed" || given.Key == representativeDays:
			def.Errorf("axes", "%s changes how a result is estimated, and is no choice to optimise: move it to set", given.Key)
		case given.Len() == 0:
			axes = append(axes, continuous(given))
		case isBus && given.Len() == 1 && given.At(0).Value.Plain() == anyBus:
			feeder, err := def.Scenario.Feeder(ctx)
			if err != nil {
				return nil
			}
			var buses []scenario.Setting
			for _, bus := range feeder.Buses() {
				buses = append(buses, scenario.Text(given.Key, bus))
			}
			axes = append(axes, listed(buses, isBus))
		case given.Listed():
			values := make([]scenario.Setting, given.Len())
			for i := range values {
				values[i] = given.At(i)
			}
			axes = append(axes, listed(values, isBus))
		default:
			axes = append(axes, stepped(given, isBus))
		}
	}
	return axes
}

// continuous cuts a range into 10,000 to 100,000 steps of a power of ten.
func continuous(given sweep.Axis) axis {
	from, to := given.Span()
	step := math.Pow(10, math.Floor(math.Log10(to-from)+1e-9)-4)
	last := int(math.Ceil((to-from)/step - 1e-6))
	decimals := max(3-int(math.Round(math.Log10(step))), 0)
	return axis{key: given.Key, Dimension: search.Dimension{Len: last + 1, Kind: search.Continuous}, at: func(i int) scenario.Setting {
		s := given.Quantile(0) // it knows where the range was written
		value, _ := strconv.ParseFloat(strconv.FormatFloat(from+float64(i)*step, 'f', decimals, 64), 64)
		switch i {
		case 0:
			value = from
		case last:
			value = to
		}
		number := config.NewNumber(value + 0) // adding 0 turns -0 into 0
		number.Origin = s.Value.Origin
		return scenario.Setting{Key: s.Key, Value: number}
	}}
}

func stepped(given sweep.Axis, isBus bool) axis {
	a := axis{key: given.Key, Dimension: search.Dimension{Len: given.Len(), Kind: search.Ordered}, at: given.At}
	if last := a.Len - 1; given.At(0).Value.Number > given.At(last).Value.Number {
		a.at = func(i int) scenario.Setting { return given.At(last - i) }
	}
	if isBus {
		a.Kind = search.Unordered
	}
	return a
}

// listed sorts a list of numbers. Any other list is one of names, as are buses even if they are numbered.
func listed(values []scenario.Setting, isBus bool) axis {
	seen := map[string]bool{}
	values = slices.DeleteFunc(values, func(s scenario.Setting) bool {
		repeat := seen[sweep.CellOf(s).String()]
		seen[sweep.CellOf(s).String()] = true
		return repeat
	})
	kind := search.Unordered
	if !isBus && !slices.ContainsFunc(values, func(s scenario.Setting) bool { return s.Value.Kind != config.Number }) {
		kind = search.Ordered
		slices.SortFunc(values, func(a, b scenario.Setting) int { return cmp.Compare(a.Value.Number, b.Value.Number) })
	}
	return axis{values[0].Key, search.Dimension{Len: len(values), Kind: kind}, func(i int) scenario.Setting { return values[i] }, true}
}

// number returns the i-th value of an ordered axis.
func (a axis) number(i int) float64 { return a.at(i).Value.Number }

// probes lists the values that are checked before the search: all of a list, or the ends of a range.
func (a axis) probes() []int {
	if !a.listed && a.Kind != search.Unordered {
		return []int{0, a.Len - 1}
	}
	all := make([]int, a.Len)
	for i := range all {
		all[i] = i
	}
	return all
}

// index returns the first value that is not below the given one, or the name
// that equals it. Without such a value it returns the middle one.
func (a axis) index(value *config.Node) int {
	switch {
	case value == nil:
	case a.Kind == search.Unordered:
		return max(slices.IndexFunc(a.probes(), func(i int) bool { return a.at(i).Value.Plain() == value.Plain() }), 0)
	case value.Kind == config.Number:
		return sort.Search(a.Len-1, func(i int) bool { return a.number(i) >= value.Number })
	}
	return a.Len / 2
}

func (s *study) keys() []string {
	keys := make([]string, len(s.axes))
	for i, a := range s.axes {
		keys[i] = a.key
	}
	return keys
}

func (s *study) space() search.Space {
	space := make(search.Space, len(s.axes))
	for i, a := range s.axes {
		space[i] = a.Dimension
	}
	return space
}

// guess returns the point nearest to the scenario's own values.
func (s *study) guess() search.Point {
	own, p := config.Encode(s.scenario.Spec()), make(search.Point, len(s.axes))
	for i, a := range s.axes {
		path, _ := config.Split(a.key) // a malformed key is reported with the points
		p[i] = a.index(own.Get(path...))
	}
	return p
}

func (s *study) settings(p search.Point) []scenario.Setting {
	set := make([]scenario.Setting, len(p))
	for i, a := range s.axes {
		set[i] = a.at(p[i])
	}
	return set
}

// quantity describes an axis. It leaves out the provider's name if there is no other provider.
func (s *study) quantity(i int) label.Quantity {
	q := s.words.Key(s.axes[i].key)
	if providers := s.scenario.Spec().Providers; len(providers) == 1 {
		q.Name = strings.TrimPrefix(q.Name, providers[0].Name+": ")
	}
	return q
}

// amount words a value of the i-th axis, as "316 kW".
func (s *study) amount(i, index int) string {
	value := s.axes[i].at(index).Value
	if s.axes[i].Kind == search.Unordered {
		return value.Plain()
	}
	return s.quantity(i).Amount(value)
}

// describe words a point, as "generator size 316 kW and bus 706".
func (s *study) describe(p search.Point) string { return label.List(s.parts(p)) }

// parts words a point's value on each axis.
func (s *study) parts(p search.Point) []string {
	parts := make([]string, len(p))
	for i := range p {
		parts[i] = s.quantity(i).Phrase() + " " + s.amount(i, p[i])
	}
	return parts
}
