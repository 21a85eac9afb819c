package model

import (
	"math"

	"cdasweep/model/auction"
)

// bid is the optimum of eq. 8 and its utility (eq. 9) for a consumer with the
// given demand, who feels the grid at grid and a resource at resource, and
// loses a·q² of q kWh on the way.
func bid(demand, grid, resource, a float64) (kwh, utility float64) {
	if !(resource < grid && grid > 0) {
		return 0, 0
	}
	kwh = demand
	if a > 0 {
		kwh = min(demand, (grid-resource)/(2*a*grid))
	}
	return kwh, kwh*(grid-resource) - a*kwh*kwh*grid
}

// collectBids returns the round that the auction sees: bids and limits, but
// neither demands nor weights.
func (m *hourMarket) collectBids() *auction.Round {
	r := &m.round
	r.Consumers, r.Limits, r.Bids, m.passed = len(m.demand), r.Limits[:0], r.Bids[:0], m.passed[:0]
	for _, offer := range m.offers {
		r.Limits = append(r.Limits, offer.KWh)
	}
	for i, demand := range m.demand {
		grid := m.felt(i, m.price, m.emissions)
		for first := 0; first < len(m.offers); first += resources {
			offer, best, other := first+renewable, m.feltOffer(i, first+renewable), m.feltOffer(i, first+storage)
			if other < best {
				offer, best, other = first+storage, other, best
			}
			if kwh, utility := bid(demand, grid, best, m.lossFactor(i, offer)); kwh > 0 {
				r.Bids = append(r.Bids, auction.Bid{Consumer: i, Offer: offer, KWh: kwh, Value: utility + kwh*m.offers[offer].Price})
				m.passed = append(m.passed, other < grid)
			}
		}
	}
	return r
}

func (m *hourMarket) feltOffer(i, offer int) float64 {
	o := &m.offers[offer]
	if o.KWh == 0 {
		return math.Inf(1)
	}
	return m.felt(i, o.Price, o.EmissionsGPerKWh)
}

// accept turns the winning bids into trades at the posted prices.
func (m *hourMarket) accept(a auction.Allocation) {
	m.slack = max(a.Bound-a.Value, 0)
	m.served = zeroed(m.served, len(m.demand))
	for _, at := range a.Accepted {
		b := m.round.Bids[at]
		m.served[b.Consumer] = true
		m.trades = append(m.trades, trade{
			consumer: b.Consumer, offer: b.Offer, kwh: b.KWh, price: m.offers[b.Offer].Price,
			lossKWh: m.lossFactor(b.Consumer, b.Offer) * b.KWh * b.KWh,
		})
	}
	for at, b := range m.round.Bids {
		if m.passed[at] && !m.served[b.Consumer] {
			m.spurned[b.Offer^1] += b.KWh
		}
	}
}
