package scenario_test

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"cdasweep/internal/testing/testenv"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/scenario"
)

func loadCase(tb testing.TB, name string) *scenario.Input {
	tb.Helper()
	s, err := scenario.Load(testenv.Shared(tb, "cases", name, "scenario.toml"))
	if err != nil {
		tb.Fatal(err)
	}
	return resolve(tb, s)
}

func expected(t *testing.T, name string) (values map[string]map[string]float64) {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, "cases", name, "expected.json"))
	if err == nil {
		err = json.Unmarshal(text, &values)
	}
	if err != nil {
		t.Fatal(err)
	}
	return values
}

// tolerance is how far below and above its reference a metric of a day may lie.
func tolerance(market model.Market, metric string, want float64) (below, above float64) {
	size := math.Abs(want)
	switch metric = metric[strings.LastIndex(metric, ".")+1:]; {
	case market == model.FIT || metric == "planned_revenue":
		below = 1e-5 * size
	case metric == "social_welfare":
		return 1e-3 * size, 2e-4 * size
	case metric == "traded_kwh" || metric == "cost":
		below = 3e-3 * size
	case metric == "revenue":
		below = max(1e-2*size, 0.2)
	case metric == "losses_kwh":
		below = 2e-2 * size
	default:
		below = 1e-2 * size
	}
	return below, below
}

func TestReferenceDays(t *testing.T) {
	for _, name := range []string{"london-autumn", "london-summer"} {
		t.Run(name, func(t *testing.T) {
			in := loadCase(t, name)
			for market, values := range expected(t, name) {
				got := total(t, in, model.Market(market))
				for metric, want := range values {
					below, above := tolerance(model.Market(market), metric, want)
					if v := got.Get(metric); !(v >= want-below && v <= want+above) {
						t.Errorf("%s %s = %v, want %v", market, metric, v, want)
					}
				}
				if gap := got.Get("welfare_gap"); !(gap <= auction.DefaultGap) {
					t.Errorf("%s welfare_gap = %v", market, gap)
				}
			}
		})
	}
}

func TestReferenceYear(t *testing.T) {
	in, values := loadCase(t, "london-year"), expected(t, "london-year")
	fit, cda := total(t, in, model.FIT), total(t, in, model.CDA)
	for metric, want := range values["fit"] {
		near(t, "fit "+metric, fit.Get(metric), want, 1e-5)
	}
	relaxed := values["cda_with_divisible_bids"]
	for _, name := range []string{"solar", "wind", "station"} {
		near(t, name, cda.Get(name+".planned_revenue"), relaxed[name+".planned_revenue"], 1e-5)
	}
	if got, bound := cda.Get("social_welfare"), relaxed["social_welfare"]; !(got <= bound && got >= 0.995*bound) {
		t.Errorf("social welfare = %v, want at most 0.5%% under %v", got, bound)
	}
}

// BenchmarkDay is one 100-consumer day on one core: alone, and with its plans
// shared as they are inside a sweep.
func BenchmarkDay(b *testing.B) {
	for _, name := range []string{"synthetic", "london-autumn", "london-summer"} {
		for _, mode := range []string{"alone", "shared-plans"} {
			b.Run(name+"/"+mode, func(b *testing.B) {
				in, sim := resolve(b, load(b, "")), &model.Simulator{}
				if name != "synthetic" {
					in = loadCase(b, name)
				}
				if mode != "alone" {
					sim.Plans = &model.Plans{}
				}
				for b.Loop() {
					if _, err := sim.Simulate(b.Context(), in.Day(0, model.CDA)); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
