package model

import (
	"bytes"
	"cmp"
	"slices"

	"cdasweep/internal/digest"
	"cdasweep/internal/random"
	"cdasweep/model/provider"
)

// seating orders a day's providers by what they are, so that no result depends
// on what they are called. Only providers that are the same in every respect
// are left in the order given, and those take turns by a seeded draw.
type seating struct {
	order []int // the providers
	seat  []int // each provider's place in order
	twins []int // by place: how many from there on are the same
	seed  random.Seed
}

func (s *seating) arrange(d *Day) {
	s.seed, s.order = random.Seed(d.TieSeed), s.order[:0]
	for j := range d.Providers {
		s.order = append(s.order, j)
	}
	kindRank := func(kind provider.Kind) int {
		return slices.IndexFunc(d.Providers, func(p Provider) bool { return p.Kind == kind })
	}
	compare := func(i, j int) int {
		a, b := d.Providers[i], d.Providers[j]
		if c := cmp.Or(kindRank(a.Kind)-kindRank(b.Kind), a.Bus-b.Bus, cmp.Compare(a.GeneratorKW, b.GeneratorKW),
			cmp.Compare(a.Battery.CapacityKWh, b.Battery.CapacityKWh)); c != 0 {
			return c
		}
		a.Name, b.Name = "", ""
		x, y := digest.Of(a), digest.Of(b)
		return bytes.Compare(x[:], y[:])
	}
	slices.SortStableFunc(s.order, compare)
	s.seat, s.twins = zeroed(s.seat, len(s.order)), zeroed(s.twins, len(s.order))
	for at, j := range slices.Backward(s.order) {
		s.seat[j], s.twins[at] = at, 1
		if at+1 < len(s.order) && compare(j, s.order[at+1]) == 0 {
			s.twins[at] += s.twins[at+1]
		}
	}
}

// shuffle puts some providers, listed by their seats, in an order drawn for the day.
func (s *seating) shuffle(providers []int) {
	s.seed.Named("plans").Rand().Shuffle(len(providers), func(a, b int) { providers[a], providers[b] = providers[b], providers[a] })
}

// inTurn returns the providers in their order for an hour, in the storage of order.
func (s *seating) inTurn(order []int, hour int) []int {
	order = append(order[:0], s.order...)
	for at, n := range s.twins {
		if n > 1 {
			other := at + int(s.seed.Named("turn").At(hour).At(at).Uniform()*float64(n))
			order[at], order[other] = order[other], order[at]
		}
	}
	return order
}

// lot is a consumer's draw for provider j in an hour. Among equal sellers the lowest wins.
func (s *seating) lot(hour, consumer, j int) float64 {
	return s.seed.At(hour).At(consumer).At(s.seat[j]).Uniform()
}
