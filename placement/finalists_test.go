package placement

import (
	"testing"

	"cdasweep/internal/objective"
	"cdasweep/model"
	"cdasweep/sweep"
)

func TestTheBestAtTheTightGapIsFoundAmongTheFinalists(t *testing.T) {
	s := &findings{study: &study{objective: objective.Objective{Metric: derLosses}}}
	for _, kwh := range []float64{9.35, 9.28, 9.58, 9.28} {
		again := &sweep.Row{Status: sweep.Done, Metrics: model.Metrics{Names: []string{derLosses}, Values: []float64{kwh}}}
		s.finalists = append(s.finalists, finalist{trial: new(trial), again: again})
	}
	for less, want := range map[bool]int{true: 1, false: 2} {
		s.objective.Less = less
		if got := s.bestAgain(); got != s.finalists[want] {
			t.Errorf("where less is better is %v, the best has %v kWh", less, got.again.Get(derLosses))
		}
	}
}
