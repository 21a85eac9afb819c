package pricing

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/suggest"
	"cdasweep/sweep"
)

// probabilities is a list with a number for each mean, or a table of such
// lists by distribution.
type probabilities struct {
	byMean []float64
	joint  map[string][]float64
}

// UnmarshalNode implements config.Unmarshaler.
func (p *probabilities) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	if n.Kind == config.Table {
		d.Decode(key, n, &p.joint)
	} else {
		d.Decode(key, n, &p.byMean)
	}
}

// communities lists every mean under every distribution, with its probability.
func communities(def *sweep.Definition, o options) []community {
	if def.Has(meanKey) && o.Means.Len() == 0 {
		return nil // the means are at fault, so nothing can be matched with them
	}
	means, distributions := o.Means.Values(), o.Distributions
	if len(means) == 0 {
		means = []float64{math.NaN()}
	}
	if len(distributions) == 0 {
		distributions = []string{""}
	}
	var chances []float64 // by distribution, then mean
	if o.Probabilities.joint != nil {
		chances = jointChances(def, o, len(means))
	} else {
		chances = independentChances(def, o, len(means), len(distributions))
	}
	if chances == nil {
		return nil
	}
	var all []community
	for m, mean := range means {
		for d, distribution := range distributions {
			all = append(all, community{mean, distribution, chances[d*len(means)+m]})
		}
	}
	slices.SortStableFunc(all, func(a, b community) int { return cmp.Compare(a.mean, b.mean) })
	return all
}

func independentChances(def *sweep.Definition, o options, means, distributions int) []float64 {
	marginal := func(key, axis string, given []float64, n int) []float64 {
		if !def.Has(key) {
			return slices.Repeat([]float64{1 / float64(n)}, n)
		}
		if !oneForEach(def, key, axis, given, n) {
			return nil
		}
		return normalised(def, key, given)
	}
	byMean := marginal("probabilities", meanKey, o.Probabilities.byMean, means)
	byDistribution := marginal("distribution_probabilities", distributionKey, o.DistributionProbabilities, distributions)
	var chances []float64
	for _, d := range byDistribution {
		for _, m := range byMean {
			chances = append(chances, d*m)
		}
	}
	return chances
}

func jointChances(def *sweep.Definition, o options, means int) []float64 {
	const key = "probabilities"
	joint, sound := o.Probabilities.joint, true
	if def.Has("distribution_probabilities") {
		def.Errorf("distribution_probabilities", "the table of probabilities already covers the distributions: remove one of the two")
	}
	if len(o.Distributions) == 0 {
		def.Errorf(key, "a table needs distributions to go by: list them, or give a list with a number for each of ei_weight_mean")
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(joint)) {
		if !slices.Contains(o.Distributions, name) {
			def.Errorf(config.Join(key, name), "%q is not among distributions: %s", name, suggest.Hint(name, o.Distributions))
			sound = false
		}
	}
	var chances []float64
	for _, name := range o.Distributions {
		sound = oneForEach(def, config.Join(key, name), meanKey, joint[name], means) && sound
		chances = append(chances, joint[name]...)
	}
	if !sound {
		return nil
	}
	return normalised(def, key, chances)
}

func oneForEach(def *sweep.Definition, key, axis string, given []float64, n int) bool {
	if len(given) != n {
		def.Errorf(key, "%s for %s of %s: give one for each, in the same order", label.Count(len(given), "number"), label.Count(n, "value"), axis)
	}
	return len(given) == n
}

// normalised makes probabilities add up to exactly 1, which they must do to
// within the rounding of three times 0.333.
func normalised(def *sweep.Definition, key string, given []float64) []float64 {
	const rounding = 0.0025
	switch total := floats.Sum(given); {
	case floats.Min(given) < 0:
		def.Errorf(key, "%v is negative: give probabilities from 0 to 1", floats.Min(given))
	case !(math.Abs(total-1) <= rounding):
		def.Errorf(key, "the probabilities add up to %s: make them add up to 1", label.Number(total))
	default:
		return floats.ScaleTo(make([]float64, len(given)), 1/total, given)
	}
	return nil
}
