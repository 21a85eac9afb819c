package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/model/provider"
)

// forecast tells one provider on market dispatch how much it can expect to sell,
// given its rivals' plans. The provider sees totals, never a bid.
type forecast struct {
	provider int
	hours    []forecastHour

	// Scratch space for one offer.
	kwh, value []float64 // by consumer: its bid for the offer
	taken      []bool    // by consumer: a rival serves it
	claims     []claim
	room       []float64
}

// forecastHour is an hour's market without the provider, and the bids for its rivals.
type forecastHour struct {
	hourMarket
	opened bool
}

// claim is a rival's bid that the auction would take before the provider's.
type claim struct {
	bid  int
	gain float64 // in welfare, for each kWh of the rival's offer that it uses
}

// outlook returns what provider j knows of the day, given the others' current plans.
// If settling, it expects no more than its own current plan offers, unless rivals leave more.
func (s *Simulator) outlook(j int, settling bool) provider.Outlook {
	d, f := s.day, &s.forecast
	hours := len(d.Grid.Price)
	o := provider.Outlook{ExportPrice: make([]float64, hours), NetworkCharge: make([]float64, hours)}
	for hour := range hours {
		o.ExportPrice[hour], o.NetworkCharge[hour] = d.exportPrice(hour), d.networkCharge(hour)
	}
	// A very large community has room for fewer hours at once, and opens them again as needed.
	held := s.hoursHeld()
	f.provider, f.hours = j, slices.Grow(f.hours[:0], held)[:held]
	for i := range f.hours {
		f.hours[i].opened = false
	}
	o.Sales = func(hour int, offer provider.Offer) (wantedKWh, soldKWh float64) {
		h := &f.hours[hour%held]
		if !h.opened || h.hour != hour {
			h.open(d, hour, s.plans, s.loss, &s.seating)
			h.cutBack(j, 0)
			h.collectBids()
			h.opened = true
		}
		claimed := math.Inf(1)
		if settling {
			claimed = s.plans[j].Hours[hour].Pooled().KWh
		}
		return f.sales(&h.hourMarket, offer, claimed)
	}
	return o
}

// sales implements [provider.Outlook.Sales]. Beyond claimedKWh it counts only on the demand that rivals cannot meet.
func (f *forecast) sales(m *hourMarket, offer provider.Offer, claimedKWh float64) (wantedKWh, soldKWh float64) {
	if offer.KWh < minOfferKWh {
		return 0, 0
	}
	f.kwh, f.value = zeroed(f.kwh, len(m.demand)), zeroed(f.value, len(m.demand))
	room, consumers, loss := offer.KWh*(1+1e-12), m.day.Consumers, m.loss[f.provider]
	for i, demand := range m.demand {
		grid, own := m.felt(i, m.price, m.emissions), m.felt(i, offer.Price, offer.EmissionsGPerKWh)
		kwh, utility := bid(demand, grid, own, loss[consumers[i].Bus])
		if value := utility + kwh*offer.Price; kwh <= room && value > 0 {
			f.kwh[i], f.value[i] = kwh, value
			wantedKWh += kwh
		}
	}
	mostKWh := wantedKWh
	if len(m.round.Bids) > 0 {
		unmet := wantedKWh - floats.Sum(m.round.Limits)
		f.serveRivals(m, offer.Price)
		wantedKWh = floats.Sum(f.kwh)
		mostKWh = max(claimedKWh, unmet)
	}
	return min(wantedKWh, mostKWh), f.fitting(wantedKWh, room)
}

// fitting returns how much of the bids, which total wantedKWh, can be taken whole within room.
func (f *forecast) fitting(wantedKWh, room float64) (soldKWh float64) {
	if wantedKWh <= room {
		return wantedKWh
	}
	if soldKWh = fill(f.kwh, room); soldKWh < 0.99*room {
		slices.SortFunc(f.kwh, func(a, b float64) int { return cmp.Compare(b, a) })
		soldKWh = max(soldKWh, fill(f.kwh, room))
	}
	return soldKWh
}

// fill takes each bid in turn that still fits, and returns their sum.
func fill(bids []float64, room float64) (sum float64) {
	for _, kwh := range bids {
		if sum+kwh <= room {
			sum += kwh
		}
	}
	return sum
}

// serveRivals removes the bids of the consumers whom rivals would serve. The
// auction spends a rival's energy where it adds most welfare over the provider's.
func (f *forecast) serveRivals(m *hourMarket, price float64) {
	bids := m.round.Bids
	f.claims = f.claims[:0]
	for at, b := range bids {
		own := f.value[b.Consumer]
		if !same(b.Value, own) {
			if b.Value > own {
				f.claims = append(f.claims, claim{at, (b.Value - own) / b.KWh})
			}
		} else if offer := m.offerOf(b); m.prefers(b.Consumer, ask{offer / resources, m.offers[offer].Price}, ask{f.provider, price}) {
			f.claims = append(f.claims, claim{at, 0})
		}
	}
	slices.SortFunc(f.claims, func(a, b claim) int {
		switch {
		case a.gain > b.gain:
			return -1
		case a.gain < b.gain:
			return 1
		}
		return a.bid - b.bid
	})
	f.room, f.taken = append(f.room[:0], m.round.Limits...), zeroed(f.taken, len(m.demand))
	for _, c := range f.claims {
		if b := &bids[c.bid]; !f.taken[b.Consumer] && b.KWh <= f.room[b.Offer]+1e-12*m.round.Limits[b.Offer] {
			f.room[b.Offer] -= b.KWh
			f.taken[b.Consumer], f.kwh[b.Consumer] = true, 0
		}
	}
}
