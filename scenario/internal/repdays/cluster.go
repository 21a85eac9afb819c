package repdays

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// maxPasses bounds searches that settle long before it.
const maxPasses = 100

// cluster sorts the days into n groups, none empty, by k-means. It needs no
// random start: it halves the most varied group until there are n.
func cluster(days [][]float64, n int) [][]int {
	all := make([]int, len(days))
	for d := range all {
		all[d] = d
	}
	groups := [][]int{all}
	for len(groups) < n {
		g, feature := mostVaried(days, groups)
		members := groups[g]
		slices.SortStableFunc(members, func(a, b int) int { return cmp.Compare(days[a][feature], days[b][feature]) })
		groups[g] = members[:len(members)/2]
		groups = append(groups, members[len(members)/2:])
	}
	for range maxPasses {
		next := regroup(days, groups)
		if slices.EqualFunc(next, groups, slices.Equal) {
			break
		}
		groups = next
	}
	return groups
}

// mostVaried returns the group of two days or more, and the feature, with the
// largest sum of squared deviations.
func mostVaried(days [][]float64, groups [][]int) (group, feature int) {
	most := -1.0
	for g, members := range groups {
		if len(members) < 2 {
			continue
		}
		for f, mean := range centre(days, members) {
			sum := 0.0
			for _, d := range members {
				sum += (days[d][f] - mean) * (days[d][f] - mean)
			}
			if sum > most {
				most, group, feature = sum, g, f
			}
		}
	}
	return group, feature
}

// regroup moves each day to the group with the nearest centre. Every group
// keeps its most central day.
func regroup(days [][]float64, groups [][]int) [][]int {
	centres, all := make([][]float64, len(groups)), make([]int, len(groups))
	anchors := make(map[int]int, len(groups))
	for g, members := range groups {
		centres[g], all[g] = centre(days, members), g
		anchors[nearest(days, members, centres[g])] = g
	}
	next := make([][]int, len(groups))
	for d, day := range days {
		g, anchored := anchors[d]
		if !anchored {
			g = nearest(centres, all, day)
		}
		next[g] = append(next[g], d)
	}
	return next
}

func centre(days [][]float64, members []int) []float64 {
	c := make([]float64, len(days[0]))
	for _, d := range members {
		floats.AddScaled(c, 1/float64(len(members)), days[d])
	}
	return c
}

// nearest returns the first of the candidates whose point is nearest the target.
func nearest(points [][]float64, candidates []int, target []float64) int {
	best, least := candidates[0], math.Inf(1)
	for _, i := range candidates {
		if d := floats.Distance(points[i], target, 2); d < least {
			best, least = i, d
		}
	}
	return best
}
