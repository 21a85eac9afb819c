package hosting

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/internal/testing/testenv"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const solar = `
[period]
start = 2026-05-01
days = 20
[feeder]
name = "ieee33"
voltage_kv = 12.66
max_voltage_pu = 1.02
loads = { from_feeder = true, scale = 0.3 }
[consumers]
count = 10
[providers.solar]
bus = "18"
battery = { capacity_kwh = 300 }
[studies.hosting]
candidates = [18]
`

// TestACapacityIsWhereASimulationStartsToFail runs the whole market at the size found, and just above it.
func TestACapacityIsWhereASimulationStartsToFail(t *testing.T) {
	for _, set := range []string{"seed=1", "replicates=3", "providers.solar.dispatch=market", "period.representative_days=2"} {
		kw, _ := studytest.Run(t, "hosting", New, solar, set).Results[0].Extra[0].Float()
		exp, err := studytest.Load(t, "hosting", New, solar, set, "period.representative_days=0")
		if err != nil {
			t.Fatal(err)
		}
		engine, err := sweep.NewEngine(sweep.EngineOptions{})
		if err != nil {
			t.Fatal(err)
		}
		sized := func(kw float64) sweep.Point {
			return sweep.Point{Set: []scenario.Setting{scenario.Number("providers.solar.generator_kw", kw)}}
		}
		rows, err := engine.Evaluate(t.Context(), exp, exp.Base, sweep.Points(sized(kw), sized(1.002*kw)))
		if err != nil || !rows[0].Eligible() || rows[1].RuledOut() == "" {
			t.Errorf("%s: at %v kW %q, and above it %q; %v", set, kw, rows[0].RuledOut(), rows[1].RuledOut(), err)
		}
	}
}

// BenchmarkYearOfIEEE123 maps every bus for a year of synthetic sun and homes.
func BenchmarkYearOfIEEE123(b *testing.B) {
	for name, path := range map[string][]string{
		"taps-held": {"cases", "feeders", "ieee123", "feeder.dss"}, "regulated": {"data", "opendss", "123Bus", "IEEE123Master.dss"},
	} {
		b.Run(name, func(b *testing.B) {
			experiment := fmt.Sprintf(`
period = { start = 2026-01-01, days = 365 }
providers.solar = { bus = "83", battery = { capacity_kwh = 0 } }
studies.hosting = {}
[feeder]
file = %q
voltage_kv = 4.16
max_voltage_pu = 1.06
max_transformer_loading = 1
loads = { from_feeder = true, profile = [%s] }`, testenv.Shared(b, path...), strings.Repeat("0.8, 0.9, 1, ", 8))
			for b.Loop() {
				if c := studytest.Run(b, "hosting", New, experiment); math.IsNaN(*c.Summary.(summary).MedianKW) {
					b.Fatal(c.Answer)
				}
			}
		})
	}
}
