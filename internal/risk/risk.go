// Package risk says how sure a study's answer is. Of sums up how candidates fare
// over replicates. A Plan draws the keys of a study's `uncertain` table in each
// replicate, for the finalists alone, and says what varied and what did not.
package risk

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"cdasweep/sweep"
)

// Spread is one candidate's score over the replicates. Every field is NaN
// for a candidate without a score, and the interval is for a single replicate.
type Spread struct {
	Mean      float64
	Low, High float64 // Student's 95% interval of the mean
	P50, P90  float64 // the values exceeded 50% and 90% of the time
	P10       float64 // the cautious one where less is better
	Wins      float64 // the share of replicates in which it is the best; ties share a win
}

// Of compares candidates that met the same draws: samples[c][r] is candidate
// c's score in replicate r. One with no samples, or with a NaN, never wins.
func Of(samples [][]float64, lessIsBetter bool) []Spread {
	spreads := make([]Spread, len(samples))
	var scored []int
	replicates := math.MaxInt
	for c, s := range samples {
		if spreads[c] = describe(s); !math.IsNaN(spreads[c].Mean) {
			scored, replicates = append(scored, c), min(replicates, len(s))
		}
	}
	for r := 0; scored != nil && r < replicates; r++ {
		var best []int
		for _, c := range scored {
			switch {
			case best != nil && samples[c][r] == samples[best[0]][r]:
				best = append(best, c)
			case best == nil || samples[c][r] < samples[best[0]][r] == lessIsBetter:
				best = append(best[:0], c)
			}
		}
		for _, c := range best {
			spreads[c].Wins += 1 / float64(len(best))
		}
	}
	for _, c := range scored {
		spreads[c].Wins /= float64(replicates)
	}
	return spreads
}

func describe(samples []float64) Spread {
	nan, n := math.NaN(), float64(len(samples))
	if n == 0 || floats.HasNaN(samples) {
		return Spread{nan, nan, nan, nan, nan, nan, nan}
	}
	sorted := slices.Sorted(slices.Values(samples))
	s := Spread{Mean: stat.Mean(samples, nil), Low: nan, High: nan, P50: quantile(sorted, 0.5), P90: quantile(sorted, 0.1), P10: quantile(sorted, 0.9)}
	if n > 1 {
		half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdErr(stat.StdDev(samples, nil), n)
		s.Low, s.High = s.Mean-half, s.Mean+half
	}
	return s
}

// quantile interpolates as spreadsheets do; gonum's two kinds both put the
// median of an even count at the lower middle value.
func quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	low := int(whole)
	return sorted[low] + part*(sorted[min(low+1, len(sorted)-1)]-sorted[low])
}

// Columns names the cells of a Spread of the given score.
func Columns(score string) []string {
	return []string{score + "_mean", score + "_ci_low", score + "_ci_high", score + "_p50", score + "_p90", score + "_p10", "win_share"}
}

// Cells returns the spread under Columns.
func (s Spread) Cells() []sweep.Cell {
	var cells []sweep.Cell
	for _, v := range []float64{s.Mean, s.Low, s.High, s.P50, s.P90, s.P10, s.Wins} {
		cells = append(cells, sweep.Number(v))
	}
	return cells
}

// Summary is a Spread for summary.json.
type Summary struct {
	Mean     *float64 `json:"mean"`
	Low      *float64 `json:"ci_low"`
	High     *float64 `json:"ci_high"`
	P50      *float64 `json:"p50"`
	P90      *float64 `json:"p90"`
	P10      *float64 `json:"p10"`
	WinShare *float64 `json:"win_share"`
}

// Summary returns the spread with null for what does not exist.
func (s Spread) Summary() *Summary {
	o := sweep.Optional
	return &Summary{o(s.Mean), o(s.Low), o(s.High), o(s.P50), o(s.P90), o(s.P10), o(s.Wins)}
}
