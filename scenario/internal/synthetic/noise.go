package synthetic

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"cdasweep/internal/random"
)

// noise is a smooth random function of time that is standard normal at every
// instant. It is a sum of layers, each of which glides between independent
// draws a fixed time apart. Unlike an autoregression it has no state, so any
// instant can be asked for alone.
type noise []struct {
	hours float64 // between draws
	share float64 // of the variance; the layers' shares sum to 1
}

// at returns the value at a time in hours.
func (n noise) at(seed random.Seed, t float64) float64 {
	sum := 0.0
	for i, layer := range n {
		knots := seed.At(i)
		// Each seed has its own phase, so that no hour of the day is special.
		x := t/layer.hours + knots.Uniform()
		k := math.Floor(x)
		sin, cos := math.Sincos((x - k) * math.Pi / 2)
		sum += math.Sqrt(layer.share) * (cos*normal(knots.At(int(k))) + sin*normal(knots.At(int(k)+1)))
	}
	return sum
}

func normal(seed random.Seed) float64 { return distuv.UnitNormal.Quantile(seed.Uniform()) }

// factor turns a standard normal z into a lognormal factor with mean 1.
func factor(sigma, z float64) float64 { return math.Exp(sigma*z - sigma*sigma/2) }

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
