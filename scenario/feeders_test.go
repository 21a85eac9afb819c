package scenario_test

import (
	"math"
	"strings"
	"testing"

	"cdasweep/internal/testing/testenv"
	"cdasweep/model"
	"cdasweep/scenario"
)

func feederCase(tb testing.TB, name string, set ...scenario.Setting) *scenario.Input {
	tb.Helper()
	s, err := scenario.Load(testenv.Shared(tb, "cases", "feeders", name, "experiment.toml"))
	if err != nil {
		tb.Fatal(err)
	}
	return resolve(tb, s.With(set...))
}

func TestReferenceFeeders(t *testing.T) {
	for name, metrics := range expected(t, "feeders") {
		t.Run(name, func(t *testing.T) {
			pu, share := 2e-4, 0.002
			if strings.Contains(name, "regulated") || name == "regulator" { // a tap may end anywhere in its band
				pu, share = 0.013, 0.02
			}
			got := total(t, feederCase(t, name), model.CDA)
			for metric, want := range metrics {
				within := map[string]float64{"feeder_losses_kwh": max(share*want, 0.05), "min_voltage_pu": pu, "max_voltage_pu": pu}[metric]
				if v := got.Get(metric); !(math.Abs(v-want) <= within) {
					t.Errorf("%s = %v, want %v", metric, v, want)
				}
			}
		})
	}
}

func TestReferenceHostingCapacities(t *testing.T) {
	for _, test := range []struct {
		name, bus string
		limitPU   float64
		phases    []int
		kw        float64
	}{
		{"ieee123", "114", 1.06, nil, 182}, {"ieee123", "83", 1.06, nil, 508}, {"ieee123", "48", 1.06, nil, 2025},
		{"ieee13", "611", 1.07, nil, 802},
		{"european-lv", "562", 1.1, nil, 104.9}, {"european-lv", "562", 1.1, []int{1}, 26.6},
	} {
		day := feederCase(t, test.name, scenario.Number("feeder.max_voltage_pu", test.limitPU)).Day(0, model.CDA)
		day.PowerFlow.ProviderPhases = [][]int{test.phases}
		h, err := model.NewHosting([]*model.Day{day}, 0)
		if err != nil {
			t.Fatal(err)
		}
		bus, _ := day.Feeder.Index(test.bus)
		got, err := h.At(t.Context(), bus, 1e5)
		if limit, _ := h.Describe()(got); err != nil || limit != "max_voltage_pu" || math.Abs(got.KW/test.kw-1) > 0.02 {
			t.Errorf("%+v: got %+v, bound by %s, %v", test, got, limit, err)
		}
	}
}
