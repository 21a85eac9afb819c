package search

import (
	"context"
	"math"
	"slices"
	"strconv"
)

// Halve refines a grid around its best point. values lists each dimension's
// values in ascending order. Each round passes to try every combination of the
// best point's values and those halfway to their neighbours, the last dimension
// changing fastest. The spacing thus halves each round, and no point leaves the
// grid's range. best returns the best point so far, or nil to stop.
func Halve(ctx context.Context, values [][]float64, rounds int, best func() []float64, try func(ctx context.Context, round int, points [][]float64) error) error {
	values = slices.Clone(values)
	for round := 1; round <= rounds; round++ {
		centre := best()
		if centre == nil {
			break
		}
		local := make([][]float64, len(values))
		for d := range values {
			local[d] = around(values[d], centre[d])
			values[d] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(values[d], local[d]))))
		}
		if err := try(ctx, round, product(local)); err != nil {
			return err
		}
	}
	return nil
}

// around returns the value nearest to v, between those halfway to its neighbours.
func around(values []float64, v float64) []float64 {
	at := 0
	for i := range values {
		if math.Abs(values[i]-v) < math.Abs(values[at]-v) {
			at = i
		}
	}
	var local []float64
	for _, neighbour := range values[max(at-1, 0):min(at+2, len(values))] {
		local = append(local, halfway(values[at], neighbour))
	}
	return slices.Compact(local)
}

// halfway returns the mean of two numbers, rounded to twelve digits so that it prints cleanly.
func halfway(a, b float64) float64 {
	if a == b {
		return a
	}
	v, _ := strconv.ParseFloat(strconv.FormatFloat((a+b)/2, 'g', 12, 64), 64)
	return v
}

// product lists every combination of one value from each list, the last changing fastest.
func product[T any](lists [][]T) [][]T {
	all := [][]T{nil}
	for _, list := range lists {
		var longer [][]T
		for _, head := range all {
			for _, v := range list {
				longer = append(longer, append(slices.Clip(head), v))
			}
		}
		all = longer
	}
	return all
}
