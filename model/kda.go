package model

import (
	"cmp"
	"slices"

	"cdasweep/internal/random"
)

// kdaK weighs the last matched demand price against the last supply price.
const kdaK = 0.5

// step is one step of a demand or supply curve.
type step struct {
	who        int
	price, kwh float64
}

// matchCurves clears the k-double auction: every consumer bids its whole
// demand at a seeded price, and all trades settle at one price.
func (m *hourMarket) matchCurves() {
	demand, supply := m.curves()
	var settle float64
	for len(demand) > 0 && len(supply) > 0 && demand[0].price >= supply[0].price {
		m.drawSeller(demand[0].who, supply)
		buy, sell := &demand[0], &supply[0]
		kwh := min(buy.kwh, sell.kwh)
		m.record(trade{consumer: buy.who, offer: sell.who, kwh: kwh, lossKWh: m.addedLoss(buy.who, sell.who, kwh)})
		settle = kdaK*buy.price + (1-kdaK)*sell.price
		if buy.kwh -= kwh; buy.kwh == 0 {
			demand = demand[1:]
		}
		if sell.kwh -= kwh; sell.kwh == 0 {
			supply = supply[1:]
		}
	}
	for i := range m.trades {
		m.trades[i].price = settle
	}
}

// drawSeller brings to the front the offer that a consumer draws, among those
// with the price and the emission factor of the first.
func (m *hourMarket) drawSeller(consumer int, supply []step) {
	first := &supply[0]
	for k := 1; k < len(supply) && supply[k].price == first.price; k++ {
		other := &supply[k]
		if m.offers[other.who].EmissionsGPerKWh == m.offers[first.who].EmissionsGPerKWh &&
			m.prefers(consumer, ask{other.who / resources, other.price}, ask{first.who / resources, first.price}) {
			*first, *other = *other, *first
		}
	}
}

func (m *hourMarket) curves() (demand, supply []step) {
	seed, floor := random.Seed(m.day.BidSeed).At(m.hour), m.exportPrice
	for i, kwh := range m.demand {
		if kwh > 0 {
			demand = append(demand, step{i, floor + seed.At(i).Uniform()*(m.price-floor), kwh})
		}
	}
	for _, j := range m.order {
		for k := j * resources; k < (j+1)*resources; k++ {
			if offer := m.offers[k]; offer.KWh > 0 {
				supply = append(supply, step{k, offer.Price, offer.KWh})
			}
		}
	}
	slices.SortStableFunc(demand, func(a, b step) int { return cmp.Compare(b.price, a.price) })
	slices.SortStableFunc(supply, func(a, b step) int { return cmp.Compare(a.price, b.price) })
	return demand, supply
}

// addedLoss is the loss that a further trade causes. Eq. 7 squares all that a
// consumer takes from one provider, and a consumer's trades are consecutive.
func (m *hourMarket) addedLoss(consumer, offer int, kwh float64) float64 {
	var before float64
	for _, t := range slices.Backward(m.trades) {
		if t.consumer != consumer {
			break
		}
		if t.offer/resources == offer/resources {
			before += t.kwh
		}
	}
	return m.lossFactor(consumer, offer) * kwh * (kwh + 2*before)
}
