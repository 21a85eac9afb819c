package randomday

import (
	"math"
	"slices"

	"cdasweep/internal/random"
	"cdasweep/model/provider"
)

// Market gives a provider limits, fixed prices and wear, and returns a market for
// it in which any part of an hour's demand sells at up to the grid's price.
func Market(seed random.Seed, p *provider.Provider, g provider.Grid) provider.Outlook {
	r := dice{seed.Named("market").Rand()}
	hours := len(g.Price)
	p.ExportLimitKW, p.ConnectionKW = r.limit(), r.limit()
	p.Battery.WearPerKWh = r.oneOf(0, 0, 0.02)
	if r.IntN(4) == 0 {
		p.RenewablePrice, p.StoragePrice = slices.Repeat([]float64{0.15}, hours), r.prices(hours)
	}
	o := provider.Outlook{
		ExportPrice:   slices.Repeat([]float64{r.oneOf(0, 0.055, 0.15)}, hours),
		NetworkCharge: slices.Repeat([]float64{r.oneOf(0, 0, 0.05, 0.5)}, hours),
	}
	if r.IntN(3) == 0 {
		o.ExportPrice = r.prices(hours)
	}
	demand := make([]float64, hours)
	for t := range demand {
		demand[t] = r.oneOf(0, 5, r.between(0, 20), r.between(0, 100))
	}
	o.Sales = func(hour int, offer provider.Offer) (wantedKWh, soldKWh float64) {
		if offer.Price > g.Price[hour]+1e-12 {
			return 0, 0
		}
		return demand[hour], math.Min(demand[hour], offer.KWh)
	}
	return o
}

func (r dice) limit() *float64 {
	if kW := r.oneOf(-1, -1, -1, 0, 4, 15, 40); kW >= 0 {
		return &kW
	}
	return nil
}
