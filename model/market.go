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
	exportPrice      float64
	plans            []*provider.Plan
	seating          *seating
	loss             [][]float64

	demand  []float64        // by consumer
	offers  []provider.Offer // KWh is 0 where nothing is on offer
	sites   []site           // by provider
	order   []int            // the providers, as the auction lists their offers
	trades  []trade
	sold    []float64 // by provider
	slack   float64   // proven bound less the value of the trades
	spurned []float64 // by offer: unserved demand that wanted it but bid for its sibling

	round    auction.Round
	passed   []bool // by bid: the provider's other resource also beat the grid
	accepted []int  // the winning bids
	served   []bool // by consumer
}

func (m *hourMarket) open(d *Day, hour int, plans []*provider.Plan, loss [][]float64, seats *seating) {
	m.day, m.hour, m.plans, m.loss, m.seating = d, hour, plans, loss, seats
	if m.exportPrice = d.exportPrice(hour); d.Market == FIT || d.Market == KDA {
		m.exportPrice = d.feedInTariff(hour)
	}
	m.price, m.emissions = d.Grid.Price[hour], d.Grid.Emissions[hour]
	m.demand, m.offers, m.trades, m.slack = m.demand[:0], m.offers[:0], m.trades[:0], 0
	for i := range d.Consumers {
		m.demand = append(m.demand, d.Consumers[i].Demand[hour]*d.DemandScale)
	}
	m.sites, m.sold, m.order = m.sites[:0], zeroed(m.sold, len(plans)), seats.inTurn(m.order, hour)
	for j := range plans {
		m.openSite(j)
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

// record enters a trade.
func (m *hourMarket) record(t trade) {
	m.trades = append(m.trades, t)
	m.sold[t.offer/resources] += t.kwh
}

// zeroed returns n zero values, in s where it has room.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
