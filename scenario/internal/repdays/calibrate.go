package repdays

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ridge lets a total be missed a little where meeting it would take extreme
// weights, as it does when there are few days.
const ridge = 0.001

// calibrate adjusts the days' weights, keeping their sum, so that each feature's
// weighted mean comes close to 0. This is raking (Deville and Särndal, 1992):
// a weight is its prior times exp(λ·features), hence positive, and λ minimises
// the convex log Σ prior·exp(λ·features) + ridge·|λ|²/2 by Newton's method.
func calibrate(days [][]float64, prior []float64) []float64 {
	lambda := make([]float64, len(days[0]))
	shares, objective := rake(days, prior, lambda)
	step := newtonStep(days, shares, lambda)
	for range maxPasses {
		trial := floats.SubTo(make([]float64, len(lambda)), lambda, step)
		if s, o := rake(days, prior, trial); o < objective {
			lambda, shares, objective = trial, s, o
			step = newtonStep(days, shares, lambda)
		} else {
			floats.Scale(0.5, step)
		}
	}
	// A tenth of a day's prior weight is the least it keeps.
	total := floats.Sum(prior)
	for i := range shares {
		shares[i] = max(shares[i], 0.1*prior[i]/total)
	}
	floats.Scale(total/floats.Sum(shares), shares)
	return shares
}

// rake returns the days' shares of the period for a λ, and the objective there.
func rake(days [][]float64, prior, lambda []float64) (shares []float64, objective float64) {
	shares = make([]float64, len(days))
	for i, day := range days {
		shares[i] = math.Log(prior[i]) + floats.Dot(lambda, day)
	}
	logSum := floats.LogSumExp(shares)
	for i := range shares {
		shares[i] = math.Exp(shares[i] - logSum)
	}
	return shares, logSum + ridge*floats.Dot(lambda, lambda)/2
}

// newtonStep returns the inverse of the objective's Hessian times its gradient.
func newtonStep(days [][]float64, shares, lambda []float64) []float64 {
	n := len(lambda)
	mean, hessian := moments(days, shares, ridge)
	var gradient, step mat.VecDense
	gradient.AddScaledVec(mean, ridge, mat.NewVecDense(n, lambda))
	if err := step.SolveVec(hessian, &gradient); err != nil {
		// The ridge keeps the Hessian positive definite for finite inputs.
		return make([]float64, n)
	}
	return step.RawVector().Data
}

// moments returns the features' weighted mean and covariance, with a number
// added to each variance.
func moments(days [][]float64, shares []float64, added float64) (*mat.VecDense, *mat.SymDense) {
	n := len(days[0])
	mean, covariance := mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for f := range n {
		covariance.SetSym(f, f, added)
	}
	for i, day := range days {
		x := mat.NewVecDense(n, day)
		mean.AddScaledVec(mean, shares[i], x)
		covariance.SymRankOne(covariance, shares[i], x)
	}
	covariance.SymRankOne(covariance, -1, mean)
	return mean, covariance
}
