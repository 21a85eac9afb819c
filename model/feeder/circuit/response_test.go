package circuit

import (
	"math"
	"testing"
)

func TestShortcutsAgreeWithTheLibrary(t *testing.T) {
	for x := -0.9; x < 1; x += 0.001 {
		if off := max(math.Abs(logNear1(1+x)-math.Log(1+x)), math.Abs(expNear0(x)/math.Exp(x)-1)); !(off < 1e-9) {
			t.Fatalf("off by %v at %v", off, x)
		}
	}
}

// A jump in a load's current could keep the iteration from ever settling.
func TestCurrentIsContinuousInTheVoltage(t *testing.T) {
	for _, law := range []Law{ConstantPower, ConstantImpedance, ConstantCurrent, Polynomial, LimitedCurrent} {
		r := Response{Law: law, LowPU: 0.5, MinPU: 0.95, MaxPU: 1.05, Terms: []float64{0.2, 0.3, 0.5, 1, -1, 1, 0}}
		if law == LimitedCurrent {
			r.LowPU = 0
		}
		for _, v := range []float64{0.5, 0.95, 1.05} {
			g, b := r.admittance(v*v - 1e-9)
			if g2, b2 := r.admittance(v*v + 1e-9); !(math.Abs(g-g2)+math.Abs(b-b2) < 1e-7) {
				t.Errorf("law %d jumps at %v pu", law, v)
			}
		}
	}
}
