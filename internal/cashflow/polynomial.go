package cashflow

import "math"

// polynomial holds coefficients, the constant first.
type polynomial []float64

// positiveRoots returns the distinct roots above 0 in ascending order. Between
// two turning points a polynomial has at most one root, and the turning points
// are the derivative's roots, so none is missed however close they lie.
func (p polynomial) positiveRoots() []float64 {
	p = p.trimmed()
	var ends []float64
	switch p.signChanges() { // Descartes' rule of signs bounds the number of roots
	case 0:
		return nil
	case 1:
	default:
		ends = p.derivative().positiveRoots()
	}
	var roots []float64
	lo := 0.0
	for _, hi := range append(ends, p.rootBound()) {
		switch sign := p.sign(hi); {
		case sign == 0: // touches zero at a turning point
			roots = append(roots, hi)
		case sign == -p.sign(lo):
			roots = append(roots, p.bisect(lo, hi))
		}
		lo = hi
	}
	return roots
}

// trimmed drops zeros from both ends, which leaves the positive roots alone.
func (p polynomial) trimmed() polynomial {
	for len(p) > 0 && p[0] == 0 {
		p = p[1:]
	}
	for len(p) > 0 && p[len(p)-1] == 0 {
		p = p[:len(p)-1]
	}
	return p
}

func (p polynomial) signChanges() int {
	changes, last := 0, 0.0
	for _, c := range p {
		if c < 0 && last > 0 || c > 0 && last < 0 {
			changes++
		}
		if c != 0 {
			last = c
		}
	}
	return changes
}

func (p polynomial) derivative() polynomial {
	d := make(polynomial, len(p)-1)
	for k := range d {
		// Dividing by the length keeps high derivatives finite.
		d[k] = p[k+1] * float64(k+1) / float64(len(d))
	}
	return d
}

// rootBound returns twice Cauchy's bound: a number well above every root.
func (p polynomial) rootBound() float64 {
	largest := 0.0
	for _, c := range p {
		largest = max(largest, math.Abs(c))
	}
	return min(2*(1+largest/math.Abs(p[len(p)-1])), math.MaxFloat64)
}

// at returns p(x) and the sum of the sizes of its terms.
func (p polynomial) at(x float64) (value, size float64) {
	for k := len(p) - 1; k >= 0; k-- {
		value = value*x + p[k]
		size = size*x + math.Abs(p[k])
	}
	return value, size
}

// sign returns the sign of p(x), or 0 where rounding could explain it.
func (p polynomial) sign(x float64) float64 {
	value, size := p.at(x)
	if math.Abs(value)/size < 1e-14 {
		return 0
	}
	return math.Copysign(1, value)
}

// bisect returns the root between two points at which p has opposite signs.
func (p polynomial) bisect(lo, hi float64) float64 {
	rising := p.sign(lo) < 0
	for {
		mid := lo + (hi-lo)/2
		if !(lo < mid && mid < hi) {
			return hi
		}
		if value, _ := p.at(mid); (value < 0) == rising {
			lo = mid
		} else {
			hi = mid
		}
	}
}
