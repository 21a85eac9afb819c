package auction_test

import (
	"fmt"
	"testing"

	"cdasweep/internal/testing/rounds"
	"cdasweep/model/auction"
)

// benchmark times the clearing of the rounds and reports their proven gap.
func benchmark(b *testing.B, day []auction.Round) {
	var c auction.Clearer
	clearDay := func() (total auction.Allocation) {
		all, err := c.ClearAll(b.Context(), day, defaults)
		if err != nil {
			b.Fatal(err)
		}
		for _, a := range all {
			total.Value += a.Value
			total.Bound += a.Bound
		}
		return total
	}
	total := clearDay() // also warms the Clearer
	b.ReportAllocs()
	for b.Loop() {
		clearDay()
	}
	b.ReportMetric(100*gap(total), "gap-%")
}

func BenchmarkReferenceDay(b *testing.B) {
	for _, name := range referenceDays {
		b.Run(name, func(b *testing.B) {
			_, day := referenceDay(b, name)
			benchmark(b, day)
		})
	}
}

// BenchmarkSyntheticDay clears 24 rounds of one shape, so unlike a real day it
// has no easy hours.
func BenchmarkSyntheticDay(b *testing.B) {
	for _, shape := range rounds.Shapes(100) {
		b.Run(shape.Name, func(b *testing.B) { benchmark(b, syntheticDay(shape, 24)) })
	}
}

func BenchmarkLargeRound(b *testing.B) {
	for _, consumers := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(consumers), func(b *testing.B) { benchmark(b, syntheticDay(rounds.Shapes(consumers)[0], 1)) })
	}
}
