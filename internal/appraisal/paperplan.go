package appraisal

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/model/provider"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// The paper's defaults suit its own day and can mislead an investor. This file says when they do.

// caution adds a line on the paper's demand to the answer, and warns of what its plan
// does with storage. It applies even where the study recommends building nothing.
func caution(ctx context.Context, ev *sweep.Evaluator, c *sweep.Conclusion, choice Choice) error {
	if choice.Released || choice.Row == nil || !choice.Row.OK() {
		return nil
	}
	chosen := choice.Scenario.With(choice.Row.Set...).Spec()
	if note := demandNote(chosen); note != "" {
		c.Answer = append(c.Answer, note)
	}
	if seller := chosen.Providers.Find(choice.Provider); seller == nil || seller.MarketDispatch() {
		return nil
	}
	p := misplanned(choice, c.Results)
	if p == nil {
		return nil
	}
	warning, err := p.paperPlanWarning(ctx, ev, choice.simulatesMore())
	c.Warnings = append(c.Warnings, warning)
	return err
}

// misplanned returns a plant whose storage the paper's plan misuses, or nil. It
// is the chosen one if it can be. But a plan that wastes a battery makes the best
// size one without, so otherwise it is the result with the median such battery.
func misplanned(choice Choice, results []sweep.Result) *plant {
	faulty := func(row *sweep.Row) *plant {
		other := choice
		other.Row = row
		if p := newPlant(other); p != nil && row.Market == choice.Row.Market && !p.provider.MarketDispatch() && p.storageFaults() != nil {
			return p
		}
		return nil
	}
	if p := faulty(choice.Row); p != nil {
		return p
	}
	type example struct {
		row             *sweep.Row
		batteryKWh, npv float64
	}
	var examples []example
	for _, r := range results {
		if p := faulty(r.Row); p != nil {
			examples = append(examples, example{r.Row, p.project.Size.BatteryKWh, p.returns.NPV})
		}
	}
	if examples == nil {
		return nil
	}
	slices.SortStableFunc(examples, func(a, b example) int {
		return cmp.Or(cmp.Compare(a.batteryKWh, b.batteryKWh), cmp.Compare(b.npv, a.npv))
	})
	median := examples[len(examples)/2].batteryKWh
	return faulty(examples[slices.IndexFunc(examples, func(e example) bool { return e.batteryKWh == median })].row)
}

// demandNote says that the homes are the paper's, if they are.
func demandNote(s *spec.Scenario) string {
	if s.Consumers.DemandScale != spec.PaperDemandScale {
		return ""
	}
	return fmt.Sprintf("The homes' demand is scaled by the paper's %v, which flatters the returns: "+
		"for homes at their own size, set consumers.demand_scale = 1.", spec.PaperDemandScale)
}

const (
	// notableFault is the share of a plant's stored energy that a fault must concern to be worth a warning.
	notableFault = 0.02
	// A battery that makes fewer cycles a day than this is idle.
	idleCycles = 0.25
)

// storageFaults words the ways in which the paper's plan misuses the plant's storage in a year.
func (p *plant) storageFaults() (faults []string) {
	yearly := func(name string) float64 { return p.yearly(p.Row, name) }
	kWh := func(v float64) string { return label.Fixed(v, 0) + " kWh a year" }
	offered := yearly("storage_offered_kwh")
	unsold := offered - yearly("storage_sold_kwh")
	if unsold >= 1 && unsold > notableFault*offered {
		faults = append(faults, fmt.Sprintf("%s of its stored energy (%s) goes unsold", kWh(unsold), label.Percent(unsold/offered)))
	}
	if crowded := yearly("renewable_crowded_kwh"); crowded >= 1 && crowded > notableFault*offered {
		faults = append(faults, "its stored energy crowds out "+kWh(crowded)+" of generation that would have sold")
	}
	b := p.provider.Battery
	if p.provider.Type == provider.Station || b.PowerKW == 0 {
		return faults
	}
	// A surplus matters if it could fill the battery a few times, and the community still buys from the grid.
	const fills = 10
	enough := fills * b.CapacityKWh * (b.SoCMax - b.SoCMin)
	surplus := yearly("unsold_kwh") - unsold
	if cycles := yearly("cycles"); enough > 0 && cycles < idleCycles*365 && min(surplus, p.Row.Get("grid_kwh")/p.years()) > enough {
		faults = append(faults, fmt.Sprintf("its battery sits idle, with %s full cycles a year, while %s of its generation finds no local buyer",
			label.Fixed(cycles, 0), kWh(surplus)))
	}
	return faults
}

// paperPlanWarning words the faults and, if it may simulate, what the same plant earns on market dispatch.
func (p *plant) paperPlanWarning(ctx context.Context, ev *sweep.Evaluator, simulate bool) (string, error) {
	key := p.provider.Key("dispatch")
	text := fmt.Sprintf("%s follows the paper's plan, which supposes that every offer sells, so the returns of storage are wrong: at %s, %s%s.",
		p.Provider, p.sizes(), label.List(p.storageFaults()), Caveat(p.spec))
	if simulate {
		rows, err := ev.WhatIf(ctx, p.pointWith(scenario.Text(key, "market")))
		if err != nil {
			return "", err
		}
		if rows[0].OK() {
			text += fmt.Sprintf(" Planned for what will sell, it earns %s a year in place of %s.",
				p.words.Money(p.yearly(rows[0], "revenue")), p.words.Money(p.yearly(p.Row, "revenue")))
		}
	}
	return fmt.Sprintf(`%s Set %s = "market"`, text, key), nil
}
