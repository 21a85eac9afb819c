package model

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/metric"
)

const (
	// cutResolution is the share of itself to within which a limit on feed-in is found.
	cutResolution = 2e-5
	// leastShare is the share of the providers' feed below which they are cut off.
	leastShare = 1e-6
)

// tradeFlexibly trades the open hours under a flexible connection (the paper's
// section IV-E.5), and posts them. If any is cut back, they are first traded
// without the cuts, to find what those cost.
func (s *Simulator) tradeFlexibly(ctx context.Context) error {
	limits, cut := make([][]float64, len(s.markets)), false
	for i := range s.markets {
		limits[i] = s.network.feedLimits(&s.markets[i])
		cut = cut || limits[i] != nil
	}
	if cut {
		s.firm.open(s.day)
		if err := s.tradeInto(ctx, &s.firm); err != nil {
			return err
		}
		s.openMarkets(s.markets[0].hour)
	}
	for i := range s.markets {
		for j, kw := range limits[i] {
			s.markets[i].cutBack(j, kw)
		}
	}
	if err := s.tradeInto(ctx, &s.books); err != nil {
		return err
	}
	for i := range s.markets {
		for j := range limits[i] {
			firm, flexible := s.firm.row(s.markets[i].hour)[providerBlock(j):], s.books.row(s.markets[i].hour)[providerBlock(j):]
			flexible[metric.FeederCurtailed] = max(flexible[metric.Curtailed]-firm[metric.Curtailed], 0)
			flexible[metric.CurtailmentCost] = firm[metric.Revenue] - flexible[metric.Revenue]
		}
	}
	return nil
}

// mostDelivered is the most that provider j can feed in, however the hour trades.
func (m *hourMarket) mostDelivered(j int) float64 {
	return min(m.mostFedIn(j), floats.Sum(m.demand)+m.sites[j].exportLimitKWh)
}

// cutting is the search for what each provider may feed in during one hour.
type cutting struct {
	*network
	hour           int
	feedKW, drawKW []float64
	bases          []*reading
}

// feedLimits returns the most that each provider may feed in, or nil if none need be cut back.
func (n *network) feedLimits(m *hourMarket) []float64 {
	c := cutting{network: n, hour: m.hour}
	everyone := make([]bool, len(m.sites))
	for j := range m.sites {
		c.feedKW, c.drawKW = append(c.feedKW, m.mostDelivered(j)), append(c.drawKW, m.sites[j].inKWh)
		everyone[j] = true
	}
	if n.worst(c.at(nil, 1)) == noCheck {
		return nil
	}
	// No cut can mend what the feeder does with no provider, or with their draws alone.
	n.base.copy(n.solve(m.hour, nil))
	if n.now.copy(c.at(everyone, 0)); !n.now.solved {
		return nil
	}
	c.bases = []*reading{&n.base, &n.now}
	broken := func(r *reading) check { return n.worst(r, c.bases...) }
	limits := slices.Repeat([]float64{math.Inf(1)}, len(everyone))
	for round := 0; broken(c.at(nil, 1)) != noCheck; round++ {
		// The limit that binds first as all rise together is mended first, by those who cause its breach.
		share, tooMuch := c.largestShare(everyone, func(r *reading) bool { return broken(r) == noCheck })
		tightest := broken(c.at(everyone, tooMuch))
		causes := c.causes(tightest)
		if round < len(everyone) && slices.Contains(causes, true) {
			share, _ = c.largestShare(causes, func(r *reading) bool { return r.solved && n.beyond(tightest, r, c.bases...) == 0 })
		} else {
			causes = everyone // this mends every breach, so the loop ends
		}
		for j, cause := range causes {
			if cause {
				c.feedKW[j] *= share
				limits[j] = c.feedKW[j]
			}
		}
	}
	if math.IsInf(slices.Min(append(limits, math.Inf(1))), 1) {
		return nil
	}
	return limits
}

// at solves the hour with the chosen providers at a share of their feed.
func (c *cutting) at(chosen []bool, share float64) *reading {
	c.netKW = c.netKW[:0]
	for j, kw := range c.feedKW {
		if chosen != nil && chosen[j] {
			kw *= share
		}
		c.netKW = append(c.netKW, c.drawKW[j]-kw)
	}
	return c.solve(c.hour, c.netKW)
}

// largestShare brackets the share of the chosen providers' feed up to which the feeder is fine.
func (c *cutting) largestShare(chosen []bool, fine func(*reading) bool) (enough, tooMuch float64) {
	enough, tooMuch = 0, 1
	for tooMuch-enough > cutResolution*tooMuch && tooMuch > leastShare {
		if middle := (enough + tooMuch) / 2; fine(c.at(chosen, middle)) {
			enough = middle
		} else {
			tooMuch = middle
		}
	}
	return enough, tooMuch
}

// causes marks the providers without whom a check would be noticeably better off.
func (c *cutting) causes(broken check) []bool {
	causes := make([]bool, len(c.feedKW))
	all := c.at(nil, 1)
	if broken < 0 || !all.solved {
		return causes
	}
	with := c.level(broken, all)
	for j := range causes {
		alone := make([]bool, len(causes))
		alone[j] = true
		without := c.at(alone, 0)
		causes[j] = without.solved && c.level(broken, without).value < with.value-with.noticeable
	}
	return causes
}
