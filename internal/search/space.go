package search

import (
	"fmt"
	"math"
	"slices"
)

// Dimension is one thing to choose. Its values are numbered from 0 to Len-1.
type Dimension struct {
	Len  int
	Kind Kind
}

// Kind says how a dimension's values relate to one another.
type Kind int

// The kinds of dimension.
const (
	// Continuous values are so many and so close that they stand for every number
	// in a range. The search prefers those whose index is a multiple of ten, a
	// hundred and so on, which gives round numbers.
	Continuous Kind = iota
	Ordered         // numbers in ascending order
	Unordered       // names, such as buses
)

// Point is the index of a value in each dimension. It is never changed once made.
type Point []int

func (p Point) key() string { return fmt.Sprint([]int(p)) }

func (p Point) with(dimension, index int) Point {
	moved := slices.Clone(p)
	moved[dimension] = index
	return moved
}

// OnLine tells whether p differs from q in one dimension at most, the given one.
func (p Point) OnLine(q Point, dimension int) bool {
	for d := range p {
		if d != dimension && p[d] != q[d] {
			return false
		}
	}
	return true
}

// Space is every combination of its dimensions' values.
type Space []Dimension

// Size returns the number of points, which may be too large for an int.
func (s Space) Size() float64 {
	size := 1.0
	for _, d := range s {
		size *= float64(d.Len)
	}
	return size
}

// ordered lists the dimensions in which a step has a direction and a length.
func (s Space) ordered() []int {
	var dimensions []int
	for i, d := range s {
		if d.Kind != Unordered && d.Len > 1 {
			dimensions = append(dimensions, i)
		}
	}
	return dimensions
}

// Distance is the largest difference in any dimension, as a share of its range.
// Different names are as far apart as the ends of a range.
func (s Space) Distance(a, b Point) (distance float64) {
	for i, d := range s {
		switch {
		case a[i] == b[i]:
		case d.Kind == Unordered:
			return 1
		default:
			distance = max(distance, math.Abs(float64(a[i]-b[i]))/float64(d.Len-1))
		}
	}
	return distance
}

// stride returns a share of the range as a number of values, at least one.
func (d Dimension) stride(share float64) float64 {
	return max(math.Round(share*float64(d.Len-1)), 1)
}

// mesh returns the spacing of the values that steps of the given stride should land on.
func (d Dimension) mesh(stride float64) int {
	mesh := 1
	for d.Kind == Continuous && 50*float64(mesh) <= stride {
		mesh *= 10
	}
	return mesh
}

// snap returns the index nearest to x that is a multiple of mesh, or an end of the range.
func (d Dimension) snap(x float64, mesh int) int {
	if x >= float64(d.Len-1) {
		return d.Len - 1
	}
	return d.tidy(int(min(max(math.Round(x/float64(mesh))*float64(mesh), 0), float64(d.Len-1))))
}

// tidy turns an index that is all but 0 into 0. Otherwise the last few pounds of a
// budget would be spent on a battery of 0.2 kWh, where the answer is no battery.
func (d Dimension) tidy(index int) int {
	if d.Kind == Continuous && index < d.Len/2000 {
		return 0
	}
	return index
}

// spread returns up to n indices that cover the range evenly, with both its ends.
func (d Dimension) spread(n int) []int {
	indices := make([]int, min(n, d.Len))
	gap := float64(d.Len-1) / float64(max(len(indices)-1, 1))
	for i := range indices {
		indices[i] = d.snap(float64(i)*gap+1e-6, d.mesh(gap))
	}
	return indices
}
