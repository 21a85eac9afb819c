package placement

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"time"

	"cdasweep/internal/label"
	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const daysInYear = 365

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
	s.firstLeader, s.simulator.Plans = s.leader, new(model.Plans)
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
func (s *findings) confirm(ctx context.Context, trials []*trial) (err error) {
	for _, t := range slices.SortedStableFunc(slices.Values(trials), compareTrials) {
		if t.Verdict != search.Feasible || s.waiting() {
			continue
		}
		if t.year == nil {
			if t.year, err = s.onYear(ctx, t.placement); err != nil {
				return err
			}
		}
		if t.year.Eligible() {
			return nil
		}
		cost := t.Cost
		t.Standing = s.objective.Judge(t.year, s.limits)
		t.Cost = cost
	}
	return nil
}

// hardDay is a day of the year on which a placement has failed.
type hardDay struct {
	start time.Time
	day   *model.Day
}

// onYear returns a placement's row for the whole year. Most that fail do so on
// a day on which another has, so those days are tried first; the row is then that day's.
func (s *findings) onYear(ctx context.Context, p placement) (*sweep.Row, error) {
	for _, hard := range slices.Backward(s.hardDays) {
		for j, bus := range p {
			hard.day.Providers[j].Bus = bus
		}
		out, err := s.simulator.Simulate(ctx, hard.day)
		if err != nil || out.Breach == nil {
			continue // the year's row reports a failure
		}
		row := &sweep.Row{Status: sweep.Done, Metrics: out.Metrics, Breach: out.Breach, BreachAt: hard.start.Add(time.Duration(out.Breach.Hour) * time.Hour)}
		if !row.Eligible() {
			return row, nil
		}
	}
	rows, err := s.ev.Evaluate(ctx, sweep.Points(s.point(p, s.yearSettings()...)))
	if err != nil {
		return nil, err
	}
	if rows[0].RuledOut() != "" {
		err = s.addHardDay(ctx, rows[0].BreachAt)
	}
	return rows[0], err
}

// addHardDay remembers the day that holds an hour, in each replicate.
func (s *findings) addHardDay(ctx context.Context, hour time.Time) error {
	for replicate := range s.scenario.Spec().Replicates {
		in, err := s.scenario.With(s.yearSettings()...).Resolve(ctx, replicate)
		if err != nil {
			return err
		}
		i := max(sort.Search(in.Len(), func(i int) bool { return in.Start(i).After(hour) })-1, 0)
		s.hardDays = append(s.hardDays, hardDay{in.Start(i), in.Day(i, model.CDA)})
	}
	return nil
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
	if hours := s.leader.year.Get("violation_hours"); hours > 0 {
		line += fmt.Sprintf(" For %s the feeder is beyond a limit that it breaks without providers too, and no further.", siting.Hours(hours))
	}
	if first := s.firstLeader; !first.year.Eligible() {
		line += fmt.Sprintf(" The best on the days searched, with %s, fails for %s of the year: %s.",
			s.difference(first.placement), siting.Hours(first.year.Get("caused_violation_hours")+first.year.Get("unsolved_hours")), first.year.RuledOut())
	}
	return line
}
