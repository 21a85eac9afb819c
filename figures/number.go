package figures

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// formatNumber writes v to the given decimal place (negative for tens,
// hundreds, ...), with thousands separated and a true minus sign. Very large
// and very small numbers take an exponent.
func formatNumber(v float64, decimals int) string {
	size, sign := math.Abs(v), ""
	if size < 0.5*math.Pow10(-decimals) {
		size = 0
	} else if v < 0 {
		sign = "−"
	}
	if size == 0 && decimals > 6 {
		return "0"
	}
	if size >= 1e10 || size > 0 && size < 1e-3 && decimals > 6 {
		digits := int(math.Floor(math.Log10(size))) + decimals
		return sign + strings.NewReplacer("e+", "e", "e-0", "e−", "e-", "e−").
			Replace(strconv.FormatFloat(size, 'e', max(digits, 0), 64))
	}
	s := strconv.FormatFloat(size, 'f', max(decimals, 0), 64)
	whole, _, _ := strings.Cut(s, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return sign + s
}

// decimalsFor returns the decimal place of the given significant digit of v.
func decimalsFor(v float64, digit int) int {
	if v == 0 {
		return 0
	}
	return digit - 1 - int(math.Floor(math.Log10(math.Abs(v))+1e-9))
}

// decimals returns the decimal place that shows values in the span to three
// digits, or to more where they differ only further down.
func (s span) decimals() int {
	if s.flat() {
		return decimalsFor(s.magnitude(), 3)
	}
	return max(decimalsFor(s.magnitude(), 3), decimalsFor(s.max-s.min, 2))
}

// formatValues writes the values with the fewest decimals, the same for all,
// that keep four digits of each and tell neighbours apart.
func formatValues(values []float64) []string {
	decimals := 0
	for i, v := range values {
		tolerance := 5e-4 * math.Abs(v)
		if step := math.Abs(v - at(values, i-1)); step > 0 {
			tolerance = min(tolerance, step/20)
		}
		for finite(v) && decimals < 15 && math.Abs(math.Remainder(v, math.Pow10(-decimals))) > tolerance {
			decimals++
		}
	}
	labels := make([]string, len(values))
	for i, v := range values {
		labels[i] = formatNumber(v, decimals)
	}
	return labels
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at
// least the given step.
func roundStep(least float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, m := range []float64{1, 2, 5} {
		if m*unit >= least*(1-1e-9) {
			return m * unit
		}
	}
	return 10 * unit
}

// ticksEvery labels the multiples of a round step within the span.
func ticksEvery(step float64, s span) []plot.Tick {
	var ticks []plot.Tick
	first := math.Ceil(s.min/step - 1e-9)
	for i := range int(math.Floor(s.max/step+1e-9)-first) + 1 {
		v := (first + float64(i)) * step
		ticks = append(ticks, plot.Tick{Value: min(max(v, s.min), s.max), Label: formatNumber(v, decimalsFor(step, 1))})
	}
	return ticks
}
