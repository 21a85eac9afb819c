package auction

import "slices"

// none stands for no bid where a bid's index is expected.
const none = -1

// A bid is a Bid that could be accepted, with its consumer and offer renumbered.
type bid struct {
	kwh, value      float64
	consumer, offer int32
	source          int // index into Round.Bids
}

// A problem is a set of bids laid out for the search.
type problem struct {
	room    []float64 // kWh on sale in each offer
	bids    []bid     // grouped by consumer
	first   []int32   // consumer i's bids are bids[first[i]:first[i+1]]
	byOffer [][]int32 // each offer's bids, as ascending indices
}

func (p *problem) consumers() int { return len(p.first) - 1 }

// span returns the range of consumer i's bids.
func (p *problem) span(i int32) (from, to int32) { return p.first[i], p.first[i+1] }

// load fills p with the bids of r that have a value and fit their offer. Each
// limit is widened by the fraction slop.
func (p *problem) load(r *Round, slop float64) {
	p.room = p.room[:0]
	for _, limit := range r.Limits {
		p.room = append(p.room, limit*(1+slop))
	}
	p.bids = slices.Grow(p.bids[:0], len(r.Bids))
	for j, b := range r.Bids {
		if b.Value > 0 && b.KWh <= r.Limits[b.Offer] {
			p.bids = append(p.bids, bid{b.KWh, b.Value, int32(b.Consumer), int32(b.Offer), j})
		}
	}
	if !slices.IsSortedFunc(p.bids, byConsumer) {
		slices.SortFunc(p.bids, byConsumer)
	}
	p.index()
}

func byConsumer(a, b bid) int {
	switch {
	case a.consumer != b.consumer:
		return int(a.consumer - b.consumer)
	case a.offer != b.offer:
		return int(a.offer - b.offer)
	}
	return a.source - b.source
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
