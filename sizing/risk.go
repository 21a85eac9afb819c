package sizing

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

// aim returns what the sizes are ranked by, as a metric of their rows.
func (s *study) aim() objective.Objective {
	name := s.rankBy.column
	if s.rankBy.financial() {
		name = s.metric(name)
	}
	return objective.Objective{Metric: name, Quantity: s.words.Metric(name)}
}

// finalists lists the best plants, whose risk is assessed. There are none while a size is missing.
func (f *findings) finalists() (finalists []risk.Finalist) {
	if anyMissing(f.candidates) {
		return nil
	}
	for _, c := range f.ranked() {
		if !f.isNothing(c.size) && len(finalists) < risk.Finalists {
			finalists = append(finalists, risk.Finalist{Name: f.describe(c.size), Rows: []*sweep.Row{c.row}})
		}
	}
	return finalists
}

// countWins finds how often each ranked candidate is the best. Replicates are
// judged one by one, so that a size without an IRR in one loses only that one.
// By NPV, building nothing is always among the rivals.
func (f *findings) countWins() {
	rivals := f.ranked()
	samples := each(rivals, func(c *candidate) []float64 { return f.samples(c, f.rankBy) })
	if f.byNPV() && !slices.ContainsFunc(rivals, func(c *candidate) bool { return f.isNothing(c.size) }) {
		rivals, samples = append(rivals, &candidate{}), append(samples, make([]float64, f.scenario.Replicates))
	}
	f.wins = make(map[*candidate]float64, len(rivals))
	for r := range f.scenario.Replicates {
		scores := each(samples, func(s []float64) []float64 { return s[r : r+1] })
		for i, spread := range risk.Of(scores, f.rankBy.Less) {
			if spread.Wins > 0 {
				f.wins[rivals[i]] += spread.Wins
			}
		}
	}
	for _, c := range rivals {
		if f.wins[c] /= float64(f.scenario.Replicates); c.row == nil || f.isNothing(c.size) {
			f.nothingWins = f.wins[c]
		}
	}
}

func (s *study) byNPV() bool { return s.rankBy.column == s.npv().column }

// risk describes a candidate's measure over the replicates. It has a share of
// wins only for the measure that ranks, and if the candidate is ranked.
func (f *findings) risk(c *candidate, m measure) risk.Spread {
	spread := f.spread(c, m)
	if wins, ranked := f.wins[c]; ranked && m.column == f.rankBy.column {
		spread.Wins = wins
	}
	return spread
}

// lossShare returns the share of replicates in which a candidate's NPV is negative.
func (s *study) lossShare(c *candidate) float64 {
	npvs := s.samples(c, s.npv())
	return float64(floats.Count(func(npv float64) bool { return npv < 0 }, npvs)) / float64(len(npvs))
}
