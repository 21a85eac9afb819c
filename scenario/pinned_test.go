package scenario_test

import (
	"testing"

	"cdasweep/model"
	"cdasweep/scenario"
)

// TestSyntheticDayAgreesWithHiGHS needs neither HiGHS nor the reference cases.
// The values are those of HiGHS 1.15.1, which planned and cleared the whole day in
//
//	sweep simulate paper --json --solver highs --set solver.gap=1e-4 --set solver.time_limit_s=10
//
// They hold until the synthetic community or the paper's scenario changes.
func TestSyntheticDayAgreesWithHiGHS(t *testing.T) {
	const provenBound = 277.7340
	values := map[string]float64{
		"social_welfare": 277.6356, "consumer_welfare": 39.7479, "traded_kwh": 1220.4157, "losses_kwh": 14.3491,
		"cost": 1021.9469, "emissions_kg": 1557.7054, "peak_grid_kwh": 267.8019,
		"solar.revenue": 31.9722, "wind.revenue": 178.7704, "station.revenue": 19.4569,
		"solar.planned_revenue": 31.987117, "wind.planned_revenue": 184.057961, "station.planned_revenue": -28.410080,
	}
	paper, err := scenario.Load("../configs/paper.toml")
	if err != nil {
		t.Fatal(err)
	}
	// Both solvers get the same gap. The default one leaves a day's losses uncertain by several per cent.
	got := total(t, resolve(t, paper.With(scenario.Number("solver.gap", 1e-4))), model.CDA)
	for metric, want := range values {
		below, above := tolerance(model.CDA, metric, want)
		if v := got.Get(metric); !(v >= want-below && v <= want+above) {
			t.Errorf("%s = %v, and HiGHS gives %v", metric, v, want)
		}
	}
	if welfare := got.Get("social_welfare"); !(welfare <= provenBound) {
		t.Errorf("social welfare = %v, above the %v that HiGHS proved", welfare, provenBound)
	}
	if bound := got.Get("welfare_bound"); !(bound >= values["social_welfare"]) {
		t.Errorf("the bound %v is below the allocation that HiGHS found", bound)
	}
}
