package scenario_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"cdasweep/internal/digest"
	"cdasweep/model"
	"cdasweep/scenario"
)

// load reads an experiment beside data files, given as name and text in turn.
func load(tb testing.TB, experiment string, files ...string) *scenario.Scenario {
	tb.Helper()
	dir := tb.TempDir()
	for pair := range slices.Chunk(append(files, "x.toml", experiment), 2) {
		if err := os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o666); err != nil {
			tb.Fatal(err)
		}
	}
	s, err := scenario.Load(filepath.Join(dir, "x.toml"))
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func resolve(tb testing.TB, s *scenario.Scenario) *scenario.Input {
	tb.Helper()
	in, err := s.Resolve(tb.Context(), 0)
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

func total(t *testing.T, in *scenario.Input, market model.Market) model.Metrics {
	t.Helper()
	var sim model.Simulator
	var days []model.Metrics
	for i := range in.Len() {
		out, err := sim.Simulate(t.Context(), in.Day(i, market))
		if err != nil {
			t.Fatal(err)
		}
		days = append(days, out.Metrics)
	}
	return model.Total(days, in.Weights())
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestOrdinaryExtremes(t *testing.T) {
	for experiment, zero := range map[string]string{
		"providers.solar.generator_kw = 0":          "solar.generated_kwh",
		"providers.wind.battery.capacity_kwh = 0":   "wind.storage_offered_kwh",
		"providers.station.vehicles.count = 0":      "station.reference_cost",
		"consumers.demand = 0":                      "cost",
		"consumers.demand_scale = 0":                "traded_kwh",
		"consumers.count = 0":                       "demand_kwh",
		"grid.price = -0.1":                         "traded_kwh",
		"grid.price = 0\ngrid.emissions = 0":        "cost",
		"[providers]":                               "offered_kwh",
		"providers.wind = { profile.scale = 0 }":    "wind.generated_kwh",
		"consumers.ei_weight.mean = 0\n[providers]": "social_welfare",
	} {
		in := resolve(t, load(t, experiment))
		for _, market := range []model.Market{model.CDA, model.FIT, model.KDA} {
			got := total(t, in, market)
			if floats.HasNaN(got.Values) || market == model.CDA && got.Get(zero) != 0 {
				t.Errorf("%s: %s gives %v", experiment, market, got)
			}
		}
	}
}

func TestOrderOfRowsAndTablesDoesNotMatter(t *testing.T) {
	tables := []string{
		"[consumers]\nfile = 'homes.csv'\ndemand = 1", "[feeder]\nfile = 'lines.csv'",
		"[providers.a]\ntype = 'wind-battery'\nbus = 2", "[providers.b]\ntype = 'wind-battery'\nbus = '2'",
	}
	homes, lines := []string{"x,2,50", "y,3,50", "z,3,50"}, []string{"1,2,0.1", "2,3,0.1", "1,4,0.2"}
	var keys [2]digest.Sum
	for i := range keys {
		day := resolve(t, load(t, strings.Join(tables, "\n"),
			"homes.csv", "id,bus,ei_weight\n"+strings.Join(homes, "\n"), "lines.csv", "from,to,r_ohm\n"+strings.Join(lines, "\n"))).Day(0, model.KDA)
		keys[i] = digest.Of(day, day.Feeder.Lines())
		slices.Reverse(tables)
		slices.Reverse(homes)
		slices.Reverse(lines)
	}
	if keys[0] != keys[1] {
		t.Error("the model's input depends on the order of rows or tables")
	}
}

func weights(t *testing.T, s *scenario.Scenario) (weights []float64) {
	t.Helper()
	for _, c := range resolve(t, s).Day(0, model.CDA).Consumers {
		weights = append(weights, c.EIWeight)
	}
	return weights
}

func TestConsumersKeepTheirQuantiles(t *testing.T) {
	base := load(t, "")
	uniform := weights(t, base)
	order := make([]int, len(uniform))
	floats.Argsort(slices.Clone(uniform), order)
	for _, name := range []string{"uniform", "constant", "lognormal", "exponential", "two-group"} {
		got := weights(t, base.With(scenario.Text("consumers.ei_weight.distribution", name), scenario.Number("consumers.ei_weight.mean", 200)))
		near(t, name+" mean", stat.Mean(got, nil), 200, 0.01)
		for i := 1; i < len(order); i++ {
			if got[order[i]] < got[order[i-1]] {
				t.Errorf("%s: the consumers changed places", name)
			}
		}
	}
}

func TestMeanRescalesAFilesWeights(t *testing.T) {
	s := load(t, "consumers = { file = 'homes.csv', ei_weight = { mean = 60 } }", "homes.csv", "id,bus,ei_weight\na,701,10\nb,701,30")
	if got := weights(t, s); !slices.Equal(got, []float64{30, 90}) {
		t.Errorf("weights = %v, want [30 90]", got)
	}
}

func TestClockChanges(t *testing.T) {
	var clock []string
	for h := range 24 {
		clock = append(clock, fmt.Sprint(h))
	}
	for date, want := range map[string][]float64{"2013-03-31": {0, 2, 3, 4}, "2013-10-27": {0, 1, 1, 2}} {
		s := load(t, fmt.Sprintf("period = { start = %s, time_zone = 'Europe/London' }\ngrid.emissions = [%s]", date, strings.Join(clock, ",")))
		got := resolve(t, s).Day(0, model.CDA).Grid.Emissions
		if !slices.Equal(got[:4], want) || got[len(got)-1] != 23 {
			t.Errorf("%s has the hours %v", date, got)
		}
	}
}

func TestMonthsAddUpToThePeriod(t *testing.T) {
	in := resolve(t, load(t, "consumers.count = 3\nperiod = { start = 2024-01-15, days = 60, representative_days = 6 }"))
	shares := make([]float64, in.Len())
	var days []int
	for _, month := range in.Months() {
		days = append(days, month.Days)
		for i, day := range month.Indices {
			shares[day] += month.Weights[i]
		}
	}
	if !slices.Equal(days, []int{17, 29, 14}) || !floats.EqualApprox(shares, in.Weights(), 1e-9) {
		t.Errorf("months of %v days weigh %v, and the period %v", days, shares, in.Weights())
	}
}

func TestEveryProblemIsListed(t *testing.T) {
	s := load(t, `[period]
start = 2013-10-29
dys = 2
[grid]
price = { file = "price.csv", column = "price" }
emissions = [1, 2]
[consumers]
file = "homes.csv"
[providers.solar]
bus = 999
generator_kw = -60
charger_kw = 7
[providers.wnd]
bus = 701
[providers.wind]
battery = { soc_min = 0.9, soc_max = 0.1 }
renewable_price_ratio = nan
`, "homes.csv", "id,bus\na,701\nb,7001", "price.csv", "timestamp,price\n2020-01-01T00:00:00Z,0.2\n2020-01-01T01:00:00Z,0.2")
	_, err := s.Resolve(t.Context(), 0)
	for _, want := range []string{
		`x.toml:3: period.dys: unknown key: did you mean "days"?`, "x.toml:5: grid.price:", "x.toml:6: grid.emissions: the list has 2 values",
		`homes.csv:3: consumer "b" is at bus "7001"`, `x.toml:10: providers.solar.bus: the feeder has no bus "999"`,
		"x.toml:11: providers.solar.generator_kw: -60 is out of range", "x.toml:12: providers.solar.charger_kw: only a pv-ev-station",
		`x.toml:13: providers.wnd: unknown provider: did you mean "wind"?`, "x.toml:16: providers.wind.battery.soc_min", "x.toml:17: providers.wind.renewable_price_ratio: nan",
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("no %q in:\n%v", want, err)
		}
	}
}

func TestAFaultyFeederHidesNoUnknownBus(t *testing.T) {
	_, err := load(t, "feeder.file = 'lines.csv'\nproviders.solar.bus = 'mil'\nproviders.wind.bus = 'FARM'",
		"lines.csv", "from,to,r_ohm\nroot,mill,1\nmill,farm,1\nfarm,root,1").Resolve(t.Context(), 0)
	got := fmt.Sprint(err)
	if !strings.Contains(got, "loop") || !strings.Contains(got, `no bus "mil": did you mean "mill"?`) || strings.Contains(got, "FARM") {
		t.Errorf("want the loop and solar's bus alone, got:\n%s", got)
	}
}

func TestUnitSlipsAreWarnedOf(t *testing.T) {
	for experiment, want := range map[string]string{
		"grid.feed_in_tariff = 5.5":                      "5.5 pence is 0.055",
		"consumers.ei_weight.mean = 0.05":                "per tonne",
		"grid.feed_in_tariff = 0.4":                      "",
		"grid = { feed_in_tariff = 0.05, price = -0.1 }": "",
		"consumers.ei_weight.mean = 0":                   "",
	} {
		got := strings.Join(resolve(t, load(t, experiment)).Warnings, "\n")
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got the warnings %q, want %q", experiment, got, want)
		}
	}
}

func TestASettingAddsNoProviderWithoutAType(t *testing.T) {
	s := load(t, "[providers.solar]").With(scenario.Number("providers.wind.generator_kw", 50))
	if _, err := s.Resolve(t.Context(), 0); !strings.Contains(fmt.Sprint(err), "providers.wind: unknown provider: use one of solar.") {
		t.Errorf("got %v, want wind to be unknown", err)
	}
	day := resolve(t, s.With(scenario.Text("providers.wind.type", "wind-battery"))).Day(0, model.CDA)
	if len(day.Providers) != 2 || day.Providers[1].GeneratorKW != 50 {
		t.Errorf("got the providers %+v", day.Providers)
	}
}

func Example() {
	paper, err := scenario.Load("../configs/paper.toml")
	if err != nil {
		fmt.Println(err)
		return
	}
	in, err := paper.With(scenario.Number("providers.solar.generator_kw", 120)).Resolve(context.Background(), 0)
	if err != nil {
		fmt.Println(err)
		return
	}
	day := in.Day(0, model.CDA)
	solar := day.Providers[0]
	fmt.Printf("%d consumers; %s generates %.0f kWh\n", len(day.Consumers), solar.Name, solar.GeneratorKW*floats.Sum(solar.Profile))
	// Output: 100 consumers; solar generates 324 kWh
}
