package feeder

import (
	"math"
	"testing"
)

func TestTiesGiveTheEffectiveResistance(t *testing.T) {
	// A ring of 1, 2 and 3 ohm, with a spur of 4 ohm at b.
	f, err := New(Network{
		Lines: []Line{{From: "s", To: "a", ROhm: 1}, {From: "a", To: "b", ROhm: 2}, {From: "b", To: "c", ROhm: 4}},
		Ties:  []Line{{From: "s", To: "b", ROhm: 3}},
	})
	if err != nil {
		t.Fatal(err)
	}
	for bus, got := range f.Resistances(1, nil) {
		if want := []float64{1 * 5 / 6.0, 0, 2 * 4 / 6.0, 2*4/6.0 + 4}[bus]; math.Abs(got-want) > 1e-12 {
			t.Errorf("from a to %s is %v ohm, want %v", f.Buses()[bus], got, want)
		}
	}
	var flow Flow
	if f.PowerFlow(&flow, 11, 1, make([]float64, 4), nil); flow.Solved {
		t.Error("the sweeps solved a loop")
	}
}
