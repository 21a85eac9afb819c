package placement

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/risk"
	"cdasweep/internal/search"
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
func (s *study) finalGap() float64 {
	gap := s.scenario.Spec().Solver.Gap / finalEffort
	if s.released {
		return gap
	}
	return min(gap, tightGap)
}

// refine simulates the finalists again, settles which is best, and finds those that tie with it.
func (s *findings) refine(ctx context.Context) error {
	top := s.ranked[:min(s.Finalists, len(s.ranked))]
	if len(top) < 2 || s.waiting() {
		return nil
	}
	solver := s.scenario.Spec().Solver
	rows, err := s.ev.Evaluate(ctx, s.designOf(
		batch{len(top), func(i int) placement { return top[i].placement }},
		scenario.Number("solver.gap", s.finalGap()),
		scenario.Number("solver.effort", float64(min(solver.Effort*finalEffort, auction.MaxEffort))),
	))
	if err != nil {
		return err
	}
	for i, t := range top {
		s.finalists = append(s.finalists, finalist{trial: t, again: rows[i]})
	}
	if s.settled() && !s.released {
		if err := s.settle(ctx); err != nil {
			return err
		}
	}
	noise := s.noise()
	for i := range s.finalists {
		s.finalists[i].tied = i == 0 || s.ties(s.finalists[i].again, s.finalists[0].again, noise)
	}
	return nil
}

// settle makes the finalist with the best second result the leader, if that is
// clearly better than the leader's own and it passes the check on the whole year.
func (s *findings) settle(ctx context.Context) error {
	for at := s.challenger(); at > 0 && !s.waiting(); at = s.challenger() {
		f := s.finalists[at]
		if s.checksYear() {
			if err := s.confirm(ctx, []*trial{f.trial}); err != nil {
				return err
			}
		}
		s.finalists, s.ranked = slices.Delete(s.finalists, at, at+1), slices.Delete(s.ranked, at, at+1)
		if f.Verdict == search.Feasible {
			s.finalists, s.ranked = slices.Insert(s.finalists, 0, f), slices.Insert(s.ranked, 0, f.trial)
			s.leader, s.overtaken = f.trial, true
			break
		}
	}
	return nil
}

// challenger returns the index of the finalist with the best second result, among
// those that keep the limits and lead the first by more than the doubt. It is 0 if none does.
func (s *findings) challenger() (best int) {
	doubt, first := s.doubt(), s.finalists[0].again
	for i, f := range s.finalists {
		lead := s.objective.Cost(s.objective.Of(s.finalists[best].again) - s.objective.Of(f.again))
		if lead > 0 && s.objective.Judge(f.again, s.limits).Verdict == search.Feasible && !s.ties(first, f.again, doubt) {
			best = i
		}
	}
	return best
}

// noise is the difference in the objective that near-optimal clearing alone
// can make between two placements. Either may be off by as much as the higher
// effort changed any finalist, and by the doubt that is left.
func (s *findings) noise() float64 {
	shift := 0.0
	for _, f := range s.finalists {
		if f.again.OK() {
			shift = max(shift, math.Abs(s.objective.Of(f.again)-s.objective.Of(f.row)))
		}
	}
	return max(2*shift, s.doubt())
}

// doubt is how far off the finalists' second results may be, given the gaps still open.
func (s *findings) doubt() float64 {
	share := auction.Resolution
	for _, f := range s.finalists {
		if !f.again.OK() {
			continue
		}
		switch gap := f.again.Get("welfare_gap"); {
		case gap <= auction.Resolution || s.objective.Metric == feederLosses: // physical flows do not depend on the clearing
		case s.objective.Metric == welfare:
			share = max(share, gap)
		default:
			share = clearingNoise
		}
	}
	return share * math.Abs(s.leader.Cost)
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
