// Package siting holds what the studies of the feeder share: the base case, the
// loading of its elements, its map, and plants written for OpenDSS.
package siting

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"cdasweep/figures"
	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/suggest"
	"cdasweep/model"
	"cdasweep/model/feeder"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// BaseCase is the point at which the feeder carries its loads and consumers, and no provider.
func BaseCase(set ...scenario.Setting) sweep.Point {
	return sweep.Point{Set: set, Market: model.NoProviders, Hourly: true}
}

// Base is the base case in summary.json.
type Base struct {
	ViolationHours        *float64 `json:"violation_hours"`
	UnsolvedHours         *float64 `json:"unsolved_hours"`
	Breach                string   `json:"breach,omitempty"` // the worst: which limit, where and when
	MinVoltagePU          *float64 `json:"min_voltage_pu"`
	MaxVoltagePU          *float64 `json:"max_voltage_pu"`
	MaxLineLoading        *float64 `json:"max_line_loading"`
	MaxTransformerLoading *float64 `json:"max_transformer_loading"`
	FeederLossesKWh       *float64 `json:"feeder_losses_kwh"`
}

// Summarise returns nil unless the base case's row is done.
func Summarise(row *sweep.Row) *Base {
	if row == nil || !row.OK() {
		return nil
	}
	get := func(metric string) *float64 { return sweep.Optional(row.Get(metric)) }
	return &Base{
		get("violation_hours"), get("unsolved_hours"), row.WorstHour(), get("min_voltage_pu"), get("max_voltage_pu"),
		get("max_line_loading"), get("max_transformer_loading"), get("feeder_losses_kwh"),
	}
}

// Lead puts what the feeder does with no provider in front of an answer: the
// verdict opens its first line, and the particulars follow as its second.
func Lead(base *sweep.Row, limited bool, answer []string) []string {
	if base == nil || !base.OK() {
		return answer
	}
	verdict, particulars := "With no provider the feeder keeps its limits. ", "Without providers it has "+Extremes(base, nil)+"."
	if !limited {
		verdict = ""
	}
	if base.Breach != nil {
		verdict = fmt.Sprintf("The feeder already breaks its limits with no provider, for %s. ", Hours(base.Get("violation_hours")))
		particulars = fmt.Sprintf("At worst, %s. A site answers only for a breach that it causes or worsens.", base.WorstHour())
	}
	if hours := base.Get("unsolved_hours"); hours > 0 {
		verdict = fmt.Sprintf("With no provider the power flow already has no solution, for %s. ", Hours(hours))
		particulars = fmt.Sprintf("The first such hour starts at %s: check the loads and the feeder's voltage.", When(base.BreachAt))
	}
	return slices.Concat([]string{verdict + answer[0], particulars}, answer[1:])
}

// Hours words a number of hours, which over replicates need not be whole.
func Hours(n float64) string {
	if n == 1 {
		return "1 hour"
	}
	return label.Number(n) + " hours"
}

// When words the start of an hour.
func When(t time.Time) string { return t.Format("15:04 on 2006-01-02") }

// Extremes words what a row's power flow shows. where, if set, says where a metric has its extreme.
func Extremes(row *sweep.Row, where func(metric string) string) string {
	voltage := func(metric string) string {
		text := label.Fixed(row.Get(metric), 3) + " pu"
		if where != nil {
			text += where(metric)
		}
		return text
	}
	facts := []string{fmt.Sprintf("voltage from %s to %s", voltage("min_voltage_pu"), voltage("max_voltage_pu"))}
	for _, kind := range []string{"line", "transformer"} {
		if loading := row.Get("max_" + kind + "_loading"); !math.IsNaN(loading) {
			facts = append(facts, fmt.Sprintf("%ss loaded to %s at most", kind, label.Percent(loading)))
		}
	}
	if kw := row.Get("peak_reverse_kw"); kw > 0 {
		return label.List(append(facts, fmt.Sprintf("up to %s kW of reverse flow", label.Number(kw))))
	}
	return label.List(append(facts, "no reverse flow"))
}

// Case is a row with hourly detail, and the name that it has in a table.
type Case struct {
	Name string
	Row  *sweep.Row
}

// Loading returns the table of each element's highest loading in each case, the
// fullest in the last case first. It is empty if nothing has a rating.
func Loading(elements []model.Element, cases ...Case) []sweep.Table {
	cases = slices.DeleteFunc(cases, func(c Case) bool {
		return c.Row == nil || c.Row.Detail == nil || len(c.Row.Detail.MaxLoading) != len(elements)
	})
	if len(cases) == 0 || len(elements) == 0 {
		return nil
	}
	t := sweep.Table{Name: "loading", Caption: "The highest loading of each line and transformer that has a rating", Columns: []string{"element", "rating_a", "rating_kva"}}
	for _, c := range cases {
		t.Columns = append(t.Columns, c.Name+".max_loading")
	}
	order := make([]int, len(elements))
	for i := range order {
		order[i] = i
	}
	last := cases[len(cases)-1].Row.Detail.MaxLoading
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(last[b], last[a]) })
	for _, i := range order {
		e := elements[i]
		row := []sweep.Cell{sweep.Text(e.Name), sweep.Number(e.Rating), {}}
		if e.Transformer {
			row[1], row[2] = row[2], row[1]
		}
		for _, c := range cases {
			row = append(row, sweep.Number(c.Row.Detail.MaxLoading[i]))
		}
		t.Rows = append(t.Rows, row)
	}
	return []sweep.Table{t}
}

// MapBuses returns a day's feeder and consumers as a map draws them.
func MapBuses(d *model.Day) []figures.Bus {
	buses := make([]figures.Bus, len(d.Feeder.Buses()))
	for i, name := range d.Feeder.Buses() {
		buses[i] = figures.Bus{Name: name, Parent: d.Feeder.Parent(i)}
	}
	for _, c := range d.Consumers {
		buses[c.Bus].Consumers++
	}
	for _, p := range d.Feeder.Network().Positions {
		i, _ := d.Feeder.Index(p.Bus)
		buses[i].Located, buses[i].X, buses[i].Y = true, p.X, p.Y
	}
	return buses
}

// Candidates reads a study's option that is one bus name or a list of them, or
// nil for all. It returns the buses in order, keeping to those that have the provider's phases.
func Candidates(ctx context.Context, def *sweep.Definition, f *feeder.Feeder, option string, given *config.Node, provider string) []int {
	fits, err := def.Scenario.Connectable(ctx, provider)
	if err != nil {
		return nil // the scenario reports it
	}
	var buses []int
	if given == nil {
		for bus := range fits {
			buses = append(buses, bus)
		}
	} else {
		buses = named(def, f, option, given)
	}
	listed := len(buses)
	if buses = slices.DeleteFunc(buses, func(bus int) bool { return !fits[bus] }); listed > 0 && len(buses) == 0 {
		def.Errorf(option, "no candidate has the phases of %s: change them, or the candidates", provider)
	}
	return buses
}

func named(def *sweep.Definition, f *feeder.Feeder, option string, given *config.Node) []int {
	names := []*config.Node{given}
	if given.Kind == config.List {
		names = given.Items
	}
	if len(names) == 0 {
		def.Errorf(option, "the list is empty: name at least one bus, or leave the key out for all")
	}
	var buses []int
	for _, name := range names {
		if bus, ok := f.Index(name.Plain()); ok {
			buses = append(buses, bus)
		} else {
			def.Errorf(option, "the feeder has no bus %q: %s", name.Plain(), suggest.Hint(name.Plain(), f.Buses()))
		}
	}
	slices.Sort(buses)
	return slices.Compact(buses)
}
