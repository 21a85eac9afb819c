package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"cdasweep/model/auction"
	"cdasweep/model/highs"
	"cdasweep/model/provider"
)

// maxBidsHeld bounds the memory of a day.
const maxBidsHeld = 250_000

// Simulate runs one day.
func Simulate(ctx context.Context, d *Day) (*Outcome, error) {
	return new(Simulator).Simulate(ctx, d)
}

// Simulator runs days one after another, reusing its memory. The zero value
// is ready; it serves one goroutine at a time.
type Simulator struct {
	// Plans, if set, shares providers' plans between days and simulators.
	Plans *Plans

	// Schedule and Clear, if set, stand in for the solver that a day names.
	// Leave Plans unset with Schedule.
	Schedule provider.Solver
	Clear    func(context.Context, *auction.Round) (auction.Allocation, error)
	// ScheduleFor, if set, stands in for Schedule with a solver for each provider, by its index.
	ScheduleFor func(provider int) provider.Solver

	seating  seating
	forecast forecast
	day      *Day
	plans    []*provider.Plan
	loss     [][]float64 // a of eq. 7, by provider and bus
	books    books
	firm     books        // what the hours would have come to without feeder.curtail
	markets  []hourMarket // the hours being traded
	rounds   []auction.Round
	clearer  auction.Clearer
	network  network
}

// Simulate runs one day.
func (s *Simulator) Simulate(ctx context.Context, d *Day) (*Outcome, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	s.day = d
	s.measureLosses()
	s.seating.arrange(d)
	if err := s.plan(ctx); err != nil {
		return nil, err
	}
	s.books.open(d)
	s.network.reset(d)
	for from := 0; from < len(d.Grid.Price); from += len(s.markets) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.openMarkets(from)
		var err error
		if d.PowerFlow != nil && d.PowerFlow.Curtail {
			err = s.tradeFlexibly(ctx)
		} else {
			err = s.tradeInto(ctx, &s.books)
		}
		if err != nil {
			return nil, err
		}
		for i := 0; i < len(s.markets) && d.PowerFlow != nil; i++ {
			s.network.post(&s.markets[i], s.books.flowRow(s.markets[i].hour))
		}
	}
	out := s.books.close(s.plans)
	out.Breach = s.network.breached
	if out.Detail != nil {
		out.Detail.MinVoltagePU, out.Detail.MaxVoltagePU = s.network.low, s.network.high
		out.Detail.MaxLoading = s.network.loading
	}
	return out, nil
}

// hoursHeld returns how many hours can be open at once: the whole day, or for a
// very large community as many as hold about maxBidsHeld bids.
func (s *Simulator) hoursHeld() int {
	d := s.day
	return min(len(d.Grid.Price), max(maxBidsHeld/max(len(d.Consumers)*len(d.Providers), 1), 1))
}

// openMarkets opens as many hours as can be held, from the given one on.
func (s *Simulator) openMarkets(from int) {
	d := s.day
	hours := min(len(d.Grid.Price)-from, s.hoursHeld())
	s.markets = slices.Grow(s.markets[:0], hours)[:hours]
	for i := range s.markets {
		s.markets[i].open(d, from+i, s.plans, s.loss, &s.seating)
	}
}

// tradeInto trades the open hours and posts them.
func (s *Simulator) tradeInto(ctx context.Context, b *books) error {
	if err := s.trade(ctx); err != nil {
		return err
	}
	for i := range s.markets {
		b.post(&s.markets[i])
	}
	return nil
}

func (s *Simulator) trade(ctx context.Context) error {
	switch s.day.Market {
	case FIT:
	case KDA:
		for i := range s.markets {
			s.markets[i].matchCurves()
		}
	default:
		s.rounds = s.rounds[:0]
		for i := range s.markets {
			s.rounds = append(s.rounds, *s.markets[i].collectBids())
		}
		return s.clear(ctx)
	}
	return nil
}

// clear settles the open rounds. The native solver takes them together, and
// spends its effort on those that leave most of the gap.
func (s *Simulator) clear(ctx context.Context) error {
	solver, clearOne := s.day.Solver, s.Clear
	if clearOne == nil && solver.HiGHS == "" {
		allocations, err := s.clearer.ClearAll(ctx, s.rounds, auction.Options{Gap: solver.Gap, Effort: cmp.Or(solver.Effort, auction.DefaultEffort)})
		for i, a := range allocations {
			s.markets[i].accept(a)
		}
		return err
	}
	if clearOne == nil {
		clearOne = solver.highs().Clear
	}
	for i := range s.markets {
		a, err := clearOne(ctx, &s.rounds[i])
		if err != nil {
			return fmt.Errorf("hour %d: %w", s.markets[i].hour, err)
		}
		s.markets[i].accept(a)
	}
	return nil
}

func (s Solver) highs() highs.Solver {
	return highs.Solver{Command: s.HiGHS, Gap: s.Gap, TimeLimit: s.TimeLimit}
}

// measureLosses finds a = R·10⁻³/V² from each provider to each bus.
func (s *Simulator) measureLosses() {
	d := s.day
	for len(s.loss) < len(d.Providers) {
		s.loss = append(s.loss, nil)
	}
	for j := range d.Providers {
		s.loss[j] = d.Feeder.Resistances(d.Providers[j].Bus, s.loss[j])
		for bus := range s.loss[j] {
			s.loss[j][bus] *= 1e-3 / (d.VoltageKV * d.VoltageKV)
		}
	}
}

// check refuses a day whose parts do not fit together.
func (d *Day) check() error {
	if d.Feeder == nil || !(d.VoltageKV > 0) {
		return errors.New("a day needs a feeder and a positive voltage")
	}
	if d.Market != "" && d.Market != CDA && d.Market != FIT && d.Market != KDA {
		return fmt.Errorf("unknown market %q: use cda, fit or kda", d.Market)
	}
	hours, buses := len(d.Grid.Price), len(d.Feeder.Buses())
	if hours == 0 || len(d.Grid.Emissions) != hours {
		return fmt.Errorf("the grid has %d prices and %d emission factors: give one of each an hour", hours, len(d.Grid.Emissions))
	}
	for _, series := range [][]float64{d.HourlyFeedInTariff, d.NetworkCharge} {
		if series != nil && len(series) != hours {
			return fmt.Errorf("an hourly feed-in tariff or network charge needs %d values, not %d", hours, len(series))
		}
	}
	for i, c := range d.Consumers {
		if len(c.Demand) != hours || c.Bus < 0 || c.Bus >= buses {
			return fmt.Errorf("consumer %d needs %d hours of demand and a bus of the feeder", i, hours)
		}
	}
	for _, p := range d.Providers {
		if len(p.Profile) != hours || p.Bus < 0 || p.Bus >= buses {
			return fmt.Errorf("provider %q needs %d hours of profile and a bus of the feeder", p.Name, hours)
		}
	}
	return nil
}
