package scenario

import "slices"

// warnOfUnitSlips points out two values that are often typed in another unit.
func (r *resolver) warnOfUnitSlips() {
	const tariffOverPrice = 5 // a usual tariff in pence is over ten times a usual price in pounds
	if peak := slices.Max(r.in.price); peak > 0 && r.spec.Grid.FeedInTariff > tariffOverPrice*peak && r.tree.Get("grid", "feed_in_tariff") != nil {
		r.warnf("grid.feed_in_tariff is over %d times the highest grid price: both are per kWh, so 5.5 pence is 0.055", tariffOverPrice)
	}
	if weights := r.in.weights; len(weights) > 0 {
		if top := slices.Max(weights); top > 0 && top < 1 {
			r.warnf("every EI weight is below 1, which is next to nothing: weights are per tonne of CO2, so the paper's 0.05 per kg is 50")
		}
	}
}
