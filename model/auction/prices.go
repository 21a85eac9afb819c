package auction

import (
	"context"
	"math"
	"slices"
)

// A pricer finds the price per kWh on each offer that solves the dual of a
// problem with divisible bids. It is a dual simplex method that keeps each
// consumer's favourite option outside the basis (generalised upper bounding),
// so the basis has one column an offer, and that passes many consumers' changes
// of mind in one step.
//
// Any prices that are not negative give a valid bound, so rounding here can
// cost tightness but never correctness.
type pricer struct {
	price []float64 // by offer
	steps int

	*problem
	sampled   problem
	value     []float64 // the bids' values, perturbed so that no two tie
	favourite []int32   // by consumer: its best bid at these prices, or none
	spare     []float64 // by offer: its room less the favourites' kWh
	unit      float64   // the kWh in which unsold parts are counted, so that shares have no scale
	basis     []column
	share     []float64 // by basis column: its value in the primal solution
	matrix    inverter
	turns     queue // consumers, by the step length at which they change favourite
}

// A column of the basis is an option that ties with a consumer's favourite, or
// the unsold part of an offer.
type column struct {
	consumer int32 // none for an unsold part
	option   int32 // a bid or none; for an unsold part, the offer
}

const (
	perturbation   = 1e-10 // the most by which a value changes to break ties, relatively
	pivotTolerance = 1e-9
)

// solve sets the prices for p. So that few consumers have to change their minds, the
// prices start from a common one, or else ever larger samples bring them close.
func (s *pricer) solve(ctx context.Context, p *problem) {
	const widestStride = 4096
	start := 0.0
	if p.consumers() < widestStride {
		start = s.commonPrice(p)
	}
	s.price = filled(s.price, len(p.room), start)
	for stride := int32(widestStride); stride > 1; stride /= 8 {
		if int(p.consumers()/stride) >= 8*len(p.room) {
			s.sampled.sample(p, stride)
			s.adjust(ctx, &s.sampled)
		}
	}
	s.adjust(ctx, p)
}

// commonPrice returns the price at which all offers together would sell out, if
// each consumer could take its most valuable bid to any of them.
func (s *pricer) commonPrice(p *problem) float64 {
	s.steps += len(p.bids) / 2
	excess := 0.0
	for _, room := range p.room {
		excess -= room
	}
	s.turns = s.turns[:0]
	for i := range p.consumers() {
		best := p.first[i]
		for j, end := p.span(i); j < end; j++ {
			if p.bids[j].value > p.bids[best].value {
				best = j
			}
		}
		excess += p.bids[best].kwh
		s.turns = append(s.turns, entry{p.bids[best].value / max(p.bids[best].kwh, 1/huge), best})
	}
	price := 0.0
	for s.turns.order(); excess > 0 && len(s.turns) > 0; {
		e := s.turns.pop()
		price, excess = e.key, excess-p.bids[e.id].kwh
	}
	return price
}

// adjust moves the prices from where they stand to those for p.
func (s *pricer) adjust(ctx context.Context, p *problem) {
	s.start(p)
	for pivots := 50 * len(p.room); pivots > 0 && ctx.Err() == nil && s.factorise(); pivots-- {
		r := s.leaving()
		if r == none {
			return
		}
		if c := &s.basis[r]; c.consumer != none && s.share[r] > 0 {
			c.option = s.favour(c.consumer, c.option) // the favourite is what must leave
		} else if !s.advance(r) {
			return
		}
	}
}

// start gives each consumer its favourite, with only unsold parts in the basis.
func (s *pricer) start(p *problem) {
	s.problem = p
	s.steps += len(p.bids)
	s.spare = append(s.spare[:0], p.room...)
	s.share = filled(s.share, len(p.room), 0)
	s.basis = s.basis[:0]
	for k := range p.room {
		s.basis = append(s.basis, column{none, int32(k)})
	}
	s.value = resize(s.value, len(p.bids))
	s.unit = 1 / huge
	s.favourite = filled(s.favourite, int(p.consumers()), none)
	for i := range p.consumers() {
		best, most := int32(none), 0.0
		for j, end := p.span(i); j < end; j++ {
			s.value[j] = p.bids[j].value * (1 + perturbation*scatter(j))
			s.unit = max(s.unit, p.bids[j].kwh)
			if surplus := s.surplus(j); surplus > most {
				best, most = j, surplus
			}
		}
		s.favour(i, best)
	}
}

// scatter hashes j to a number from 0 to 1.
func scatter(j int32) float64 {
	h := uint32(j+1) * 0x9e3779b1
	return float64((h^h>>15)*0x85ebca6b) / (1 << 32)
}

func (s *pricer) surplus(j int32) float64 {
	return s.value[j] - s.price[s.bids[j].offer]*s.bids[j].kwh
}

// favour changes consumer i's favourite and returns the old one.
func (s *pricer) favour(i, option int32) (old int32) {
	old, s.favourite[i] = s.favourite[i], option
	if old != none {
		s.spare[s.bids[old].offer] += s.bids[old].kwh
	}
	if option != none {
		s.spare[s.bids[option].offer] -= s.bids[option].kwh
	}
	return old
}

// factorise inverts the basis and solves for the shares, if it is regular.
func (s *pricer) factorise() bool {
	s.steps += len(s.room) * len(s.room)
	s.matrix.reset(len(s.room))
	for r, c := range s.basis {
		if c.consumer == none {
			s.matrix.add(int(c.option), r, s.unit)
			continue
		}
		if c.option != none {
			s.matrix.add(int(s.bids[c.option].offer), r, s.bids[c.option].kwh)
		}
		if f := s.favourite[c.consumer]; f != none {
			s.matrix.add(int(s.bids[f].offer), r, -s.bids[f].kwh)
		}
	}
	if !s.matrix.invert() {
		return false
	}
	for r := range s.share {
		s.share[r] = dot(s.matrix.inverse(r), s.spare)
	}
	return true
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// favouriteShare returns what the basis leaves to consumer i's favourite.
func (s *pricer) favouriteShare(i int32) float64 {
	share := 1.0
	for r, c := range s.basis {
		if c.consumer == i {
			share -= s.share[r]
		}
	}
	return share
}

// leaving returns the basis column whose removal lowers the bound most
// steeply, or none at the optimum.
func (s *pricer) leaving() int {
	worst, steepest := none, 0.0
	for r, c := range s.basis {
		var excess float64
		switch {
		case s.share[r] < 0:
			excess = -s.share[r]
		case c.consumer != none:
			excess = -s.favouriteShare(c.consumer)
		case s.price[c.option] > 0: // an offer with a price must sell out
			excess = s.share[r]
		}
		if excess > pivotTolerance {
			row := s.matrix.inverse(r)
			if steepness := excess * excess / dot(row, row); steepness > steepest {
				worst, steepest = r, steepness
			}
		}
	}
	return worst
}

// advance drops column r and moves the prices, keeping the other columns'
// ties, for as long as the bound falls. The tie at which it stops enters the
// basis; advance reports whether there is one.
func (s *pricer) advance(r int) bool {
	direction := s.matrix.inverse(r)
	if s.share[r] > 0 {
		for k := range direction {
			direction[k] = -direction[k]
		}
	}
	s.basis[r] = column{none, none}
	length, entering := math.Inf(1), column{none, none}
	for k, d := range direction {
		if unsold := (column{none, int32(k)}); d < 0 && s.price[k]/-d < length && !slices.Contains(s.basis, unsold) {
			length, entering = s.price[k]/-d, unsold
		}
	}
	if at, tie, found := s.passTurns(direction, math.Abs(s.share[r]), length); found {
		length, entering = max(at, 0), tie
	}
	if !(length < huge*huge) {
		return false
	}
	for k, d := range direction {
		s.price[k] = max(0, s.price[k]+length*d)
	}
	if entering.consumer == none {
		s.price[entering.option] = 0
	}
	s.basis[r] = entering
	return true
}

// passTurns lets consumers change favourite, in the order in which prices
// moving in the direction make them, until the bound's rate of descent is used
// up. It returns the step length and tie at which that happens, if before limit.
func (s *pricer) passTurns(direction []float64, descent, limit float64) (at float64, tie column, found bool) {
	s.steps += len(s.bids) / 3
	s.turns = s.turns[:0]
	for i := range s.consumers() {
		if at, _, cost := s.nextTurn(i, direction, limit); at < limit {
			s.turns = append(s.turns, entry{at, i})
			if cost >= descent { // the step ends here at the latest
				limit = at
			}
		}
	}
	s.turns.order()
	for len(s.turns) > 0 {
		i := s.turns.pop().id
		at, option, cost := s.nextTurn(i, direction, math.Inf(1))
		descent -= cost
		if descent <= pivotTolerance || slices.ContainsFunc(s.basis, func(c column) bool { return c.consumer == i }) {
			return at, column{i, option}, true
		}
		s.favour(i, option)
		if at, _, _ := s.nextTurn(i, direction, limit); at < limit {
			s.turns.push(entry{at, i})
		}
	}
	return 0, column{}, false
}

// nextTurn returns the step length at which another option overtakes consumer
// i's favourite, that option, and how much of the rate of descent it costs.
// The length is limit if none does so sooner.
func (s *pricer) nextTurn(i int32, direction []float64, limit float64) (at float64, option int32, cost float64) {
	at, option = limit, none
	var surplus, fall float64
	if f := s.favourite[i]; f != none {
		surplus, fall = s.surplus(f), direction[s.bids[f].offer]*s.bids[f].kwh
		if surplus < at*fall && fall > pivotTolerance {
			at, cost = surplus/fall, fall
		}
	}
	least := pivotTolerance * (1 + math.Abs(fall))
	from, to := s.span(i)
	bids, values, price := s.bids[from:to], s.value[from:to], s.price
	for j := range bids {
		b := &bids[j]
		behind, gain := surplus-(values[j]-price[b.offer]*b.kwh), fall-direction[b.offer]*b.kwh
		if behind < at*gain && gain > least {
			at, option, cost = behind/gain, from+int32(j), gain
		}
	}
	return at, option, cost
}

// mostDivided returns the bid whose division matters most to the
// solution just found, or none if that accepts only whole bids. Large bids,
// even splits and small offers matter more.
func (s *pricer) mostDivided() int32 {
	bid, most := int32(none), 0.0
	weigh := func(j int32, share float64) {
		if j == none {
			return
		}
		b := &s.bids[j]
		if weight := b.kwh * b.kwh * share * (1 - share) / math.Sqrt(s.room[b.offer]); weight > most {
			bid, most = j, weight
		}
	}
	for r, c := range s.basis {
		if c.consumer != none {
			weigh(c.option, s.share[r])
			weigh(s.favourite[c.consumer], s.favouriteShare(c.consumer))
		}
	}
	return bid
}
