package label

import (
	"math"
	"strconv"
	"strings"

	"cdasweep/internal/config"
)

// Amount words the value of a key with the quantity's unit, as "316.5 kW" or
// "7%". It keeps up to six digits, so that a reader can type the value back in.
func (q Quantity) Amount(value *config.Node) string {
	if value.Kind != config.Number {
		return value.Plain()
	}
	v, unit := value.Number, " "+q.Unit
	switch {
	case q.IsShare():
		v, unit = 100*v, "%"
	case q.Unit == "" || q.Unit == "count":
		unit = ""
	case q.Unit == "×":
		unit = q.Unit
	}
	decimals := 0
	for ; decimals < 12; decimals++ {
		if shown, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'f', decimals, 64), 64); math.Abs(shown-v) <= 1e-6*math.Abs(v) {
			break
		}
	}
	return Fixed(v, decimals) + unit
}

// Span words a range of a key's values, as "from 750 to 1,050 £/kW".
func (q Quantity) Span(from, to *config.Node) string {
	return "from " + strings.TrimSuffix(q.Amount(from), " "+q.Unit) + " to " + q.Amount(to)
}
