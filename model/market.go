package model

import (
	"slices"

	"cdasweep/model/auction"
	"cdasweep/model/provider"
)

const (
	minOfferKWh   = 0.001 // a resource with less is not on offer
	tonnesPerGram = 1e-6
)

// A provider's two resources. Offer 2j+k is resource k of provider j.
const (
	renewable = iota
	storage
	resources
)

// trade is energy sold from one offer to one consumer.
type trade struct {
	consumer, offer int
	kwh, price      float64
	lossKWh         float64
}

// hourMarket is one hour's offers and what became of them.
type hourMarket struct {
	day              *Day
	hour             int
	price, emissions float64 // the grid's
	plans            []*provider.Plan
	loss             [][]float64

	demand  []float64        // by consumer
	offers  []provider.Offer // KWh is 0 where nothing is on offer
	trades  []trade
	slack   float64   // proven bound less the value of the trades
	spurned []float64 // by offer: unserved demand that wanted it but bid for its sibling

	round  auction.Round
	passed []bool // by bid: the provider's other resource also beat the grid
	served []bool // by consumer
}

func (m *hourMarket) open(d *Day, hour int, plans []*provider.Plan, loss [][]float64) {
	m.day, m.hour, m.plans, m.loss = d, hour, plans, loss
	m.price, m.emissions = d.Grid.Price[hour], d.Grid.Emissions[hour]
	m.demand, m.offers, m.trades, m.slack = m.demand[:0], m.offers[:0], m.trades[:0], 0
	for i := range d.Consumers {
		m.demand = append(m.demand, d.Consumers[i].Demand[hour]*d.DemandScale)
	}
	for _, plan := range plans {
		for _, offer := range [resources]provider.Offer{plan.Hours[hour].Renewable, plan.Hours[hour].Storage} {
			if offer.KWh < minOfferKWh || d.Market == FIT {
				offer.KWh = 0
			}
			m.offers = append(m.offers, offer)
		}
	}
	m.spurned = zeroed(m.spurned, len(m.offers))
}

// felt is what a kWh at a price and an emission factor costs consumer i (eq. 5).
func (m *hourMarket) felt(i int, price, emissions float64) float64 {
	return price + m.day.Consumers[i].EIWeight*tonnesPerGram*emissions
}

// lossFactor is a of eq. 7 between consumer i and an offer's provider.
func (m *hourMarket) lossFactor(i, offer int) float64 {
	return m.loss[offer/resources][m.day.Consumers[i].Bus]
}

// physical returns what provider j feeds in and draws this hour. All that a
// provider offers enters the feeder, whether it is sold or not.
func (m *hourMarket) physical(j int) (outKWh, inKWh float64) {
	plan := m.plans[j]
	h := &plan.Hours[m.hour]
	switch {
	case m.day.Market != FIT || m.day.Providers[j].SelfConsume:
		return h.Renewable.KWh + h.Storage.KWh, h.GridKWh
	case plan.Reference != nil:
		return h.DeliverableKWh, plan.Reference[m.hour]
	}
	return h.DeliverableKWh, 0
}

// zeroed returns n zero values, in s where it has room.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
