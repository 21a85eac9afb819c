package placement

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/sweep"
)

// maxRivalsNamed is how many tied placements the answer spells out.
const maxRivalsNamed = 2

func (s *findings) answer(spreads []risk.Spread) []string {
	if s.leader.Verdict != search.Feasible {
		return s.noAnswer()
	}
	lines := []string{s.headline(), s.beside(), s.carrying(), s.curtailment(), s.yearLine(), s.coverage(), s.overtaking(), s.closeness()}
	if spreads != nil {
		line := strings.TrimSuffix(spreads[0].Sentence(s.scenario.Spec().Replicates, s.value), ".") + s.caveat() + "."
		if s.objective.Less {
			line += fmt.Sprintf(" The cautious figure is P10, %s.", s.value(spreads[0].P10))
		}
		lines = append(lines, line)
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

func (s *findings) value(v float64) string { return s.words.Value(s.objective.Metric, v) }

func (s *findings) headline() string {
	start, best := s.lookUp(s.start), s.leader
	lead := "Best"
	if s.count(search.NoResult) > 0 {
		lead = "Best so far"
	}
	line := fmt.Sprintf("%s for the %s: %s, with %s", lead, s.objective, s.describe(best.placement), s.during(s.value(s.objective.Of(best.row))))
	switch from := s.objective.Of(start.row); {
	case best == start:
		return line + ". That is where they start."
	case math.IsNaN(from):
		return line + "."
	default:
		return fmt.Sprintf("%s against %s at the start%s.", line, s.value(from), change(from, s.objective.Of(best.row)))
	}
}

// change words a relative change, as " (37.4% less)", or returns "" where there is none to give.
func change(from, to float64) string {
	switch share := (to - from) / from; {
	case !(from > 0) || !(math.Abs(share) >= 5e-5):
		return ""
	case share < 0:
		return fmt.Sprintf(" (%s less)", label.Percent(-share))
	default:
		return fmt.Sprintf(" (%s more)", label.Percent(share))
	}
}

// beside gives the traded energy, and the DER losses if the headline has not.
func (s *findings) beside() string {
	start := s.lookUp(s.start)
	compare := func(metric string) string {
		from, to := start.row.Get(metric), s.leader.row.Get(metric)
		if start == s.leader || math.IsNaN(from) {
			return s.words.Value(metric, to)
		}
		return fmt.Sprintf("%s against %s%s", s.words.Value(metric, to), s.words.Value(metric, from), change(from, to))
	}
	if s.objective.Metric == derLosses {
		return fmt.Sprintf("Traded: %s.", compare(traded))
	}
	return fmt.Sprintf("Traded: %s. DER losses: %s.", compare(traded), compare(derLosses))
}

// carrying says what the power flow shows of the best placement.
func (s *findings) carrying() string {
	f, row := &s.scenario.Spec().Feeder, s.leader.row
	if !f.PowerFlow {
		return ""
	}
	facts := siting.Extremes(row, func(metric string) string { return s.where(s.leader, metric) })
	switch {
	case row.Get("violation_hours") > 0:
		return fmt.Sprintf("It worsens none of the feeder's breaches, and has %s.", facts)
	case f.Limited():
		return fmt.Sprintf("It keeps to the feeder's limits: %s.", facts)
	}
	return fmt.Sprintf("The power flow, with no limits set, shows %s.", facts)
}

// coverage says how much was searched.
func (s *findings) coverage() string {
	tried := label.Count(len(s.trials)-s.count(search.NotAllowed)-s.count(search.NoResult), "placement")
	var line string
	switch {
	case s.waiting():
		line = fmt.Sprintf("The search is unfinished after %s", tried)
	case s.count(search.NoResult) > 0:
		line = fmt.Sprintf("The search tried %s, and %s more failed", tried, label.Int(s.count(search.NoResult)))
	case s.Method == exhaustive || len(s.movers) == 1:
		line = fmt.Sprintf("The search tried every candidate, %s", tried)
	case len(s.paths) > s.Starts:
		line = fmt.Sprintf("A last descent kept to placements that pass the whole year, making %s tried in all", tried)
	case s.Starts == 1:
		line = fmt.Sprintf("One descent tried %s; set starts = 8 to look past this local optimum", tried)
	default:
		agreeing := 0
		for _, p := range s.paths {
			if compareTrials(p.at(), s.leader) == 0 {
				agreeing++
			}
		}
		line = fmt.Sprintf("%d of %d descents ended there, trying %s in all", agreeing, s.Starts, tried)
	}
	var out []string
	if n := s.count(search.BreaksLimits); n > 0 {
		out = append(out, label.Int(n)+" for breaking a limit")
	}
	if n := s.count(search.Unsolved); n > 0 {
		out = append(out, label.Int(n)+" for an unsolved power flow")
	}
	if out != nil {
		line += ". Ruled out: " + label.List(out)
	}
	return line + "."
}

// closeness says which finalists cannot be told from the best.
func (s *findings) closeness() string {
	rivals := s.rivals()
	if !s.settled() || rivals == nil && (s.overtaken || len(s.ranked) < 2) {
		return ""
	}
	if rivals == nil {
		best, next := s.objective.Of(s.leader.row), s.objective.Of(s.ranked[1].row)
		return fmt.Sprintf("It stays ahead at higher effort. The runner-up, with %s, is %s behind%s.",
			s.difference(s.ranked[1].placement), s.value(math.Abs(next-best)), s.caveat())
	}
	var named []string
	for _, f := range rivals[:min(len(rivals), maxRivalsNamed)] {
		named = append(named, s.difference(f.placement))
	}
	if len(rivals) > maxRivalsNamed {
		named = append(named, "the rest in best.csv")
	}
	count := label.Count(len(rivals), "other")
	if len(rivals) == len(s.finalists)-1 && len(s.ranked) > len(s.finalists) {
		count = "at least " + count
	}
	return fmt.Sprintf("Even at higher effort, %s cannot be told from it: %s.", count, strings.Join(named, "; "))
}

// overtaking says that the finalists' second results changed the leader, if they did.
func (s *findings) overtaking() string {
	if !s.overtaken {
		return ""
	}
	best, former := s.finalists[0], s.finalists[1]
	return fmt.Sprintf("It won among the finalists at solver.gap = %g, with %s against %s for the search's first choice, which has %s.",
		s.finalGap(), s.value(s.objective.Of(best.again)), s.value(s.objective.Of(former.again)), s.difference(former.placement))
}

// difference words how a placement differs from the best.
func (s *findings) difference(p placement) string {
	return s.describeSome(p, slices.DeleteFunc(slices.Clone(s.movers), func(j int) bool { return p[j] == s.leader.placement[j] }))
}

func (s *findings) noAnswer() []string {
	switch {
	case s.leader.Verdict < search.NoResult:
		return []string{
			"No placement tried is one that the feeder can carry.",
			fmt.Sprintf("The closest has %s: %s.", s.describe(s.leader.placement), s.fault(s.leader)),
			s.coverage(),
		}
	case s.waiting():
		return []string{"No placement has a result yet."}
	}
	return []string{"No placement could be ranked: every one failed."}
}

// fault says why the feeder cannot carry a result, or returns "".
func (s *findings) fault(t *trial) string {
	if t.judged().Get("unsolved_hours") > 0 {
		return noSolution(t.judged())
	}
	if t.judged() != t.row || s.base != nil && s.base.Breach != nil { // the row's extremes need not be the providers' doing
		return t.judged().RuledOut()
	}
	var faults []string
	for _, l := range objective.Broken(s.limits, t.row) {
		faults = append(faults, fmt.Sprintf("the %s is %.6g%s, against %s = %g",
			s.words.Metric(l.Metric).Name, t.row.Get(l.Metric), s.where(t, l.Metric), l.Key, l.Bound))
	}
	if faults == nil {
		return t.row.RuledOut()
	}
	return label.List(faults)
}

func noSolution(row *sweep.Row) string {
	return fmt.Sprintf("the power flow has no solution in %s of the hours", label.Number(row.Get("unsolved_hours")))
}

func (s *findings) count(v search.Verdict) int {
	n := 0
	for _, t := range s.trials {
		if t.Verdict == v {
			n++
		}
	}
	return n
}

func (s *findings) warnings() []string {
	var warnings []string
	start := s.lookUp(s.start)
	if start.Verdict == search.NotAllowed {
		warnings = append(warnings, "the providers' own buses are not among the allowed placements, so they serve only for comparison")
	}
	if s.leader.Verdict != search.Feasible {
		return warnings
	}
	if fault := s.fault(start); fault != "" {
		warnings = append(warnings, "the feeder cannot carry the start: "+fault)
	}
	if row := s.detail[1]; row != nil && row.Get("unsolved_hours") > 0 {
		warnings = append(warnings, fmt.Sprintf("the feeder cannot carry the best placement, as %s: set feeder.power_flow = true to rule such placements out", noSolution(row)))
	}
	if sp := s.scenario.Spec(); sp.Feeder.Limited() && sp.Period.Sampled() && s.leader.year == nil {
		warnings = append(warnings, "the feeder's limits were checked on the representative days alone, which can miss the worst hour: set whole_year = true")
	}
	if w := warnOfLessTrade(start.row, s.leader.row); w != "" {
		warnings = append(warnings, w)
	}
	return warnings
}

// warnOfLessTrade splits a fall in DER losses into the part that the fall in
// traded energy explains and the rest, and speaks up if the first is large.
func warnOfLessTrade(start, best *sweep.Row) string {
	const largePart = 0.25
	lossFall, tradeFall := 1-best.Get(derLosses)/start.Get(derLosses), 1-best.Get(traded)/start.Get(traded)
	if !(lossFall > 0 && tradeFall > clearingNoise && tradeFall >= largePart*lossFall) {
		return ""
	}
	extent := "partly"
	if tradeFall >= lossFall {
		extent = "only"
	}
	return fmt.Sprintf(`DER losses fell %s because less was traded (losses by %s, trade by %s): objective = "social_welfare" values the trade too`,
		extent, label.Percent(lossFall), label.Percent(tradeFall))
}
