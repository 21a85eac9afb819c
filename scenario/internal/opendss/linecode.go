package opendss

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"cdasweep/model/feeder/circuit"
)

// lineCode is a conductor's impedance and capacitance per unit of length.
type lineCode struct {
	phases int
	z1, z0 complex128     // ohms
	c1, c0 float64        // nanofarads
	z, c   circuit.Matrix // nil unless a matrix was given since the last sequence value
	given  bool           // the resistance is not OpenDSS's default

	metres      float64 // in the unit of length; 0 if none is named
	hertz       float64 // at which the reactances hold; 0 for the circuit's
	rg, xg, rho float64 // the earth's part in the impedance, and its resistivity
	neutral     int     // the conductor that Kron removes, from 1
	ratingA     float64 // 0 unless given: OpenDSS's default of 400 A says nothing of the conductor
	onLine      bool    // a line of one phase goes by the positive sequence alone
}

func newLineCode() *lineCode {
	return &lineCode{phases: 3, neutral: 3, z1: 0.058 + 0.1206i, z0: 0.1784 + 0.4047i, c1: 3.4, c0: 1.6, rg: 0.01805, xg: 0.155081, rho: 100}
}

func (l lineCode) clone() device { return &l }

func (l *lineCode) set(c *inventory, property, value string) (err error) {
	switch property {
	case "nphases", "phases":
		l.phases, err = whole(value, 1, maxConductors)
		l.z, l.c, l.neutral = nil, nil, l.phases
	case "r1", "r0", "x1", "x0", "c1", "c0", "b1", "b0":
		return l.setSequence(property, value, cmp.Or(l.hertz, c.frequency()))
	case "rmatrix", "xmatrix", "cmatrix":
		return l.setMatrix(property, value)
	case "units":
		l.metres, err = lengthUnit(value)
	case "normamps":
		l.ratingA, err = rating(value)
	case "basefreq":
		l.hertz, err = positive(value)
	case "rg":
		l.rg, err = number(value)
	case "xg":
		l.xg, err = number(value)
	case "rho":
		l.rho, err = positive(value)
	case "neutral":
		l.neutral, err = whole(value, 0, l.phases)
	case "kron":
		var wanted bool
		if wanted, err = boolean(value); wanted && l.z != nil && l.neutral > 0 && l.phases > 1 {
			l.z = l.z.Without(l.neutral - 1)
			l.c = dropConductor(l.c, l.neutral-1) // it is held at 0 V
			l.phases, l.neutral = l.phases-1, 0
		}
	}
	return err
}

func (l *lineCode) setSequence(property, value string, hertz float64) error {
	parse, z, c := number, &l.z1, &l.c1
	if property[0] == 'r' {
		parse, l.given = nonNegative, true
	}
	if property[1] == '0' {
		z, c = &l.z0, &l.c0
	}
	x, err := parse(value)
	switch property[0] {
	case 'r':
		*z = complex(x, imag(*z))
	case 'x':
		*z = complex(real(*z), x)
	case 'c':
		*c = x
	case 'b': // microsiemens
		*c = 1000 * x / (2 * math.Pi * hertz)
	}
	l.z, l.c = nil, nil
	return err
}

func (l *lineCode) setMatrix(property, value string) error {
	given, err := symmetric(value, l.phases)
	if err != nil {
		return err
	}
	z, c := l.matrices()
	l.z, l.c = slices.Clone(z), c
	for i, x := range given {
		switch property {
		case "rmatrix":
			l.z[i], l.given = complex(real(x), imag(z[i])), true
		case "xmatrix":
			l.z[i] = complex(real(z[i]), real(x))
		default:
			l.c = given
		}
	}
	return nil
}

// matrices returns the phase impedances and capacitances.
func (l *lineCode) matrices() (z, c circuit.Matrix) {
	switch {
	case l.z != nil:
		return l.z, l.c
	case l.phases == 1 && l.onLine:
		return circuit.Matrix{l.z1}, circuit.Matrix{complex(l.c1, 0)}
	}
	return fromSequences(l.phases, l.z1, l.z1, l.z0), fromSequences(l.phases, complex(l.c1, 0), complex(l.c1, 0), complex(l.c0, 0))
}

// fromSequences returns the phase matrix that has the given positive-, negative- and zero-sequence values.
func fromSequences(n int, positive, negative, zero complex128) circuit.Matrix {
	return circuit.NewMatrix(n, func(i, j int) complex128 {
		switch {
		case i == j:
			return (zero + positive + negative) / 3
		case positive == negative || n != 3:
			return (zero - positive) / 3
		}
		turn := cmplx.Rect(1, float64(j-i)*120*degree)
		return (zero + positive*turn + negative/turn) / 3
	})
}

func dropConductor(m circuit.Matrix, k int) circuit.Matrix {
	skip := func(i int) int {
		if i >= k {
			return i + 1
		}
		return i
	}
	return circuit.NewMatrix(m.Size()-1, func(i, j int) complex128 { return m.At(skip(i), skip(j)) })
}

// atFrequency converts impedances that were given for another frequency, with Carson's correction for the earth.
func (l *lineCode) atFrequency(z circuit.Matrix, hertz float64) circuit.Matrix {
	if l.hertz == 0 || l.hertz == hertz {
		return z
	}
	ratio := hertz / l.hertz
	earthX := l.xg / math.Log(658.5*math.Sqrt(l.rho/l.hertz)) * math.Log(ratio) / 2
	return circuit.NewMatrix(z.Size(), func(i, j int) complex128 {
		return complex(real(z.At(i, j))+l.rg*(ratio-1), (imag(z.At(i, j))-earthX)*ratio)
	})
}

func times(m circuit.Matrix, factor complex128) circuit.Matrix {
	return circuit.NewMatrix(m.Size(), func(i, j int) complex128 { return m.At(i, j) * factor })
}
