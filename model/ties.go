package model

import (
	"cmp"
	"math"

	"cdasweep/model/auction"
)

// Many allocations can have the same welfare, because a price moves money between
// buyer and seller and leaves their sum alone. A solver returns any of them. This
// file deals the winning consumers again among the bids that are worth the same, so
// that the cheaper seller sells first and equal sellers share by a seeded draw.
// The allocation's value does not change, so its proven bound still holds.

// same tells whether two numbers differ by no more than rounding.
func same(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(math.Abs(a), math.Abs(b)) }

// ask is a provider's price for one of its offers.
type ask struct {
	provider int
	price    float64
}

// prefers tells whether a consumer to whom two offers are worth the same is served by a before b.
func (m *hourMarket) prefers(consumer int, a, b ask) bool {
	if !same(a.price, b.price) {
		return a.price < b.price
	}
	return m.seating.lot(m.hour, consumer, a.provider) < m.seating.lot(m.hour, consumer, b.provider)
}

// tie is a winning bid that its consumer could exchange for another of the same value.
type tie struct {
	won      *int // an element of the accepted bids
	from, to int  // the consumer's bids in the round
}

// dealer settles the ties of one round.
type dealer struct {
	*hourMarket
	bids []auction.Bid
	room []float64 // left in each offer
	ties []tie
}

// dealTies changes the accepted bids of a round in which each consumer's bids are consecutive.
func (m *hourMarket) dealTies(accepted []int) {
	d := dealer{hourMarket: m, bids: m.round.Bids}
	for k, at := range accepted {
		t := tie{won: &accepted[k], from: at, to: at + 1}
		tied := false
		for ; t.from > 0 && d.bids[t.from-1].Consumer == d.bids[at].Consumer; t.from-- {
			tied = tied || same(d.bids[t.from-1].Value, d.bids[at].Value)
		}
		for ; t.to < len(d.bids) && d.bids[t.to].Consumer == d.bids[at].Consumer; t.to++ {
			tied = tied || same(d.bids[t.to].Value, d.bids[at].Value)
		}
		if tied {
			d.ties = append(d.ties, t)
		}
	}
	if d.ties == nil {
		return
	}
	for _, limit := range m.round.Limits {
		d.room = append(d.room, limit*(1+auction.Overfill/2))
	}
	for _, at := range accepted {
		d.room[d.bids[at].Offer] -= d.bids[at].KWh
	}
	// Each pass gives cheaper sellers more or meets more draws. A few passes do nearly all that can be done.
	const passes = 20
	for range passes {
		if !d.move() && !d.exchange() {
			return
		}
	}
}

func (d *dealer) askOf(at int) ask {
	offer := d.offerOf(d.bids[at])
	return ask{offer / resources, d.offers[offer].Price}
}

func (d *dealer) take(t tie, at int) {
	d.room[d.bids[*t.won].Offer] += d.bids[*t.won].KWh
	d.room[d.bids[at].Offer] -= d.bids[at].KWh
	*t.won = at
}

// move gives each consumer the seller that it prefers among those with room, and reports whether any moved.
func (d *dealer) move() (moved bool) {
	for _, t := range d.ties {
		for at := t.from; at < t.to; at++ {
			b := &d.bids[at]
			if at != *t.won && b.KWh <= d.room[b.Offer] && same(b.Value, d.bids[*t.won].Value) && d.prefers(b.Consumer, d.askOf(at), d.askOf(*t.won)) {
				d.take(t, at)
				moved = true
			}
		}
	}
	return moved
}

// exchange swaps the sellers of two consumers where the cheaper one then sells
// more, and reports whether any swapped. In a large community one bid is too
// small to matter, so each consumer is tried against a limited number of others.
func (d *dealer) exchange() (swapped bool) {
	const partners = 100
	for i, t := range d.ties {
		for _, u := range d.ties[i+1 : min(i+1+partners, len(d.ties))] {
			a, b := d.bids[*t.won], d.bids[*u.won]
			cheaper := cmp.Compare(d.askOf(*t.won).price, d.askOf(*u.won).price)
			if cheaper == 0 || cheaper != cmp.Compare(a.KWh, b.KWh) {
				continue
			}
			toB, toA := d.equalBid(t, b.Offer), d.equalBid(u, a.Offer)
			if toB >= 0 && toA >= 0 && d.bids[toB].KWh <= d.room[b.Offer]+b.KWh && d.bids[toA].KWh <= d.room[a.Offer]+a.KWh {
				d.take(t, toB)
				d.take(u, toA)
				swapped = true
			}
		}
	}
	return swapped
}

// equalBid returns the consumer's bid for an offer if it is worth as much as the one that won, or else -1.
func (d *dealer) equalBid(t tie, offer int) int {
	for at := t.from; at < t.to; at++ {
		if d.bids[at].Offer == offer && same(d.bids[at].Value, d.bids[*t.won].Value) {
			return at
		}
	}
	return -1
}
