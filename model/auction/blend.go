package auction

// A pattern is a set of bids that fit one offer together: a column, in the
// terms of column generation.
type pattern struct {
	from, to     int32 // its bids are these of its blend's members
	idle         int32 // for how many passes it has had no share
	value, share float64
}

type member struct{ bid, consumer int32 }

// A blend shares each offer out among patterns, and holds the rents that go with
// those shares. It is all that column generation needs to carry on where it
// stopped, and a good start for a part of the round that differs a little.
type blend struct {
	patterns [][]pattern // by offer; the shares add up to 1
	members  []member
	rent     []float64 // by consumer
	pace     []float64 // by consumer: a factor on its weight, with the sign of its rent's last move
	margin   []float64 // by offer: its knapsack's last price per kWh
}

func (b *blend) of(c *pattern) []member { return b.members[c.from:c.to] }

// start makes b the allocation of p's chosen bids, with the rents of these prices.
func (b *blend) start(p *problem, price []float64, chosen []int32) {
	b.rent = p.rentsAt(b.rent, price)
	b.pace = filled(b.pace, len(b.rent), 1)
	b.margin = append(b.margin[:0], price...)
	b.members = b.members[:0]
	b.patterns = resize(b.patterns, len(price))
	for k := range b.patterns {
		c := pattern{from: int32(len(b.members)), share: 1}
		for _, j := range chosen {
			if bid := &p.bids[j]; int(bid.offer) == k {
				b.members = append(b.members, member{j, bid.consumer})
				c.value += bid.value
			}
		}
		c.to = int32(len(b.members))
		b.patterns[k] = append(b.patterns[k][:0], c)
	}
}

// set makes b a copy of another blend.
func (b *blend) set(from *blend) {
	b.rent = append(b.rent[:0], from.rent...)
	b.pace = append(b.pace[:0], from.pace...)
	b.margin = append(b.margin[:0], from.margin...)
	b.members = append(b.members[:0], from.members...)
	b.patterns = resize(b.patterns, len(from.patterns))
	for k := range b.patterns {
		b.patterns[k] = append(b.patterns[k][:0], from.patterns[k]...)
	}
}

// profit returns a pattern's value less its consumers' rents.
func (b *blend) profit(c *pattern) float64 {
	profit := c.value
	for _, e := range b.of(c) {
		profit -= b.rent[e.consumer]
	}
	return profit
}
