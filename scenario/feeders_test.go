package scenario_test

import (
	"math"
	"slices"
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

const withLateral = `New Circuit.c bus1=s basekv=11
New Line.a s a r1=1 x1=1
New Line.b a.2 b.2 phases=1 r1=1 x1=1
New Load.a bus1=a kv=11 kw=300
New PVSystem.p bus1=a kv=11 pmpp=400
`

func TestConsumersStandOnTheirPhases(t *testing.T) {
	const experiment = "feeder = { file = 'm.dss', power_flow = true }\nconsumers = { file = 'homes.csv', demand = 1 }\nproviders.solar.bus = 'a'"
	day := resolve(t, load(t, experiment, "m.dss", withLateral, "homes.csv", "id,bus,phase\nx,a,C\ny,b,\n")).Day(0, model.CDA)
	if got := day.PowerFlow.ConsumerPhases; !slices.Equal(got, []int{3, 2}) {
		t.Errorf("got the phases %v", got)
	}
	_, err := load(t, experiment, "m.dss", withLateral, "homes.csv", "id,bus,phase\nx,b,1\n").Resolve(t.Context(), 0)
	if err == nil || !strings.Contains(err.Error(), `consumer "x" is on phase 1 of bus b, which has only phase 2`) {
		t.Errorf("got %v", err)
	}
}

func TestAModelsOwnGenerationFollowsItsProfile(t *testing.T) {
	const experiment = "feeder = { file = 'm.dss', power_flow = true }\nconsumers = { count = 1, demand = 0 }\nproviders.solar.bus = 'a'"
	s := load(t, experiment, "m.dss", withLateral)
	if warnings := strings.Join(resolve(t, s).Warnings, "\n"); !strings.Contains(warnings, "300 kW of load and 400 kW of generation") {
		t.Errorf("got the warnings %q", warnings)
	}
	for _, flow := range []string{"three-phase", "balanced"} {
		in := resolve(t, s.With(scenario.Text("feeder.flow", flow), scenario.Switch("feeder.loads.from_feeder", true),
			scenario.Number("feeder.loads.scale", 0.5), scenario.Number("feeder.generation.profile", 0.75)))
		near(t, flow+" reverse flow", total(t, in, model.NoProviders).Get("peak_reverse_kw"), 150, 0.01)
	}
}

func TestVoltsGivenAsKVAreNamed(t *testing.T) {
	s := load(t, "feeder = { name = 'ieee33', power_flow = true, nominal_kv = 400, voltage_kv = 230 }")
	if warnings := strings.Join(resolve(t, s).Warnings, "\n"); !strings.Contains(warnings, "write 0.4") || !strings.Contains(warnings, "write 0.23") {
		t.Errorf("got the warnings %q", warnings)
	}
	if _, err := s.With(scenario.Number("feeder.nominal_kv", 11000)).Resolve(t.Context(), 0); err == nil || !strings.Contains(err.Error(), "write 11") {
		t.Errorf("got %v", err)
	}
}

func TestASiteDoesNotAnswerForLoadsThatFollowTheVoltage(t *testing.T) {
	const overloaded = withLateral + "New Transformer.t buses=[a c] kvs=[11 .4] kva=50\nNew Load.c bus1=c kv=.4 kw=80 model=2"
	s := load(t, `feeder = { file = "m.dss", max_line_loading = 1, loads = { from_feeder = true } }
consumers = { count = 1, demand = 0 }
providers.solar = { bus = "a", generator_kw = 1000, profile = 1, battery = { capacity_kwh = 0 } }`, "m.dss", overloaded)
	for bus, want := range map[string]float64{"a": 0, "c": 24} {
		at := s.With(scenario.Text("providers.solar.bus", bus), scenario.Number("providers.solar.generator_kw", map[string]float64{"a": 1000, "c": 180}[bus]))
		if got := total(t, resolve(t, at), model.CDA); got.Get("violation_hours") != 24 || got.Get("caused_violation_hours") != want {
			t.Errorf("at bus %s it answers for %v hours, want %v", bus, got.Get("caused_violation_hours"), want)
		}
	}
}
