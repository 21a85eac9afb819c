package model

import (
	"math"
	"slices"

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
	if a > 0 && 4*a*grid*demand > grid-resource { // otherwise the demand is plainly the less, and no division is needed
		kwh = min(demand, (grid-resource)/(2*a*grid))
	}
	return kwh, kwh*(grid-resource) - a*kwh*kwh*grid
}

// collectBids returns the round that the auction sees: bids and limits, but
// neither demands nor weights.
func (m *hourMarket) collectBids() *auction.Round {
	r := &m.round
	r.Consumers, r.Limits, r.Bids, m.passed = len(m.demand), r.Limits[:0], r.Bids[:0], m.passed[:0]
	for _, j := range m.order {
		r.Limits = append(r.Limits, m.offers[j*resources+renewable].KWh, m.offers[j*resources+storage].KWh)
	}
	if !slices.ContainsFunc(r.Limits, func(kwh float64) bool { return kwh > 0 }) {
		return r
	}
	for i, demand := range m.demand {
		grid := m.felt(i, m.price, m.emissions)
		for place, j := range m.order {
			first := j * resources
			k, best, other := renewable, m.feltOffer(i, first+renewable), m.feltOffer(i, first+storage)
			if other < best {
				k, best, other = storage, other, best
			}
			if kwh, utility := bid(demand, grid, best, m.lossFactor(i, first)); kwh > 0 {
				r.Bids = append(r.Bids, auction.Bid{Consumer: i, Offer: place*resources + k, KWh: kwh, Value: utility + kwh*m.offers[first+k].Price})
				m.passed = append(m.passed, other < grid)
			}
		}
	}
	return r
}

// offerOf returns the index in m.offers of the offer that a bid of the round is for.
func (m *hourMarket) offerOf(b auction.Bid) int {
	return m.order[b.Offer/resources]*resources + b.Offer%resources
}

// sibling returns the offer of the same provider's other resource.
func sibling(offer int) int {
	if offer%resources == renewable {
		return offer - renewable + storage
	}
	return offer - storage + renewable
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
	m.accepted = append(m.accepted[:0], a.Accepted...)
	m.dealTies(m.accepted)
	for _, at := range m.accepted {
		b := m.round.Bids[at]
		offer := m.offerOf(b)
		m.served[b.Consumer] = true
		m.record(trade{
			consumer: b.Consumer, offer: offer, kwh: b.KWh, price: m.offers[offer].Price,
			lossKWh: m.lossFactor(b.Consumer, offer) * b.KWh * b.KWh,
		})
	}
	for at, b := range m.round.Bids {
		if m.passed[at] && !m.served[b.Consumer] {
			m.spurned[sibling(m.offerOf(b))] += b.KWh
		}
	}
}
