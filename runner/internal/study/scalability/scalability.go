// Package scalability times the clearing of a round against the number of
// consumers (the paper's Fig. 9), natively and, where it is installed, by HiGHS.
package scalability

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/crosscheck"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const maxConsumers = 1_000_000

type options struct {
	Consumers         config.Range `toml:"consumers"`
	Rounds            int          `toml:"rounds" range:"[1,25]"`
	ScaleSupply       bool         `toml:"scale_supply"`
	HiGHSMaxConsumers int          `toml:"highs_max_consumers" range:"[0,inf)"`
}

type study struct {
	options
	scenario *scenario.Scenario
	sizes    []int // ascending
}

// New builds a scalability study.
func New(_ context.Context, def *sweep.Definition) sweep.Study {
	s := &study{scenario: def.Scenario, options: options{
		Consumers: config.NewRange(10, 100, 1_000, 10_000, 100_000), Rounds: 4, ScaleSupply: true, HiGHSMaxConsumers: 1_000,
	}}
	def.Decode(&s.options)
	if _, ok := def.Size(s.Consumers.Len()); !ok {
		return nil
	}
	for _, n := range s.Consumers.Values() {
		if !(n >= 1 && n <= maxConsumers && n == math.Trunc(n)) {
			def.Errorf("consumers", "%v is not a size of community: give whole numbers from 1 to %d", n, maxConsumers)
			return nil
		}
		s.sizes = append(s.sizes, int(n))
	}
	slices.Sort(s.sizes)
	s.sizes = slices.Compact(s.sizes)
	return s
}

// Design is the scenario that the communities are grown from. Timings are no points.
func (s *study) Design() sweep.Design {
	return sweep.Points(sweep.Point{Set: []scenario.Setting{scenario.Text("solver.name", "native"), scenario.Number("replicates", 1)}})
}

// Conclude takes one timing at a time, so that none disturbs another.
func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	settings := s.scenario.Spec().Solver
	sizes := make([]size, len(s.sizes))
	for i, n := range s.sizes {
		native, _, err := ev.Measure(s.name("native", n), func() (model.Metrics, error) {
			return s.time(ctx, n, crosscheck.Native(settings), nativeRepeats)
		})
		if err != nil {
			return nil, err
		}
		sizes[i] = size{consumers: n, native: native}
	}

	// HiGHS's curve is an extra: without it the study still has its answer.
	startUp, err := s.timeHiGHS(ctx, ev, sizes)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// This tells the engine which inputs are synthetic. It comes last because the
	// progress display would take the timings for a stalled simulation.
	if _, err := ev.Evaluate(ctx, s.Design()); err != nil {
		return nil, err
	}
	c := s.conclusion(sizes, startUp.Get(meanMS))
	if err != nil && !errors.Is(err, exec.ErrNotFound) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("HiGHS's curve is incomplete: %v", err))
	}
	return c, nil
}

// timeHiGHS fills in HiGHS's timings, and returns that of its start-up.
func (s *study) timeHiGHS(ctx context.Context, ev *sweep.Evaluator, sizes []size) (startUp model.Metrics, err error) {
	solver := crosscheck.HiGHS(s.scenario.Spec().Solver)
	if len(sizes) == 0 || sizes[0].consumers > s.HiGHSMaxConsumers {
		return startUp, nil
	}
	startUp, _, err = ev.Measure("scalability: highs start-up", func() (model.Metrics, error) {
		d, err := crosscheck.StartUp(ctx, solver)
		return model.Metrics{Names: []string{meanMS}, Values: []float64{milliseconds(d)}}, err
	})
	for i, n := range s.sizes {
		if err != nil || n > s.HiGHSMaxConsumers {
			break
		}
		sizes[i].highs, _, err = ev.Measure(s.name("highs", n), func() (model.Metrics, error) { return s.time(ctx, n, solver.Clear, 1) })
	}
	return startUp, err
}

// name holds all that a timing depends on beyond the scenario.
func (s *study) name(solver string, consumers int) string {
	return fmt.Sprintf("scalability: %s, %d consumers, %d rounds, supply scaled: %t", solver, consumers, s.Rounds, s.ScaleSupply)
}
