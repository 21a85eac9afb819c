package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// highestMeanPrice returns more than a kWh costs on average in a currency. In yen or forint it may cost far more.
func highestMeanPrice(currency string) float64 {
	switch strings.ToLower(strings.TrimSpace(currency)) {
	case "£", "$", "€", "gbp", "usd", "eur", "chf", "aud", "cad", "nzd":
		return 3
	case "kr", "zł", "dkk", "nok", "sek", "pln":
		return 10
	}
	return math.Inf(1)
}

// CheckSize refuses a series that states no unit and cannot be in the model's: prices
// that are too high for a kWh, or weather in place of output. It is for series that are not scaled.
func CheckSize(f File, q Quantity, s *Series, currency string) error {
	switch mean := total(s.Values) / float64(len(s.Values)); {
	case !s.UnitAssumed:
	case q == Price && math.Abs(mean) > highestMeanPrice(currency):
		return fmt.Errorf(`%s: the prices state no unit and average %.4g, too much for a kWh in %s; set %s to "per MWh" or "p/kWh", or to "per kWh" if they are`,
			f.File, mean, currency, f.KeyOf("unit"))
	case q == Profile && s.OtherMeasure && slices.Max(s.Values) > 1.5:
		return fmt.Errorf("%s: the values look like weather, not a generator's output; get hourly output for the site from PVGIS, PVWatts or Renewables.ninja, or if they are output, name their column in %s",
			f.File, f.KeyOf("column"))
	}
	return nil
}

// Implausible returns warnings about hourly values, in the model's unit, whose
// size suggests a wrong unit. key is the series' TOML key.
func Implausible(key string, q Quantity, values []float64) []string {
	if len(values) == 0 {
		return nil
	}
	mean, peak := total(values)/float64(len(values)), slices.Max(values)
	keyOf := File{Key: key}.KeyOf
	var found, mend string
	switch {
	case q == Price && math.Abs(mean) > 3:
		found, mend = fmt.Sprintf("a mean price of %.4g per kWh", mean), fmt.Sprintf(`if the prices are per MWh or in pence, set %s = "per MWh" or "p/kWh"`, keyOf("unit"))
	case q == Price && mean > 0 && peak < 0.002:
		found, mend = fmt.Sprintf("a highest price of %.4g per kWh", peak), fmt.Sprintf("check %s and %s", keyOf("unit"), keyOf("scale"))
	case q == Emissions && mean > 0 && peak < 2:
		found, mend = fmt.Sprintf("a mean of %.4g g/kWh", mean), fmt.Sprintf(`if the values are in kg, set %s = "kg/kWh"`, keyOf("unit"))
	case q == Emissions && mean > 1500:
		found, mend = fmt.Sprintf("a mean of %.4g g/kWh", mean), fmt.Sprintf(`if the values are per MWh, set %s = "kg/MWh" or "g/MWh"`, keyOf("unit"))
	case q == Profile && peak > 1.5:
		found, mend = fmt.Sprintf("an output of %.4g kWh an hour per kW installed", peak), fmt.Sprintf("if it is a whole generator's, set %s to its size; otherwise check %s", keyOf("capacity_kw"), keyOf("unit"))
	case q == Profile && mean > 0 && peak <= 0.01:
		found, mend = fmt.Sprintf("a peak of %.4g kWh an hour per kW installed", peak), fmt.Sprintf("check %s, %s and %s, which applies after the unit is converted", keyOf("unit"), keyOf("capacity_kw"), keyOf("scale"))
	case q == Energy && mean > 50:
		found, mend = fmt.Sprintf("a mean of %.4g kWh an hour for a home", mean), fmt.Sprintf(`if the values are in Wh or W, set %s = "Wh" or "W"`, keyOf("unit"))
	case q == Energy && mean > 0 && peak < 0.005:
		found, mend = fmt.Sprintf("a peak of %.4g kWh an hour for a home", peak), fmt.Sprintf(`if the values are in MWh or MW, set %s = "MWh" or "MW"`, keyOf("unit"))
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
