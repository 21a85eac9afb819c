package placement

import (
	"cmp"
	"context"
	"slices"

	"cdasweep/internal/search"
	"cdasweep/internal/siting"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// trial is a placement with its result.
type trial struct {
	placement placement
	row       *sweep.Row
	year      *sweep.Row // nil unless it was checked on the whole year
	search.Standing
}

// judged returns the row that decides whether the feeder can carry the trial.
func (t *trial) judged() *sweep.Row {
	if t.year != nil && !t.year.Eligible() {
		return t.year
	}
	return t.row
}

// compareTrials puts the better trial first.
func compareTrials(a, b *trial) int { return search.Compare(a.Standing, b.Standing) }

// findings are the trials of one search, and what follows from them.
type findings struct {
	*study
	ev     *sweep.Evaluator
	trials []*trial // in the order tried
	known  map[string]*trial
	paths  []path

	ranked      []*trial      // the feasible trials, best first
	leader      *trial        // the best trial, feasible or not
	firstLeader *trial        // before the check on the whole year; nil without one
	finalists   []finalist    // the first of ranked
	overtaken   bool          // the leader at the search's gap is now the second finalist
	detail      [2]*sweep.Row // hour by hour, for the start and the leader
	hardDays    []hardDay
	simulator   model.Simulator // for those days
	base        *sweep.Row      // with no provider; nil without a power flow
	day         *model.Day      // the first, with a power flow if the feeder can have one
}

func newFindings(s *study, ev *sweep.Evaluator) *findings {
	return &findings{study: s, ev: ev, known: map[string]*trial{}}
}

func (s *findings) explore(ctx context.Context) error { return s.try(ctx, s.design) }

// try simulates placements that are distinct and have not been tried.
func (s *findings) try(ctx context.Context, b batch) error {
	rows, err := s.ev.Evaluate(ctx, s.designOf(b))
	for i, row := range rows {
		t := s.judge(b.at(i), row)
		s.trials, s.known[t.placement.key()] = append(s.trials, t), t
	}
	return err
}

// lookUp returns the trial of a placement, or nil.
func (s *findings) lookUp(p placement) *trial { return s.known[p.key()] }

func (s *study) judge(p placement, row *sweep.Row) *trial {
	t := &trial{placement: p, row: row, Standing: s.objective.Judge(row, s.limits)}
	if !s.allows(p) {
		t.Verdict, t.Excess = search.NotAllowed, 0
	}
	return t
}

// rank orders the trials. Of equal ones the start comes first, then the one tried first.
func (s *findings) rank(context.Context) error {
	order := slices.Clone(s.trials)
	start := slices.Index(order, s.lookUp(s.start))
	order = slices.Insert(slices.Delete(order, start, start+1), 0, s.trials[start])
	slices.SortStableFunc(order, compareTrials)
	s.leader = order[0]
	s.ranked = slices.DeleteFunc(order, func(t *trial) bool { return t.Verdict != search.Feasible })
	return nil
}

// inspect gathers what the figures need beyond the trials.
func (s *findings) inspect(ctx context.Context) error {
	// The voltage profile is drawn whenever it can be, even if the search had no power flow.
	var more []scenario.Setting
	if cmp.Or(s.scenario.Spec().Feeder.NominalKV, s.feeder.Network().NominalKV) > 0 {
		more = append(more, scenario.Switch("feeder.power_flow", true))
	}
	if s.scenario.Spec().Replicates > 1 {
		more = append(more, scenario.Number("replicates", 1))
	}
	in, err := s.scenario.With(more...).Resolve(ctx, 0)
	if err != nil { // the feeder cannot have a power flow after all
		more = nil
		if in, err = s.scenario.Resolve(ctx, 0); err != nil {
			return err
		}
	}
	s.day = in.Day(0, "")
	var points []sweep.Point
	var slots []int
	for i, t := range []*trial{s.lookUp(s.start), s.leader} {
		if t.row.OK() && !s.waiting() {
			p := s.point(t.placement, more...)
			p.Hourly = true
			points, slots = append(points, p), append(slots, i)
		}
	}
	if s.withBase && !s.waiting() {
		points = append(points, siting.BaseCase())
	}
	rows, err := s.ev.Evaluate(ctx, sweep.Points(points...))
	for i, row := range rows {
		if i == len(slots) {
			s.base = row
		} else if row.OK() {
			s.detail[slots[i]] = row
		}
	}
	return err
}

// waiting reports whether results are missing, so that the best is not known yet.
func (s *findings) waiting() bool { return slices.ContainsFunc(s.trials, (*trial).missing) }

func (t *trial) missing() bool { return t.Missing }
