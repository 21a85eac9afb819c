package study_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/sweep"
)

// In this scenario nothing is traded, so that a day costs 24 × price × count.
const untraded = `
grid.price = 0.25
providers = {}
consumers = { count = 1, demand = 1 }
`

func TestUncertainKeysAreDrawnOnTheFinalistsAlone(t *testing.T) {
	c, answer, _ := run(t, "grid", untraded, `metric = "cost"
axes."consumers.count" = [5, 4, 3, 2, 1]
replicates = 10
uncertain."grid.price" = { from = 0.2, to = 0.4 }`)
	if c.Tally.Done != 5+3*10 || c.Results[4].Row.Get("cost") != 6 || c.Ranking[0] != 4 {
		t.Errorf("%d points were simulated, and the ranking is %v", c.Tally.Done, c.Ranking)
	}
	prices, costs := studytest.Column(t, c, "replicates", "grid.price"), studytest.Column(t, c, "replicates", "cost")
	for i, cost := range costs {
		if want := 24 * prices[i%10] * float64(1+i/10); !(math.Abs(cost-want) < 1e-9) {
			t.Errorf("line %d has the cost %v, want %v", i, cost, want)
		}
	}
	sorted := slices.Sorted(slices.Values(prices[:10]))
	for i, price := range sorted {
		if int((price-0.2)/0.02) != i {
			t.Fatalf("the draws %v do not cover each tenth of the range", sorted)
		}
	}
	if got, want := studytest.Column(t, c, "finalists", "cost_p10")[0], 24*(0.9*sorted[8]+0.1*sorted[9]); !(math.Abs(got-want) < 1e-9) {
		t.Errorf("the cautious cost is %v, want %v", got, want)
	}
	mustContain(t, answer, "P10: in nine of ten replicates consumers' cost is below", "Varied: grid price from 0.2 to 0.4 £/kWh", "the homes' hourly demand, the level of demand")
	if _, held, _ := strings.Cut(answer, "Not varied"); strings.Contains(held, "grid's price") {
		t.Errorf("the price was drawn, but the answer says:\n%s", answer)
	}
}

func TestDrawsMeetTheScenariosOwnReplicates(t *testing.T) {
	const scenario, axes = "consumers.count = 5\nreplicates = 4\n", `axes."providers.wind.generator_kw" = [10]` + "\n"
	plain, answer, _ := run(t, "grid", scenario, axes)
	drawn, _, _ := run(t, "grid", scenario, axes+`uncertain."grid.feed_in_tariff" = [0.01, 0.02]`)
	want := plain.Results[0].Row.Samples("social_welfare")
	for _, c := range []*sweep.Conclusion{plain, drawn} {
		if got := studytest.Column(t, c, "replicates", "social_welfare"); !slices.Equal(got, want) || got[0] == got[1] {
			t.Errorf("the replicates give %v, want %v", got, want)
		}
	}
	mustContain(t, answer, "P90", "Varied: fresh draws of the weather, the homes' hourly demand", "Not varied: the level of the grid's price")
}

func TestAFinalistWinsNoReplicateInWhichItBreaksALimit(t *testing.T) {
	c, _, _ := run(t, "pricing", loaded, `renewable_price_ratio = [0.8, 0.9]
ei_weight_mean = [10, 100]
replicates = 4
uncertain."feeder.loads.scale" = [1, 1, 1, 20]`)
	wins := studytest.Column(t, c, "finalists", "win_share")
	if wins[0]+wins[1] != 0.75 {
		t.Errorf("the finalists win %v of the replicates", wins)
	}
	mustContain(t, strings.Join(c.Warnings, "\n"), "breaks a limit in 1 of 4 replicates", "no solution")
}

func TestPlacementByNPVWithUncertainCosts(t *testing.T) {
	c, answer, _ := run(t, "placement", `
consumers.count = 6
finance = { life_years = 20, discount_rate = 0.05 }
providers.wind = { battery.capacity_kwh = 0, costs.capital_per_kw = 500 }
`, `objective = "wind.npv"
candidates = [701, 724, 741]
replicates = 4
uncertain."providers.wind.costs.capital_per_kw" = { from = 400, to = 600 }`)
	if npvs := studytest.Column(t, c, "replicates", "wind.npv"); len(npvs) != 3*4 || npvs[0] == npvs[1] {
		t.Errorf("the NPVs are %v", npvs)
	}
	if strings.Contains(c.Answer[0], "a day") {
		t.Errorf("an NPV is no daily total: %s", c.Answer[0])
	}
	mustContain(t, answer, "most NPV for wind", "P90")
}

func TestBadUncertainKeys(t *testing.T) {
	for keys, want := range map[string]string{
		`uncertain."grid.prise" = [1, 2]`:                            "grid.prise",
		`uncertain."consumers.demand_scale" = { from = -1, to = 2 }`: "out of range",
		`uncertain."grid.price" = 0.3`:                               "cannot vary",
		`uncertain."consumers.count" = [1, 2]`:                       "sets consumers.count itself",
		"replicates = 1\n" + `uncertain."grid.price" = [0.1, 0.2]`:   "one is too few",
		`uncertain."grid.price" = { from = 0.3, to = 0.1 }`:          "must be below",
	} {
		_, err := studytest.Load(t, "grid", kinds["grid"], untraded+"[studies.grid]\n"+`axes."consumers.count" = [1, 2]`+"\n"+keys)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
