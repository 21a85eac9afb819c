package highs

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/model/auction"
)

// WriteRound writes eq. 4 in the CPLEX LP format. The objective is the round's
// social welfare, and x_J is 1 if r.Bids[J] is accepted. Bids that are worth
// nothing or exceed their offer by themselves are left out.
func WriteRound(w io.Writer, r *auction.Round) error {
	if err := checkRound(r); err != nil {
		return err
	}
	_, err := w.Write(roundProgram(r, candidates(r), r.Limits).text())
	return err
}

const (
	// wholeTolerance is how far from 0 or 1 a variable may come back. HiGHS
	// allows itself 1e-6.
	wholeTolerance = 1e-5
	// margin is a share of an offer beyond the reach of HiGHS's tolerances.
	margin = 1e-5
	// boundPadding covers the rounding of the bound that HiGHS prints.
	boundPadding = 1e-10
)

// Clear solves eq. 4. As with the native solver, the accepted quantities exceed
// no limit by more than [auction.Overfill]. At the time limit it returns the best
// allocation so far, with the bound proved so far.
func (s Solver) Clear(ctx context.Context, r *auction.Round) (auction.Allocation, error) {
	if err := checkRound(r); err != nil {
		return auction.Allocation{}, err
	}
	if !(s.Gap >= 0 && s.Gap <= 1) || s.TimeLimit < 0 {
		return auction.Allocation{}, fmt.Errorf("HiGHS was given a gap of %g and a time limit of %v: "+
			"the gap must be from 0 to 1 and the limit not negative", s.Gap, s.TimeLimit)
	}
	bids := candidates(r)
	if len(bids) == 0 {
		return auction.Allocation{}, ctx.Err()
	}

	// An offer that comes back overfilled within HiGHS's tolerances is cut by
	// the margin, and the round solved again. Only the first bound is one on
	// the round as it was given.
	limits := slices.Clone(r.Limits)
	a, err := s.clearWithin(ctx, r, bids, limits)
	bound := a.Bound
	for err == nil {
		k, sold := overfilled(r, a.Accepted)
		if k < 0 {
			a.Bound = max(bound, a.Value)
			return a, nil
		}
		if limits[k] < r.Limits[k] || sold > r.Limits[k]*(1+margin) {
			return auction.Allocation{}, fmt.Errorf("HiGHS returned an allocation that sells %g kWh of an offer of %g", sold, r.Limits[k])
		}
		limits[k] *= 1 - margin
		a, err = s.clearWithin(ctx, r, bids, limits)
	}
	return auction.Allocation{}, err
}

// checkRound rejects a round that cannot be written down.
func checkRound(r *auction.Round) error {
	quantity := func(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }
	if r.Consumers < 0 || slices.ContainsFunc(r.Limits, func(limit float64) bool { return !quantity(limit) }) {
		return fmt.Errorf("a round has %d consumers and limits %v: all must be finite and not negative", r.Consumers, r.Limits)
	}
	for j, b := range r.Bids {
		if b.Consumer < 0 || b.Consumer >= r.Consumers || b.Offer < 0 || b.Offer >= len(r.Limits) || !quantity(b.KWh) || !quantity(math.Abs(b.Value)) {
			return fmt.Errorf("bid %d is %+v: it needs a consumer and an offer of the round, a finite value and a finite size of 0 or more", j, b)
		}
	}
	return nil
}

// candidates returns the indices of the bids that an optimum could hold.
func candidates(r *auction.Round) (bids []int) {
	for j, b := range r.Bids {
		if b.Value > 0 && fits(b.KWh, r.Limits[b.Offer]) {
			bids = append(bids, j)
		}
	}
	return bids
}

func fits(kWh, limit float64) bool { return kWh <= limit*(1+auction.Overfill) }

// roundProgram states eq. 4 over the given bids, one column for each.
func roundProgram(r *auction.Round, bids []int, limits []float64) *program {
	p := &program{title: "Social welfare of one round (eq. 4)", binary: true}
	byConsumer, byOffer := make([][]term, r.Consumers), make([][]term, len(limits))
	for _, j := range bids {
		b := r.Bids[j]
		x := p.addColumn(fmt.Sprint("x_", j), b.Value)
		byConsumer[b.Consumer] = append(byConsumer[b.Consumer], term{x, 1})
		byOffer[b.Offer] = append(byOffer[b.Offer], term{x, b.KWh})
	}
	for i, terms := range byConsumer {
		p.addRow(fmt.Sprint("consumer_", i), terms, "<=", 1) // eq. 4a
	}
	for k, terms := range byOffer {
		p.addRow(fmt.Sprint("offer_", k), terms, "<=", limits[k]) // eq. 4b
	}
	return p
}

// clearWithin runs HiGHS once, and checks all of its answer but the limits.
func (s Solver) clearWithin(ctx context.Context, r *auction.Round, bids []int, limits []float64) (a auction.Allocation, err error) {
	p := roundProgram(r, bids, limits)
	scale := p.scaleObjective()
	p.scaleRows()
	options := []string{"mip_rel_gap = " + number(s.Gap)}
	if s.TimeLimit > 0 {
		options = append(options, "time_limit = "+number(s.TimeLimit.Seconds()))
	}
	sol, err := s.solve(ctx, p, options...)
	if err != nil {
		return a, err
	}
	if sol.status != optimal && !sol.stopped() || sol.primal.columns == nil {
		return a, sol.statusError()
	}

	served := make([]bool, r.Consumers)
	for column, x := range sol.primal.columns {
		b := r.Bids[bids[column]]
		switch {
		case math.Abs(x) <= wholeTolerance:
		case math.Abs(x-1) > wholeTolerance:
			return a, fmt.Errorf("HiGHS returned an allocation that accepts %g of a bid", x)
		case served[b.Consumer]:
			return a, fmt.Errorf("HiGHS returned an allocation that accepts two bids from consumer %d", b.Consumer)
		default:
			served[b.Consumer] = true
			a.Accepted = append(a.Accepted, bids[column])
			a.Value += b.Value
		}
	}

	proved, err := s.provedBound(sol, scale, a.Value)
	a.Bound = min(proved, plainBound(r, bids))
	return a, err
}

// provedBound returns HiGHS's bound on a round in which it found the given
// value, or infinity if it gave none.
func (s Solver) provedBound(sol *solution, scale, value float64) (float64, error) {
	claimed := math.Inf(1)
	if sol.status == optimal {
		claimed = value * (1 + s.Gap + wholeTolerance) // HiGHS measures its gap against the value
	}
	logged, ok := sol.dualBound()
	switch logged /= scale; {
	case !ok || logged < value*(1-wholeTolerance):
		return claimed, nil
	case logged > 1.01*claimed:
		return 0, fmt.Errorf("HiGHS calls an allocation worth %g optimal, but its own bound is %g", value, logged)
	}
	return logged * (1 + boundPadding), nil
}

// plainBound needs no solver: the lesser of every consumer's best bid, and of
// every offer sold out at its best value per kWh.
func plainBound(r *auction.Round, bids []int) float64 {
	byConsumer, byOffer := make([]float64, r.Consumers), make([]float64, len(r.Limits))
	for _, j := range bids {
		b := r.Bids[j]
		byConsumer[b.Consumer] = max(byConsumer[b.Consumer], b.Value)
		soldOut := math.Inf(1)
		if b.KWh > 0 {
			soldOut = b.Value / b.KWh * r.Limits[b.Offer]
		}
		byOffer[b.Offer] = max(byOffer[b.Offer], soldOut)
	}
	return min(floats.Sum(byConsumer), floats.Sum(byOffer)) * (1 + boundPadding)
}

// overfilled returns an offer whose limit the accepted bids exceed and what they take of it, or -1.
func overfilled(r *auction.Round, accepted []int) (offer int, kWh float64) {
	sold := make([]float64, len(r.Limits))
	for _, j := range accepted {
		sold[r.Bids[j].Offer] += r.Bids[j].KWh
	}
	for k, limit := range r.Limits {
		if !fits(sold[k], limit) {
			return k, sold[k]
		}
	}
	return -1, 0
}
