package placement

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/objective"
	"cdasweep/internal/search"
	"cdasweep/internal/testing/testenv"
	"cdasweep/model"
	"cdasweep/sweep"
)

const (
	street   = "testdata/street.toml"
	megawatt = "testdata/megawatt.toml"
)

// load reads an experiment. A setting that starts with a dot is one of the study's keys.
func load(tb testing.TB, path string, set ...string) (*sweep.Experiment, error) {
	all := []string{"studies.placement.kind=placement"}
	for _, s := range set {
		if strings.HasPrefix(s, ".") {
			s = "studies.placement" + s
		}
		all = append(all, s)
	}
	return sweep.Load(tb.Context(), path, sweep.Options{Kinds: map[string]sweep.Kind{"placement": New}, Set: all})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newEngine() *sweep.Engine { return must(sweep.NewEngine(sweep.EngineOptions{})) }

func runOn(tb testing.TB, engine *sweep.Engine, path string, set ...string) (*sweep.Conclusion, summary) {
	c := must(engine.Run(tb.Context(), must(load(tb, path, set...)).Studies[0]))
	return c, c.Summary.(summary)
}

func run(tb testing.TB, path string, set ...string) (*sweep.Conclusion, summary) {
	return runOn(tb, newEngine(), path, set...)
}

// mustShow checks that a conclusion can be written out and says the given things.
func mustShow(t *testing.T, c *sweep.Conclusion, phrases ...string) {
	t.Helper()
	must(json.Marshal(c.Summary))
	for _, f := range c.Figures {
		if err := f.Drawing.Render(io.Discard, "svg", ""); err != nil {
			t.Errorf("figure %s: %v", f.Name, err)
		}
	}
	text := strings.Join(slices.Concat(c.Answer, c.Warnings), "\n")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in\n%s", phrase, text)
		}
	}
	if strings.Contains(text, "NaN") {
		t.Errorf("NaN in\n%s", text)
	}
}

func TestExhaustiveFindsTheBestOfEachObjective(t *testing.T) {
	engine := newEngine()
	for objective, sign := range map[string]float64{"losses_kwh": 1, "feeder_losses_kwh": 1, "social_welfare": -1, "wind.revenue": -1} {
		c, s := runOn(t, engine, street, ".method=exhaustive", ".objective="+objective, "feeder.power_flow=true")
		if len(c.Results) != 36 || len(c.Ranking) != 36 {
			t.Fatalf("%s: %d results and %d ranked, want 36", objective, len(c.Results), len(c.Ranking))
		}
		for _, r := range c.Results {
			if sign*r.Row.Get(objective) < sign**s.Best.Value {
				t.Errorf("%s: %v beats the best, %v", objective, r.Axes, s.Best.Buses)
			}
		}
		mustShow(t, c, "every candidate, 36 placements")
	}
}

func TestDescentEndsWhereNoSingleMoveGains(t *testing.T) {
	engine := newEngine()
	all, _ := runOn(t, engine, street, ".method=exhaustive")
	c, s := runOn(t, engine, street, ".starts=5")
	if len(s.Ends) != 5 || *s.Best.Value >= *s.Start.Value {
		t.Fatalf("%d descents went from %v to %v", len(s.Ends), *s.Start.Value, *s.Best.Value)
	}
	for _, end := range s.Ends {
		for _, r := range all.Results {
			neighbour := r.Axes[0].String() == end.Buses["solar"] || r.Axes[1].String() == end.Buses["wind"]
			if neighbour && r.Row.Get(derLosses) < *end.Value {
				t.Errorf("a descent ended at %v, though %v is better", end.Buses, r.Axes)
			}
		}
	}
	trace := c.Tables[len(c.Tables)-1]
	losses := slices.Index(trace.Columns, derLosses)
	for i, row := range trace.Rows[1:] {
		before, _ := trace.Rows[i][losses].Float()
		if now, _ := row[losses].Float(); row[0] == trace.Rows[i][0] && now > before {
			t.Errorf("the trace rises at %v", row)
		}
	}
	mustShow(t, c, "of 5 descents")
}

func TestSwapFreesProvidersThatBlockEachOther(t *testing.T) {
	tight := []string{`.candidates=["713", "741"]`, ".one_per_bus=true"}
	_, all := run(t, street, append(tight, ".method=exhaustive")...)
	worst := slices.Concat(tight, []string{"providers.solar.bus=" + all.Best.Buses["wind"], "providers.wind.bus=" + all.Best.Buses["solar"]})
	if _, s := run(t, street, append(worst, ".swaps=false")...); s.Best.ID != s.Start.ID {
		t.Errorf("without swaps the providers moved to %v", s.Best.Buses)
	}
	if _, s := run(t, street, worst...); s.Best.ID != all.Best.ID {
		t.Errorf("got %v, want %v", s.Best.Buses, all.Best.Buses)
	}
}

func TestOnlyAllowedPlacementsAreRanked(t *testing.T) {
	tests := map[string][]string{
		"701/741 702/741":         {`.providers=["solar"]`, ".candidates=[702, 701, 701]"},
		"724/701":                 {`.fixed="solar"`, `.candidates=["701", "724"]`, ".one_per_bus=true"},
		"701/702 701/713 702/713": {`.candidates={solar=["701", "702"], wind=["702", "713"]}`, ".one_per_bus=true", ".starts=9"},
	}
	for want, set := range tests {
		for _, method := range []string{descent, exhaustive} {
			c, s := run(t, street, append(set, ".method="+method)...)
			var got []string
			for _, i := range c.Ranking {
				got = append(got, fmt.Sprintf("%s/%s", c.Results[i].Axes[0], c.Results[i].Axes[1]))
			}
			if slices.Sort(got); strings.Join(got, " ") != want {
				t.Errorf("%s with %v ranked %v, want %s", method, set, got, want)
			}
			if s.Start.LossesKWh == nil || s.Start.Buses["solar"] != "724" {
				t.Errorf("%v: the start is %+v", set, s.Start)
			}
			mustShow(t, c, "only for comparison")
		}
	}
}

func TestPlacementThatBreaksALimitNeverWins(t *testing.T) {
	// The feeder stays at or below 1 pu by itself. Three times the plant lifts it above that at many buses.
	c, s := run(t, megawatt, "feeder.max_voltage_pu=1.001", "providers.plant.generator_kw=3000", "providers.plant.bus=18", ".objective=min_voltage_pu")
	if *s.Best.MaxVoltagePU > 1.001 || s.Start.Feasible || s.Feasible == 0 {
		t.Errorf("the best is %v at %v pu", s.Best.Buses, *s.Best.MaxVoltagePU)
	}
	for _, r := range c.Results {
		broken, marked, ranked := r.Row.Get("max_voltage_pu") > 1.001, r.Extra[2].String() == "breaks a limit" && strings.HasPrefix(r.Extra[3].String(), "bus "), r.Extra[0] != sweep.Cell{}
		if marked != broken || ranked == broken {
			t.Errorf("bus %s at %v pu has %v", r.Axes[0], r.Row.Get("max_voltage_pu"), r.Extra)
		}
	}
	mustShow(t, c, "With no provider the feeder keeps its limits. Best", "keeps to the feeder's limits", "cannot carry the start: the highest voltage is", "not on the whole year")
}

func TestASiteIsNotBlamedForWhatItDoesNotWorsen(t *testing.T) {
	c, s := run(t, megawatt, "feeder.min_voltage_pu=0.93")
	if s.Best.Buses["plant"] != "30" || s.Feasible != 33 || *s.Base.ViolationHours != 24 {
		t.Errorf("the best is %v of %d, beside %+v", s.Best.Buses, s.Feasible, s.Base)
	}
	mustShow(t, c, "already breaks its limits with no provider, for 24 hours", "bus 18 reaches 0.91309", "worsens none of the feeder's breaches")
}

func TestTheWinnerMustPassTheWholeYear(t *testing.T) {
	// January's sun is weak, so the plant does best far out, where June's lifts the voltage too high.
	set := []string{"feeder.max_voltage_pu=1.02", "providers.plant.generator_kw=2500", "providers.plant.profile={scale=1}", "period.start=2026-01-10", ".candidates=[3, 14]"}
	_, day := run(t, megawatt, set...)
	c, year := run(t, megawatt, append(set, ".whole_year=true")...)
	if day.Best.Buses["plant"] != "14" || day.WholeYear || year.Best.Buses["plant"] != "3" || !year.WholeYear {
		t.Errorf("the day picks %v and the year %v", day.Best.Buses, year.Best.Buses)
	}
	mustShow(t, c, "Checked on every hour of the year", "with plant at 14, fails for")
}

func TestNoFeasiblePlacement(t *testing.T) {
	for set, reason := range map[string]string{"feeder.max_reverse_kw=0": "feeder.max_reverse_kw = 0", "feeder.loads.scale=20": "no solution in 24"} {
		c, s := run(t, megawatt, set, ".objective=losses", "providers.plant.generator_kw=5000")
		if s.Best != nil || s.Closest == nil || len(c.Ranking) != 0 {
			t.Errorf("%s: got the best %+v", set, s.Best)
		}
		mustShow(t, c, "No placement tried is one that the feeder can carry", reason)
	}
}

func TestUnsolvedFlowNeverWins(t *testing.T) {
	// Nothing is traded, so DER losses are 0 everywhere and the unsolved start would win a tie.
	c, s := run(t, megawatt, "feeder.loads.scale=3.8", ".objective=losses")
	if s.Start.RuledOut != "power flow unsolved" || s.Best.FeederLossesKWh == nil {
		t.Errorf("got the start %+v and the best %+v", s.Start, s.Best)
	}
	mustShow(t, c, "for an unsolved power flow")
}

func TestFailedAndMissingPointsAreNeverRanked(t *testing.T) {
	failed, s := run(t, street, "solver.name=highs", `solver.command="false"`)
	if s.Best != nil || failed.Tally.Failed == 0 || len(failed.Ranking) != 0 {
		t.Errorf("got %+v with %+v", s.Best, failed.Tally)
	}
	mustShow(t, failed, "every one failed")

	engine, def := newEngine(), must(load(t, street, ".starts=3")).Studies[0]
	mustShow(t, must(engine.Recall(t.Context(), def)), "No placement has a result yet")
	must(engine.RunShard(t.Context(), def, sweep.Shard{Index: 2, Count: 2}))
	half := must(engine.Gather(t.Context(), def))
	mustShow(t, half, "Best so far", "unfinished")
	if len(half.Ranking) != half.Tally.Done || half.Tally.Missing == 0 {
		t.Errorf("%d ranked of %+v", len(half.Ranking), half.Tally)
	}
}

func TestEqualPlacementsTieAndLeaveProvidersWhereTheyAre(t *testing.T) {
	c, s := run(t, street, "consumers.demand=0", ".finalists=4")
	if s.Best.ID != s.Start.ID || len(s.Tied) != 3 {
		t.Errorf("got %v with %d ties", s.Best.Buses, len(s.Tied))
	}
	mustShow(t, c, "That is where they start", "at least 3 others cannot be told from it")
	if _, s := run(t, megawatt); s.Tied == nil || len(s.Tied) != 0 {
		t.Errorf("feeder losses are exact, yet %v tie", s.Tied)
	}
}

func TestABusThatChangesNothingIsNoWarning(t *testing.T) {
	c, _ := run(t, street, "providers.wind.generator_kw=0", "providers.wind.battery.capacity_kwh=0")
	if warnings := strings.Join(c.Warnings, "\n"); strings.Contains(warnings, "changed no result") {
		t.Errorf("warnings:\n%s", warnings)
	}
}

func TestTiesAllowForWhatHigherEffortChanges(t *testing.T) {
	row := func(gap float64, losses ...float64) *sweep.Row {
		r := &sweep.Row{Status: sweep.Done}
		for _, kwh := range losses {
			r.Metrics = model.Metrics{Names: []string{derLosses, "welfare_gap"}, Values: []float64{kwh, gap}}
			r.Replicates = append(r.Replicates, r.Metrics)
		}
		return r
	}
	for name, test := range map[string]struct {
		again, rival *sweep.Row
		tied         bool
	}{
		"proven optimal":  {row(0, 100), row(0, 100.1), false},
		"gap still open":  {row(1e-4, 100), row(0, 100.1), true},
		"beyond doubt":    {row(1e-4, 100), row(0, 100.4), false},
		"result moved":    {row(0, 100.5), row(0, 101.4), true},
		"always behind":   {row(0, 90, 110, 100), row(0, 91, 111.1, 100.9), false},
		"sometimes ahead": {row(0, 90, 110, 100), row(0, 95, 108, 100), true},
		"failed":          {row(0, 100), &sweep.Row{Status: sweep.Failed}, false},
	} {
		best := &trial{row: row(0, 100), Standing: search.Standing{Cost: 100}}
		s := &findings{study: &study{objective: objective.Objective{Metric: derLosses}}, leader: best, finalists: []finalist{{trial: best, again: test.again}}}
		s.objective.Less = true
		if got := s.ties(test.rival, test.again, s.noise()); got != test.tied {
			t.Errorf("%s: tied is %v", name, got)
		}
	}
}

func TestWarnsWhenLossesFellWithTheTrade(t *testing.T) {
	// At 20 V buyers ask a distant provider for so little that its losses are small.
	c, s := run(t, street, "feeder.voltage_kv=0.02", "providers.solar.bus=713", "providers.wind.bus=734", `.candidates=["799"]`)
	if *s.Best.TradedKWh >= *s.Start.TradedKWh {
		t.Fatalf("trade went from %v to %v kWh", *s.Start.TradedKWh, *s.Best.TradedKWh)
	}
	mustShow(t, c, "because less was traded")

	row := func(losses, kwh float64) *sweep.Row {
		return &sweep.Row{Metrics: model.Metrics{Names: []string{derLosses, traded}, Values: []float64{losses, kwh}}}
	}
	for _, test := range []struct {
		losses, traded float64
		want           string
	}{{5, 40, "only"}, {5, 80, "partly"}, {5, 99, ""}, {9.99, 99.8, ""}, {11, 50, ""}} {
		if got := warnOfLessTrade(row(10, 100), row(test.losses, test.traded)); (got == "") != (test.want == "") || !strings.Contains(got, test.want) {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

func TestReplicatesOverRepresentativeDays(t *testing.T) {
	c, s := run(t, street, "replicates=3", "period.days=40", "period.representative_days=2", ".finalists=2")
	wins := 0.0
	for _, r := range c.Results {
		share, _ := r.Extra[slices.Index(c.Extra, "win_share")].Float()
		wins += share
	}
	if math.Abs(wins-1) > 1e-12 || math.Abs(*s.Risk.Mean-*s.Best.Value) > 1e-9 {
		t.Errorf("the win shares sum to %v; the mean is %v and the best %v", wins, *s.Risk.Mean, *s.Best.Value)
	}
	mustShow(t, c, "scaled up from 2 representative days", "P90")
}

func TestSaysWhereTheVoltageIsLowest(t *testing.T) {
	c, _ := run(t, megawatt, ".candidates=[6]", "providers.plant.bus=6", "providers.plant.generator_kw=0")
	mustShow(t, c, "voltage from 0.913 pu at bus 18 to 1.000 pu at bus 1")
	table := c.Tables[1]
	row := table.Rows[slices.IndexFunc(table.Rows, func(row []sweep.Cell) bool { return row[0].String() == "18" })]
	if pu, _ := row[slices.Index(table.Columns, "best.min_voltage_pu")].Float(); !(math.Abs(pu-0.91309) < 5e-6) {
		t.Errorf("bus 18 is at %v pu, want 0.91309", pu)
	}
	c, _ = run(t, megawatt, ".candidates=[18]", "providers.plant.bus=18", "providers.plant.generator_kw=3000", "feeder.max_voltage_pu=1.05")
	mustShow(t, c, "at bus 18, against feeder.max_voltage_pu = 1.05")
}

func TestScaledUpMoneyIsLabelled(t *testing.T) {
	c, _ := run(t, street, ".objective=wind.revenue", "period.days=10", "period.representative_days=2", "replicates=2")
	for _, line := range c.Answer {
		if strings.Contains(line, "£") && !strings.Contains(line, "scaled up from 2") {
			t.Errorf("no label in %q", line)
		}
	}
	for _, f := range c.Figures {
		var svg strings.Builder
		if err := f.Drawing.Render(&svg, "svg", ""); err != nil || strings.Contains(svg.String(), "£") && !strings.Contains(svg.String(), "scaled up") {
			t.Errorf("figure %s: no label, or %v", f.Name, err)
		}
	}
}

func TestBadKeys(t *testing.T) {
	for want, set := range map[string][]string{
		`no bus "7001": did you mean "701"?`: {`.candidates=["7001"]`},
		"the list is empty":                  {".candidates=[]"},
		`did you mean "wind"?`:               {`.candidates={wnd=["701"]}`},
		"wind is fixed":                      {`.candidates={wind=["701"]}`, ".fixed=wind"},
		`unknown provider "sun"`:             {".providers=sun"},
		"no provider is free":                {`.fixed=["solar", "wind"]`},
		"list it once":                       {".providers=wind", ".fixed=wind"},
		"a bus of their own":                 {".candidates=701", ".one_per_bus=true"},
		"not an objective":                   {".objective=profit"},
		"feeder.power_flow = true":           {".objective=feeder_losses_kwh"},
		"starts":                             {".starts=0"},
		"raise max_points":                   {".method=exhaustive", "max_points=35"},
		`no bus "nowhere"`:                   {"providers.wind.bus=nowhere"},
		"not built in":                       {"feeder.name=ieee38"},
	} {
		if _, err := load(t, street, set...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", set, err, want)
		}
	}
}

func referenceCase(tb testing.TB, name string) string {
	return testenv.Shared(tb, "cases", name, "scenario.toml")
}

func TestLondonAutumn(t *testing.T) {
	const tolerance = 0.02 // of the reference's losses, which HiGHS cleared
	engine, path := newEngine(), referenceCase(t, "london-autumn")
	_, one := runOn(t, engine, path, ".finalists=0")
	if math.Abs(*one.Start.LossesKWh/22.05-1) > tolerance || math.Abs(*one.Best.LossesKWh/13.8-1) > tolerance {
		t.Errorf("one descent went from %v to %v kWh, want 22.05 to 13.8", *one.Start.LossesKWh, *one.Best.LossesKWh)
	}
	if testing.Short() {
		return
	}
	if _, eight := runOn(t, engine, path, ".finalists=0", ".starts=8"); *eight.Best.LossesKWh > min(13.9, *one.Best.LossesKWh) {
		t.Errorf("8 starts reached %v kWh at %v", *eight.Best.LossesKWh, eight.Best.Buses)
	}
}
