package placement

import (
	"fmt"
	"slices"
	"testing"

	"cdasweep/internal/objective"
	"cdasweep/internal/search"
	"cdasweep/internal/testing/studytest"
	"cdasweep/model"
	"cdasweep/sweep"
)

func TestOnlyAClearLeadAtTheTightGapChallenges(t *testing.T) {
	for name, test := range map[string]struct {
		losses []float64
		less   bool
		want   int
	}{
		"the leader stays best":  {[]float64{100, 101, 102}, true, 0},
		"a lead within doubt":    {[]float64{100, 99.8, 102}, true, 0},
		"the clearest lead":      {[]float64{100, 99, 98, 98, 103}, true, 2},
		"where more is the best": {[]float64{100, 99, 98, 98, 103}, false, 4},
	} {
		s := &findings{study: &study{objective: objective.Objective{Metric: derLosses}}, leader: &trial{Standing: search.Standing{Cost: 100}}}
		s.objective.Less = test.less
		for _, kwh := range test.losses {
			metrics := model.Metrics{Names: []string{derLosses, "welfare_gap"}, Values: []float64{kwh, 1e-4}}
			s.finalists = append(s.finalists, finalist{again: &sweep.Row{Status: sweep.Done, Metrics: metrics, Replicates: []model.Metrics{metrics}}})
		}
		if got := s.challenger(); got != test.want {
			t.Errorf("%s: got finalist %d, want %d", name, got, test.want)
		}
	}
}

// A search that hardly clears its rounds often picks the wrong winner.
func TestTheBestIsSettledAtTheTightGap(t *testing.T) {
	overtaken := 0
	for seed := range 8 {
		c, s := run(t, street, fmt.Sprint("seed=", seed), "consumers.count=40", "providers.solar.generator_kw=40", "solver.gap=0.5", `.candidates=["733", "734", "737", "738"]`, ".method=exhaustive")
		searched, again := studytest.Column(t, c, "best", derLosses), studytest.Column(t, c, "best", "objective_at_higher_effort")
		if again[0] > slices.Min(again)+clearingNoise*slices.Min(searched) || *s.Best.Value != searched[0] {
			t.Errorf("seed %d: the best has %v, and the finalists %v then %v", seed, *s.Best.Value, searched, again)
		}
		if searched[0] > slices.Min(searched) {
			overtaken++
			mustShow(t, c, "It won among the finalists at solver.gap = 0.0001")
		}
	}
	if overtaken == 0 {
		t.Error("no search's first choice was overtaken, so nothing was tested")
	}
}

func TestAChallengerMustPassTheWholeYear(t *testing.T) {
	row := func(losses, violationHours float64) *sweep.Row {
		metrics := model.Metrics{Names: []string{derLosses, "violation_hours"}, Values: []float64{losses, violationHours}}
		return &sweep.Row{Status: sweep.Done, Metrics: metrics, Replicates: []model.Metrics{metrics}}
	}
	s := &findings{study: &study{
		options: options{WholeYear: true}, objective: objective.Objective{Metric: derLosses}, scenario: must(load(t, megawatt)).Studies[0].Scenario,
	}}
	s.objective.Less = true
	// The second is the best at the tight gap, but breaks a limit for five hours of the year.
	for _, f := range []struct{ searched, again, hours float64 }{{100, 102, 0}, {101, 98, 5}, {102, 100, 0}} {
		tried := &trial{row: row(f.searched, 0), year: row(f.searched, f.hours)}
		tried.Standing = s.objective.Judge(tried.row, nil)
		s.ranked, s.finalists = append(s.ranked, tried), append(s.finalists, finalist{trial: tried, again: row(f.again, 0)})
	}
	first, second, third := s.ranked[0], s.ranked[1], s.ranked[2]
	s.leader = first
	if err := s.settle(t.Context()); err != nil {
		t.Fatal(err)
	}
	if s.leader != third || second.Verdict != search.BreaksLimits || !slices.Equal(s.ranked, []*trial{third, first}) || s.finalists[1].trial != first {
		t.Errorf("the leader lost %v kWh in the search, and %d are ranked", s.leader.row.Get(derLosses), len(s.ranked))
	}
}
