package sizing

import (
	"fmt"
	"slices"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
)

// notableWaste is the share of a plant's offers that may earn nothing without a warning.
const notableWaste = 0.1

// feederWarnings speaks up if the feeder cannot carry the best plant, which
// happens only in a folder of the first release.
func (f *findings) feederWarnings() []string {
	hours := func(c *candidate) float64 { return c.row.Get("violation_hours") + c.row.Get("unsolved_hours") }
	if f.lead == nil || !(hours(f.lead) > 0) {
		return nil
	}
	instead := "nor any other plant ranked"
	if c := f.bestBuilt(slices.DeleteFunc(f.ranked(), func(c *candidate) bool { return hours(c) > 0 })); c != nil {
		instead = fmt.Sprintf("the best that it can is %s, with %s", f.describe(c.size), f.scoreText(c))
	}
	return []string{fmt.Sprintf("the feeder cannot carry %s, which breaks a limit or leaves the power flow unsolved for %s h %s; %s",
		f.describe(f.lead.size), label.Number(hours(f.lead)), f.words.Period(), instead)}
}

// financeWarnings lists what could mislead a reader of the appraisal.
func (f *findings) financeWarnings() (warnings []string) {
	if f.investment == nil {
		return nil
	}
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	period, costs, key := f.scenario.Period, &f.provider.Costs, f.provider.Key("costs")
	if !inWholeYears(period) {
		warn("yearly money is %s, which may not be typical of all seasons: for a decision set period.days = 365", f.basis())
	}
	if !costs.Has("upkeep_per_kw", "upkeep_per_kwh", "upkeep_fixed") {
		warn("%s has no upkeep, which flatters the plant: give upkeep_per_kw, or 0 to confirm", key)
	}
	if slices.Max(f.grid.values[capacity]) > 0 && !costs.Has("battery_life_years", "battery_life_cycles") {
		warn("the battery is taken to last all %s: set %s.battery_life_years", label.Count(f.scenario.Finance.LifeYears, "year"), key)
	}
	several := 0
	for _, c := range f.candidates {
		if ambiguous(c.cda) || ambiguous(c.fit) {
			several++
		}
	}
	if several > 0 {
		warn("the cash flows of %s have several IRRs in the auction or on the tariff: the IRR is left empty and the roots are listed in results.csv, so go by the NPV",
			label.Count(several, "size"))
	}
	if f.lead != nil && f.scenario.Market.Unsold != "export" && f.scenario.Grid.FeedInTariff > 0 {
		sold, unsold := f.lead.row.Get(f.metric("sold_kwh")), f.lead.row.Get(f.metric("unsold_kwh"))
		if share := unsold / (sold + unsold); share > notableWaste {
			warn(`%s of the energy offered by %s is unsold and earns nothing: if it could be exported at the feed-in tariff, set market.unsold = "export"`,
				label.Percent(share), f.describe(f.lead.size))
		}
	}
	return warnings
}

// ambiguous tells whether an appraisal has several roots, none of which is the IRR.
func ambiguous(m *cashflow.Metrics) bool { return m != nil && m.IRR == nil && len(m.IRRs) > 1 }
