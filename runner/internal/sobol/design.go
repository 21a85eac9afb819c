// Package sobol splits the variance of a function among its inputs. A [Design]
// says where to evaluate the function, and [Design.Analyse] turns the values
// into first-order and total Sobol indices.
package sobol

import (
	"math"
	"slices"

	"cdasweep/internal/random"
)

// Design is Saltelli's sampling scheme on the unit cube. Each sample gives a
// block of inputs+2 consecutive points: two independent points A and B, then A
// with each input in turn taken from B. Points are computed when asked for,
// and a design with more samples begins with the points of one with fewer.
type Design struct {
	inputs, samples int
	seed            random.Seed
	bases           []int // a prime for each input of A and of B, in turn
}

// NewDesign returns the design for at least one input and two samples.
func NewDesign(inputs, samples int, seed random.Seed) Design {
	return Design{inputs: inputs, samples: samples, seed: seed, bases: primes(2 * inputs)}
}

// Block returns the number of points that each sample takes.
func (d Design) Block() int { return d.inputs + 2 }

// Len returns the number of points.
func (d Design) Len() int { return d.samples * d.Block() }

// At returns one input's value at a point, strictly between 0 and 1.
func (d Design) At(point, input int) float64 {
	sample, place := point/d.Block(), point%d.Block()
	dimension := 2 * input
	if place == 1 || place == input+2 {
		dimension++
	}
	return scrambledHalton(sample, d.bases[dimension], d.seed.Named("design").At(dimension))
}

// scrambledHalton returns element i of the van der Corput sequence in a prime
// base, with each digit permuted at random given the digits before it (nested
// scrambling, by affine permutations). Each value is uniform, and together
// they fill the interval far more evenly than independent draws. Gonum's
// Halton sampler offers no single element, and its values depend on how many
// are drawn.
func scrambledHalton(i, base int, seed random.Seed) float64 {
	const resolution = 1.0 / (1 << 32)
	value, weight := 0.0, 1.0
	for ; weight > resolution; i /= base {
		digit := i % base
		factor := 1 + int(seed.At(-1).Uniform()*float64(base-1))
		shift := int(seed.At(-2).Uniform() * float64(base))
		weight /= float64(base)
		// The conversion forbids a fused multiply-add, so all processors agree.
		value += float64(weight * float64((factor*digit+shift)%base))
		seed = seed.At(digit)
	}
	return math.Min(value+weight/2, math.Nextafter(1, 0))
}

// primes returns the first n primes.
func primes(n int) []int {
	var found []int
	for candidate := 2; len(found) < n; candidate++ {
		if !slices.ContainsFunc(found, func(p int) bool { return candidate%p == 0 }) {
			found = append(found, candidate)
		}
	}
	return found
}
