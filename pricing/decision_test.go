package pricing

import (
	"math"
	"slices"
	"testing"
)

// payoffs returns samples of one replicate from a table by price and community.
func payoffs(table [][]float64) func(p, c int) []float64 {
	return func(p, c int) []float64 {
		if math.IsNaN(table[p][c]) {
			return nil
		}
		return []float64{table[p][c]}
	}
}

func TestDecide(t *testing.T) {
	hole := math.NaN()
	textbook := [][]float64{{100, 100}, {70, 160}, {0, 200}}
	for _, c := range []struct {
		name                          string
		table                         [][]float64
		chances                       []float64
		best                          []int
		expected, safest, leastRegret int
	}{
		{"three rules, three prices", textbook, []float64{0.25, 0.75}, []int{0, 2}, 2, 0, 1},
		{"other beliefs", textbook, []float64{0.9, 0.1}, []int{0, 2}, 0, 0, 1},
		{"an impossible community is no danger", textbook, []float64{0, 1}, []int{0, 2}, 2, 2, 2},
		{"a price with a hole is never chosen", [][]float64{{1, 1}, {hole, 900}}, []float64{0.5, 0.5}, []int{0, 1}, 0, 0, 0},
		{"unless the hole cannot happen", [][]float64{{1, 1}, {hole, 900}}, []float64{0, 1}, []int{0, 1}, 1, 1, 1},
		{"equally safe, the richer wins", [][]float64{{5, 6}, {5, 9}}, []float64{0.5, 0.5}, []int{0, 1}, 1, 1, 1},
		{"all losses", [][]float64{{-5}, {-2}}, []float64{1}, []int{1}, 1, 1, 1},
		{"no results", [][]float64{{hole, 3}}, []float64{0.5, 0.5}, []int{none, 0}, none, none, none},
	} {
		d := decide(len(c.table), c.chances, payoffs(c.table))
		if !slices.Equal(d.best, c.best) || d.bestExpected != c.expected || d.safest != c.safest || d.leastRegret != c.leastRegret {
			t.Errorf("%s: best %v, expected %d, safest %d, least regret %d", c.name, d.best, d.bestExpected, d.safest, d.leastRegret)
		}
	}
	pr := decide(3, []float64{0.25, 0.75}, payoffs(textbook)).prospects[1]
	if pr.expected.Mean != 137.5 || pr.worst != 70 || pr.expectedRegret != 37.5 || pr.worstRegret != 40 {
		t.Errorf("the middle price's prospect is %+v", pr)
	}
}

func TestWinsAreCountedByReplicate(t *testing.T) {
	samples := [][][]float64{{{10, 10, 10, 10}, {10, 10, 10, 10}}, {{0, 0, 0, 90}, {30, 0, 0, 0}}}
	d := decide(2, []float64{0.5, 0.5}, func(p, c int) []float64 { return samples[p][c] })
	if got := d.prospects[1].expected; d.bestExpected != 1 || got.Mean != 15 || got.Wins != 0.5 {
		t.Errorf("chose %d with %+v", d.bestExpected, got)
	}
}
