package auction

import (
	"math"
	"slices"
)

// A pricer finds the price per kWh on each offer that solves the dual of the
// round with divisible bids. It is a dual simplex method that keeps one
// favourite option for each consumer outside the basis (Dantzig and Van Slyke's
// generalised upper bounds), so the basis has one column an offer, and that
// passes many consumers' changes of mind in one step.
//
// Any prices that are not negative give a valid bound, so rounding here can
// cost tightness but never correctness.
type pricer struct {
	*problem
	price []float64 // by offer
	steps int

	value     []float64 // the bids' values, perturbed so that no two tie
	favourite []int32   // by consumer: its best bid at these prices, or none
	spare     []float64 // by offer: room less the favourites' kWh
	basis     []column
	matrix    []float64 // the basis beside its inverse, by rows
	share     []float64 // by basis column: its primal value
	turns     queue     // consumers, by the step length at which they change favourite
}

// A column of the basis is an option that ties with a consumer's favourite,
// or the unsold part of an offer whose price is 0.
type column struct {
	consumer int32 // none for an unsold part
	option   int32 // a bid or none; for an unsold part, the offer
}

const (
	perturbation   = 1e-10 // relative change of values that breaks ties
	pivotTolerance = 1e-9
)

// solve sets the prices for p.
func (s *pricer) solve(p *problem) {
	s.start(p)
	for range 50 + 50*len(p.room) {
		if !s.invert() {
			return
		}
		r, ok := s.leaving()
		if !ok {
			return
		}
		if s.share[r] > 0 {
			s.swapFavourite(r)
		} else if !s.advance(r) {
			return
		}
	}
}

// start sets every price to 0.
func (s *pricer) start(p *problem) {
	s.problem = p
	s.price = filled(s.price, len(p.room), 0)
	s.spare = append(s.spare[:0], p.room...)
	s.basis = s.basis[:0]
	for k := range p.room {
		s.basis = append(s.basis, column{none, int32(k)})
	}
	s.value = resize(s.value, len(p.bids))
	s.favourite = filled(s.favourite, p.consumers(), none)
	for j, b := range p.bids {
		noise := uint32(j+1) * 0x9e3779b1
		noise = (noise ^ noise>>15) * 0x85ebca6b
		s.value[j] = b.value * (1 + perturbation/(1<<32)*float64(noise))
		if f := s.favourite[b.consumer]; f == none || s.value[j] > s.value[f] {
			s.favour(b.consumer, int32(j))
		}
	}
}

func (s *pricer) favour(i, option int32) {
	if f := s.favourite[i]; f != none {
		s.spare[s.bids[f].offer] += s.bids[f].kwh
	}
	if option != none {
		s.spare[s.bids[option].offer] -= s.bids[option].kwh
	}
	s.favourite[i] = option
}

func (s *pricer) swapFavourite(r int) {
	c := &s.basis[r]
	old := s.favourite[c.consumer]
	s.favour(c.consumer, c.option)
	c.option = old
}

func (s *pricer) row(r int) []float64 {
	width := 2 * len(s.room)
	return s.matrix[r*width:][:width]
}

// invert inverts the basis by Gauss-Jordan elimination, which is quick as a
// column has two entries at most. It reports whether the basis is regular.
func (s *pricer) invert() bool {
	m := len(s.room)
	s.steps += m * m
	s.matrix = resize(s.matrix, 2*m*m)
	clear(s.matrix)
	for r, c := range s.basis {
		s.row(r)[m+r] = 1
		if c.consumer == none {
			s.row(int(c.option))[r] = 1
			continue
		}
		if c.option != none {
			s.row(int(s.bids[c.option].offer))[r] += s.bids[c.option].kwh
		}
		if f := s.favourite[c.consumer]; f != none {
			s.row(int(s.bids[f].offer))[r] -= s.bids[f].kwh
		}
	}
	for c := range m {
		if !s.eliminate(c) {
			return false
		}
	}
	return true
}

func (s *pricer) eliminate(c int) bool {
	best := c
	for r := c + 1; r < len(s.room); r++ {
		if math.Abs(s.row(r)[c]) > math.Abs(s.row(best)[c]) {
			best = r
		}
	}
	pivot, other := s.row(c), s.row(best)
	scale := 1 / other[c]
	if math.IsInf(scale, 0) {
		return false
	}
	for x := c; x < len(pivot); x++ {
		other[x], pivot[x] = pivot[x], other[x]*scale
	}
	for r := range s.room {
		if row := s.row(r); r != c && row[c] != 0 {
			factor := row[c]
			for x := c; x < len(row); x++ {
				row[x] -= factor * pivot[x]
			}
		}
	}
	return true
}

// leaving returns the basis column that is furthest from feasible: its share
// is negative, or it leaves a negative share to its consumer's favourite.
func (s *pricer) leaving() (worst int, found bool) {
	m := len(s.room)
	s.share = resize(s.share, m)
	for r := range m {
		s.share[r] = 0
		for k, x := range s.row(r)[m:] {
			s.share[r] += x * s.spare[k]
		}
	}
	most := 0.0
	for r, c := range s.basis {
		excess := -s.share[r]
		if excess < 0 && c.consumer != none {
			excess = -1
			for o, other := range s.basis {
				if other.consumer == c.consumer {
					excess += s.share[o]
				}
			}
		}
		if excess <= pivotTolerance {
			continue
		}
		norm := 0.0
		for _, x := range s.row(r)[m:] {
			norm += x * x
		}
		if steepness := excess * excess / norm; steepness > most {
			most, worst, found = steepness, r, true
		}
	}
	return worst, found
}

// advance drops column r and moves the prices, keeping the other columns'
// ties, for as long as the bound falls. The tie at which it stops enters.
func (s *pricer) advance(r int) bool {
	direction := s.row(r)[len(s.room):]
	length, entering := math.Inf(1), column{none, none}
	for k, d := range direction {
		if d < 0 && s.price[k]/-d < length && !slices.Contains(s.basis, column{none, int32(k)}) {
			length, entering = s.price[k]/-d, column{none, int32(k)}
		}
	}
	s.basis[r] = column{none, none}
	s.steps += len(s.bids)
	s.turns = s.turns[:0]
	for i := range int32(s.consumers()) {
		if at, _, _ := s.nextTurn(i, direction); at < length {
			s.turns = append(s.turns, entry{at, i})
		}
	}
	s.turns.order()
	for slope := s.share[r]; len(s.turns) > 0; {
		e := s.turns.pop()
		_, option, rise := s.nextTurn(e.id, direction)
		slope += rise
		if slope >= -pivotTolerance || s.inBasis(e.id) {
			length, entering = e.key, column{e.id, option}
			break
		}
		s.favour(e.id, option)
		if at, _, _ := s.nextTurn(e.id, direction); at < length {
			s.turns.push(entry{at, e.id})
		}
	}
	if math.IsInf(length, 0) {
		return false
	}
	for k, d := range direction {
		s.price[k] = max(0, s.price[k]+max(0, length)*d)
	}
	s.basis[r] = entering
	return true
}

func (s *pricer) inBasis(i int32) bool {
	for _, c := range s.basis {
		if c.consumer == i {
			return true
		}
	}
	return false
}

// nextTurn returns the step length at which another option overtakes consumer
// i's favourite, that option, and how much the bound's slope then rises.
func (s *pricer) nextTurn(i int32, direction []float64) (at float64, option int32, rise float64) {
	at, option = math.Inf(1), none
	var surplus, fall float64
	if f := s.favourite[i]; f != none {
		b := &s.bids[f]
		surplus, fall = s.value[f]-s.price[b.offer]*b.kwh, direction[b.offer]*b.kwh
		if fall > pivotTolerance {
			at, rise = surplus/fall, fall
		}
	}
	least := pivotTolerance * (1 + math.Abs(fall))
	for j, end := s.span(i); j < end; j++ {
		b := &s.bids[j]
		if gain := fall - direction[b.offer]*b.kwh; gain > least {
			if t := (surplus - s.value[j] + s.price[b.offer]*b.kwh) / gain; t < at {
				at, option, rise = t, j, gain
			}
		}
	}
	return at, option, rise
}
