package sweep

import (
	"context"
	"slices"
	"time"

	"cdasweep/internal/label"
)

// SearchDays is a rough count of the days that a study simulates beyond its design.
func (d *Definition) SearchDays() int {
	search, ok := d.Study.(Searcher)
	if !ok {
		return 0
	}
	sp := d.Scenario.Spec()
	return search.FurtherPoints() * sp.Replicates * sp.Period.SimulatedDays()
}

// designDays counts the days of a design. Once there are more than most, it estimates the rest.
func (d *Definition) designDays(design Design, most int) float64 {
	for p := range d.deal(design) {
		if days := p.first + p.days; days > most || p.index == design.Len-1 {
			return float64(days) * (float64(design.Len) / float64(p.index+1))
		}
	}
	return 0
}

// limitDays records a problem if the study has more days than the limit, over all its points and replicates.
func (d *Definition) limitDays(limit int) {
	if d.Study == nil || !d.Sound() {
		return
	}
	if days := d.designDays(d.Study.Design(), limit) + float64(d.SearchDays()); days > float64(limit) {
		d.oversize.Add(d.decoder.Root.Problemf(d.key(""), "the study has about %s days to simulate (points × replicates × days) and the limit is %s: "+
			"use fewer values or replicates, set period.representative_days, or raise max_days", label.Number(days), label.Int(limit)))
	}
}

// TimeDay simulates a few days spread over a study's design, keeps nothing,
// and returns the median time of one.
func (e *Engine) TimeDay(ctx context.Context, def *Definition) (time.Duration, error) {
	const samples, patience = 9, 2 * time.Second
	design, began := def.Study.Design(), time.Now()
	var times []time.Duration
	for i := 0; i < samples && design.Len > 0 && time.Since(began) < patience; i++ {
		start, p := time.Now(), design.At(i*(design.Len-1)/(samples-1))
		in, err := def.Scenario.With(p.Set...).Resolve(ctx, 0)
		if err != nil {
			return 0, err
		}
		if in.Len() > 1 {
			start = time.Now() // resolving is shared between many days
		}
		day := in.Day(i*in.Len()/samples, p.Market)
		def.dayKey(day)
		if _, err := e.attempt(ctx, day); err != nil {
			return 0, err
		}
		times = append(times, time.Since(start))
	}
	if times == nil {
		return 0, nil
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}
