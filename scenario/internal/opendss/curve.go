package opendss

import (
	"errors"
	"math"
	"slices"
	"strconv"
)

// actualPeak returns the kW and kvar at the peak of a load shape that holds
// actual values, which then size whatever follows it. It is 0 for any other shape.
func (c *inventory) actualPeak(name string) (complex128, error) {
	e, _ := c.find("loadshape", name, false)
	if e == nil {
		return 0, nil
	}
	var problems []error
	f := c.form(e, &problems)
	if !f.flag("useactual") {
		return 0, errors.Join(problems...)
	}
	kw, kvar := f.shapeValues()
	var peak complex128
	for i, p := range kw[:min(len(kw), f.whole("npts", len(kw), 0, math.MaxInt32))] {
		if math.Abs(p) > math.Abs(real(peak)) {
			if peak = complex(p, 0); i < len(kvar) {
				peak = complex(p, kvar[i])
			}
		}
	}
	if startsWith(f.text("action"), "n") && peak != 0 { // normalised
		peak /= complex(f.number("pbase", math.Abs(real(peak))), 0)
	}
	return complex(f.number("pmax", real(peak)), f.number("qmax", imag(peak))), errors.Join(problems...)
}

func (f form) shapeValues() (kw, kvar []float64) {
	column := 1
	if f.number("interval", 1) == 0 && !f.has("minterval", "sinterval") {
		column = 2 // the hours come first
	}
	switch source := f.last("mult", "pmult", "csvfile", "pqcsvfile", "sngfile", "dblfile").property; source {
	case "csvfile":
		kw = f.column(source, column)
	case "pqcsvfile":
		return f.column(source, column), f.column(source, column+1)
	case "sngfile", "dblfile":
		kw = read(f, source, nil, func(name string) ([]float64, error) {
			return f.script.readArray(source+`="`+name+`"`, f.last(source).dir)
		})
		kw = everyNth(kw, column-1, column)
	default:
		kw = f.array(source)
	}
	return kw, f.array("qmult")
}

// column reads a column, counting from 1, of the file that a property names.
func (f form) column(property string, column int) []float64 {
	return read(f, property, nil, func(name string) ([]float64, error) {
		return f.script.readArray(`file="`+name+`" column=`+strconv.Itoa(column), f.last(property).dir)
	})
}

func everyNth(all []float64, first, n int) (some []float64) {
	for i := first; i < len(all); i += n {
		some = append(some, all[i])
	}
	return some
}

// growth returns how much a load has grown by the circuit's year.
func (b *builder) growth(load form) float64 {
	if b.year == 0 {
		return 1
	}
	shape, ok := load.named("growth", "growthshape")
	if !ok {
		return math.Pow(1+b.growthPercent/100, float64(b.year-1))
	}
	years, factors := shape.pairs("year", "mult")
	grown, at := 1.0, 0
	for year := 0; year < b.year && years != nil; year++ {
		if at+1 < len(years) && float64(year) >= years[at+1] {
			at++
		}
		if float64(year) >= years[0] {
			grown *= factors[at]
		}
	}
	return grown
}

// pairs returns a curve's points, or nil after a problem.
func (f form) pairs(xProperty, yProperty string) (x, y []float64) {
	switch f.last(xProperty, yProperty, "points", "csvfile").property {
	case "points":
		x, y = everyNth(f.array("points"), 0, 2), everyNth(f.array("points"), 1, 2)
	case "csvfile":
		x, y = f.column("csvfile", 1), f.column("csvfile", 2)
	default:
		x, y = f.array(xProperty), f.array(yProperty)
	}
	n := min(len(x), len(y))
	if n == 0 {
		f.fail("has no points: give %s and %s", xProperty, yProperty)
		return nil, nil
	}
	return x[:n], y[:n]
}

// curveAt reads the XYCurve that a property names, extending its end segments. It is 1 without a curve.
func (f form) curveAt(property string, at float64) float64 {
	curve, ok := f.named(property, "xycurve")
	if !ok {
		return 1
	}
	x, y := curve.pairs("xarray", "yarray")
	if len(x) < 2 {
		return append(y, 1)[0]
	}
	i, _ := slices.BinarySearch(x, at)
	i = min(max(i, 1), len(x)-1)
	return y[i-1] + (y[i]-y[i-1])*(at-x[i-1])/(x[i]-x[i-1])
}
