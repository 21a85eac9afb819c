package scalability

import (
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"cdasweep/internal/crosscheck"
	"cdasweep/internal/random"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/model/highs"
)

// The names in a timing. Times are of one round.
const (
	meanBids  = "bids"
	meanMS    = "ms"
	fastestMS = "fastest_ms"
	slowestMS = "slowest_ms"
	worstGap  = "gap"
)

// nativeRepeats is how often a round is cleared natively; the best time counts.
const nativeRepeats = 3

// time clears the study's rounds in a community of n. The timing is empty if
// nobody bids on the scenario's first day.
func (s *study) time(ctx context.Context, n int, clearRound crosscheck.Clear, repeats int) (model.Metrics, error) {
	in, err := s.scenario.Resolve(ctx, 0)
	if err != nil {
		return model.Metrics{}, err
	}
	day := in.Day(0, model.CDA)
	hours, err := chooseHours(ctx, day, s.Rounds)
	if err != nil || len(hours) == 0 {
		return model.Metrics{}, err
	}
	supply := 1.0
	if s.ScaleSupply {
		supply = float64(n) / float64(len(day.Consumers))
	}
	day.Consumers = resample(day.Consumers, n, random.Seed(s.scenario.Spec().Seed).Named("scalability"))

	var bids, times, gaps []float64
	err = crosscheck.EachRound(ctx, day, func(hour int, r *auction.Round) error {
		if !slices.Contains(hours, hour) {
			return nil
		}
		// No bid depends on the size of an offer, so this is the round of larger providers.
		scaled := &auction.Round{Consumers: r.Consumers, Bids: r.Bids, Limits: floats.ScaleTo(make([]float64, len(r.Limits)), supply, r.Limits)}
		ms, gap, err := timeRound(ctx, scaled, clearRound, repeats)
		bids, times, gaps = append(bids, float64(len(r.Bids))), append(times, ms), append(gaps, gap)
		return err
	})
	if err != nil {
		return model.Metrics{}, err
	}
	return model.Metrics{
		Names:  []string{meanBids, meanMS, fastestMS, slowestMS, worstGap},
		Values: []float64{stat.Mean(bids, nil), stat.Mean(times, nil), slices.Min(times), slices.Max(times), slices.Max(gaps)},
	}, nil
}

func timeRound(ctx context.Context, r *auction.Round, clearRound crosscheck.Clear, repeats int) (ms, gap float64, err error) {
	times := make([]float64, repeats)
	for i := range times {
		start := time.Now()
		a, err := clearRound(ctx, r)
		times[i], gap = milliseconds(time.Since(start)), crosscheck.Gap(a.Value, a.Bound)
		if errors.Is(err, highs.ErrTimeLimit) {
			gap = 1 // nothing was found
		} else if err != nil {
			return 0, 0, err
		}
	}
	return slices.Min(times), gap, nil
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// chooseHours spreads at most count hours over those of the day that have a bid.
func chooseHours(ctx context.Context, day *model.Day, count int) (chosen []int, err error) {
	var busy []int
	err = crosscheck.EachRound(ctx, day, func(hour int, r *auction.Round) error {
		if len(r.Bids) > 0 {
			busy = append(busy, hour)
		}
		return nil
	})
	for _, i := range crosscheck.Spread(count, len(busy)) {
		chosen = append(chosen, busy[i])
	}
	return chosen, err
}

// resample returns a community of n. It holds the given consumers, or a seeded
// choice of them, and then copies of them in turn. A copy takes its bus and its
// weight from others and has its demand changed by up to a fifth, because equal
// bids would make an easier or a harder problem than a real one.
func resample(base []model.Consumer, n int, seed random.Seed) []model.Consumer {
	r := seed.Rand()
	order := r.Perm(len(base))
	if n < len(base) {
		order = order[:n]
	}
	slices.Sort(order)
	community := make([]model.Consumer, n)
	for i := range community {
		c := base[order[i%len(order)]]
		if i >= len(base) {
			c.Bus, c.EIWeight = base[r.IntN(len(base))].Bus, base[r.IntN(len(base))].EIWeight
			c.Demand = floats.ScaleTo(make([]float64, len(c.Demand)), 0.8+0.4*r.Float64(), c.Demand)
		}
		community[i] = c
	}
	return community
}
