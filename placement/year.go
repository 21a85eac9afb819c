package placement

import (
	"context"
	"fmt"
	"slices"

	"cdasweep/internal/label"
	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/internal/spec"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const (
	daysInYear = 365
	// mostChecked is the most placements that are checked on the whole year at once.
	mostChecked = 16
)

// searchesYear tells whether the search itself simulates every hour of a year.
func (s *study) searchesYear() bool {
	period := s.scenario.Spec().Period
	return period.Days >= daysInYear && !period.Sampled()
}

// checksYear tells whether a winner is checked on more days than it was found on.
func (s *study) checksYear() bool { return s.WholeYear && !s.searchesYear() }

// yearSettings stretch the period to every day of a year. Unless an export
// limit makes the flows depend on the sales, the auction needs no effort.
func (s *study) yearSettings() []scenario.Setting {
	sp := s.scenario.Spec()
	set := []scenario.Setting{
		scenario.Number("period.days", float64(max(sp.Period.Days, daysInYear))), scenario.Number("period.representative_days", 0),
	}
	if !slices.ContainsFunc(sp.Providers, func(p spec.Provider) bool { return p.ExportLimitKW != nil }) {
		set = append(set, scenario.Text("solver.name", "native"), scenario.Number("solver.gap", 0.5), scenario.Number("solver.effort", 1))
	}
	return set
}

// Probes implements [sweep.Prober].
func (s *study) Probes() []sweep.Point {
	if !s.checksYear() {
		return nil
	}
	return []sweep.Point{s.point(s.start, s.yearSettings()...)}
}

// checkYear makes sure that the leader keeps the limits for a whole year. If it
// does not, the next best that does is the origin of one more descent.
func (s *findings) checkYear(ctx context.Context) error {
	if !s.checksYear() || s.waiting() || s.leader.Verdict != search.Feasible {
		return nil
	}
	s.firstLeader = s.leader
	if err := s.confirm(ctx, s.ranked); err != nil || s.leader.Verdict == search.Feasible {
		return err
	}
	if err := s.rank(ctx); err != nil || s.waiting() {
		return err
	}
	if s.Method == descent {
		if err := s.descendFrom(ctx, []placement{s.leader.placement}, s.confirm); err != nil {
			return err
		}
	}
	if err := s.confirm(ctx, s.trials); err != nil {
		return err
	}
	return s.rank(ctx)
}

// confirm checks the feasible trials on the whole year, best first, until one
// passes. Those that fail are ruled out.
func (s *findings) confirm(ctx context.Context, trials []*trial) error {
	left := slices.SortedStableFunc(slices.Values(trials), compareTrials)
	for size := 1; ; size = min(4*size, mostChecked) {
		left = slices.DeleteFunc(left, func(t *trial) bool { return t.Verdict != search.Feasible })
		if len(left) == 0 || left[0].year != nil || s.waiting() {
			return nil
		}
		next := slices.DeleteFunc(slices.Clone(left[:min(size, len(left))]), func(t *trial) bool { return t.year != nil })
		rows, err := s.ev.Evaluate(ctx, s.designOf(batch{len(next), func(i int) placement { return next[i].placement }}, s.yearSettings()...))
		if err != nil {
			return err
		}
		for i, t := range next {
			if t.year = rows[i]; !t.year.Eligible() {
				cost := t.Cost
				t.Standing = s.objective.Judge(t.year, s.limits)
				t.Cost = cost
			}
		}
	}
}

// yearLine says whether the winner was checked on a whole year, and what came of it.
func (s *findings) yearLine() string {
	sp := s.scenario.Spec()
	switch {
	case !sp.Feeder.Limited() || s.searchesYear():
		return ""
	case s.leader.year == nil:
		return fmt.Sprintf("The limits were checked on %s alone, and not on the whole year: set whole_year = true to check the winner on every hour of it.",
			label.Count(sp.Period.SimulatedDays(), "day"))
	}
	line := "Checked on every hour of the year, it has " + siting.Extremes(s.leader.year, nil) + "."
	if first := s.firstLeader; first != s.leader {
		line += fmt.Sprintf(" The best on the days searched, with %s, fails for %s of the year: %s.",
			s.difference(first.placement), siting.Hours(first.year.Get("caused_violation_hours")+first.year.Get("unsolved_hours")), first.year.RuledOut())
	}
	return line
}
