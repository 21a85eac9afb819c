// Package repdays picks a few weighted days to stand for a long period.
//
// Each day is described by totals that drive a market's outcome, such as the
// value of a generator's output at the grid's price. Similar days are grouped,
// one day is taken from each group, and the weights are calibrated so that the
// period's totals are met. No market is cleared to choose them, so one choice
// serves every point of a study.
package repdays

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Inputs are the hourly series of the whole period.
type Inputs struct {
	DayStarts                []int // hour offsets, one more than there are days
	Price, Emissions, Demand []float64
	Profiles                 [][]float64 // of the generators
	Fleets                   []Fleet
	ExportPrice              []float64 // nil if it is the same in every hour
}

// Fleet is what a station's vehicles could do in each hour. A spike in the price
// makes them all discharge at once, which no total of the other series shows.
type Fleet struct {
	Discharge []float64 // the energy that they would offer
	Margin    []float64 // what that would earn if it all sold
}

// Choice is a set of representative days.
type Choice struct {
	Days    []int     // ascending, counted from 0
	Weights []float64 // above 0; they sum to the number of days in the period
	Nearest []int     // for each day of the period, the index in Days of its stand-in
}

// Choose returns n representative days, or all days if there are no more than
// n. n must be at least 1. The choice is deterministic and does not change when
// a series is multiplied by a positive number.
func Choose(in Inputs, n int) Choice {
	days := features(in)
	groups := cluster(days, min(n, len(days)))
	picks := pick(decorrelated(days), groups)

	c := Choice{Days: slices.Sorted(slices.Values(picks)), Nearest: make([]int, len(days))}
	chosen, sizes := make([][]float64, len(picks)), make([]float64, len(picks))
	for g, members := range groups {
		i, _ := slices.BinarySearch(c.Days, picks[g])
		chosen[i], sizes[i] = days[picks[g]], float64(len(members))
		for _, day := range members {
			c.Nearest[day] = i
		}
	}
	c.Weights = sizes
	if len(picks) < len(days) {
		c.Weights = calibrate(chosen, sizes)
	}
	return c
}

// pick takes one day from each group. It starts from the day nearest each
// centre, then swaps days within their groups while that brings the totals,
// weighted by group size, closer to the period's. Features have mean 0, so the
// period's totals are 0.
func pick(days [][]float64, groups [][]int) []int {
	picks := make([]int, len(groups))
	excess := make([]float64, len(days[0]))
	for g, members := range groups {
		picks[g] = nearest(days, members, centre(days, members))
		floats.AddScaled(excess, float64(len(members)), days[picks[g]])
	}
	ideal := make([]float64, len(excess))
	for range maxPasses {
		before := slices.Clone(picks)
		for g, members := range groups {
			size := float64(len(members))
			floats.AddScaled(excess, -size, days[picks[g]])
			picks[g] = nearest(days, members, floats.ScaleTo(ideal, -1/size, excess))
			floats.AddScaled(excess, size, days[picks[g]])
		}
		if slices.Equal(picks, before) {
			break
		}
	}
	return picks
}

// decorrelated returns the days in coordinates that are nearly uncorrelated, so
// that what many features have in common does not drown their differences.
func decorrelated(days [][]float64) [][]float64 {
	const floor = 0.01 // keeps mere noise from being magnified
	_, covariance := moments(days, slices.Repeat([]float64{1 / float64(len(days))}, len(days)), floor)
	var factors mat.Cholesky
	var inverse mat.TriDense
	if !factors.Factorize(covariance) || inverse.InverseTri(factors.RawU()) != nil {
		return days
	}
	out := make([][]float64, len(days))
	for d, day := range days {
		var v mat.VecDense
		v.MulVec(inverse.T(), mat.NewVecDense(len(day), day))
		out[d] = v.RawVector().Data
	}
	return out
}
