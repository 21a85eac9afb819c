package highs_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"cdasweep/internal/random"
	"cdasweep/internal/testing/randomday"
	"cdasweep/internal/testing/rounds"
	"cdasweep/internal/testing/testenv"
	"cdasweep/model/auction"
	"cdasweep/model/highs"
	"cdasweep/model/provider"
)

var seeds = flag.Int("seeds", 1, "multiplies the number of random cases compared with HiGHS")

func realSolver(t *testing.T) highs.Solver {
	t.Helper()
	return highs.Solver{Command: testenv.Program(t, "highs", "run `make highs` and add .tools/bin to PATH")}
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }

// Each problem that a day poses has the same optimum under both solvers, and
// because they settle ties alike, the whole day comes out the same.
func TestPlansAgreeWithNative(t *testing.T) {
	solver := realSolver(t)
	for kind, days := range map[provider.Kind]int{provider.PVBattery: 8, provider.WindBattery: 8, provider.Station: 6} {
		for i := range days * *seeds {
			t.Run(fmt.Sprint(kind, "/", i), func(t *testing.T) {
				t.Parallel()
				p, g := randomday.Draw(random.Seed(i).Named(string(kind)), kind, 8)
				for v := range p.Vehicles { // fewer events, with more vehicles at each
					p.Vehicles[v].Arrival = 8 * math.Floor(p.Vehicles[v].Arrival/16)
				}
				got, err := provider.PlanDay(t.Context(), p, g, func(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
					return scheduleBothWays(ctx, solver, problem)
				})
				if err != nil {
					t.Fatal(err)
				}
				want, err := provider.PlanDay(t.Context(), p, g, provider.Native)
				if err != nil {
					t.Fatal(err)
				}
				comparePlans(t, got, want)
			})
		}
	}
}

// The same holds under market dispatch, with limits, charges, exports and wear.
func TestMarketPlansAgreeWithNative(t *testing.T) {
	solver := realSolver(t)
	for kind, days := range map[provider.Kind]int{provider.PVBattery: 3, provider.WindBattery: 3, provider.Station: 3} {
		for i := range days * *seeds {
			t.Run(fmt.Sprint(kind, "/", i), func(t *testing.T) {
				t.Parallel()
				seed := random.Seed(i).Named(string(kind))
				p, g := randomday.Draw(seed, kind, 8)
				for v := range p.Vehicles {
					p.Vehicles[v].Arrival = 8 * math.Floor(p.Vehicles[v].Arrival/16)
				}
				solves := 0
				_, err := provider.PlanForMarket(t.Context(), p, g, randomday.Market(seed, p, g), func(ctx context.Context, problem *provider.Problem) (*provider.Schedule, error) {
					if solves++; solves > 3 { // HiGHS is slow to start
						return provider.Native(ctx, problem)
					}
					return scheduleBothWays(ctx, solver, problem)
				})
				if err != nil {
					t.Fatal(err)
				}
			})
		}
	}
}

func scheduleBothWays(ctx context.Context, solver highs.Solver, p *provider.Problem) (*provider.Schedule, error) {
	theirs, err := solver.Schedule(ctx, p)
	if err != nil {
		return nil, err
	}
	ours, err := provider.Native(ctx, p)
	if err != nil {
		return nil, err
	}
	if !near(p.Revenue(ours), p.Revenue(theirs), 1e-7) {
		return nil, fmt.Errorf("native earns %.10g and HiGHS %.10g", p.Revenue(ours), p.Revenue(theirs))
	}
	return theirs, nil
}

func comparePlans(t *testing.T, got, want *provider.Plan) {
	t.Helper()
	if !near(got.PlannedRevenue, want.PlannedRevenue, 1e-7) || !near(got.ShortfallKWh, want.ShortfallKWh, 1e-7) {
		t.Errorf("HiGHS plans %.10g with a shortfall of %g, native %.10g with %g",
			got.PlannedRevenue, got.ShortfallKWh, want.PlannedRevenue, want.ShortfallKWh)
	}
	for hour, a := range got.Hours {
		b := want.Hours[hour]
		if !near(a.Renewable.KWh, b.Renewable.KWh, 1e-6) || !near(a.Storage.KWh, b.Storage.KWh, 1e-6) || !near(a.GridKWh, b.GridKWh, 1e-6) {
			t.Errorf("hour %d: HiGHS %+v, native %+v", hour, a, b)
		}
	}
	for hour, kWh := range got.Reference {
		if !near(kWh, want.Reference[hour], 1e-6) {
			t.Errorf("hour %d of the reference: HiGHS %g, native %g", hour, kWh, want.Reference[hour])
		}
	}
}

func TestRoundsAgreeWithNative(t *testing.T) {
	solver := realSolver(t)
	solver.Gap, solver.TimeLimit = 1e-3, time.Second
	for _, shape := range append(rounds.Shapes(12), rounds.Shapes(60)...) {
		for i := range *seeds {
			t.Run(fmt.Sprint(shape.Name, "/", shape.Consumers, "/", i), func(t *testing.T) {
				t.Parallel()
				r := shape.Round(random.Seed(i))
				theirs := mustClear(t, solver, r)
				ours, err := new(auction.Clearer).Clear(t.Context(), r, auction.Options{Gap: auction.DefaultGap, Effort: auction.DefaultEffort})
				if err != nil {
					t.Fatal(err)
				}
				if !(ours.Value <= theirs.Bound*(1+1e-9) && theirs.Value <= ours.Bound*(1+1e-9)) {
					t.Errorf("native has %.10g and proves %.10g; HiGHS has %.10g and proves %.10g", ours.Value, ours.Bound, theirs.Value, theirs.Bound)
				}
			})
		}
	}
}

// mustClear clears a round and checks that the allocation is feasible and adds up.
func mustClear(t *testing.T, solver highs.Solver, r *auction.Round) auction.Allocation {
	t.Helper()
	a, err := solver.Clear(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	value, sold, served := 0.0, make([]float64, len(r.Limits)), map[int]bool{}
	for _, j := range a.Accepted {
		b := r.Bids[j]
		if sold[b.Offer] += b.KWh; sold[b.Offer] > r.Limits[b.Offer]*(1+auction.Overfill) || served[b.Consumer] {
			t.Errorf("bid %d does not fit", j)
		}
		served[b.Consumer] = true
		value += b.Value
	}
	if value != a.Value || !(a.Bound >= value) {
		t.Errorf("the bids are worth %g; got %+v", value, a)
	}
	return a
}

// knapsack has one offer and a consumer for each pair of kWh and value.
func knapsack(limit float64, bids ...[2]float64) *auction.Round {
	r := &auction.Round{Consumers: len(bids), Limits: []float64{limit}}
	for i, b := range bids {
		r.Bids = append(r.Bids, auction.Bid{Consumer: i, KWh: b[0], Value: b[1]})
	}
	return r
}

func TestTolerancesCannotOverfill(t *testing.T) {
	solver := realSolver(t)
	for name, c := range map[string]struct {
		round *auction.Round
		want  float64
	}{
		"over by 1e-10":          {knapsack(1, [2]float64{0.5, 3}, [2]float64{0.5 + 1e-10, 3}, [2]float64{0.4, 1}), 4},
		"a fit but for rounding": {knapsack(0.3, [2]float64{0.1, 1}, [2]float64{0.1, 1}, [2]float64{0.1, 1}), 3},
		"an exact fit":           {knapsack(1, [2]float64{0.5, 3}, [2]float64{0.5, 3}, [2]float64{0.4, 1}), 6},
		"tiny everything":        {knapsack(1e-9, [2]float64{6e-10, 3e-12}, [2]float64{6e-10, 2e-12}, [2]float64{3e-10, 1e-12}), 4e-12},
		"huge everything":        {knapsack(1e18, [2]float64{6e17, 3e22}, [2]float64{6e17, 2e22}, [2]float64{3e17, 1e22}), 4e22},
		"an offer of 0 kWh":      {knapsack(0, [2]float64{0, 1}, [2]float64{1e-12, 5}), 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := mustClear(t, solver, c.round).Value; !near(got/c.want, 1, 1e-12) {
				t.Errorf("value %g, want %g", got, c.want)
			}
		})
	}
}

// A written problem is in the model's own units, so its optimum is the model's.
func TestWrittenProblemsSolveAsTheyAre(t *testing.T) {
	solver := realSolver(t)
	plan := &provider.Problem{
		Kind: provider.WindBattery, InverterEfficiency: 1,
		Slots:  []provider.Slot{{GeneratedKWh: 8, RenewablePrice: 1, GridPrice: 9}, {StoragePrice: 3, GridPrice: 9}},
		Stores: []provider.Store{{Directions: make([]provider.Direction, 2), MaxKWh: 9, PowerKW: 5, ChargeEfficiency: 1, DischargeEfficiency: 1}},
	}
	for want, write := range map[float64]func(io.Writer) error{
		0: func(w io.Writer) error { return highs.WriteRound(w, knapsack(1)) },
		4: func(w io.Writer) error {
			return highs.WriteRound(w, knapsack(1, [2]float64{0.6, 3}, [2]float64{0.6, 2}, [2]float64{0.3, 1}))
		},
		18: func(w io.Writer) error { return highs.WritePlan(w, plan) },
	} {
		var text bytes.Buffer
		dir := t.TempDir()
		if err := errors.Join(write(&text), os.WriteFile(filepath.Join(dir, "p.lp"), text.Bytes(), 0o600)); err != nil {
			t.Fatal(err)
		}
		cmd := exec.Command(solver.Command, "--solution_file", "p.sol", "p.lp")
		cmd.Dir = dir
		if log, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, log)
		}
		solution, err := os.ReadFile(filepath.Join(dir, "p.sol"))
		if err != nil || !strings.Contains(string(solution), fmt.Sprintf("\nObjective %g\n", want)) {
			t.Errorf("want an objective of %g for\n%s\ngot %v\n%s", want, &text, err, solution)
		}
	}
}
