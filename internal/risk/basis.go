package risk

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// Basis says what varies between a scenario's replicates and what does not. It
// belongs beside every P90, which covers only the first.
func Basis(ctx context.Context, s *scenario.Scenario) (string, error) { return basis(ctx, s, nil) }

func basis(ctx context.Context, s *scenario.Scenario, uncertain []sweep.Axis) (string, error) {
	words := label.For(s.Spec())
	var varied []string
	for _, key := range uncertain {
		varied = append(varied, rangeWords(words, key))
	}
	redrawn, held, err := redraws(ctx, s)
	if err != nil {
		return "", err
	}
	if varied = append(varied, redrawn...); varied == nil {
		varied = []string{"nothing"}
	}
	for _, l := range levels(s.Spec()) {
		drawn := func(a sweep.Axis) bool {
			return slices.ContainsFunc(l.keys, func(key string) bool { return config.Overlap(key, a.Key) })
		}
		if !slices.ContainsFunc(uncertain, drawn) {
			held = append(held, l.name)
		}
	}
	return fmt.Sprintf("Varied: %s. Not varied: %s.", strings.Join(varied, "; "), label.List(append(held, "every other assumption"))), nil
}

// rangeWords words the values of an uncertain key, as "solar's generator cost from 750 to 1,100 £/kW".
func rangeWords(words label.Words, key sweep.Axis) string {
	q := words.Key(key.Key)
	if key.Listed() {
		var values []string
		for i := range key.Len() {
			values = append(values, q.Amount(key.At(i).Value))
		}
		return q.Phrase() + " at " + strings.Join(slices.Compact(values), " or ")
	}
	return q.Phrase() + " " + q.Span(key.Quantile(0).Value, key.Quantile(1).Value)
}

// level is an assumption that moves an answer a long way, with the keys that set it.
type level struct {
	name string
	keys []string
}

func levels(s *spec.Scenario) []level {
	under := func(providers []*spec.Provider, keys ...string) (all []string) {
		for _, p := range providers {
			for _, key := range keys {
				all = append(all, p.Key(key))
			}
		}
		return all
	}
	var providers []*spec.Provider
	for i := range s.Providers {
		providers = append(providers, &s.Providers[i])
	}
	all := []level{
		{"the level of the grid's price", []string{"grid.price"}},
		{"the level of demand", []string{"consumers.demand", "consumers.demand_scale", "consumers.count"}},
		{"the long-run yield", under(providers, "profile")},
		{"the export price", []string{"grid.feed_in_tariff", "market.unsold"}},
		{"the network charge", []string{"market.network_charge"}},
	}
	if appraised := cashflow.Appraised(s); appraised != nil {
		all = append(all,
			level{"capital costs", under(appraised, "costs.capital_per_kw", "costs.capital_per_kwh", "costs.capital_per_battery_kw", "costs.capital_fixed")},
			level{"upkeep", under(appraised, "costs.upkeep_per_kw", "costs.upkeep_per_kwh", "costs.upkeep_fixed")},
			level{"price escalation", []string{"finance.price_escalation", "finance.inflation"}})
	}
	return all
}

// inputs are those that a replicate may draw again, each with the part of a day that holds it.
var inputs = []struct {
	name    string
	notable bool // worth saying that it did not vary
	of      func(*model.Day) any
}{
	{"the weather", true, func(d *model.Day) any { return each(d.Providers, func(p model.Provider) any { return p.Profile }) }},
	{"the homes' hourly demand", true, func(d *model.Day) any { return each(d.Consumers, func(c model.Consumer) any { return c.Demand }) }},
	{"the homes' buses", false, func(d *model.Day) any { return each(d.Consumers, func(c model.Consumer) any { return c.Bus }) }},
	{"the homes' EI weights", false, func(d *model.Day) any { return each(d.Consumers, func(c model.Consumer) any { return c.EIWeight }) }},
	{"the vehicles' visits", false, func(d *model.Day) any { return each(d.Providers, func(p model.Provider) any { return p.Vehicles }) }},
	{"the grid's hourly price", false, func(d *model.Day) any { return d.Grid.Price }},
	{"the grid's hourly emissions", false, func(d *model.Day) any { return d.Grid.Emissions }},
}

func each[T any](items []T, part func(T) any) []any {
	parts := make([]any, len(items))
	for i, item := range items {
		parts[i] = part(item)
	}
	return parts
}

// redraws compares the first two replicates, to see which inputs are drawn again and which are held.
func redraws(ctx context.Context, s *scenario.Scenario) (redrawn, held []string, err error) {
	const days = 7 // one might have no sun or no visitor
	s = s.With(scenario.Number("period.representative_days", 0))
	first, err := s.Resolve(ctx, 0)
	if err != nil {
		return nil, nil, err
	}
	second, err := s.Resolve(ctx, 1)
	if err != nil {
		return nil, nil, err
	}
	var differing []string
	for _, input := range inputs {
		differs := false
		for i := range days {
			day := i * first.Len() / days
			differs = differs || !reflect.DeepEqual(input.of(first.Day(day, "")), input.of(second.Day(day, "")))
		}
		if differs {
			differing = append(differing, input.name)
		} else if input.notable {
			held = append(held, input.name)
		}
	}
	if differing != nil {
		redrawn = []string{"fresh draws of " + label.List(differing)}
	}
	return redrawn, held, nil
}
