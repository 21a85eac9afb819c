package sensitivity

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"cdasweep/internal/risk"
	"cdasweep/runner/internal/sobol"
	"cdasweep/sweep"
)

type summary struct {
	Samples    int       `json:"samples"`
	Confidence float64   `json:"confidence"`
	Period     string    `json:"period"`
	Refused    string    `json:"refused,omitempty"`
	RuledOut   string    `json:"ruled_out,omitempty"`
	Metrics    []finding `json:"metrics"`
}

// finding is what drives one metric.
type finding struct {
	Metric    string   `json:"metric"`
	Mean      *float64 `json:"mean"`
	Deviation *float64 `json:"standard_deviation"`
	Indices   []index  `json:"indices"` // the greatest total first; nil if there are none

	replicates int
}

type index struct {
	Axis  string        `json:"axis"`
	First estimate      `json:"first_order"`
	Total estimate      `json:"total"`
	Risk  *risk.Summary `json:"total_over_replicates,omitempty"`

	spread risk.Spread
}

type estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"ci_low"`
	High  float64 `json:"ci_high"`
}

func (e estimate) cells() []sweep.Cell {
	return []sweep.Cell{sweep.Number(e.Value), sweep.Number(e.Low), sweep.Number(e.High)}
}

// analyse takes rows that are all done. A metric that does not exist at every
// point has neither a mean nor indices; a constant one has only its mean.
func (s *study) analyse(rows []*sweep.Row, metric string) finding {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = row.Get(metric)
	}
	f := finding{Metric: metric}
	a, err := s.design.Analyse(values)
	if errors.Is(err, sobol.ErrConstant) {
		f.Mean, f.Deviation = sweep.Optional(values[0]), sweep.Optional(0)
	}
	if err != nil {
		return f
	}
	f.Mean, f.Deviation = sweep.Optional(a.Mean), sweep.Optional(math.Sqrt(a.Variance))
	for input, i := range a.Indices {
		f.Indices = append(f.Indices, index{Axis: s.axes[input].Key, First: estimate(i.First), Total: estimate(i.Total)})
	}
	if totals := s.totalsByReplicate(rows, metric); len(totals[0]) > 1 {
		f.replicates = len(totals[0])
		for input, spread := range risk.Of(totals, false) {
			f.Indices[input].spread, f.Indices[input].Risk = spread, spread.Summary()
		}
	}
	slices.SortStableFunc(f.Indices, func(a, b index) int { return cmp.Compare(b.Total.Value, a.Total.Value) })
	return f
}

// totalsByReplicate returns each axis's total index in each replicate that has indices.
func (s *study) totalsByReplicate(rows []*sweep.Row, metric string) [][]float64 {
	replicates := math.MaxInt
	for _, row := range rows {
		replicates = min(replicates, len(row.Replicates))
	}
	byAxis, values := make([][]float64, len(s.axes)), make([]float64, len(rows))
	for r := range replicates {
		for i, row := range rows {
			values[i] = row.Replicates[r].Get(metric)
		}
		if totals, err := s.design.Totals(values); err == nil {
			for input, total := range totals {
				byAxis[input] = append(byAxis[input], total)
			}
		}
	}
	return byAxis
}

// warnOfNoise warns if the sample is too small for a ranking to rest on.
func warnOfNoise(f finding, samples int) []string {
	const tooWide = 0.5 // half of all that an index can be
	widest := 0.0
	for _, i := range f.Indices {
		widest = max(widest, i.First.High-i.First.Low, i.Total.High-i.Total.Low)
	}
	if widest <= tooWide {
		return nil
	}
	return []string{fmt.Sprintf("the indices of %s are rough, with an interval %.2f wide: samples = %d would halve that, and reuses the points done", f.Metric, widest, 4*samples)}
}
