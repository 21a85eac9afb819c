package sizing

import (
	"cmp"
	"math"
	"slices"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

// candidate is a size and what became of it.
type candidate struct {
	size           size
	round          int               // of refinement; 0 on the grid
	row, feedInRow *sweep.Row        // the second is nil without costs
	cda, fit       *cashflow.Metrics // nil without costs or without a result
	score          float64           // NaN if it has none
}

// findings are the ranked candidates.
type findings struct {
	*study
	candidates []*candidate // the grid in order, then each round of refinement
	ranking    []int        // of those within the budget that have a score, best first
	lead       *candidate   // the best at which something is built, or nil

	assessment  *risk.Assessment       // of the finalists; nil without replicates
	wins        map[*candidate]float64 // share of replicates
	nothingWins float64                // share of replicates that building nothing wins
}

func (s *study) rank(candidates []*candidate) *findings {
	f := &findings{study: s, candidates: candidates, ranking: s.order(candidates)}
	f.lead = s.bestBuilt(f.ranked())
	if f.replicated() {
		f.countWins()
	}
	return f
}

// eligible tells whether a row may be ranked.
func (s *study) eligible(row *sweep.Row) bool { return row.Eligible() || s.released && row.OK() }

// ruledOut lists the plants that have a result but break a limit of the feeder.
func (f *findings) ruledOut() []*candidate {
	return slices.DeleteFunc(slices.Clone(f.candidates), func(c *candidate) bool {
		return !c.row.OK() || f.eligible(c.row) || f.isNothing(c.size)
	})
}

// allowed lists the candidates that may be ranked, whatever the budget.
func (f *findings) allowed() []*candidate {
	return slices.DeleteFunc(slices.Clone(f.candidates), func(c *candidate) bool { return !f.eligible(c.row) })
}

// order ranks the eligible candidates. Of equals, the one tried first leads:
// on the grid that is the smaller.
func (s *study) order(candidates []*candidate) []int {
	var order []int
	seen := map[size]bool{}
	for i, c := range candidates {
		if z := c.size.built(); !seen[z] && !math.IsNaN(c.score) && s.affordable(z) && s.eligible(c.row) {
			seen[z], order = true, append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return s.compare(candidates[a], candidates[b]) })
	return order
}

// compare is negative if a scores better than b.
func (s *study) compare(a, b *candidate) int {
	if s.rankBy.Less {
		return cmp.Compare(a.score, b.score)
	}
	return cmp.Compare(b.score, a.score)
}

// bestBuilt returns the best of the candidates that have a score and build something, or nil.
func (s *study) bestBuilt(candidates []*candidate) (best *candidate) {
	for _, c := range candidates {
		if !math.IsNaN(c.score) && !s.isNothing(c.size) && (best == nil || s.compare(c, best) < 0) {
			best = c
		}
	}
	return best
}

func (f *findings) ranked() []*candidate {
	return each(f.ranking, func(i int) *candidate { return f.candidates[i] })
}

func (f *findings) replicated() bool { return f.scenario.Replicates > 1 }

// allTie tells whether several plants are ranked and none scores better than another.
func (f *findings) allTie() bool {
	plants := slices.DeleteFunc(f.ranked(), func(c *candidate) bool { return f.isNothing(c.size) })
	return len(plants) > 1 && plants[0].score == plants[len(plants)-1].score
}

// unfinished counts the candidates without a result.
func (f *findings) unfinished() (n int) {
	for _, c := range f.candidates {
		if !c.row.OK() {
			n++
		}
	}
	return n
}

// mostValuable returns the plant within the budget and the feeder's limits that
// has the highest NPV in one market, or nil.
func (f *findings) mostValuable(in market) (best *candidate) {
	for _, c := range f.candidates {
		if in.appraisal(c) == nil || !f.eligible(in.row(c)) || !f.affordable(c.size) || f.isNothing(c.size) {
			continue
		}
		if best == nil || in.appraisal(c).NPV > in.appraisal(best).NPV {
			best = c
		}
	}
	return best
}

// buildNothing tells whether the results show no plant worth its cost.
func (f *findings) buildNothing() bool {
	if f.investment == nil {
		return false
	}
	if f.rankBy.cautious && f.lead != nil {
		return f.lead.score <= 0
	}
	best := f.mostValuable(inAuction)
	return best != nil && best.cda.NPV <= 0 || best == nil && f.overBudget()
}

// nothingLeads tells whether building nothing wins by the very measure that ranks.
func (f *findings) nothingLeads() bool { return f.byNPV() && f.buildNothing() }

// overBudget tells whether there are plants, and the budget rules out all of them.
func (f *findings) overBudget() bool {
	return f.cheapest() != nil && !f.affordable(f.cheapest().size)
}

func (f *findings) cheapest() (cheapest *candidate) {
	for _, c := range f.candidates {
		if f.hasBudget() && !f.isNothing(c.size) && (cheapest == nil || f.outlay(c.size) < f.outlay(cheapest.size)) {
			cheapest = c
		}
	}
	return cheapest
}

// edge is a side of the grid on which the best size lies.
type edge struct {
	dimension
	upper bool
}

// side picks the word for the edge's side.
func (e edge) side(lower, upper string) string {
	if e.upper {
		return upper
	}
	return lower
}

// edges lists the sides beyond which a better size may lie.
func (f *findings) edges() (edges []edge) {
	if f.lead == nil || f.allTie() {
		return nil
	}
	for _, d := range f.grid.varying() {
		values, smaller := f.grid.values[d], f.lead.size
		smaller[d] = values[len(values)-2]
		switch v := f.lead.size.built()[d]; {
		case v == 0:
		case f.nothingLeads() && f.isNothing(smaller): // a step down does better
		case v == values[0]:
			edges = append(edges, edge{d, false})
		case v == values[len(values)-1]:
			edges = append(edges, edge{d, true})
		}
	}
	return edges
}
