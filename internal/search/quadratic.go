package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// quadratic is a constant plus a weighted sum of terms(z). The zero quadratic is 0 everywhere.
type quadratic struct {
	constant float64
	weights  []float64
}

// terms lists the parts of z, and then the product of each pair of them.
func terms(z []float64) []float64 {
	all := append(make([]float64, 0, len(z)*(len(z)+3)/2), z...)
	for i := range z {
		for j := range i + 1 {
			all = append(all, z[i]*z[j])
		}
	}
	return all
}

// fitQuadratic fits how a value rises from z = 0, where it is known, to each of
// the zs. It uses least squares in which near points count most, and of equal
// fits it takes the one that curves least. The result is scaled so that its
// weights have length 1, which makes quantities in different units comparable.
// It is the zero quadratic if the value does not vary.
func fitQuadratic(value float64, zs [][]float64, rises []float64) quadratic {
	if len(zs) == 0 {
		return quadratic{}
	}
	linear, n := len(zs[0]), len(terms(zs[0]))
	a, b := mat.NewDense(len(zs)+n, n, nil), mat.NewVecDense(len(zs)+n, nil)
	for row, z := range zs {
		weight := math.Pow(1+floats.Dot(z, z), -1.5) // a quadratic's error grows with the cube of the distance
		a.SetRow(row, floats.ScaleTo(make([]float64, n), weight, terms(z)))
		b.SetVec(row, weight*rises[row])
	}
	for term := range n {
		ridge := 1e-3
		if term < linear {
			ridge = 1e-6
		}
		a.Set(len(zs)+term, term, ridge)
	}
	var fitted mat.VecDense
	if err := fitted.SolveVec(a, b); err != nil {
		return quadratic{}
	}
	weights := fitted.RawVector().Data[:n]
	size := floats.Norm(weights, 2)
	if !(size > 1e-12*math.Abs(value)) {
		return quadratic{}
	}
	return quadratic{value / size, floats.ScaleTo(weights, 1/size, weights)}
}

func (q quadratic) at(z []float64) float64 {
	if q.weights == nil {
		return 0
	}
	return q.constant + floats.Dot(q.weights, terms(z))
}

// addGradient adds a multiple of the gradient at z to sum.
func (q quadratic) addGradient(sum []float64, factor float64, z []float64) {
	if q.weights == nil {
		return
	}
	floats.AddScaled(sum, factor, q.weights[:len(z)])
	term := len(z)
	for i := range z {
		for j := range i + 1 {
			sum[i] += factor * q.weights[term] * z[j]
			sum[j] += factor * q.weights[term] * z[i]
			term++
		}
	}
}
