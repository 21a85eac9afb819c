package cashflow

import (
	"fmt"
	"math"

	"cdasweep/internal/label"
	"cdasweep/internal/spec"
)

// Warnings lists what in a scenario could mislead a reader of a provider's returns at a size.
func Warnings(s *spec.Scenario, p *spec.Provider, size Size) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	costs, key := &p.Costs, p.Key("costs")
	if years := Years(s.Period); years != math.Round(years) {
		warn("yearly money is %s, which may not be typical of all seasons: for a decision set period.days = 365", label.For(s).YearlyBasis())
	}
	if !costs.Has("upkeep_per_kw", "upkeep_per_kwh", "upkeep_fixed") {
		warn("%s has no upkeep, which flatters the plant: give upkeep_per_kw, or 0 to confirm", key)
	}
	if size.BatteryKWh > 0 && !costs.Has("battery_life_years", "battery_life_cycles") {
		warn("the battery is taken to last all %s: set %s.battery_life_years", label.Count(s.Finance.LifeYears, "year"), key)
	}
	return warnings
}
