package auction_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"cdasweep/internal/random"
	"cdasweep/internal/testing/rounds"
	"cdasweep/internal/testing/testenv"
	"cdasweep/model/auction"
)

var defaults = auction.Options{Gap: auction.DefaultGap, Effort: auction.DefaultEffort}

func gap(a auction.Allocation) float64 { return (a.Bound - a.Value) / a.Bound }

// mustClear returns a copy of r's allocation, checked for feasibility.
func mustClear(t *testing.T, c *auction.Clearer, r *auction.Round, o auction.Options) auction.Allocation {
	t.Helper()
	a, err := c.Clear(t.Context(), r, o)
	if err != nil {
		t.Fatal(err)
	}
	checkFeasible(t, r, a)
	a.Accepted = slices.Clone(a.Accepted)
	return a
}

// mustClearAll returns the rounds' allocations, checked for feasibility, and their total.
func mustClearAll(t *testing.T, day []auction.Round, o auction.Options) (all []auction.Allocation, total auction.Allocation) {
	t.Helper()
	all, err := new(auction.Clearer).ClearAll(t.Context(), day, o)
	if err != nil {
		t.Fatal(err)
	}
	for i, a := range all {
		checkFeasible(t, &day[i], a)
		total.Value += a.Value
		total.Bound += a.Bound
	}
	return all, total
}

func checkFeasible(t *testing.T, r *auction.Round, a auction.Allocation) {
	t.Helper()
	served, sold, value := make([]bool, r.Consumers), make([]float64, len(r.Limits)), 0.0
	for _, j := range a.Accepted {
		b := r.Bids[j]
		if served[b.Consumer] || b.Value <= 0 {
			t.Fatalf("accepted %+v, which is worthless or its consumer's second", b)
		}
		served[b.Consumer] = true
		sold[b.Offer] += b.KWh
		value += b.Value
	}
	for k, limit := range r.Limits {
		if sold[k] > limit*(1+auction.Overfill) {
			t.Fatalf("offer %d sells %v of %v kWh", k, sold[k], limit)
		}
	}
	if !slices.IsSorted(a.Accepted) || value != a.Value || !(a.Bound >= a.Value) {
		t.Fatalf("bids worth %v give the allocation %+v", value, a)
	}
}

func syntheticDay(shape rounds.Shape, hours int) []auction.Round {
	day := make([]auction.Round, hours)
	for h := range day {
		day[h] = *shape.Round(random.Seed(h))
	}
	return day
}

var referenceDays = []string{"london-autumn", "london-summer"}

func referenceDay(tb testing.TB, name string) ([]rounds.Solved, []auction.Round) {
	tb.Helper()
	solved, err := rounds.Read(testenv.Shared(tb, "cases", name, "rounds.jsonl"))
	if err != nil {
		tb.Fatal(err)
	}
	var day []auction.Round
	for _, s := range solved {
		day = append(day, s.Round)
	}
	return solved, day
}

func TestReferenceDays(t *testing.T) {
	const (
		dayLoss, roundLoss = 3e-4, 2e-3
		highsTolerance     = 1e-7
	)
	for _, name := range referenceDays {
		t.Run(name, func(t *testing.T) {
			solved, day := referenceDay(t, name)
			all, total := mustClearAll(t, day, defaults)
			known := 0.0
			for h, s := range solved {
				known += s.BestKnown
				a := all[h]
				if a.Value < s.BestKnown*(1-roundLoss) || a.Value > s.UpperBound*(1+highsTolerance) || a.Bound < s.BestKnown*(1-highsTolerance) {
					t.Errorf("hour %d: value %v and bound %v against HiGHS's %v and %v", h, a.Value, a.Bound, s.BestKnown, s.UpperBound)
				}
			}
			t.Logf("%.4f%% below the best known, proven gap %.4f%%", 100*(1-total.Value/known), 100*gap(total))
			if total.Value < known*(1-dayLoss) || gap(total) > auction.DefaultGap {
				t.Errorf("value %v and bound %v against the best known %v", total.Value, total.Bound, known)
			}
		})
	}
}

func TestMoreWorkNeverHurts(t *testing.T) {
	ladders := [][]auction.Options{
		{{Effort: 1}, {Effort: 2}, {Effort: 5}, {Effort: 12}},
		{{Gap: 1, Effort: 12}, {Gap: 2e-3, Effort: 12}, {Gap: 5e-4, Effort: 12}, {Gap: 1e-4, Effort: 12}},
	}
	for _, shape := range rounds.Shapes(60) {
		t.Run(shape.Name, func(t *testing.T) {
			day := syntheticDay(shape, 4)
			for _, ladder := range ladders {
				before, _ := mustClearAll(t, day, ladder[0])
				for _, o := range ladder[1:] {
					after, _ := mustClearAll(t, day, o)
					for h, a := range after {
						if b := before[h]; a.Value < b.Value || a.Bound > b.Bound {
							t.Errorf("round %d at %+v: from %v..%v to %v..%v", h, o, b.Value, b.Bound, a.Value, a.Bound)
						}
					}
					before = after
				}
			}
		})
	}
}

func TestEffortBuysASmallerGap(t *testing.T) {
	day := syntheticDay(rounds.Shapes(100)[0], 3)
	_, little := mustClearAll(t, day, auction.Options{Effort: 1})
	_, much := mustClearAll(t, day, auction.Options{Effort: 100})
	if gap(much) > gap(little)/2 {
		t.Errorf("a hundred times the effort takes the gap from %g only to %g", gap(little), gap(much))
	}
}

// Numbering the consumers and offers backwards sends the search another way,
// so each result tests the other's bound on rounds too large for brute force.
func TestBoundsHoldForTheMirroredRound(t *testing.T) {
	var c auction.Clearer
	for _, shape := range rounds.Shapes(30) {
		for _, r := range syntheticDay(shape, 6) {
			mirror := auction.Round{Consumers: r.Consumers, Limits: slices.Clone(r.Limits)}
			slices.Reverse(mirror.Limits)
			for _, b := range r.Bids {
				b.Consumer, b.Offer = r.Consumers-1-b.Consumer, len(r.Limits)-1-b.Offer
				mirror.Bids = append(mirror.Bids, b)
			}
			a, b := mustClear(t, &c, &r, auction.Options{Effort: 30}), mustClear(t, &c, &mirror, auction.Options{Effort: 3})
			if a.Value > b.Bound || b.Value > a.Bound {
				t.Errorf("%s: %v..%v, but mirrored %v..%v", shape.Name, a.Value, a.Bound, b.Value, b.Bound)
			}
		}
	}
}

func TestLargeRoundsMeetTheGap(t *testing.T) {
	var c auction.Clearer
	for _, shape := range rounds.Shapes(5000) {
		if a := mustClear(t, &c, shape.Round(1), defaults); gap(a) > auction.DefaultGap {
			t.Errorf("%s: the gap is %g", shape.Name, gap(a))
		}
	}
}

func TestResultDependsOnNeitherEarlierCallsNorTheOrderOfBids(t *testing.T) {
	accepted := func(c *auction.Clearer, r *auction.Round) map[auction.Bid]bool {
		bids := map[auction.Bid]bool{}
		for _, j := range mustClear(t, c, r, auction.Options{Effort: 10}).Accepted {
			bids[r.Bids[j]] = true
		}
		return bids
	}
	var used auction.Clearer
	for _, shape := range rounds.Shapes(50) {
		r := shape.Round(3)
		want := accepted(new(auction.Clearer), r)
		if !reflect.DeepEqual(accepted(&used, r), want) {
			t.Errorf("%s: a used Clearer accepts other bids", shape.Name)
		}
		slices.Reverse(r.Bids)
		if !reflect.DeepEqual(accepted(&used, r), want) {
			t.Errorf("%s: other bids are accepted once they are reversed", shape.Name)
		}
	}
}

func TestNoAllocationOnceWarm(t *testing.T) {
	var c auction.Clearer
	day := syntheticDay(rounds.Shapes(100)[0], 3)
	run := func() {
		_, errAll := c.ClearAll(t.Context(), day, defaults)
		_, errOne := c.Clear(t.Context(), &day[1], defaults)
		if errAll != nil || errOne != nil {
			t.Fatal(errAll, errOne)
		}
	}
	for range 3 {
		run()
	}
	if n := testing.AllocsPerRun(3, run); n != 0 {
		t.Errorf("%v allocations a run", n)
	}
}

func TestRoundsWithNothingToTrade(t *testing.T) {
	all, total := mustClearAll(t, []auction.Round{
		{},
		{Consumers: 2, Limits: []float64{3}},
		{Consumers: 1, Limits: []float64{0}, Bids: []auction.Bid{{KWh: 1, Value: 1}}},
		{Consumers: 1, Limits: []float64{3}, Bids: []auction.Bid{{KWh: 1, Value: 0}}},
	}, defaults)
	if len(all) != 4 || total.Bound != 0 {
		t.Errorf("got %+v", all)
	}
}

func TestCancellingEndsALongSearch(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	r := rounds.Shape{Consumers: 100, Providers: 12, Supply: 0.7}.Round(1)
	_, err := new(auction.Clearer).Clear(ctx, r, auction.Options{Effort: auction.MaxEffort})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestBadInputIsReportedAllAtOnce(t *testing.T) {
	bad := auction.Round{Consumers: 1, Limits: []float64{math.NaN(), -1}, Bids: []auction.Bid{
		{Consumer: 1}, {Offer: 2}, {KWh: -1}, {Value: math.Inf(-1)},
	}}
	_, err := new(auction.Clearer).ClearAll(t.Context(), []auction.Round{{Consumers: -1}, bad}, auction.Options{Gap: math.NaN()})
	if err == nil {
		t.Fatal("no error")
	}
	for _, want := range []string{
		"gap is NaN", "effort is 0", "round 0", "-1 consumers", "round 1", "offer 0 has a limit of NaN", "offer 1 has a limit of -1",
		"bid 0 is from consumer 1", "bid 1 is for offer 2", "bid 2 is for -1 kWh", "bid 3 is worth -Inf",
	} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("no %q in:\n%v", want, err)
		}
	}
}
