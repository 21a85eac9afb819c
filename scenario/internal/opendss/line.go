package opendss

import (
	"cmp"
	"errors"
	"math"

	"cdasweep/model/feeder/circuit"
)

const (
	maxConductors = 24
	// leastOhms stands in for a smaller impedance, beside whose admittance the rest of the network would be lost in rounding.
	leastOhms = 1e-7
)

// line is a length of conductor, or a switch.
type line struct {
	code     lineCode
	coded    bool // the code is a LineCode's, and keeps its unit
	length   float64
	metres   float64   // in the unit of length; 0 if none is named
	geometry *geometry // if set, it gives the impedance in place of the code
	earth    earthModel
}

func newLine() *line {
	l := &line{code: *newLineCode(), length: 1}
	l.code.onLine = true
	return l
}

func (l line) clone() device { return &l }

func (l *line) set(c *inventory, property, value string) (err error) {
	switch property {
	case "linecode":
		e, err := c.find("linecode", value, true)
		if err != nil {
			return err
		}
		l.code, l.coded, l.geometry = *e.device.(*lineCode), true, nil
		l.code.onLine = true
	case "phases":
		if phases, err := whole(value, 1, maxConductors); err != nil || phases == l.phases() {
			return err
		}
		if l.geometry != nil || l.code.z != nil {
			c.warnings.add("as in OpenDSS, phases= is ignored after a matrix or geometry of another size", c.script.active.String())
			return nil
		}
		return l.code.set(c, property, value)
	case "length":
		l.length, err = nonNegative(value)
	case "units":
		// The first unit named is also that of an impedance given on the line. A later one converts.
		if l.metres, err = lengthUnit(value); !l.coded && l.code.metres == 0 {
			l.code.metres = l.metres
		}
	case "switch":
		var isSwitch bool
		if isSwitch, err = boolean(value); isSwitch {
			l.useOwnImpedance()
			l.code.z1, l.code.z0, l.code.c1, l.code.c0, l.code.z, l.code.given, l.length = 1+1i, 1+1i, 1.1, 1, nil, true, 0.001
		}
	case "earthmodel":
		l.earth, err = parseEarthModel(value)
	case "geometry", "spacing", "wires", "cncables", "tscables", "conductors":
		return l.setGeometry(c, property, value)
	case "heightoffset", "epsrmedium":
		c.warnings.add("left out of the line's impedance and capacitance", property)
	case "r1", "x1", "r0", "x0", "c1", "c0", "b1", "b0", "rmatrix", "xmatrix", "cmatrix":
		l.useOwnImpedance()
		fallthrough
	default:
		return l.code.set(c, property, value)
	}
	return err
}

// useOwnImpedance forgets the units: an impedance given on the line is per unit of the line's own length.
func (l *line) useOwnImpedance() {
	l.code.phases = l.phases()
	l.coded, l.code.metres, l.metres, l.geometry = false, 0, 0, nil
}

func (l *line) setGeometry(c *inventory, property, value string) error {
	switch {
	case property == "geometry":
		e, err := c.find("linegeometry", value, true)
		if err == nil {
			l.geometry, l.code.ratingA = e.device.(*geometry), 0
		}
		return err
	case property == "spacing":
		l.geometry, l.code.ratingA = &geometry{reduce: true}, 0
	case l.geometry == nil:
		return errors.New("give the spacing before its wires")
	default:
		l.geometry = l.geometry.clone().(*geometry) // other lines may share it
	}
	return l.geometry.set(c, property, value)
}

func (l *line) phases() int {
	if l.geometry != nil {
		return l.geometry.kept()
	}
	return l.code.phases
}

// totals returns the whole line's impedance in ohms, its capacitance in nanofarads and its rating.
func (b *builder) totals(l *line) (z, c circuit.Matrix, ratingA float64, err error) {
	length, ratingA := l.length, l.code.ratingA
	if l.geometry != nil {
		constants := b.lineConstants(l.geometry, l.earth, l.code.rho)
		z, c, err = constants.z, constants.c, constants.err
		length, ratingA = length*cmp.Or(l.metres, 1), cmp.Or(ratingA, constants.ratingA)
	} else {
		z, c = l.code.matrices()
		z = l.code.atFrequency(z, b.hertz)
		if l.metres > 0 && l.code.metres > 0 { // lengths are converted only if both name a unit
			length *= l.metres / l.code.metres
		}
	}
	return times(z, complex(length, 0)), times(c, complex(length, 0)), ratingA, err
}

func (b *builder) addLine(e *element, l *line) {
	z, c, ratingA, err := b.totals(l)
	if err != nil {
		b.fail(e, "%w", err)
		return
	}
	if l.geometry == nil && !l.code.given {
		b.notes.add("no resistance given, so OpenDSS's default of 0.058 ohm per unit of length is used", e.String())
	}
	if r := real(positiveSequence(z)); r < 0 {
		b.fail(e, "has a resistance of %.4g ohm: check its matrix", r)
	}
	if y, ok := b.admittance(e, z); ok {
		charging := times(c, complex(0, math.Pi*b.hertz*1e-9)) // half of it at either end
		b.addBranch(e, e.ends, y, charging, circuit.Element{RatingA: ratingA}).ohms = positiveSequence(z)
	}
}

// positiveSequence reduces a phase matrix to the mean of its diagonal less the
// mean of the rest. Conductors after the third are neutrals, which carry
// nothing in a balanced flow.
func positiveSequence(m circuit.Matrix) complex128 {
	n := min(m.Size(), 3)
	var self, mutual complex128
	for i := range n {
		self += m.At(i, i)
		for j := range i {
			mutual += m.At(i, j)
		}
	}
	return self/complex(float64(n), 0) - mutual/complex(float64(max(n*(n-1)/2, 1)), 0)
}
