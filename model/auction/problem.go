package auction

import (
	"math"
	"slices"
)

// none stands for no bid, or no other thing, where an index is expected.
const none = -1

// A bid is a Bid that could be accepted, with its consumer and offer renumbered.
type bid struct {
	kwh, value      float64
	consumer, offer int32
	id              int32 // its index in the round's whole problem
}

// surplus returns the bid's value less the cost of its kWh at the given prices.
func (b *bid) surplus(price []float64) float64 { return b.value - price[b.offer]*b.kwh }

// A problem is a round, or what is left of one once some bids are decided.
type problem struct {
	room    []float64 // kWh still on sale in each offer
	bids    []bid     // the undecided bids, grouped by consumer
	first   []int32   // consumer i's bids are bids[first[i]:first[i+1]]
	byOffer [][]int32 // each offer's bids, as ascending indices
	numbers []int32   // by offer of the round: its number here, or none; set by load

	settled      []int32 // the ids of the bids already accepted
	settledValue float64
}

func (p *problem) consumers() int32 { return int32(len(p.first) - 1) }

// crowded reports whether consumers have so many offers to choose from that
// prices alone seldom settle the round.
func (p *problem) crowded() bool {
	return len(p.bids) > 3*int(p.consumers()) && p.consumers() > smallRound
}

// listOffers returns, in the storage of offers, those that have bids.
func (p *problem) listOffers(offers []int) []int {
	offers = offers[:0]
	for k, bids := range p.byOffer {
		if len(bids) > 0 {
			offers = append(offers, k)
		}
	}
	return offers
}

// span returns the range of consumer i's bids.
func (p *problem) span(i int32) (from, to int32) { return p.first[i], p.first[i+1] }

// load makes p the bids of r that have a value and fit their offer, with each
// limit widened by the fraction slop. It appends to sources each bid's index
// in r.
func (p *problem) load(r *Round, slop float64, sources []int) []int {
	p.bids = slices.Grow(p.bids[:0], len(r.Bids))
	for j, b := range r.Bids {
		if b.Value > 0 && b.KWh <= r.Limits[b.Offer]*(1+slop) {
			p.bids = append(p.bids, bid{b.KWh, b.Value, int32(b.Consumer), int32(b.Offer), int32(j)})
		}
	}
	slices.SortFunc(p.bids, func(a, b bid) int {
		switch {
		case a.consumer != b.consumer:
			return int(a.consumer - b.consumer)
		case a.offer != b.offer:
			return int(a.offer - b.offer)
		}
		return int(a.id - b.id)
	})
	sources = slices.Grow(sources, len(p.bids))
	for j := range p.bids {
		sources = append(sources, int(p.bids[j].id))
		p.bids[j].id = int32(j)
	}
	p.settled, p.settledValue = p.settled[:0], 0
	p.numberOffers(r.Limits)
	p.index()
	for k, limit := range p.room {
		p.room[k] = min(limit, p.mostSold(k, limit*(1+slop))) * (1 + slop)
	}
	return sources
}

// numberOffers numbers the offers that have bids from 0, and gives them their limits as room.
func (p *problem) numberOffers(limits []float64) {
	p.numbers, p.room = filled(p.numbers, len(limits), none), p.room[:0]
	for j := range p.bids {
		p.numbers[p.bids[j].offer] = 0
	}
	for k, limit := range limits {
		if p.numbers[k] != none {
			p.numbers[k] = int32(len(p.room))
			p.room = append(p.room, limit)
		}
	}
	for j := range p.bids {
		p.bids[j].offer = p.numbers[p.bids[j].offer]
	}
}

// mostSold bounds the kWh that offer k can sell by how many bids can fit it.
// Where bids are equal, that removes the part of a bid that prices would count.
func (p *problem) mostSold(k int, room float64) float64 {
	smallest, largest := room, 0.0
	for _, j := range p.byOffer[k] {
		smallest, largest = min(smallest, p.bids[j].kwh), max(largest, p.bids[j].kwh)
	}
	if smallest == 0 {
		return room
	}
	return math.Floor(room/smallest) * largest
}

// index numbers the consumers that have bids from 0 and lists the bids of
// each consumer and offer.
func (p *problem) index() {
	p.byOffer = resize(p.byOffer, len(p.room))
	for k := range p.byOffer {
		p.byOffer[k] = p.byOffer[k][:0]
	}
	p.first = p.first[:0]
	last := int32(none)
	for j := range p.bids {
		b := &p.bids[j]
		if b.consumer != last {
			last = b.consumer
			p.first = append(p.first, int32(j))
		}
		b.consumer = int32(len(p.first) - 1)
		p.byOffer[b.offer] = append(p.byOffer[b.offer], int32(j))
	}
	p.first = append(p.first, int32(len(p.bids)))
}

// sample makes p every stride-th consumer of from, with supply scaled alike.
func (p *problem) sample(from *problem, stride int32) {
	p.bids = p.bids[:0]
	for i := int32(0); i < from.consumers(); i += stride {
		j, end := from.span(i)
		p.bids = append(p.bids, from.bids[j:end]...)
	}
	p.room = p.room[:0]
	for _, room := range from.room {
		p.room = append(p.room, room/float64(stride))
	}
	p.index()
}

// A verdict is what has been decided about a bid.
type verdict uint8

const (
	undecided verdict = iota
	accepted
	rejected
)

// rejectAll rejects every bid of consumer i.
func (p *problem) rejectAll(verdicts []verdict, i int32) {
	for j, end := p.span(i); j < end; j++ {
		verdicts[j] = rejected
	}
}

// narrow makes p what is left of from after the verdicts on its bids, which it
// uses up, and reports whether the accepted ones fit. p may be from itself.
func (p *problem) narrow(from *problem, verdicts []verdict) bool {
	p.room = append(p.room[:0], from.room...)
	p.settled, p.settledValue = append(p.settled[:0], from.settled...), from.settledValue
	for j, v := range verdicts {
		if v != accepted {
			continue
		}
		b := &from.bids[j]
		p.settled = append(p.settled, b.id)
		p.settledValue += b.value
		if p.room[b.offer] -= b.kwh; p.room[b.offer] < 0 {
			return false
		}
		from.rejectAll(verdicts, b.consumer)
	}
	kept := p.bids[:0]
	for j, b := range from.bids {
		if verdicts[j] == undecided && b.kwh <= p.room[b.offer] {
			kept = append(kept, b)
		}
	}
	p.bids = kept
	p.index()
	return true
}

// topTwo keeps the two highest of some numbers.
type topTwo struct{ best, second float64 }

func noNumbers() topTwo { return topTwo{math.Inf(-1), math.Inf(-1)} }

func (t topTwo) with(x float64) topTwo {
	return topTwo{max(t.best, x), max(t.second, min(t.best, x))}
}

// surpluses returns the two highest surpluses of consumer i's bids.
func (p *problem) surpluses(i int32, price []float64) topTwo {
	top := noNumbers()
	for j, end := p.span(i); j < end; j++ {
		top = top.with(p.bids[j].surplus(price))
	}
	return top
}

// priceBound returns the bound that prices on the offers prove: the worth of
// the offers plus what each consumer could gain at those prices.
func (p *problem) priceBound(price []float64) float64 {
	bound := p.settledValue
	for k, room := range p.room {
		bound += price[k] * room
	}
	for i := range p.consumers() {
		gain := 0.0
		for j, end := p.span(i); j < end; j++ {
			gain = max(gain, p.bids[j].surplus(price))
		}
		bound += gain
	}
	return bound
}

// judge returns, in the storage of verdicts, those on which all allocations
// agree that come within margin of the prices' bound (reduced-cost fixing).
func (p *problem) judge(verdicts []verdict, price []float64, margin float64) []verdict {
	verdicts = resize(verdicts, len(p.bids))
	for i := range p.consumers() {
		top := p.surpluses(i, price)
		least := max(top.best, 0) - margin
		for j, end := p.span(i); j < end; j++ {
			switch {
			case p.bids[j].surplus(price) < least:
				verdicts[j] = rejected
			case least > 0 && top.second < least:
				verdicts[j] = accepted
			default:
				verdicts[j] = undecided
			}
		}
	}
	return verdicts
}

// resize returns s with length n, keeping its storage and whatever that holds.
func resize[T any](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}

// filled returns n copies of v in the storage of s.
func filled[T any](s []T, n int, v T) []T {
	s = resize(s, n)
	for i := range s {
		s[i] = v
	}
	return s
}
