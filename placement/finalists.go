package placement

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/risk"
	"cdasweep/model/auction"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const (
	// finalEffort multiplies the solver's effort, and divides its gap, for the finalists.
	finalEffort = 4
	// tightGap is the widest gap at which finalists are compared. At the default
	// gap a day's losses can be off by more than the best buses differ.
	tightGap = 1e-4
	// clearingNoise is the share by which losses, revenue or traded energy may
	// differ between two allocations that are both nearly optimal.
	clearingNoise = 0.003
)

// finalist is one of the best trials, simulated again at higher effort.
type finalist struct {
	*trial
	again *sweep.Row
	tied  bool // it is the best, or cannot be told from the best
}

// finalGap returns the gap at which the finalists are simulated again.
func finalGap(def *sweep.Definition) float64 {
	gap := def.Scenario.Spec().Solver.Gap / finalEffort
	if def.Revision() == 1 { // its journal has the finalists at this gap
		return gap
	}
	return min(gap, tightGap)
}

// refine simulates the finalists again and finds those that tie with the best.
func (s *findings) refine(ctx context.Context) error {
	top := s.ranked[:min(s.Finalists, len(s.ranked))]
	if len(top) < 2 || s.waiting() {
		return nil
	}
	solver := s.scenario.Spec().Solver
	rows, err := s.ev.Evaluate(ctx, s.designOf(
		batch{len(top), func(i int) placement { return top[i].placement }},
		scenario.Number("solver.gap", s.finalGap),
		scenario.Number("solver.effort", float64(min(solver.Effort*finalEffort, auction.MaxEffort))),
	))
	if err != nil {
		return err
	}
	for i, t := range top {
		s.finalists = append(s.finalists, finalist{trial: t, again: rows[i]})
	}
	noise := s.noise()
	for i := range s.finalists {
		s.finalists[i].tied = i == 0 || s.ties(s.finalists[i].again, rows[0], noise)
	}
	return nil
}

// noise is the difference in the objective that near-optimal clearing alone
// can make between two placements. Either may be off by as much as the higher
// effort changed any finalist, and a gap that is still open leaves doubt too.
func (s *findings) noise() float64 {
	shift, doubt := 0.0, auction.Resolution
	for _, f := range s.finalists {
		if !f.again.OK() {
			continue
		}
		shift = max(shift, math.Abs(s.objective.Of(f.again)-s.objective.Of(f.row)))
		switch gap := f.again.Get("welfare_gap"); {
		case gap <= auction.Resolution || s.objective.Metric == feederLosses: // physical flows do not depend on the clearing
		case s.objective.Metric == welfare:
			doubt = max(doubt, gap)
		default:
			doubt = clearingNoise
		}
	}
	return max(2*shift, doubt*math.Abs(s.leader.Cost))
}

// ties reports whether a result trails the best's by no more than the noise.
// Over replicates it is given the benefit of the 95% interval of the difference.
func (s *findings) ties(row, best *sweep.Row, noise float64) bool {
	if !row.OK() || !best.OK() {
		return false
	}
	behind := row.Samples(s.objective.Metric)
	floats.Sub(behind, best.Samples(s.objective.Metric))
	floats.Scale(s.objective.Cost(1), behind)
	if len(behind) == 1 {
		return behind[0] <= noise
	}
	return risk.Of([][]float64{behind}, true)[0].Low <= noise
}

// rivals returns the finalists that cannot be told from the best.
func (s *findings) rivals() []finalist {
	var tied []finalist
	for i, f := range s.finalists {
		if i > 0 && f.tied {
			tied = append(tied, f)
		}
	}
	return tied
}

// bestAgain returns the finalist whose second result is the best of those that may win.
func (s *findings) bestAgain() finalist {
	best := s.finalists[0]
	for _, f := range s.finalists[1:] {
		if f.again.Eligible() && s.objective.Cost(s.objective.Of(f.again)-s.objective.Of(best.again)) < 0 {
			best = f
		}
	}
	return best
}

// settled reports whether every finalist has its second result.
func (s *findings) settled() bool {
	return s.finalists != nil && !slices.ContainsFunc(s.finalists, func(f finalist) bool { return !f.again.OK() })
}

// riskFinalists returns the best few placements, whose risk is assessed once the search is finished.
func (s *findings) riskFinalists() (finalists []risk.Finalist) {
	if s.waiting() {
		return nil
	}
	for _, t := range s.ranked[:min(risk.Finalists, len(s.ranked))] {
		finalists = append(finalists, risk.Finalist{Name: s.describe(t.placement), Rows: []*sweep.Row{t.row}})
	}
	return finalists
}
