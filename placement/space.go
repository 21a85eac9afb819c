package placement

import (
	"cmp"
	"encoding/binary"
	"slices"

	"cdasweep/internal/label"
	"cdasweep/internal/random"
	"cdasweep/internal/spec"
	"cdasweep/model/feeder"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// placement is the number of each provider's bus. It is never changed once made.
type placement []int

func (p placement) key() string {
	var key []byte
	for _, bus := range p {
		key = binary.AppendUvarint(key, uint64(bus))
	}
	return string(key)
}

func (p placement) with(provider, bus int) placement {
	moved := slices.Clone(p)
	moved[provider] = bus
	return moved
}

func distinct(all []placement) []placement {
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(p placement) bool {
		repeat := seen[p.key()]
		seen[p.key()] = true
		return repeat
	})
}

// batch is a list of placements that need not be expanded.
type batch struct {
	len int
	at  func(i int) placement
}

func listed(all []placement) batch {
	return batch{len(all), func(i int) placement { return all[i] }}
}

// space is the placements that a study may choose from.
type space struct {
	feeder     *feeder.Feeder
	providers  spec.Providers
	start      placement // the scenario's own, which need not be allowed
	candidates [][]int   // ascending, by provider; a fixed provider has its own bus alone
	movers     []int     // the providers that are not fixed
	exclusive  bool      // no two providers share a bus
}

func (s *space) sizes() []int {
	sizes := make([]int, len(s.candidates))
	for j, buses := range s.candidates {
		sizes[j] = len(buses)
	}
	return sizes
}

func (s *space) allows(p placement) bool {
	for j, bus := range p {
		if _, ok := slices.BinarySearch(s.candidates[j], bus); !ok || s.exclusive && slices.Contains(p[:j], bus) {
			return false
		}
	}
	return true
}

// everything returns the start if it is not allowed, and then all that is. total is the product of the sizes.
func (s *space) everything(total int) batch {
	at := func(i int) placement {
		if i < 0 {
			return s.start
		}
		p := make(placement, len(s.candidates))
		for j, buses := range slices.Backward(s.candidates) {
			p[j], i = buses[i%len(buses)], i/len(buses)
		}
		return p
	}
	var kept []int
	if !s.allows(s.start) {
		kept = append(kept, -1)
	}
	for i := range total {
		if !s.exclusive || s.allows(at(i)) {
			kept = append(kept, i)
		}
	}
	return batch{len(kept), func(i int) placement { return at(kept[i]) }}
}

// moves returns the allowed placements that differ from p in one provider's bus at most.
func (s *space) moves(p placement, provider int) []placement {
	var all []placement
	for _, bus := range s.candidates[provider] {
		if moved := p.with(provider, bus); s.allows(moved) {
			all = append(all, moved)
		}
	}
	return all
}

// exchanges returns the allowed placements in which two of p's providers have changed places.
func (s *space) exchanges(p placement) []placement {
	var all []placement
	for i, a := range s.movers {
		for _, b := range s.movers[:i] {
			if swapped := p.with(a, p[b]).with(b, p[a]); p[a] != p[b] && s.allows(swapped) {
				all = append(all, swapped)
			}
		}
	}
	return all
}

// nearest returns p if it is allowed. Otherwise it moves providers to the
// candidates that are electrically nearest. It returns nil if the space is empty.
func (s *space) nearest(p placement) placement {
	wishes := make([][]int, len(p))
	for j, from := range p {
		ohms := s.feeder.Resistances(from, nil)
		ohms[from] = -1 // before any bus at no distance
		wishes[j] = slices.SortedStableFunc(slices.Values(s.candidates[j]), func(a, b int) int { return cmp.Compare(ohms[a], ohms[b]) })
	}
	return s.grant(wishes)
}

// random returns an allowed placement.
func (s *space) random(seed random.Seed) placement {
	wishes := make([][]int, len(s.candidates))
	for j, buses := range s.candidates {
		for _, i := range seed.Named(s.providers[j].Name).Rand().Perm(len(buses)) {
			wishes[j] = append(wishes[j], buses[i])
		}
	}
	return s.grant(wishes)
}

// grant gives each provider the first bus on its list that is free. Where
// none is, it moves others aside along an augmenting path, and so fails only
// if no placement exists.
func (s *space) grant(wishes [][]int) placement {
	p := make(placement, len(wishes))
	holder := map[int]int{}
	var seat func(j int, tried map[int]bool) bool
	seat = func(j int, tried map[int]bool) bool {
		for _, displace := range []bool{false, true} {
			for _, bus := range wishes[j] {
				other, held := holder[bus]
				if held && s.exclusive {
					if !displace || tried[bus] {
						continue
					}
					if tried[bus] = true; !seat(other, tried) {
						continue
					}
				}
				p[j], holder[bus] = bus, j
				return true
			}
		}
		return false
	}
	for j := range wishes {
		if !seat(j, map[int]bool{}) {
			return nil
		}
	}
	return p
}

func (s *space) point(p placement, more ...scenario.Setting) sweep.Point {
	set := make([]scenario.Setting, len(p), len(p)+len(more))
	for j := range p {
		set[j] = scenario.Text(s.providers[j].Key("bus"), s.busName(p, j))
	}
	return sweep.Point{Set: append(set, more...)}
}

func (s *space) designOf(b batch, more ...scenario.Setting) sweep.Design {
	return sweep.Design{Len: b.len, At: func(i int) sweep.Point { return s.point(b.at(i), more...) }}
}

func (s *space) busName(p placement, provider int) string { return s.feeder.Buses()[p[provider]] }

// describe words the movers' buses, as "solar at 732 and wind at 713".
func (s *space) describe(p placement) string { return s.describeSome(p, s.movers) }

func (s *space) describeSome(p placement, providers []int) string {
	var parts []string
	for _, j := range providers {
		parts = append(parts, s.providers[j].Name+" at "+s.busName(p, j))
	}
	return label.List(parts)
}
