package scenario

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"cdasweep/internal/spec"
)

// quantiles spreads the consumers evenly over (0, 1), in the order of their
// weights in the file or else in a seeded one. A consumer keeps its quantile
// whatever the distribution, so a sweep over weights shows no sampling noise.
func (r *resolver) quantiles(com *community) []float64 {
	n := len(com.ids)
	lots, seed := make([]float64, n), r.seed.Named("ei_weight")
	for i, id := range com.ids {
		lots[i] = seed.Named(id).Uniform()
	}
	order := sortedIndices(n, func(a, b int) int {
		if com.fileWeights != nil && com.fileWeights[a] != com.fileWeights[b] {
			return cmp.Compare(com.fileWeights[a], com.fileWeights[b])
		}
		return cmp.Compare(lots[a], lots[b])
	})
	quantiles := make([]float64, n)
	for rank, i := range order {
		quantiles[i] = (float64(rank) + 0.5) / float64(n)
	}
	return quantiles
}

func (r *resolver) resolveWeights(com *community) {
	const key = "consumers.ei_weight"
	w := r.spec.Consumers.EIWeight
	if len(com.ids) == 0 {
		return
	}
	if w.Distribution == "file" || w.Distribution == "" && com.fileWeights != nil {
		if r.in.weights = r.fileWeights(com, w.Mean); r.in.weights != nil {
			r.note(key, false, facts(fmt.Sprintf("from the consumers' file, mean %.4g per tonne", stat.Mean(r.in.weights, nil))))
		}
		return
	}
	mean := float64(spec.PaperEIWeight)
	if w.Mean != nil {
		mean = *w.Mean
	}
	r.in.weights = make([]float64, len(com.ids))
	for i, q := range com.quantiles {
		r.in.weights[i] = mean * unitQuantile(w, q)
	}
	r.note(key, true, facts(fmt.Sprintf("synthetic: %s, mean %.4g per tonne", cmp.Or(w.Distribution, "uniform"), stat.Mean(r.in.weights, nil))))
}

func (r *resolver) fileWeights(com *community, mean *float64) []float64 {
	if com.fileWeights == nil {
		r.errorf("consumers.ei_weight.distribution", `"file" needs consumers.file with an ei_weight column: add one, or choose another distribution`)
		return nil
	}
	own := stat.Mean(com.fileWeights, nil)
	switch {
	case mean == nil || *mean == own:
		return com.fileWeights
	case own == 0:
		r.errorf("consumers.ei_weight.mean", "the file's weights are all 0, so they cannot be rescaled to %v: choose another distribution", *mean)
		return nil
	}
	return floats.ScaleTo(make([]float64, len(com.ids)), *mean/own, com.fileWeights)
}

// unitQuantile is the quantile function of the distribution with a mean of 1.
func unitQuantile(w spec.EIWeight, q float64) float64 {
	switch w.Distribution {
	case "constant":
		return 1
	case "lognormal":
		return math.Exp(w.Sigma*distuv.UnitNormal.Quantile(q) - w.Sigma*w.Sigma/2)
	case "exponential":
		return distuv.Exponential{Rate: 1}.Quantile(q)
	case "two-group":
		if q > 1-w.Share {
			return 1 / w.Share
		}
		return 0
	}
	return 2 * q
}
