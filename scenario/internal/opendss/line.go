package opendss

import "strings"

const maxConductors = 24

var (
	lineCodeProperties = strings.Fields(`nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq
		normamps emergamps faultrate pctperm repair kron rg xg rho neutral b1 b0 seasons ratings linetype like`)
	lineProperties = strings.Fields(`bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix
		switch rg xg rho geometry units spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype
		epsrmedium heightoffset heightunit conductors normamps emergamps faultrate pctperm repair basefreq enabled like`)
)

// lineCode is a conductor's positive-sequence impedance per unit of length.
type lineCode struct {
	phases  int
	r, x    float64
	given   bool    // r is not OpenDSS's default
	metres  float64 // in the unit of length; 0 if none is named
	ratingA float64 // 0 unless given: OpenDSS's default of 400 A says nothing of the conductor
}

func newLineCode() *lineCode { return &lineCode{phases: 3, r: 0.058, x: 0.1206} }

func (l lineCode) clone() device { return &l }

func (l *lineCode) set(_ *circuit, property, value string) (err error) {
	switch property {
	case "nphases", "phases":
		l.phases, err = whole(value, 1, maxConductors)
	case "r1":
		l.r, err = nonNegative(value)
		l.given = true
	case "x1":
		l.x, err = number(value)
	case "rmatrix":
		l.r, err = positiveSequence(value, l.phases)
		l.given = true
	case "xmatrix":
		l.x, err = positiveSequence(value, l.phases)
	case "units":
		l.metres, err = lengthUnit(value)
	case "normamps":
		l.ratingA, err = nonNegative(value)
	}
	return err
}

// line is a length of conductor, or a switch.
type line struct {
	code     lineCode
	length   float64
	metres   float64 // in the unit of length; 0 if none is named
	geometry bool    // the impedance would have to be worked out from the wires' layout
}

func newLine() *line { return &line{code: *newLineCode(), length: 1} }

func (l line) clone() device { return &l }

func (l *line) set(c *circuit, property, value string) (err error) {
	switch property {
	case "linecode":
		e, err := c.find("linecode", value, true)
		if err != nil {
			return err
		}
		l.code, l.geometry = *e.device.(*lineCode), false
	case "length":
		l.length, err = nonNegative(value)
	case "units":
		l.metres, err = lengthUnit(value)
	case "switch":
		var isSwitch bool
		if isSwitch, err = boolean(value); isSwitch {
			*l = line{code: lineCode{phases: l.code.phases, r: 1, x: 1, given: true, ratingA: l.code.ratingA}, length: 0.001}
		}
	case "geometry", "spacing":
		l.geometry = true
	case "r1", "x1", "rmatrix", "xmatrix":
		// An impedance given on the line is per unit of the line's own length.
		l.code.metres, l.geometry = 0, false
		fallthrough
	default:
		return l.code.set(c, property, value)
	}
	return err
}

// ohms returns the line's impedance. Lengths are converted only if both the line and its code name a unit.
func (l *line) ohms() complex128 {
	length := l.length
	if l.metres > 0 && l.code.metres > 0 {
		length *= l.metres / l.code.metres
	}
	return complex(l.code.r*length, l.code.x*length)
}
