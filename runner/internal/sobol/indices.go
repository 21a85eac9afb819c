package sobol

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Resamples is the number of bootstrap resamples behind an interval, and
// Confidence the share of them that it spans.
const (
	Resamples  = 1000
	Confidence = 0.95
)

// ErrConstant reports a function that has no variance to split.
var ErrConstant = errors.New("the value is the same at every point")

// Estimate is an index with its bootstrap interval. Sampling error can take
// it a little below 0 or above 1.
type Estimate struct{ Value, Low, High float64 }

// Index holds the shares of the variance that are due to one input.
type Index struct {
	First Estimate // to the input alone
	Total Estimate // to the input and all its interactions with others
}

// Analysis describes a function over the unit cube.
type Analysis struct {
	Mean, Variance float64
	Indices        []Index // by input
}

// Analyse estimates the indices from the function's value at each point of
// the design: the first-order ones as in Saltelli et al. (2010), and the total
// ones as in Jansen (1999). The intervals are percentiles over resamples of
// whole blocks. They treat the samples as independent, which errs on the wide
// side for a design more even than that.
func (d Design) Analyse(values []float64) (Analysis, error) {
	whole, centred, err := d.estimateWhole(values)
	if err != nil {
		return Analysis{}, err
	}
	counts := make([]float64, d.samples)
	firsts, totals := make([][]float64, d.inputs), make([][]float64, d.inputs)
	random := d.seed.Named("bootstrap").Rand()
	for range Resamples {
		clear(counts)
		for range d.samples {
			counts[random.IntN(d.samples)]++
		}
		// A resample of blocks that all have one value says nothing about shares.
		if e := d.estimate(centred, counts); e.variance > 1e-12*whole.variance {
			for i := range d.inputs {
				firsts[i], totals[i] = append(firsts[i], e.first[i]), append(totals[i], e.total[i])
			}
		}
	}
	a := Analysis{Mean: stat.Mean(values, nil), Variance: whole.variance, Indices: make([]Index, d.inputs)}
	for i := range a.Indices {
		a.Indices[i] = Index{interval(whole.first[i], firsts[i]), interval(whole.total[i], totals[i])}
	}
	return a, nil
}

// Totals returns the total indices of [Design.Analyse] without their intervals.
func (d Design) Totals(values []float64) ([]float64, error) {
	whole, _, err := d.estimateWhole(values)
	return whole.total, err
}

// estimateWhole checks the values and takes each block once. It centres them,
// because the first-order estimator is the noisier the further their mean is from zero.
func (d Design) estimateWhole(values []float64) (whole shares, centred []float64, err error) {
	if len(values) != d.Len() {
		return shares{}, nil, fmt.Errorf("got %d values for a design of %d points", len(values), d.Len())
	}
	if i := slices.IndexFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); i >= 0 {
		return shares{}, nil, fmt.Errorf("point %d has the value %v", i, values[i])
	}
	mean := stat.Mean(values, nil)
	centred = slices.Clone(values)
	floats.AddConst(-mean, centred)
	whole = d.estimate(centred, slices.Repeat([]float64{1}, d.samples))
	if !(math.Sqrt(whole.variance) > 1e-12*math.Abs(mean)) {
		return shares{}, nil, ErrConstant
	}
	return whole, centred, nil
}

// shares is one estimate of every index.
type shares struct {
	variance     float64
	first, total []float64
}

// estimate takes each sample's block as many times as counts says.
func (d Design) estimate(values, counts []float64) shares {
	s := shares{first: make([]float64, d.inputs), total: make([]float64, d.inputs)}
	var sum, squares float64
	for sample, count := range counts {
		block := values[sample*d.Block():][:d.Block()]
		a, b := block[0], block[1]
		sum += count * (a + b)
		squares += count * (a*a + b*b)
		for i, mixed := range block[2:] {
			s.first[i] += count * b * (mixed - a)
			s.total[i] += count * (mixed - a) * (mixed - a) / 2
		}
	}
	n := float64(d.samples)
	s.variance = squares/(2*n) - (sum/(2*n))*(sum/(2*n))
	for i := range d.inputs {
		s.first[i] /= n * s.variance
		s.total[i] /= n * s.variance
	}
	return s
}

func interval(value float64, resampled []float64) Estimate {
	slices.Sort(resampled)
	const tail = (1 - Confidence) / 2
	return Estimate{
		Value: value,
		Low:   stat.Quantile(tail, stat.Empirical, resampled, nil),
		High:  stat.Quantile(1-tail, stat.Empirical, resampled, nil),
	}
}
