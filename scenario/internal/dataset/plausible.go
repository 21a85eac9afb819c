package dataset

import (
	"fmt"
	"math"
	"slices"
)

// Implausible returns warnings about hourly values, in the model's unit, whose
// size suggests a wrong unit. key is the series' TOML key.
func Implausible(key string, q Quantity, values []float64) []string {
	if len(values) == 0 {
		return nil
	}
	mean, peak := total(values)/float64(len(values)), slices.Max(values)
	var found, mend string
	switch {
	case q == Price && math.Abs(mean) > 3:
		found, mend = fmt.Sprintf("a mean price of %.4g per kWh", mean), `if the prices are per MWh or in pence, set unit = "per MWh" or "p/kWh"`
	case q == Price && mean > 0 && peak < 0.002:
		found, mend = fmt.Sprintf("a highest price of %.4g per kWh", peak), "check unit and scale"
	case q == Emissions && mean > 0 && peak < 2:
		found, mend = fmt.Sprintf("a mean of %.4g g/kWh", mean), `if the values are in kg, set unit = "kg/kWh"`
	case q == Emissions && mean > 1500:
		found, mend = fmt.Sprintf("a mean of %.4g g/kWh", mean), `if the values are per MWh, set unit = "kg/MWh" or "g/MWh"`
	case q == Profile && peak > 1.5:
		found, mend = fmt.Sprintf("an output of %.4g kWh an hour per kW installed", peak), "if it is a whole generator's, set capacity_kw to its size; otherwise check unit"
	case q == Profile && mean > 0 && peak <= 0.01:
		found, mend = fmt.Sprintf("a peak of %.4g kWh an hour per kW installed", peak), "check unit, capacity_kw and scale, which applies after the unit is converted"
	case q == Energy && mean > 50:
		found, mend = fmt.Sprintf("a mean of %.4g kWh an hour for a home", mean), `if the values are in Wh or W, set unit = "Wh" or "W"`
	case q == Energy && mean > 0 && peak < 0.005:
		found, mend = fmt.Sprintf("a peak of %.4g kWh an hour for a home", peak), `if the values are in MWh or MW, set unit = "MWh" or "MW"`
	default:
		return nil
	}
	return []string{fmt.Sprintf("%s: %s is implausible; %s", key, found, mend)}
}

func total(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum
}
