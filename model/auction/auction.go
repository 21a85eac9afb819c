// Package auction clears rounds of the combinatorial double auction
// (eq. 4): it accepts whole bids, at most one from each consumer and within
// each offer's limit, so that their total value is as high as possible.
//
// That is a generalised assignment problem, which is NP-hard. A [Clearer]
// therefore returns a feasible allocation together with a proven upper bound
// on the best one, and works until the two are as close as [Options] asks.
// docs/clearing.md describes the method.
package auction

import (
	"errors"
	"fmt"
	"math"
)

// Bid is one consumer's all-or-nothing request to one offer.
type Bid struct {
	Consumer int     // from 0 to Round.Consumers-1
	Offer    int     // index into Round.Limits
	KWh      float64 // the quantity q; not negative
	Value    float64 // u + q·λ; a bid worth 0 or less is never accepted
}

// Round is one clearing problem. No number in it may exceed 1e50 in size.
type Round struct {
	Consumers int       // how many consumers there are, bidding or not
	Limits    []float64 // kWh on sale in each offer; not negative
	Bids      []Bid     // in any order
}

// Defaults and limits of [Options].
const (
	DefaultGap    = 5e-4
	DefaultEffort = 60
	MaxEffort     = 100_000
)

// Resolution is the smallest relative gap that floating point lets a Clearer
// tell from none. An allocation this close to its bound is optimal.
const Resolution = 1e-9

// Overfill is the most by which the bids accepted may exceed an offer's limit,
// as a fraction of it. It lets an exact fit through that rounding has spoilt,
// such as three bids of 0.1 kWh for an offer of 0.3.
const Overfill = 1e-12

// Options says when the search stops. They never steer it, so a smaller Gap
// or a greater Effort gives neither a lower Value nor a higher Bound.
type Options struct {
	// Gap stops the search once (Bound − Value) / Bound is at most this, from
	// 0 to 1. At 0 it goes on until it proves optimality or Effort runs out.
	Gap float64
	// Effort limits the search, from 1 to MaxEffort. The steps allowed are
	// proportional to it; the clock plays no part.
	Effort int
}

// Allocation is the outcome of a round.
type Allocation struct {
	// Accepted holds ascending indices into Round.Bids. Added up in this
	// order, their quantities exceed no limit by more than [Overfill].
	Accepted []int
	// Value is the sum of the accepted bids' values.
	Value float64
	// Bound is a value that no feasible allocation exceeds. It allows for
	// rounding, so it lies just above the Value of an optimal one.
	Bound float64
}

func (o Options) check() error {
	var errs []error
	if !(o.Gap >= 0 && o.Gap <= 1) {
		errs = append(errs, fmt.Errorf("auction: gap is %v; give a fraction from 0 to 1", o.Gap))
	}
	if o.Effort < 1 || o.Effort > MaxEffort {
		errs = append(errs, fmt.Errorf("auction: effort is %d; give a whole number from 1 to %d", o.Effort, MaxEffort))
	}
	return errors.Join(errs...)
}

func (r *Round) check() error {
	var errs []error
	if r.Consumers < 0 || r.Consumers > math.MaxInt32 {
		errs = append(errs, fmt.Errorf("auction: the round has %d consumers; give 0 to %d", r.Consumers, math.MaxInt32))
	}
	for k, limit := range r.Limits {
		if !isQuantity(limit) {
			errs = append(errs, fmt.Errorf("auction: offer %d has a limit of %v kWh; give a number from 0 to 1e50", k, limit))
		}
	}
	for j, b := range r.Bids {
		if b.Consumer < 0 || b.Consumer >= r.Consumers {
			errs = append(errs, fmt.Errorf("auction: bid %d is from consumer %d; the round has %d, counted from 0", j, b.Consumer, r.Consumers))
		}
		if b.Offer < 0 || b.Offer >= len(r.Limits) {
			errs = append(errs, fmt.Errorf("auction: bid %d is for offer %d; the round has %d, counted from 0", j, b.Offer, len(r.Limits)))
		}
		if !isQuantity(b.KWh) {
			errs = append(errs, fmt.Errorf("auction: bid %d is for %v kWh; give a number from 0 to 1e50", j, b.KWh))
		}
		if !isQuantity(math.Abs(b.Value)) {
			errs = append(errs, fmt.Errorf("auction: bid %d is worth %v; give a number from -1e50 to 1e50", j, b.Value))
		}
	}
	return errors.Join(errs...)
}

// huge limits the numbers in a round, so that no product or ratio overflows.
const huge = 1e50

func isQuantity(x float64) bool { return x >= 0 && x <= huge }
