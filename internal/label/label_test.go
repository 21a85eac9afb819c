package label

import (
	"math"
	"testing"

	"cdasweep/internal/config"
	"cdasweep/internal/spec"
)

func TestWording(t *testing.T) {
	s, _ := spec.Decode(spec.WithProviders(&config.Node{}))
	words := For(s)
	for _, c := range [][2]string{
		{Number(1234567.8), "1,234,568"}, {Number(0.012345), "0.01235"}, {Number(120), "120"}, {Number(math.NaN()), "n/a"},
		{Money("£", -32.256), "-£32.26"}, {Money("EUR", 1204.4), "1,204 EUR"}, {Money("£", -1e-9), "£0.000"},
		{Percent(0.2412), "24.1%"}, {Percent(0.00056), "0.056%"}, {Percent(1), "100%"},
		{List([]string{"a", "b", "c"}), "a, b and c"}, {Count(1, "day"), "1 day"},
		{words.Metric("cost").Title(), "Consumers' cost (£)"}, {words.Metric("a.b.revenue").Title(), "a.b: revenue (£)"},
		{words.Key("providers.wind.battery.power_kw").Title(), "wind: battery power (kW)"},
		{words.Value("losses_kwh", 22.054), "22.05 kWh"}, {words.Period(), "a day"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestColumns(t *testing.T) {
	words := For(&spec.Scenario{Currency: "€"})
	for name, want := range map[string]string{
		"npv_p90": "NPV, P90 (€)", "fit_payback_years": "Payback on the feed-in tariff (years)", "ei_weight_mean": "Mean EI weight (€/tonne)",
		"a_b.revenue_mean": "a_b: revenue, mean (€)", "a_b.bus": "a_b: bus", "ruled_out": "Ruled out", "solver.time_limit_s": "solver.time_limit_s",
	} {
		if got := words.Column(name).Title(); got != want {
			t.Errorf("%s reads %q, want %q", name, got, want)
		}
	}
}
