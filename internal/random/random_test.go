package random

import (
	"math"
	"testing"
)

func TestStreamsAreUniformAndUnrelated(t *testing.T) {
	const n = 20000
	var mean, covariance float64
	for i := range n {
		a, b := Seed(1).Named("a").At(i).Uniform(), Seed(1).Named("b").At(i).Uniform()
		if !(a > 0 && a < 1) {
			t.Fatalf("draw %d is %v", i, a)
		}
		mean += a / n
		covariance += (a - 0.5) * (b - 0.5) / n
	}
	// Both tolerances are four standard errors.
	if math.Abs(mean-0.5) > 0.0082 || math.Abs(covariance) > 0.0024 {
		t.Errorf("mean %v, covariance %v", mean, covariance)
	}
}
