package sizing

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/appraisal"
	"cdasweep/internal/testing/studytest"
	"cdasweep/internal/testing/testenv"
	"cdasweep/sweep"
)

func TestReferenceValues(t *testing.T) {
	o := run(t, fmt.Sprintf(`extends = %q
		[studies.sizing]
		provider = "solar"
		generator_kw = [600, 60, 180, 300]
		battery_kwh = [27, 135]`, testenv.Shared(t, "cases", "london-autumn", "scenario.toml")))
	for row, want := range map[int]float64{0: 32.24, 1: 45.12, 2: 90.13, 4: 118.78, 6: 143.74, 7: 155.17} {
		near(t, o.Results[row].Row.String(), o.Results[row].Row.Get("solar.revenue"), want, 0.01*want)
	}
	near(t, "battery power", o.number(1, "battery_kw"), 50, 0)
	o.says("600 kW with a battery of 135 kWh", "flattens past 300 kW", "add costs to rank by NPV")
}

func TestMarginalRevenue(t *testing.T) {
	o := run(t, oneHome(t), "studies.sizing.generator_kw=[4, 8, 12, 20, 40]")
	for row, want := range []float64{0.24, 0.24 + 21.6/4, 0.24, 0.24} {
		near(t, "marginal revenue", o.number(row+1, "marginal_revenue_per_kw"), want, 1e-6)
	}
	o.says("£0.24 a day from 4 to 8 kW", "flattens past 12 kW", "£2.94 before and £0.24 after")
	run(t, oneHome(t), "studies.sizing.generator_kw=[12, 20, 40]").says("no clear knee")
	run(t, oneHome(t), "studies.sizing.generator_kw=[1, 2, 3]", "market.unsold=none").says("more adds nothing")
}

func TestRanking(t *testing.T) {
	for _, c := range []struct {
		set         []string
		ranking     []int // of 0, 4, 12 and 20 kW
		says, omits string
	}{
		{nil, []int{2, 3, 0, 1}, "Best size for mill: 12 kW", "edge"},
		{[]string{"studies.sizing.rank_by=revenue"}, []int{3, 2, 1, 0}, "edge, at the largest generator", "nothing"},
		{[]string{"studies.sizing.rank_by=irr"}, []int{2, 3, 1}, "with IRR", "edge"},
		{[]string{"studies.sizing.rank_by=payback_years"}, []int{2, 3}, "with payback 3.1 years", "edge"},
		{[]string{"studies.sizing.rank_by=lcoe"}, []int{3, 2, 1}, "with LCOE", "nothing"},
		{[]string{"studies.sizing.rank_by=emissions_kg"}, []int{2, 3, 0, 1}, "emissions", "nothing"},
		{[]string{"studies.sizing.budget=25272"}, []int{2, 0, 1}, "within £25,272: 12 kW", "binds"},
		{[]string{"studies.sizing.budget=25271"}, []int{0, 1}, "The budget binds: £25,272 would buy 12 kW", "Best size"},
		{[]string{"studies.sizing.budget=20000", "providers.mill.costs.grant=6000"}, []int{2, 0, 1}, "£19,272 after the grant", "binds"},
		{[]string{"studies.sizing.budget=5"}, []int{0}, "the cheapest size, 4 kW with no battery, needs £9,272", "Best size"},
		{[]string{"providers.mill.costs.capital_per_kw=9000"}, []int{0, 2, 1, 3}, "Building nothing wins", "Best size"},
		{[]string{"providers.mill.costs.capital_per_kw=9000", "studies.sizing.rank_by=payback_years"}, nil, "Building nothing wins", "Best size"},
		{[]string{"providers.mill.costs.capital_per_kw=9000", "studies.sizing.rank_by=revenue"}, []int{3, 2, 1, 0}, "by NPV, building nothing wins", "binds"},
		{[]string{"studies.sizing.generator_kw=[12, 20]"}, []int{0, 1}, "edge, at the smallest generator", "largest"},
		{[]string{"studies.sizing.generator_kw=[0, 4]"}, []int{0, 1}, "Building nothing wins", "edge"},
		{[]string{"studies.sizing.generator_kw=0"}, []int{0}, "no plant at all", "edge"},
	} {
		t.Run(strings.Join(c.set, " "), func(t *testing.T) {
			o := run(t, oneHome(t), c.set...)
			if !slices.Equal(o.Ranking, c.ranking) {
				t.Errorf("ranking %v, want %v", o.Ranking, c.ranking)
			}
			o.says(c.says)
			o.omits(c.omits)
		})
	}
}

func TestEqualSizesHaveNoBest(t *testing.T) {
	o := run(t, oneHome(t), "studies.sizing.generator_kw=[1, 2, 3]", "market.unsold=none", "studies.sizing.rank_by=revenue")
	o.says("No size of mill is better than another: each has revenue £0.00 a day")
	o.omits("edge")
}

func TestAnAppraisalGivesMarginalRevenueAtTheBestSize(t *testing.T) {
	o := run(t, oneHome(t), "studies.sizing.battery_kwh=[0, 5]", "providers.mill.costs.capital_per_kwh=300", "providers.mill.generator_kw=4")
	o.says("Best size for mill: 12 kW", "generator at 12 kW")
}

func TestTableOfTheBest(t *testing.T) {
	best := run(t, oneHome(t)).Tables[0]
	for row, kW := range []float64{12, 20} {
		got, _ := best.Rows[row][slices.Index(best.Columns, "npv")].Float()
		near(t, "NPV", got, oneHomeNPV(kW), 0.01)
	}
}

func TestExampleCostsAreMarked(t *testing.T) {
	run(t, oneHome(t)).omits(appraisal.ExampleNote)
	o := run(t, oneHome(t), "providers.mill.costs.example=true")
	if !strings.HasSuffix(o.Answer[0], appraisal.ExampleNote) || !o.summary().ExampleCosts || o.Figures[0].Note != appraisal.ExampleNote {
		t.Errorf("the answer %q, the summary or the NPV map is not marked", o.Answer[0])
	}
}

func TestASizeThatBreaksALimitIsNeverRanked(t *testing.T) {
	const sizes, byRevenue = "studies.sizing.generator_kw=[12, 40]", "studies.sizing.rank_by=revenue"
	o := run(t, oneHome(t), sizes, byRevenue, "feeder.max_reverse_kw=15")
	o.says("that the feeder can carry: 12 kW", "rule out 1 of 2 sizes. Without them 40 kW", "feeder.max_reverse_kw = 15")
	if !slices.Equal(o.Ranking, []int{0}) {
		t.Errorf("ranking %v, want the first size alone", o.Ranking)
	}

	// The home takes 10 kW, so refinement closes in on 25 kW from below.
	o = run(t, oneHome(t), sizes, byRevenue, "feeder.max_reverse_kw=15", "studies.sizing.refine=5")
	near(t, "best size", o.summary().Best.GeneratorKW, 24.5, 0.5)

	o = run(t, oneHome(t), sizes, "feeder.max_reverse_kw=0.5")
	o.says("No size of mill keeps to the feeder's limits", "At 12 kW with no battery, ")
	if s := o.summary(); o.Ranking != nil || s.Best != nil || s.BestFeedIn != nil {
		t.Errorf("ranking %v, best %v and best on the tariff %v, want none", o.Ranking, s.Best, s.BestFeedIn)
	}
}

func TestRefinement(t *testing.T) {
	o := run(t, oneHome(t), "studies.sizing.generator_kw=[5, 13, 21]", "studies.sizing.refine=4")
	var tried []float64
	for row := range o.Results {
		tried = append(tried, o.number(row, "generator_kw"))
	}
	if want := []float64{5, 13, 21, 9, 17, 11, 15, 10, 12, 9.5, 10.5}; !slices.Equal(tried, want) {
		t.Errorf("tried %v, want %v", tried, want)
	}
	near(t, "best NPV", o.summary().Best.CDA.NPV, oneHomeNPV(10), 0.01)

	// By revenue it closes in on the budget, which buys 15.5 kW, from below.
	o = run(t, oneHome(t), "studies.sizing.rank_by=revenue", "studies.sizing.budget=32272", "studies.sizing.refine=4")
	near(t, "best size", o.summary().Best.GeneratorKW, 15.5, 0)
}

const smallCommunity = `
	period = { start = 2026-06-01 }
	consumers = { count = 8 }
	finance = { life_years = 20, discount_rate = 0.06 }
	[providers.solar]
	costs = { capital_per_kw = 800, capital_per_kwh = 300, capital_per_battery_kw = 100, upkeep_per_kw = 10, battery_life_years = 10 }
	[providers.station]
	vehicles = { count = 4 }
	costs = { capital_per_kw = 800, capital_fixed = 5000, upkeep_fixed = 100 }
	[studies.sizing]
	provider = "solar"
	generator_kw = [5, 10, 20]
`

func TestBatteryPowerAxis(t *testing.T) {
	o := run(t, smallCommunity, "studies.sizing.battery_kwh=[0, 10]", "studies.sizing.battery_kw=[1, 4]", "studies.sizing.refine=1")
	for row, want := range []float64{4000, 4000, 7100, 7400} {
		near(t, "capital", o.number(row, "capital"), want, 0)
	}
	if slices.Contains(o.Ranking, 1) {
		t.Error("a plant without a battery is ranked once for each battery power")
	}
	if offered := "solar.storage_offered_kwh"; !(o.Results[3].Row.Get(offered) > o.Results[2].Row.Get(offered)) {
		t.Error("more power does not let the battery offer more")
	}
}

// Drivers pay the reference cost in both markets, so a station without PV earns
// nothing on the tariff. It is still built, and still costs.
func TestStation(t *testing.T) {
	o := run(t, smallCommunity, "studies.sizing.provider=station", "studies.sizing.generator_kw=[0, 10]")
	if !slices.Equal(o.Axes, []string{"generator_kw"}) {
		t.Errorf("axes %v", o.Axes)
	}
	near(t, "capital without PV", o.number(0, "capital"), 5000, 0)
	near(t, "tariff revenue without PV", o.number(0, "fit_yearly_revenue"), 0, 1e-6)
	near(t, "tariff revenue", o.number(1, "fit_yearly_revenue"), 365*o.Results[1].Row.Get("station.generated_kwh")*0.98*0.055, 1e-6)
}

func TestRisk(t *testing.T) {
	o := run(t, smallCommunity, "studies.sizing.battery_kwh=0", "studies.sizing.replicates=11", "studies.sizing.rank_by=npv_p90")
	annuity, wins := (1-math.Pow(1.06, -20))/0.06, *o.summary().NothingWins
	for row, r := range o.Results {
		kW := o.number(row, "generator_kw")
		npvs := each(r.Row.Samples("solar.revenue"), func(day float64) float64 { return (365*day-10*kW)*annuity - 800*kW })
		slices.Sort(npvs)
		losses, _ := slices.BinarySearch(npvs, 0)
		near(t, "P90", o.number(row, "npv_p90"), npvs[1], 1e-6)
		near(t, "P50", o.number(row, "npv_p50"), npvs[5], 1e-6)
		near(t, "mean", o.number(row, "npv_mean"), o.number(row, "npv"), 1e-6)
		near(t, "share of losses", o.number(row, "loss_share"), float64(losses)/11, 1e-12)
		wins += o.number(row, "win_share")
	}
	near(t, "all shares of wins", wins, 1, 1e-12)
	if p90s := each(o.Ranking, func(row int) float64 { return -o.number(row, "npv_p90") }); !slices.IsSorted(p90s) {
		t.Errorf("the ranking %v does not follow the P90", o.Ranking)
	}
	o.says("P90 NPV", "Over 11 replicates")
}

func TestUncertainCostsGiveOneRecommendationWithItsP90(t *testing.T) {
	const costs = `studies.sizing.uncertain={ "providers.mill.costs.capital_per_kw" = { from = 1000, to = 3000 } }`
	o := run(t, oneHome(t), costs, "studies.sizing.replicates=50")
	o.says("Best size for mill: 12 kW", "P90", "generator cost")
	// Nine costs in ten are below 2,800 a kW. A Latin hypercube of 50 finds that to within two steps of 40.
	near(t, "P90", *o.Decision.P90, oneHomeNPV(12)-12*800, 12*80)
	near(t, "NPV as stated", o.Decision.NPV, oneHomeNPV(12), 0.01)
	if basis := o.Decision.P90Basis; basis == "" || basis != o.summary().Uncertainty.Basis {
		t.Errorf("the P90 has the basis %q", basis)
	}
}

func TestWhatIfsCanBeLeftOut(t *testing.T) {
	run(t, oneHome(t)).says("if an equal rival arrives")
	o := run(t, oneHome(t), "studies.sizing.what_ifs=false")
	if o.omits("rival"); o.Tally.Done != 8 {
		t.Errorf("%d points, want 4 sizes in two markets", o.Tally.Done)
	}
}

func TestHolesAreNeverRanked(t *testing.T) {
	engine, err := sweep.NewEngine(sweep.EngineOptions{})
	if err != nil {
		t.Fatal(err)
	}
	load := func(set ...string) *sweep.Definition {
		exp, err := studytest.Load(t, "sizing", New, oneHome(t), append(set, "studies.sizing.replicates=2")...)
		if err != nil {
			t.Fatal(err)
		}
		return exp.Studies[0]
	}
	recall := func() outcome {
		c, err := engine.Recall(t.Context(), load("studies.sizing.refine=2"))
		if err != nil {
			t.Fatal(err)
		}
		return inspect(t, c)
	}
	recall().says("No size of mill has a result")

	if _, err := engine.Run(t.Context(), load("studies.sizing.generator_kw=[4, 20]")); err != nil {
		t.Fatal(err)
	}
	o := recall()
	o.says("of the 2 sizes with results: 20 kW")
	o.omits("Marginal")
	if npv := o.cell(2, "npv"); npv != (sweep.Cell{}) || len(o.Results) != 4 {
		t.Errorf("the missing size has NPV %v among %d results, want none among 4", npv, len(o.Results))
	}
}

func TestBadInput(t *testing.T) {
	const plain = "[studies.sizing]\nprovider = 'solar'\n"
	const sized = plain + "generator_kw = [10, 20]\n"
	const terms = "finance = { life_years = 20, discount_rate = 0.07 }\n"
	for experiment, wants := range map[string][]string{
		plain:                            {"no sizes to try"},
		plain + "generator_kw = [-1, 2]": {"generator_kw", "at least 0"},
		plain + "battery_kwh = 0\nbattery_kw = [1, 2]":                                     {"no battery to give this power to"},
		plain + "battery_kwh = 9\n[providers.solar.battery]\npower_kw = 0":                 {"no battery could work"},
		plain + "generator_kw = { from = 0, to = 1e9, step = 1 }":                          {"max_points"},
		"[studies.sizing]\nprovider = 'station'\nbattery_kwh = [1]":                        {"no battery of its own"},
		sized + "rank_by = 'nvp'":                                                          {`"npv"`},
		sized + "rank_by = 'sun.revenue'":                                                  {"unknown metric"},
		sized + "rank_by = 'npv_p90'":                                                      {"needs replicates"},
		sized + "[finance.debt]\nrate = 6":                                                 {"years is missing", "for 6% write 0.06", "the loan has no size"},
		sized + "[finance]\nlife_years = 5\ndebt = { years = 9, share = 0.5, dscr = 1.2 }": {"runs for 9 years and the plant for 5", "remove one"},
		sized + "[finance.tax]\ndepreciation = [20, 80]\ncredit_basis_share = 1":           {"rate is missing", "write 20% as 0.2", "there is no credit"},
		sized + "[finance.tax]\nrate = 25\ndepreciation = 0.2\nlosses = 'carry'":           {"for 25% write 0.25", "is no schedule", "carry-forward"},
		sized + "[providers.solar.costs]\ninverter_life_years = 10":                        {"give both, or neither"},
		sized + "uncertain = { 'providers.solar.generator_kw' = [1, 2] }":                  {"cannot be drawn too"},
		sized + "rank_by = 'npv_p90'\nuncertain = { seed = [1, 2] }":                       {"only the finalists"},
		sized + "budget = 5": {"add a [finance] table", "add a [providers.solar.costs] table"},
		terms + sized:        {`set rank_by = "revenue"`},
		terms + sized + "[providers.solar.costs]":                                   {"capital_per_kw is missing", "capital_per_kwh is missing"},
		terms + sized + "battery_kw = [1, 2]\n[providers.solar.costs]":              {"capital_per_battery_kw is missing"},
		sized + "[finance]\ninflation = 3":                                          {"life_years is missing", "discount_rate is missing", "for 3% write 0.03"},
		sized + "[providers.solar.costs]\ndegradation = 0.5\nreplacement_share = 1": {"write 0.005", "give battery_life_years"},
	} {
		_, err := studytest.Load(t, "sizing", New, experiment)
		for _, want := range wants {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s\ngave %v\nwant %q", experiment, err, want)
			}
		}
	}
}
