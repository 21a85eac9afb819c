package scenario_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"cdasweep/internal/config"
	"cdasweep/internal/testing/testenv"
	"cdasweep/model"
	"cdasweep/scenario"
)

// BenchmarkPlantDay is a day of london-plant on each plan, averaged over the year.
// The plans take turns, so that a change in the machine's load affects both alike.
func BenchmarkPlantDay(b *testing.B) {
	type plan struct {
		in   *scenario.Input
		sim  model.Simulator
		took time.Duration
	}
	plant := sharedCase(b, "london-plant/scenario.toml")
	paper := &plan{in: resolve(b, plant.With(scenario.Text("providers.solar.dispatch", "paper")))}
	market := &plan{in: resolve(b, plant.With(scenario.Text("providers.solar.dispatch", "market")))}
	for day := 0; b.Loop(); day++ {
		for _, p := range []*plan{paper, market} {
			start := time.Now()
			if _, err := p.sim.Simulate(b.Context(), p.in.Day(day*101%p.in.Len(), model.CDA)); err != nil {
				b.Fatal(err)
			}
			p.took += time.Since(start)
		}
	}
	b.ReportMetric(1e3*paper.took.Seconds()/float64(b.N), "ms/paper-day")
	b.ReportMetric(1e3*market.took.Seconds()/float64(b.N), "ms/market-day")
	b.ReportMetric(market.took.Seconds()/paper.took.Seconds(), "times")
}

func sharedCase(tb testing.TB, file string) *scenario.Scenario {
	tb.Helper()
	s, err := scenario.Load(testenv.Shared(tb, "cases", file))
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

// period simulates a scenario's CDA with some settings, each written as for --set.
func period(t *testing.T, s *scenario.Scenario, settings ...string) model.Metrics {
	t.Helper()
	return total(t, resolve(t, with(t, s, settings...)), model.CDA)
}

func with(t *testing.T, s *scenario.Scenario, settings ...string) *scenario.Scenario {
	t.Helper()
	for _, text := range settings {
		setting, err := config.ParseSetting(text)
		if err != nil {
			t.Fatal(err)
		}
		s = s.With(setting)
	}
	return s
}

func TestLondonPlantReachesItsCeilings(t *testing.T) {
	var ceilings []struct {
		Set     map[string]json.RawMessage
		Revenue float64 `json:"solar.revenue"`
	}
	text, err := os.ReadFile(testenv.Shared(t, "cases", "london-plant", "ceilings.json"))
	if err == nil {
		err = json.Unmarshal(text, &ceilings)
	}
	if err != nil || len(ceilings) == 0 {
		t.Fatalf("%d ceilings: %v", len(ceilings), err)
	}
	plant := sharedCase(t, "london-plant/scenario.toml")
	for _, c := range ceilings {
		var settings []string
		for key, value := range c.Set {
			settings = append(settings, key+"="+string(value))
		}
		if got := period(t, plant, settings...).Get("solar.revenue"); !(got >= 0.995*c.Revenue && got <= 1.0005*c.Revenue) {
			t.Errorf("%v earns %.2f, and its ceiling is %.2f", settings, got, c.Revenue)
		}
	}
}

func TestMarketDispatchAmongRivals(t *testing.T) {
	got := period(t, sharedCase(t, "london-year/scenario.toml"), "market.unsold=export",
		`providers.solar={ dispatch = "market", generator_kw = 700, battery = { capacity_kwh = 400, power_kw = 148 } }`).Get("solar.revenue")
	if !(got >= 103_500) {
		t.Errorf("solar earns %.0f, want at least 103,500", got)
	}
}

func TestSmallPlants(t *testing.T) {
	const none = 1e9
	for _, c := range []struct {
		file, metric string
		low, high    float64
		settings     []string
	}{
		{"flat-tariff", "solar.revenue", 30.6, none, nil},
		{"flat-tariff", "solar.revenue", 18.835, 18.845, []string{"providers.solar.battery.capacity_kwh=0"}},
		{"large-battery", "solar.revenue", 2.37, none, nil},
		{"crowding", "solar.revenue", 23.2, none, []string{"providers.solar.battery.capacity_kwh=10"}},
		{"pennies", "solar.cycles", 5.9, 6.1, nil},
		{"pennies", "solar.cycles", 0, 0, []string{"providers.solar.battery.wear_per_kwh=0.01"}},
		{"negative-export", "solar.revenue", 4.555, 4.565, nil},
		{"negative-export", "solar.curtailed_kwh", 1151.9, 1152.1, nil},
		{"twins", "mine.sold_kwh", 0.47 * 7200, 0.53 * 7200, []string{"period.days=30"}},
		{"twins", "rival.sold_kwh", 240, 240, []string{"providers.rival.renewable_price_ratio=0.475"}},
	} {
		if got := period(t, sharedCase(t, "small/"+c.file+".toml"), c.settings...).Get(c.metric); !(got >= c.low && got <= c.high) {
			t.Errorf("%s %v: %s = %v, want %v to %v", c.file, c.settings, c.metric, got, c.low, c.high)
		}
	}
}

func TestWeekdaysAndWeekendsFollowTheLocalClock(t *testing.T) {
	hours := "[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23]"
	in := resolve(t, load(t, `
period = { start = 2013-10-25, days = 4, time_zone = "Europe/London" } # Friday to Monday; Sunday has 25 hours
grid.price = { weekday = 0.3, weekend = `+hours+`, scale = 0.5 }
grid.feed_in_tariff = { weekday = 0.05, weekend = -0.01 }
market = { unsold = "export", network_charge = { weekday = 0.02, weekend = 0 } }
consumers = { count = 1, demand = { weekday = 1, weekend = 2 } }
providers.solar = { dispatch = "market", renewable_price = { weekday = 0.1, weekend = 0.2 } }
`))
	weekday, weekend := []float64{0.15, 0.05, 0.02, 1, 0.1}, []float64{11.5, -0.01, 0, 2, 0.2}
	for i, want := range [][]float64{weekday, weekend, weekend, weekday} {
		d := in.Day(i, model.CDA)
		last := len(d.Grid.Price) - 1
		got := []float64{d.Grid.Price[last], d.HourlyFeedInTariff[last], d.NetworkCharge[last], d.Consumers[0].Demand[last], d.Providers[0].RenewablePrice[last]}
		if !slices.Equal(got, want) {
			t.Errorf("day %d ends with %v, want %v", i, got, want)
		}
	}
	total(t, in, model.CDA)
}

func TestALaterSettingReplacesAnotherWayOfSayingIt(t *testing.T) {
	base := load(t, "grid.price = { file = 'absent.csv', column = 'p' }\nproviders.solar.renewable_price_ratio = 0.9")
	fixed := with(t, base, "grid.price={ weekday = 0.2, weekend = 0.1 }", "providers.solar.renewable_price=0.15")
	if d := resolve(t, fixed).Day(0, model.CDA); d.Grid.Price[0] != 0.2 || d.Providers[0].RenewablePrice[0] != 0.15 {
		t.Errorf("the grid's price is %v and the provider's %v", d.Grid.Price[0], d.Providers[0].RenewablePrice)
	}
	if p := resolve(t, with(t, fixed, "providers.solar.renewable_price_ratio=0.5")).Day(0, model.CDA).Providers[0]; p.RenewablePrice != nil || p.RenewablePriceRatio != 0.5 {
		t.Errorf("the ratio is %v, beside the price %v", p.RenewablePriceRatio, p.RenewablePrice)
	}
}

func TestBadPlantKeys(t *testing.T) {
	for experiment, want := range map[string]string{
		"providers.solar.export_limit_kw = -1":                                 "providers.solar.export_limit_kw: -1 is out of range: it must be at least 0",
		"providers.solar.connection_kw = -1":                                   "providers.solar.connection_kw: -1 is out of range",
		"providers.solar.battery.wear_per_kwh = -1":                            "providers.solar.battery.wear_per_kwh: -1 is out of range",
		`providers.solar.dispatch = "best"`:                                    `providers.solar.dispatch: "best" is not known: use one of paper, market`,
		"providers.solar = { storage_price = 0.2, storage_price_ratio = 0.9 }": "providers.solar.storage_price: storage_price_ratio is given too",
		"providers.solar.renewable_price = { scale = 2 }":                      "providers.solar.renewable_price: the series has no values",
		"grid.price = { weekday = 0.2 }":                                       "grid.price: weekend is missing",
		"grid.price = { weekday = [], weekend = 0.2 }":                         "grid.price.weekday: the list has 0 values",
		"grid.price = { weekday = 0.2, weekend = 0.2, file = 'p.csv' }":        "both a file and weekday",
		"grid.emissions = { weekday = 1, weekend = -1 }":                       "grid.emissions: the series cannot be negative",
	} {
		if _, err := load(t, experiment).Resolve(t.Context(), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, want %q", experiment, err, want)
		}
	}
}
