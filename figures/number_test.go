package figures

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"
)

func TestFormatNumber(t *testing.T) {
	for _, c := range []struct {
		v        float64
		decimals int
		want     string
	}{
		{1234567.8, 0, "1,234,568"},
		{-1000, -3, "−1,000"},
		{-0.004, 2, "0.00"},
		{0.1 + 0.2, 1, "0.3"},
		{2.5e12, -11, "2.5e12"},
		{-3e-9, 9, "−3e−9"},
	} {
		if got := formatNumber(c.v, c.decimals); got != c.want {
			t.Errorf("formatNumber(%v, %d) = %q, want %q", c.v, c.decimals, got, c.want)
		}
	}
}

func TestFormatValuesTellsNeighboursApart(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   []string
	}{
		{[]float64{0, 0.1, 0.1 + 0.2}, []string{"0.0", "0.1", "0.3"}},
		{[]float64{100.0 / 3, 100}, []string{"33.33", "100.00"}},
		{[]float64{1000.01, 1000.02}, []string{"1,000.01", "1,000.02"}},
	} {
		if got := formatValues(c.values); !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAxesSpanTheDataWithDistinctTicks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := math.Pow10(rapid.IntRange(-12, 15).Draw(t, "power"))
		axis := Axis{Zero: rapid.Bool().Draw(t, "zero"), Integer: rapid.Bool().Draw(t, "integer")}
		var data span
		for range 2 {
			data.add(scale * float64(rapid.IntRange(-1e6, 1e6).Draw(t, "value")) / 1e6)
		}
		r := axis.fit(data, room{length: vg.Length(rapid.IntRange(40, 600).Draw(t, "length"))})
		if !(r.min <= data.min && r.max >= data.max && r.min < r.max) {
			t.Fatalf("axis %v does not span %v", r.span, data)
		}
		for i, tick := range r.ticks {
			if i > 0 && tick.Label == r.ticks[i-1].Label {
				t.Fatalf("ticks %v repeat a label", r.ticks)
			}
		}
		if !axis.Integer && len(r.ticks) < 2 {
			t.Fatalf("ticks %v give no scale", r.ticks)
		}
	})
}

func TestThinningKeepsASpike(t *testing.T) {
	run := make([]vg.Point, 100_000)
	for i := range run {
		run[i].X = vg.Length(i) / 250
	}
	run[31_415].Y, run[31_416].Y = 90, -70
	kept := thin(run)
	if len(kept) > 1200 || !slices.Contains(kept, run[31_415]) || !slices.Contains(kept, run[31_416]) {
		t.Errorf("kept %d points, or lost an extreme", len(kept))
	}
}

func TestDivergingScaleIsEvenAboutZero(t *testing.T) {
	s := colourScale{values: span{-1, 10, true}, diverging: true}
	if below, above := s.colour(-1), s.colour(1); below.R <= below.B || above.B <= above.R || s.colour(0) != rgb(0xf7f7f7) {
		t.Errorf("colours about zero are %v, %v, %v", below, s.colour(0), above)
	}
}
