package sweep

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"cdasweep/internal/digest"
	"cdasweep/model"
	"cdasweep/scenario"
)

// climber is a search whose every batch depends on the one before: three
// batches of ten points, then twelve measurements, then a single point.
type climber struct{ measured *atomic.Int64 }

func (climber) Design() Design     { return Points(Point{}) }
func (climber) FurtherPoints() int { return 31 }

func (s climber) Conclude(ctx context.Context, ev *Evaluator) (*Conclusion, error) {
	c, size := &Conclusion{}, 0.0
	try := func(design Design) (ok bool, err error) {
		rows, err := ev.Evaluate(ctx, design)
		for _, row := range rows {
			c.Results, size = append(c.Results, Result{Row: row}), row.Get("wind.sold_kwh")/10
		}
		return err == nil && !slices.ContainsFunc(rows, func(r *Row) bool { return r.Status == Missing }), err
	}
	above := func(n int) Design {
		from := size + float64(len(c.Results))
		return Design{n, func(i int) Point {
			return Point{Set: []scenario.Setting{scenario.Number("providers.wind.generator_kw", from+float64(i))}, Hourly: i == 0}
		}}
	}
	if ok, err := try(s.Design()); !ok {
		return c, err
	}
	for range 3 {
		if ok, err := try(above(10)); !ok {
			return c, err
		}
	}
	var names []string
	for i := range 12 {
		names = append(names, fmt.Sprint(size, i))
	}
	results, complete, err := ev.MeasureAll(ctx, names, 10, func(_ context.Context, i int) (model.Metrics, error) {
		s.measured.Add(1)
		return model.Metrics{Names: []string{"x"}, Values: []float64{float64(i)}}, nil
	})
	if !complete {
		return c, err
	}
	size += results[11].Get("x")
	_, err = try(above(1))
	return c, err
}

// loadClimber returns a climber over six days a point, and the count of its measurements.
func loadClimber(t *testing.T) (*Definition, *atomic.Int64) {
	t.Helper()
	def, measured := load(t, small+sizes, "period.days=6").Studies[0], new(atomic.Int64)
	def.Study = climber{measured}
	return def, measured
}

// step runs one process's work on a folder, and returns the days that it simulated.
func step(t *testing.T, opts EngineOptions, work func(*Engine) error) int64 {
	t.Helper()
	e, days := countingEngine(t, opts, nil)
	if err := work(e); err != nil {
		t.Fatal(err)
	}
	if err := e.Close(); err != nil {
		t.Fatal(err)
	}
	return days.Load()
}

func runShard(t *testing.T, dir string, def *Definition, shard Shard) int64 {
	t.Helper()
	return step(t, EngineOptions{Dir: dir}, func(e *Engine) error {
		_, err := e.RunShard(t.Context(), def, shard)
		return err
	})
}

func gather(t *testing.T, dir string, def *Definition, s Spread) (c *Conclusion, left *Batch, days int64) {
	t.Helper()
	s.Left = func(b Batch) { left = &b }
	days = step(t, EngineOptions{Dir: dir, Spread: &s}, func(e *Engine) (err error) {
		c, err = e.Gather(t.Context(), def)
		return err
	})
	return c, left, days
}

func TestShardsDoASearchsLargeBatches(t *testing.T) {
	def, measured := loadClimber(t)
	var want *Conclusion
	all := step(t, EngineOptions{}, func(e *Engine) (err error) {
		want, err = e.Run(t.Context(), def)
		return err
	})
	for name, test := range map[string]struct {
		spread            Spread
		rounds, onTheSpot int64
	}{
		"usual":       {Spread{SmallBatch: 6}, 5, 6},
		"out of time": {Spread{SmallBatch: 1000, Until: time.Now()}, 6, 0},
	} {
		dir := t.TempDir()
		var rounds, inShards, onTheSpot int64
		for measured.Store(0); ; {
			for index := range 3 {
				inShards += runShard(t, dir, def, Shard{index + 1, 3})
			}
			before := measured.Load()
			c, left, days := gather(t, dir, def, test.spread)
			rounds, onTheSpot = rounds+1, onTheSpot+days+measured.Load()-before
			if left == nil {
				if bits(c) != bits(want) || c.Unmeasured {
					t.Errorf("%s: the results differ from those of one process", name)
				}
				break
			}
			if left.Stalled || c.Tally.Missing == 0 && !c.Unmeasured {
				t.Fatalf("%s: round %d left %+v, with %+v", name, rounds, left, c.Tally)
			}
		}
		if rounds != test.rounds || onTheSpot != test.onTheSpot || inShards+onTheSpot != all || measured.Load() != 12 {
			t.Errorf("%s: in %d rounds, shards did %d of %d days and the gathering %d; %d measurements", name, rounds, inShards, all, onTheSpot, measured.Load())
		}
		if left, _ := filepath.Glob(filepath.Join(dir, "journal", "*"+batchExtension)); left != nil {
			t.Errorf("%s: the search has ended, and has left %v", name, left)
		}
	}
}

func TestASearchThatGainsNothingHasStalled(t *testing.T) {
	def, _ := loadClimber(t)
	dir := t.TempDir()
	runShard(t, dir, def, Shard{1, 1})
	for i, want := range []Batch{{Days: 60}, {Days: 60, Stalled: true}, {Days: 30}, {Days: 30, Stalled: true}} {
		if i == 2 {
			runShard(t, dir, def, Shard{2, 2})
		}
		if _, got, _ := gather(t, dir, def, Spread{}); got == nil || got.Days != want.Days || got.Stalled != want.Stalled {
			t.Errorf("gathering %d left %+v, want %+v", i, got, want)
		}
	}
}

// Points differ in size, two fail, and shards of two splits have run.
func TestNotesAgreeWithTheJournal(t *testing.T) {
	usual := quickDays
	quickDays = 0
	t.Cleanup(func() { quickDays = usual })
	dir := t.TempDir()
	def := load(t, small+`design = "linked"
		axes = { "providers.wind.generator_kw" = [10, 20, 30, 40, 50], "period.days" = [1, 4, 3, 2, 5], replicates = [2, 1, 2, 1, 1] }`).Studies[0]
	for _, shard := range []Shard{{}, {2, 5}, {1, 2}, {4, 5}, {2, 2}} {
		if shard.Count > 0 {
			e, _ := countingEngine(t, EngineOptions{Dir: dir}, twoFaults)
			if _, err := e.RunShard(t.Context(), def, shard); err != nil || e.Close() != nil {
				t.Fatal(err)
			}
		}
		var states [2]string
		for i, exact := range []bool{false, true} {
			step(t, EngineOptions{Dir: dir}, func(e *Engine) error {
				p, err := e.Glance(t.Context(), def, 5, exact)
				if err != nil || p.Exact != exact {
					return fmt.Errorf("asked for exact = %v: %+v, %w", exact, p, err)
				}
				states[i] = fmt.Sprint(p.Done, p.Failed, p.Missing, p.Days, p.DaysLeft, p.ShardsLeft, len(p.Failures))
				return nil
			})
		}
		if states[0] != states[1] || shard == (Shard{2, 2}) && !strings.HasPrefix(states[0], "3 2 0 19 6 ") {
			t.Errorf("after shard %v the notes say %s and the journal %s", shard, states[0], states[1])
		}
	}
}

func TestCleanKeepsTheDaysThatAreAskedFor(t *testing.T) {
	dir := t.TempDir()
	old, exp := load(t, small+sizes, "seed=2"), load(t, small+sizes)
	if _, err := exp.Save(dir); err != nil {
		t.Fatal(err)
	}
	runShard(t, dir, old.Studies[0], Shard{1, 1})
	busy, _ := countingEngine(t, EngineOptions{Dir: dir}, nil)
	if _, err := busy.RunShard(t.Context(), exp.Studies[0], Shard{1, 2}); err != nil {
		t.Fatal(err)
	}
	e, _ := countingEngine(t, EngineOptions{Dir: dir}, nil)
	if err := e.Clean(t.Context(), exp.Studies); err == nil || !strings.Contains(err.Error(), fmt.Sprint("in use by process ", os.Getpid())) {
		t.Errorf("cleaning beside a running shard: %v", err)
	}
	_ = busy.Close()
	step(t, EngineOptions{Dir: dir}, func(e *Engine) error { return e.Clean(t.Context(), exp.Studies) })
	if kept, dropped := 5-runShard(t, dir, exp.Studies[0], Shard{1, 1}), runShard(t, dir, old.Studies[0], Shard{1, 1}); kept != 3 || dropped != 5 {
		t.Errorf("it kept %d of 3 days and dropped %d of 5", kept, dropped)
	}
}

func TestTheSizeLimitCountsDaysAndReplicates(t *testing.T) {
	for _, test := range []struct{ text, set, want string }{
		{"replicates = 1000\naxes.seed = { from = 1, to = 90000, step = 1 }", "period.days=365", "raise max_days"},
		{`axes = { replicates = [1, 5], "period.days" = [1, 10] }`, "max_days=65", "about 66 days"},
		{`axes = { replicates = [1, 5], "period.days" = [1, 10] }`, "max_days=66", ""},
		{sizes + "\nset.period = { days = 100, representative_days = 2 }", "max_days=10", ""},
	} {
		if _, err := tryLoad(t, small+test.text, test.set); (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s with %s: got %v, want %q", test.text, test.set, err, test.want)
		}
	}
}

func TestASavedDesignIsCheckedAgainOnlyIfItHasChanged(t *testing.T) {
	dir := t.TempDir()
	path, prices := filepath.Join(dir, "x.toml"), filepath.Join(dir, "price.csv")
	write := func(path, text string) {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var asked atomic.Int64
	kinds := map[string]Kind{"grid": func(ctx context.Context, def *Definition) Study {
		s := newPlainGrid(ctx, def).(plainGrid)
		at := s.grid.Design.At
		s.grid.Design.At = func(i int) Point { asked.Add(1); return at(i) }
		return s
	}}
	save := func() (checked bool, data digest.Sum) {
		asked.Store(0)
		exp, err := Load(t.Context(), path, Options{Kinds: kinds, Folder: func(*Experiment) string { return filepath.Join(dir, "out") }})
		if err == nil {
			_, err = exp.Save(filepath.Join(dir, "out"))
		}
		if err != nil {
			t.Fatal(err)
		}
		return asked.Load() > 1000, digest.Of(exp.files) // the size limit alone walks the design once
	}
	const axis = `axes."providers.wind.generator_kw" = { from = 1, to = 1000, step = 1 }`
	for text, skips := range map[string]bool{
		"grid.price.file = 'price.csv'\n" + small + axis:                  true,
		small + axis + "\naxes.\"grid.price\" = [{ file = 'price.csv' }]": false, // only its points read the file
	} {
		write(path, text)
		write(prices, "price\n"+strings.Repeat("0.1\n", 24))
		first, data := save()
		second, same := save()
		write(prices, "price\n"+strings.Repeat("0.2\n", 24))
		third, other := save()
		if !first || second == skips || !third || same != data || other == data {
			t.Errorf("%s\nwas checked when new: %v, unchanged: %v, with other data: %v", text, first, second, third)
		}
	}
}
