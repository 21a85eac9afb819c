package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

// plainGrid is the least study there can be: a grid's rows.
type plainGrid struct{ grid *Grid }

func newPlainGrid(_ context.Context, def *Definition) Study {
	var opts GridOptions
	def.Decode(&opts)
	if grid := NewGrid(def, opts); grid != nil {
		return plainGrid{grid}
	}
	return nil
}

func (s plainGrid) Design() Design { return s.grid.Design }

func (s plainGrid) Conclude(ctx context.Context, ev *Evaluator) (*Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	c := &Conclusion{Axes: s.grid.Names()}
	for _, row := range rows {
		c.Results = append(c.Results, Result{Row: row, Axes: s.grid.Cells(row.Point)})
	}
	return c, err
}

var testKinds = map[string]Kind{"grid": newPlainGrid}

const small = "consumers.count = 6\nproviders.wind = {}\n[studies.grid]\n"

func tryLoad(t *testing.T, text string, set ...string) (*Experiment, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Load(t.Context(), path, Options{Kinds: testKinds, Set: set})
}

func load(t *testing.T, text string, set ...string) *Experiment {
	t.Helper()
	exp, err := tryLoad(t, text, set...)
	if err != nil {
		t.Fatal(err)
	}
	return exp
}

// countingEngine returns an engine and the number of days that it simulates.
// The fault, if any, comes before each.
func countingEngine(t *testing.T, opts EngineOptions, fault func(*model.Day) error) (*Engine, *atomic.Int64) {
	t.Helper()
	e, err := NewEngine(opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = e.Close() })
	var days atomic.Int64
	e.simulate = func(s *model.Simulator, ctx context.Context, d *model.Day) (*model.Outcome, error) {
		if days.Add(1); fault != nil {
			if err := fault(d); err != nil {
				return nil, err
			}
		}
		return s.Simulate(ctx, d)
	}
	return e, &days
}

// runStudy concludes the first study in a folder, which may be empty, and counts the days simulated.
func runStudy(t *testing.T, exp *Experiment, opts EngineOptions) (*Conclusion, int64) {
	t.Helper()
	e, days := countingEngine(t, opts, nil)
	c, err := e.Run(t.Context(), exp.Studies[0])
	if err != nil {
		t.Fatal(err)
	}
	return c, days.Load()
}

func bits(c *Conclusion) digest.Sum {
	var parts []any
	for _, r := range c.Results {
		parts = append(parts, r.Row.ID, r.Row.Metrics, r.Row.Replicates)
	}
	return digest.Of(parts...)
}

const sizes = `axes = { "providers.wind.generator_kw" = [10, 20, 30, 40, 50] }`

func TestWorkersAndShardsGiveTheSameBits(t *testing.T) {
	exp := load(t, small+sizes, "period.days=7", "replicates=2")
	want, _ := runStudy(t, exp, EngineOptions{Workers: 1})
	if got, _ := runStudy(t, exp, EngineOptions{Workers: 8}); bits(got) != bits(want) {
		t.Error("8 workers differ from 1")
	}
	dir := t.TempDir()
	for _, index := range []int{3, 1, 2} {
		e, days := countingEngine(t, EngineOptions{Dir: dir}, nil)
		if before, err := e.Survey(t.Context(), exp.Studies[0], 3); err != nil || !slices.Contains(before.ShardsLeft, index) || index == 2 && len(before.ShardsLeft) != 1 {
			t.Fatalf("before shard %d: %+v, %v", index, before, err)
		}
		if _, err := e.RunShard(t.Context(), exp.Studies[0], Shard{index, 3}); err != nil || days.Load() < 23 || days.Load() > 24 {
			t.Fatalf("shard %d simulated %d of 70 days: %v", index, days.Load(), err)
		}
	}
	if got, days := runStudy(t, exp, EngineOptions{Dir: dir}); bits(got) != bits(want) || days != 0 {
		t.Errorf("after the shards %d days were left, or the results differ", days)
	}
}

func TestOnlyNewWorkIsDone(t *testing.T) {
	dir := t.TempDir()
	for _, step := range []struct {
		set  string
		days int64
	}{
		{"name=first", 5},
		{"name=second", 0},
		{`studies.grid.axes."providers.wind.generator_kw"=[60, 50, 40]`, 1},
		{"period.days=2", 5},
		{"grid.feed_in_tariff=0.1", 0},
		{"providers.wind.bus=702", 5},
		{"solver.gap=0.01", 5},
	} {
		if _, days := runStudy(t, load(t, small+sizes, step.set), EngineOptions{Dir: dir}); days != step.days {
			t.Errorf("%s: %d days simulated, want %d", step.set, days, step.days)
		}
	}
}

func twoFaults(d *model.Day) error {
	switch d.Providers[0].GeneratorKW {
	case 20:
		return errors.New("no solution")
	case 40:
		panic("boom")
	}
	return nil
}

func TestFailedPointsLeaveTheRest(t *testing.T) {
	exp, dir := load(t, small+sizes), t.TempDir()
	e, _ := countingEngine(t, EngineOptions{Dir: dir}, twoFaults)
	c, err := e.Run(t.Context(), exp.Studies[0])
	if err != nil || c.Tally.Done != 3 || c.Tally.Failed != 2 {
		t.Fatalf("conclusion %+v, error %v", c, err)
	}
	if got := fmt.Sprint(c.Tally.Failures); !strings.Contains(got, "no solution") || !strings.Contains(got, "panic in cdasweep/sweep.twoFaults") || !strings.Contains(got, "boom") {
		t.Errorf("causes: %s", got)
	}
	if !math.IsNaN(c.Results[1].Row.Get("cost")) {
		t.Error("a failed row has a cost")
	}

	e, days := countingEngine(t, EngineOptions{Dir: dir}, nil)
	if c, err = e.Gather(t.Context(), exp.Studies[0]); err != nil || c.Tally.Failed != 2 || days.Load() != 0 {
		t.Errorf("gathering simulated %d days: %v", days.Load(), err)
	}
	if c, days := runStudy(t, exp, EngineOptions{Dir: dir}); c.Tally.Done != 5 || days != 2 {
		t.Errorf("a second run simulated %d days and has %+v", days, c.Tally)
	}
}

func TestFailFast(t *testing.T) {
	e, days := countingEngine(t, EngineOptions{Workers: 1, FailFast: true}, twoFaults)
	if _, err := e.Run(t.Context(), load(t, small+sizes).Studies[0]); !errors.As(err, new(*FailedError)) || days.Load() != 2 {
		t.Errorf("after %d days: %v", days.Load(), err)
	}
}

func TestInterruptionIsNoFailure(t *testing.T) {
	exp, dir := load(t, small+sizes), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	e, _ := countingEngine(t, EngineOptions{Dir: dir, Workers: 1}, func(d *model.Day) error {
		if d.Providers[0].GeneratorKW == 30 {
			cancel()
		}
		return nil
	})
	if _, err := e.Run(ctx, exp.Studies[0]); !errors.Is(err, context.Canceled) {
		t.Fatalf("error = %v", err)
	}
	e, _ = countingEngine(t, EngineOptions{Dir: dir}, nil)
	if s, err := e.Survey(t.Context(), exp.Studies[0], 1); err != nil || s.Done != 2 || s.Missing != 3 {
		t.Errorf("survey %+v, error %v", s, err)
	}
}

func TestReplicatesMeetTheSameDraws(t *testing.T) {
	c, _ := runStudy(t, load(t, small+"replicates = 3\n"+sizes), EngineOptions{})
	first, last := c.Results[0].Row, c.Results[4].Row
	demand := first.Samples("demand_kwh")
	if !slices.Equal(demand, last.Samples("demand_kwh")) || demand[0] == demand[1] {
		t.Errorf("demand by replicate: %v and %v", demand, last.Samples("demand_kwh"))
	}
	if mean := (demand[0] + demand[1] + demand[2]) / 3; math.Abs(first.Get("demand_kwh")-mean) > 1e-9 {
		t.Errorf("the row has %v, and the replicates' mean is %v", first.Get("demand_kwh"), mean)
	}
}

func TestAnAxisThatChangesNothingIsNamed(t *testing.T) {
	for _, design := range []string{
		`axes = { "providers.wind.generator_kw" = [10, 20], "grid.feed_in_tariff" = [0.01, 0.02] }`,
		`axes = { "providers.wind.generator_kw" = { from = 10, to = 20 }, "grid.feed_in_tariff" = { from = 0, to = 1 } }` + "\nsamples = 4",
	} {
		c, _ := runStudy(t, load(t, small+design), EngineOptions{})
		if got := fmt.Sprint(c.Warnings); !strings.Contains(got, "grid.feed_in_tariff changed no result") || strings.Contains(got, "generator_kw") {
			t.Errorf("%s: warnings %s", design, got)
		}
	}
}

func TestEqualPointsOfADesignAllCount(t *testing.T) {
	c, _ := runStudy(t, load(t, small+"axes.seed = [1, 2, 2]"), EngineOptions{})
	if c.Tally.Done != 3 {
		t.Errorf("%d of the table's 3 rows are done", c.Tally.Done)
	}
}

func TestAnAxisThatMattersAtSomePointsIsNotNamed(t *testing.T) {
	for _, unsold := range []string{`["none", "export"]`, `["export", "none"]`} {
		design := "samples = 6\naxes.grid.feed_in_tariff = { from = 0, to = 1 }\naxes.market.unsold = " + unsold
		if c, _ := runStudy(t, load(t, small+design), EngineOptions{}); strings.Contains(fmt.Sprint(c.Warnings), "changed no result") {
			t.Errorf("%s: warnings %s", unsold, c.Warnings)
		}
	}
}

func Example() {
	ctx := context.Background()
	exp, err := Load(ctx, "testdata/wind.toml", Options{Kinds: map[string]Kind{"grid": newPlainGrid}})
	if err != nil {
		fmt.Println(err)
		return
	}
	engine, err := NewEngine(EngineOptions{}) // in memory
	if err != nil {
		fmt.Println(err)
		return
	}
	c, err := engine.Run(ctx, exp.Studies[0])
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, r := range c.Results {
		fmt.Printf("%s kW: %.0f kWh sold\n", r.Axes[0], r.Row.Get("wind.sold_kwh"))
	}
	// Output:
	// 5 kW: 48 kWh sold
	// 10 kW: 120 kWh sold
	// 40 kW: 240 kWh sold
}
