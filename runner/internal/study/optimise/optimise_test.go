package optimise

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/runner/internal/study/grid"
	"cdasweep/sweep"
)

// plant is a summer's day of a few homes. Its money is scaled up to a year.
const plant = `
period.start = 2026-06-10
market.unsold = "export"
grid.feed_in_tariff = 0.01
consumers = { count = 12, demand_scale = 1 }
finance = { life_years = 20, discount_rate = 0.07 }
[providers.solar]
dispatch = "market"
costs = { capital_per_kw = 900, capital_per_kwh = 250, capital_fixed = 1000 }
`

const sizes = `
axes."providers.solar.generator_kw" = { from = 0, to = 60 }
axes."providers.solar.battery.capacity_kwh" = { from = 0, to = 150 }
`

func run(tb testing.TB, scenario, keys string, set ...string) (*sweep.Conclusion, summary) {
	tb.Helper()
	c := studytest.Run(tb, "optimise", New, scenario+"[studies.optimise]\n"+keys, set...)
	for _, f := range c.Figures {
		if err := f.Drawing.Render(io.Discard, "svg", ""); err != nil {
			tb.Fatal(err)
		}
	}
	if _, err := json.Marshal(c.Summary); err != nil {
		tb.Fatal(err)
	}
	return c, c.Summary.(summary)
}

func mustSay(t *testing.T, c *sweep.Conclusion, parts ...string) {
	t.Helper()
	text := strings.Join(slices.Concat(c.Answer, c.Warnings), "\n")
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestAgainstExhaustiveGrids(t *testing.T) {
	const steps = `
axes."providers.solar.generator_kw" = { from = 0, to = 60, step = 3 }
axes."providers.solar.battery.capacity_kwh" = { from = 0, to = 150, step = 10 }
`
	const rivals = `
consumers.count = 10
period.start = 2026-03-17
feeder.voltage_kv = 0.1
providers.wind = { generator_kw = 60, battery.capacity_kwh = 0 }
providers.solar.generator_kw = 40
`
	const weakFeeder = `
consumers.count = 4
market.unsold = "export"
feeder = { name = "ieee33", power_flow = true, max_voltage_pu = 1.001, max_reverse_kw = 1500 }
providers.wind.battery.capacity_kwh = 0
`
	anything := func(*sweep.Row) bool { return true }
	for name, test := range map[string]struct {
		scenario, metric, axes, limits string
		keeps                          func(*sweep.Row) bool
	}{
		"size":        {plant, "solar.npv", steps, "", anything},
		"IRR":         {plant, "solar.irr", steps, "", anything},
		"budget":      {plant, "solar.npv", steps, "budget = 21000", func(r *sweep.Row) bool { return r.Get("solar.outlay") <= 21000 }},
		"requirement": {plant, "emissions_kg", steps, "require.solar.irr.min = 0.13", func(r *sweep.Row) bool { return r.Get("solar.irr") >= 0.13 }},
		"bus and price": {rivals, "wind.revenue", `
axes."providers.wind.bus" = [701, 703, 706, 707, 709, 711, 712, 713, 718, 722, 725, 728, 730, 732, 734, 736, 738, 741, 742, 799]
axes."providers.wind.renewable_price_ratio" = { from = 0.6, to = 1.6, step = 0.1 }
`, "", anything},
		"bus and size on a weak feeder": {weakFeeder, "wind.revenue", `
axes."providers.wind.bus" = { from = 3, to = 25, step = 2 }
axes."providers.wind.generator_kw" = { from = 0, to = 600, step = 25 }
`, "", anything},
	} {
		t.Run(name, func(t *testing.T) {
			all := studytest.Run(t, "grid", grid.New, fmt.Sprintf("%s[studies.grid]\nmetric = %q%s", test.scenario, test.metric, test.axes))
			at := slices.IndexFunc(all.Ranking, func(i int) bool { return test.keeps(all.Results[i].Row) })
			want := all.Results[all.Ranking[at]].Row
			if test.limits != "" && at == 0 {
				t.Fatal("the limit does not bind, so it tests nothing")
			}
			c, s := run(t, test.scenario, fmt.Sprintf("objective = %q%s%s", test.metric, test.axes, test.limits))
			if s.Best == nil || *s.Best.Value != want.Get(test.metric) {
				t.Errorf("the grid's best is %v at %v, but the answer is %q", want.Get(test.metric), want.Point, c.Answer)
			}
			if 3*len(c.Results) > 2*len(all.Results) {
				t.Errorf("it tried %d of the %d points", len(c.Results), len(all.Results))
			}
		})
	}
}

func TestContinuousAxesBeatAGrid(t *testing.T) {
	c, s := run(t, plant, `objective = "solar.npv"`+sizes)
	_, stepped := run(t, plant, `objective = "solar.npv"`+strings.ReplaceAll(sizes, " }", ", count = 16 }"))
	if *s.Best.Value <= *stepped.Best.Value || len(s.OnBound) > 0 || c.Decision == nil || c.Decision.NPV != *s.Best.Value {
		t.Fatalf("a grid gives %v, and the answer is %q", *stepped.Best.Value, c.Answer)
	}
	// At the ends of each range the NPV is 1% down, with the other axis adapted or not.
	for i, region := range s.Near {
		for _, end := range []float64{*region.From, *region.To} {
			_, there := run(t, plant, `objective = "solar.npv"`+sizes, fmt.Sprintf("studies.optimise.axes.%q=%v", region.Axis, end))
			if loss := 1 - *there.Best.Value / *s.Best.Value; loss > 0.0115 {
				t.Errorf("at %v on axis %d the best NPV is %.2f%% down", end, i, 100*loss)
			}
		}
	}
	mustSay(t, c, "The highest value found for solar's NPV is", "Within 1% of the best: generator size from")
}

func TestSaysWhatHoldsTheBestBack(t *testing.T) {
	c, s := run(t, plant, `objective = "solar.npv"
axes."providers.solar.generator_kw" = { from = 0, to = 8 }
axes."providers.solar.battery.capacity_kwh" = { from = 0, to = 150 }
axes."providers.solar.battery.power_kw" = [10, 20]`, "providers.solar.costs.capital_per_kwh=5000", "providers.solar.costs.capital_per_battery_kw=0")
	if len(s.OnBound) != 2 || s.OnBound[0].Side != "upper" || s.OnBound[1].Side != "lower" {
		t.Errorf("the bounds are %+v", s.OnBound)
	}
	mustSay(t, c, "the upper bound of generator size (8 kW)", "a wider range may hold a better one", "kW (which makes no difference)")

	c, s = run(t, plant, `objective = "solar.npv"`+sizes+"budget = 15000")
	for _, r := range c.Results {
		if outlay := r.Row.Get("solar.outlay"); !(outlay <= 15000) {
			t.Fatalf("a point that costs %v was simulated", outlay)
		}
	}
	if !slices.Equal(s.Binding, []string{"budget"}) || c.Decision.Outlay < 14950 {
		t.Errorf("the answer is %q", c.Answer)
	}
}

func TestRecommendsNothingThatItShouldNot(t *testing.T) {
	for name, test := range map[string]struct{ keys, set, want string }{
		"no plant pays":    {"", "providers.solar.costs.capital_per_kw=90000", "Build nothing"},
		"nothing complies": {`require = { "emissions_kg" = { max = 0.001 } }`, "seed=1", "beyond require.emissions_kg.max = 0.001"},
	} {
		t.Run(name, func(t *testing.T) {
			c, s := run(t, plant, "objective = \"solar.npv\"\nreplicates = 2"+sizes+test.keys, test.set, "providers.solar.costs.capital_per_kwh=9000")
			if c.Decision != nil || s.Uncertainty != nil {
				t.Errorf("a plant is recommended: %q", c.Answer)
			}
			mustSay(t, c, test.want)
		})
	}
}

func TestAnyBus(t *testing.T) {
	c, s := run(t, "consumers.count = 6\nproviders.wind = {}\n", `objective = "losses_kwh"
require.traded_kwh.min = 100
axes."providers.wind.bus" = "any"`)
	if len(c.Results) != 36 || s.Best == nil {
		t.Errorf("%d buses were tried", len(c.Results))
	}
	mustSay(t, c, "which is all that there are")
}

func TestOnlyTheWholePeriodWins(t *testing.T) {
	c, s := run(t, plant, `objective = "solar.npv"
axes."providers.solar.generator_kw" = { from = 0, to = 60 }
replicates = 4
uncertain."providers.solar.costs.capital_per_kw" = { from = 700, to = 1100 }`, "period.days=20", "period.representative_days=2")
	if s.ScreenDays != 2 || s.Screened == 0 || s.WholePeriod > 20 || s.Period != "over 20 days" {
		t.Errorf("the summary is %+v", s)
	}
	for _, i := range c.Ranking {
		if r := c.Results[i]; r.Extra[1].String() != "whole period" || len(r.Row.Set) != 1 || r.Row.Replicates != nil {
			t.Errorf("%v is ranked", r.Row.Point)
		}
	}
	if c.Decision.P90 == nil || *c.Decision.P90 != *s.Best.Risk.P90 || len(s.Uncertainty.Finalists) != 3 {
		t.Errorf("the answer is %q", c.Answer)
	}
	mustSay(t, c, "P90", "Varied: solar's generator cost from 700 to 1,100 £/kW")
}

func TestResumesWhateverTheWorkers(t *testing.T) {
	exp, err := studytest.Load(t, "optimise", New, plant+"[studies.optimise]\nobjective = \"solar.npv\""+sizes)
	if err != nil {
		t.Fatal(err)
	}
	def, dir := exp.Studies[0], t.TempDir()
	conclude := func(workers int, dir string, step func(*sweep.Engine) (*sweep.Conclusion, error)) *sweep.Conclusion {
		engine, err := sweep.NewEngine(sweep.EngineOptions{Workers: workers, Dir: dir})
		if err != nil {
			t.Fatal(err)
		}
		c, err := step(engine)
		if err = errors.Join(err, engine.Close()); err != nil {
			t.Fatal(err)
		}
		return c
	}
	simulate := func(e *sweep.Engine) (*sweep.Conclusion, error) { return e.Run(t.Context(), def) }
	recall := func(e *sweep.Engine) (*sweep.Conclusion, error) { return e.Recall(t.Context(), def) }
	if c := conclude(1, dir, recall); c.Tally.Missing == 0 || len(c.Results) != def.Study.Design().Len || len(c.Ranking) > 0 {
		t.Errorf("with nothing simulated there are %d results, and the answer is %q", len(c.Results), c.Answer)
	}
	first := conclude(1, dir, simulate)
	for _, again := range []*sweep.Conclusion{conclude(7, "", simulate), conclude(3, dir, recall)} {
		if !slices.Equal(again.Answer, first.Answer) || !slices.EqualFunc(again.Results, first.Results, func(a, b sweep.Result) bool { return a.Row.ID == b.Row.ID }) {
			t.Errorf("got %q, want %q", again.Answer, first.Answer)
		}
	}
}

func TestBadKeys(t *testing.T) {
	const npv = `objective = "solar.npv"` + sizes
	for keys, want := range map[string]string{
		sizes:                                         "objective is missing",
		`objective = "solar.npv"`:                     "give at least one axis",
		`objective = "solar.nvp"` + sizes:             "unknown metric",
		npv + `require.emisions_kg.max = 1`:           `did you mean "emissions_kg"`,
		npv + `require.emissions_kg = 1`:              "give a bound",
		npv + `require.emissions_kg.most = 1`:         "most",
		npv + `require.cost = { min = 2, max = 1 }`:   "swap them",
		npv + `axes.seed = [1, 2]`:                    "no choice to optimise",
		npv + `axes."providers.solar.bus" = [701, 9]`: `no bus "9"`,
		npv + `axes."providers.solar.battery.soc_max" = { from = 0.5, to = 1.5 }`: "out of range",
		npv + `uncertain."providers.solar.generator_kw" = [1, 2]`:                 "cannot be drawn too",
	} {
		if _, err := studytest.Load(t, "optimise", New, plant+"[studies.optimise]\n"+keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", keys, err, want)
		}
	}
	for scenario, want := range map[string]string{
		"providers.solar = {}\n": "a budget needs the costs",
		"finance = { life_years = 9, discount_rate = 0 }\nproviders.solar = { battery.capacity_kwh = 0, costs.capital_per_kw = 1 }\n": "capital_per_kwh is missing",
	} {
		if _, err := studytest.Load(t, "optimise", New, scenario+"[studies.optimise]\nobjective = \"cost\"\nbudget = 5"+sizes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", scenario, err, want)
		}
	}
}
