package label

import "math"

// YearlyBasis says what a year's money rests on, as in "scaled up from 7 days".
func (w Words) YearlyBasis() string {
	p := w.s.Period
	oneYear := p.Days == 365 || p.Days == 366
	switch {
	case p.Sampled() && oneYear:
		return w.Sampling()
	case p.Sampled():
		return w.Sampling() + " of " + Int(p.Days)
	case p.Days < 365:
		return "scaled up from " + Count(p.Days, "day")
	case oneYear:
		return "a whole year"
	default:
		return "the yearly mean of " + Count(p.Days, "day")
	}
}

// PerKWh returns a price of energy, like "£0.187/kWh".
func (w Words) PerKWh(v float64) string {
	decimals := 3
	if size := math.Abs(v); size >= 10 {
		decimals = 1
	} else if size > 0 && size < 0.01 {
		decimals = 4
	}
	return withCurrency(w.s.Currency, Fixed(v, decimals)) + "/kWh"
}

// Cost returns an amount that a user typed, without needless decimals: "£900", but "£4.50".
func (w Words) Cost(v float64) string {
	if v == math.Trunc(v) {
		return withCurrency(w.s.Currency, Fixed(v, 0))
	}
	return w.Money(v)
}
