// Package random derives random numbers from a seed and a name, so that a draw
// depends neither on the order in which draws are made nor on the goroutine
// that makes them. Stored results depend on these values: they never change.
package random

import "math/rand/v2"

// Seed names one stream of random numbers.
type Seed uint64

// Named returns the sub-stream with the given name.
func (s Seed) Named(name string) Seed {
	h := mix(uint64(s) ^ uint64(len(name)))
	for i := range len(name) {
		h = mix(h ^ uint64(name[i]))
	}
	return Seed(h)
}

// At returns the i-th sub-stream.
func (s Seed) At(i int) Seed {
	return Seed(mix(mix(uint64(s)) + uint64(i)))
}

// Uniform returns the stream's single draw, strictly between 0 and 1.
func (s Seed) Uniform() float64 {
	return (float64(mix(uint64(s))>>12) + 0.5) / (1 << 52)
}

// Rand returns a generator for a sequence of draws.
func (s Seed) Rand() *rand.Rand {
	return rand.New(rand.NewPCG(uint64(s), mix(uint64(s))))
}

// mix is the SplitMix64 output function.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
