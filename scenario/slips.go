package scenario

import (
	"slices"

	"gonum.org/v1/gonum/stat"
)

// warnOfUnitSlips points out values that are often typed in another unit.
func (r *resolver) warnOfUnitSlips() {
	const tariffOverPrice = 5 // a usual tariff in pence is over ten times a usual price in pounds
	peak := slices.Max(r.in.price)
	check := func(key string, values []float64) {
		if peak > 0 && len(values) > 0 && stat.Mean(values, nil) > tariffOverPrice*peak {
			r.warnf("%s is over %d times the highest grid price: both are per kWh, so 5.5 pence is 0.055", key, tariffOverPrice)
		}
	}
	if r.tree.Get("grid", "feed_in_tariff") != nil {
		check("grid.feed_in_tariff", []float64{r.spec.Grid.FeedInTariff})
		check("grid.feed_in_tariff", r.in.feedInTariff)
	}
	check("market.network_charge", r.in.networkCharge)
	for j, s := range r.in.sellers {
		p := &r.spec.Providers[j]
		check(p.Key("renewable_price"), s.RenewablePrice)
		check(p.Key("storage_price"), s.StoragePrice)
		check(p.Key("battery.wear_per_kwh"), []float64{s.Battery.WearPerKWh})
	}
	if weights := r.in.weights; len(weights) > 0 {
		if top := slices.Max(weights); top > 0 && top < 1 {
			r.warnf("every EI weight is below 1, which is next to nothing: weights are per tonne of CO2, so the paper's 0.05 per kg is 50")
		}
	}
}
