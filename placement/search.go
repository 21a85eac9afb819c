package placement

import (
	"cmp"
	"context"
	"math"
	"slices"

	"cdasweep/internal/spec"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// verdict says whether a placement may win. A search prefers the earlier ones.
type verdict int

const (
	feasible verdict = iota
	breaksLimits
	unsolved
	noResult   // its simulation failed or is missing
	notAllowed // only the start can be
)

func (v verdict) String() string {
	return [...]string{"", "breaks a limit", "power flow unsolved", "no result", "not a candidate"}[v]
}

// trial is a placement with its result.
type trial struct {
	placement placement
	row       *sweep.Row
	verdict   verdict
	excess    float64 // how far it is from feasible, among those of its verdict
	cost      float64 // the objective, less being better
}

// compareTrials puts the better trial first.
func compareTrials(a, b *trial) int {
	return cmp.Or(cmp.Compare(a.verdict, b.verdict), cmp.Compare(a.excess, b.excess), cmp.Compare(a.cost, b.cost))
}

// search is one conclusion in the making.
type search struct {
	*study
	ev     *sweep.Evaluator
	trials []*trial // in the order tried
	known  map[string]*trial
	paths  []*path

	ranked    []*trial // the feasible trials, best first
	leader    *trial   // the best trial, feasible or not
	finalists []finalist
	detail    [2]*sweep.Row // hour by hour, for the start and the leader
	consumers []int         // by bus
}

func newSearch(s *study, ev *sweep.Evaluator) *search {
	return &search{study: s, ev: ev, known: map[string]*trial{}}
}

func (s *search) explore(ctx context.Context) error { return s.try(ctx, s.design) }

// try simulates placements that are distinct and have not been tried.
func (s *search) try(ctx context.Context, b batch) error {
	rows, err := s.ev.Evaluate(ctx, s.designOf(b))
	for i, row := range rows {
		t := s.judge(b.at(i), row)
		s.trials, s.known[t.placement.key()] = append(s.trials, t), t
	}
	return err
}

// lookUp returns the trial of a placement, or nil.
func (s *search) lookUp(p placement) *trial { return s.known[p.key()] }

func (s *study) judge(p placement, row *sweep.Row) *trial {
	t := &trial{placement: p, row: row, cost: s.objective.cost(s.objective.of(row))}
	switch {
	case !s.allows(p):
		t.verdict = notAllowed
	case row.Get("unsolved_hours") > 0:
		t.verdict, t.excess = unsolved, row.Get("unsolved_hours")
	case !row.OK() || math.IsNaN(t.cost):
		t.verdict = noResult
	case row.Get("violation_hours") > 0:
		t.verdict = breaksLimits
		for _, b := range breaches(&s.scenario.Spec().Feeder, row) {
			t.excess += b.excess
		}
	}
	return t
}

// breach is a limit that a result goes past.
type breach struct {
	key, metric  string
	limit, value float64
	excess       float64 // as a share of the larger of the two
}

func breaches(f *spec.Feeder, row *sweep.Row) []breach {
	var found []breach
	for _, l := range []struct {
		key, metric string
		limit       *float64
		sign        float64
	}{
		{"min_voltage_pu", minVoltage, f.MinVoltagePU, -1},
		{"max_voltage_pu", maxVoltage, f.MaxVoltagePU, 1},
		{"max_line_loading", "max_line_loading", f.MaxLoading, 1},
		{"max_reverse_kw", "peak_reverse_kw", f.MaxReverseKW, 1},
	} {
		if value := row.Get(l.metric); l.limit != nil && l.sign*(value-*l.limit) > 0 {
			found = append(found, breach{l.key, l.metric, *l.limit, value, math.Abs(value-*l.limit) / max(value, *l.limit)})
		}
	}
	return found
}

// rank orders the trials. Of equal ones the start comes first, then the one tried first.
func (s *search) rank(context.Context) error {
	order := slices.Clone(s.trials)
	start := slices.Index(order, s.lookUp(s.start))
	order = slices.Insert(slices.Delete(order, start, start+1), 0, s.trials[start])
	slices.SortStableFunc(order, compareTrials)
	s.leader = order[0]
	s.ranked = slices.DeleteFunc(order, func(t *trial) bool { return t.verdict != feasible })
	return nil
}

// inspect gathers what the figures need beyond the trials.
func (s *search) inspect(ctx context.Context) error {
	in, err := s.scenario.Resolve(ctx, 0)
	if err != nil {
		return err
	}
	s.consumers = make([]int, len(s.feeder.Buses()))
	for _, c := range in.Day(0, "").Consumers {
		s.consumers[c.Bus]++
	}
	// The voltage profile is drawn whenever it can be, even if the search had no power flow.
	var more []scenario.Setting
	if cmp.Or(s.scenario.Spec().Feeder.NominalKV, s.feeder.Network().NominalKV) > 0 {
		more = append(more, scenario.Switch("feeder.power_flow", true))
	}
	if s.scenario.Spec().Replicates > 1 {
		more = append(more, scenario.Number("replicates", 1))
	}
	var points []sweep.Point
	var slots []int
	for i, t := range []*trial{s.lookUp(s.start), s.leader} {
		if t.row.OK() && !s.waiting() {
			p := s.point(t.placement, more...)
			p.Hourly = true
			points, slots = append(points, p), append(slots, i)
		}
	}
	rows, err := s.ev.Evaluate(ctx, sweep.Points(points...))
	for i, row := range rows {
		if row.OK() {
			s.detail[slots[i]] = row
		}
	}
	return err
}

// waiting reports whether results are missing, so that the best is not known yet.
func (s *search) waiting() bool { return slices.ContainsFunc(s.trials, (*trial).missing) }

func (t *trial) missing() bool { return t.row.Status == sweep.Missing }
