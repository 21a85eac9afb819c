package auction

import "math"

// An inverter inverts a square matrix by Gauss-Jordan elimination. It skips
// zeros, so a matrix with two entries a column costs about order² steps where
// a dense routine would take order³, and it reuses its memory.
type inverter struct {
	order int
	cells []float64 // the matrix beside the identity, by rows
}

// reset starts a matrix of zeros.
func (v *inverter) reset(order int) {
	v.order = order
	v.cells = resize(v.cells, 2*order*order)
	clear(v.cells)
	for r := range order {
		v.row(r)[order+r] = 1
	}
}

func (v *inverter) row(r int) []float64 { return v.cells[2*v.order*r:][:2*v.order] }

// add adds x to an entry of the matrix.
func (v *inverter) add(r, c int, x float64) { v.row(r)[c] += x }

// inverse returns a row of the inverse, once invert has succeeded.
func (v *inverter) inverse(r int) []float64 { return v.row(r)[v.order:] }

// invert reports whether the matrix has an inverse.
func (v *inverter) invert() bool {
	for c := range v.order {
		best := c
		for r := c + 1; r < v.order; r++ {
			if math.Abs(v.row(r)[c]) > math.Abs(v.row(best)[c]) {
				best = r
			}
		}
		pivot, other := v.row(c)[c:], v.row(best)[c:]
		if math.Abs(other[0]) < 1/huge {
			return false
		}
		scale := 1 / other[0]
		for x := range pivot {
			other[x], pivot[x] = pivot[x], other[x]*scale
		}
		for r := range v.order {
			if row := v.row(r)[c:]; r != c && row[0] != 0 {
				factor := row[0]
				for x := range pivot {
					row[x] -= factor * pivot[x]
				}
			}
		}
	}
	return true
}
