package hosting

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"cdasweep/figures"
	"cdasweep/internal/label"
	"cdasweep/internal/siting"
	"cdasweep/sweep"
)

// summary is the study's part of summary.json.
type summary struct {
	Provider  string         `json:"provider"`
	Buses     int            `json:"buses"`
	Base      *siting.Base   `json:"base_case"`
	Largest   *site          `json:"largest"` // of those that a limit binds
	Smallest  *site          `json:"smallest"`
	MedianKW  *float64       `json:"median_kw"`
	BoundBy   map[string]int `json:"bound_by"` // buses, by limit
	WholeYear bool           `json:"whole_year"`
}

type site struct {
	Bus        string  `json:"bus"`
	CapacityKW float64 `json:"capacity_kw"`
	Limit      string  `json:"limit"`
	Element    string  `json:"element"`
	Hour       string  `json:"hour"`
}

const daysInYear = 365

func (f *findings) site(c capacity) *site {
	s := &site{Bus: f.feeder.Buses()[c.bus], CapacityKW: c.kw, Limit: c.limit, Element: c.element}
	if !c.at.IsZero() {
		s.Hour = c.at.Format(time.RFC3339)
	}
	return s
}

// known returns the capacities that have been found, largest first.
func (f *findings) known() []capacity {
	known := slices.DeleteFunc(slices.Clone(f.capacities), func(c capacity) bool { return math.IsNaN(c.kw) })
	slices.SortStableFunc(known, func(a, b capacity) int { return cmp.Compare(b.kw, a.kw) })
	return known
}

func (f *findings) conclusion() *sweep.Conclusion {
	known := f.known()
	bound := slices.DeleteFunc(slices.Clone(known), func(c capacity) bool { return c.limit == ceiling })
	sum := summary{Provider: f.provider.Name, Buses: len(f.buses), Base: siting.Summarise(f.base), BoundBy: map[string]int{}, WholeYear: f.spec.Period.Days >= daysInYear}
	for _, c := range known {
		sum.BoundBy[c.limit]++
	}
	if len(bound) > 0 {
		sum.Largest, sum.Smallest = f.site(bound[0]), f.site(bound[len(bound)-1])
		sum.MedianKW = sweep.Optional((known[len(known)/2].kw + known[(len(known)-1)/2].kw) / 2)
	}
	c := &sweep.Conclusion{
		Answer: siting.Lead(f.base, true, f.answer(bound, sum)), Warnings: f.warnings(sum), Summary: sum,
		Axes: []string{"bus"}, Extra: []string{"capacity_kw", "limit", "element", "hour"}, OwnAxes: true,
		Tables: siting.Loading(f.day.Elements(), siting.Case{Name: "base", Row: f.base}),
	}
	for _, found := range f.capacities {
		s := f.site(found)
		c.Results = append(c.Results, sweep.Result{
			Axes: []sweep.Cell{sweep.Text(s.Bus)}, Extra: []sweep.Cell{sweep.Number(s.CapacityKW), sweep.Text(s.Limit), sweep.Text(s.Element), sweep.Text(s.Hour)},
		})
	}
	for _, found := range known {
		c.Ranking = append(c.Ranking, slices.Index(f.buses, found.bus))
	}
	if len(known) > 0 {
		c.Figures = []sweep.Figure{f.hostingMap(known, bound)}
	}
	return c
}

func (f *findings) answer(bound []capacity, sum summary) []string {
	name, known := f.provider.Name, len(f.known())
	var lines []string
	switch {
	case f.base.Get("unsolved_hours") > 0:
		return []string{"No hosting capacity can be given."}
	case known == 0:
		return []string{"No bus has a result yet."}
	case len(bound) == 0:
		lines = []string{fmt.Sprintf("No limit binds %s up to max_kw, %s, at %s.", name, kw(f.MaxKW), buses(known))}
	case len(bound) == 1:
		lines = []string{fmt.Sprintf("The feeder can host %s of %s at bus %s.", kw(bound[0].kw), name, sum.Largest.Bus), f.why(bound[0])}
	default:
		lines = []string{
			fmt.Sprintf("It can host from %s of %s at bus %s to %s at bus %s; the median of %s is %s.",
				kw(sum.Smallest.CapacityKW), name, sum.Smallest.Bus, kw(sum.Largest.CapacityKW), sum.Largest.Bus, buses(known), kw(*sum.MedianKW)),
			f.why(bound[len(bound)-1]),
		}
	}
	if known > 1 && len(bound) > 0 {
		var parts []string
		for _, limit := range slices.Sorted(maps.Keys(sum.BoundBy)) {
			words := map[string]string{ceiling: "nothing below max_kw, " + kw(f.MaxKW) + ",", unsolved: "a power flow without a solution"}
			parts = append(parts, cmp.Or(words[limit], "feeder."+limit)+" at "+buses(sum.BoundBy[limit]))
		}
		lines = append(lines, "What binds: "+label.List(parts)+". Each capacity is for that bus alone, and they do not add up.")
	}
	if known < len(f.buses) {
		lines = append(lines, fmt.Sprintf("The study is unfinished, with no result yet for %s.", buses(len(f.buses)-known)))
	}
	return append(lines, f.basis())
}

func kw(v float64) string { return label.Number(v) + " kW" }

func buses(n int) string {
	if n == 1 {
		return "1 bus"
	}
	return label.Int(n) + " buses"
}

func (f *findings) why(c capacity) string {
	what := fmt.Sprintf("take %s beyond feeder.%s", c.element, c.limit)
	if c.limit == unsolved {
		what = "leave the power flow without a solution"
	}
	return fmt.Sprintf("At bus %s, more would %s, at %s.", f.feeder.Buses()[c.bus], what, siting.When(c.at))
}

// basis says what was checked, and with what in place.
func (f *findings) basis() string {
	line := "Every hour of " + label.Count(f.spec.Period.Days, "day") + " was checked"
	if f.spec.Replicates > 1 {
		line += fmt.Sprintf(" in each of %d replicates", f.spec.Replicates)
	}
	if others := slices.DeleteFunc(f.spec.Providers.Names(), func(name string) bool { return name == f.provider.Name }); len(others) > 0 {
		line += ", with " + label.List(others) + " in place"
	}
	if f.spec.Period.Days < daysInYear {
		return line + ". That is not the whole year, whose worst hour may allow less: set period.days = 365."
	}
	return line + "."
}

func (f *findings) warnings(sum summary) (warnings []string) {
	limits := &f.spec.Feeder
	if limits.Curtail {
		warnings = append(warnings, "hosting capacity is that of a firm connection, so feeder.curtail has no part in it")
	}
	if limits.MaxVoltagePU == nil {
		warnings = append(warnings, "voltage rise is not checked, and often binds first: set feeder.max_voltage_pu")
	}
	if limits.MaxLoading == nil && len(f.day.Elements()) > 0 {
		warnings = append(warnings, "the ratings of lines are not checked, so a capacity may overload them: set feeder.max_line_loading")
	}
	if n := sum.BoundBy[unsolved]; n > 0 {
		warnings = append(warnings, fmt.Sprintf("at %s the search ended where the power flow has no solution, and not at a limit: the voltage collapses there, or controls hunt", buses(n)))
	}
	return warnings
}

// hostingMap colours the buses by their capacity.
func (f *findings) hostingMap(known, bound []capacity) sweep.Figure {
	m := figures.FeederMap{
		Title: "Hosting capacity for " + f.provider.Name, Label: "Hosting capacity (kW)", RuledOutLabel: "None",
		Buses: siting.MapBuses(f.day), Values: slices.Repeat([]float64{math.NaN()}, len(f.feeder.Buses())),
	}
	caption := fmt.Sprintf("The largest generator of %s that each bus can take. A bus without colour is no candidate.", f.provider.Name)
	// The few buses beside the source would leave all the others one colour.
	const aboveMedian = 4
	top := f.MaxKW
	if len(bound) > 0 && bound[0].kw > 0 {
		top = min(bound[0].kw, cmp.Or(aboveMedian*bound[len(bound)/2].kw, bound[0].kw))
	}
	if known[0].kw > top {
		m.Label = fmt.Sprintf("Hosting capacity (kW), shown up to %s", label.Number(top))
		caption += fmt.Sprintf(" The top colour stands for %s or more.", kw(top))
	}
	for _, c := range known {
		if m.Values[c.bus] = min(c.kw, top); c.kw == 0 {
			m.RuledOut = append(m.RuledOut, c.bus)
		}
	}
	if len(bound) > 0 {
		least := bound[len(bound)-1]
		m.Pins = []figures.Pin{{Bus: least.bus, Name: fmt.Sprintf("Least, %s (%s)", kw(least.kw), f.feeder.Buses()[least.bus])}}
	}
	return sweep.Figure{Name: "map", Caption: caption, Drawing: m}
}
