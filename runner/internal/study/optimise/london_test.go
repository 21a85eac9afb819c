package optimise

import (
	"fmt"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/internal/testing/testenv"
)

// optimiseLondon sizes the plant of the reference case london-plant, whose best
// NPV with these costs is 157,740 by a linear programme. It returns the NPV found
// and the years simulated, the decision's included.
func optimiseLondon(tb testing.TB) (npv, years float64) {
	tb.Helper()
	c := studytest.Run(tb, "optimise", New, fmt.Sprintf(`extends = %q
finance = { life_years = 25, discount_rate = 0.07, inflation = 0.02, price_escalation = 0.02 }
[providers.solar.costs]
capital_per_kw = 900
capital_per_kwh = 250
capital_fixed = 10000
upkeep_per_kw = 15
upkeep_per_kwh = 4
upkeep_fixed = 500
degradation = 0.005
battery_life_years = 13
replacement_share = 0.6
salvage_share = 0.02
[studies.optimise]
objective = "solar.npv"
axes."providers.solar.generator_kw" = { from = 0, to = 1000 }
axes."providers.solar.battery.capacity_kwh" = { from = 0, to = 1500 }
`, testenv.Shared(tb, "cases", "london-plant", "scenario.toml")))
	s := c.Summary.(summary)
	return *s.Best.Value, float64(c.Tally.Done-s.Screened) + float64(s.Screened*s.ScreenDays)/365
}

func TestLondonPlant(t *testing.T) {
	if npv, years := optimiseLondon(t); npv < 154_000 || npv > 157_740*1.002 || years > 80 {
		t.Errorf("the NPV is %.0f, after %.1f years simulated", npv, years)
	}
}

func BenchmarkLondonPlant(b *testing.B) {
	for b.Loop() {
		npv, years := optimiseLondon(b)
		b.ReportMetric(npv, "NPV")
		b.ReportMetric(years, "years")
	}
}
