package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

// converter turns the tracks of a scan into the hours of one window.
type converter struct {
	*scan
	window Window
	span   span
	needs  needs // of dated readings
	info   Info
	done   repairs
	steps  map[int64]bool // the intervals met
	slots  []slot         // scratch

	longestFill int64
}

// slot is one interval of a regular series.
type slot struct {
	start int64
	value float64
}

// grid is one track's readings as a regular series with holes.
type grid struct {
	*converter
	track    *track
	needs    needs
	rows     []reading // all those in the span, sorted
	interval int64
	scale    int64 // a reading's interval starts at at*scale - shift
	shift    int64
	phase    int64
	slots    []slot // the intervals that have a value
	repairs
}

func (sc *scan) converter(w Window) *converter {
	c := &converter{scan: sc, window: w, info: sc.info.clone(), span: span{0, math.MaxInt64}, steps: map[int64]bool{}}
	c.longestFill, _ = optionalLength(sc.src.FillGaps) // checked with the other keys
	if sc.kind == dated {
		c.needs = sc.datedNeeds(w, &c.info)
		c.span = around(c.needs.hours, sc.src)
	}
	return c
}

// hourly returns a track's value in each hour. A hole is a *gapError.
func (c *converter) hourly(t *track) ([]float64, error) {
	c.tidy(t)
	g := &grid{converter: c, track: t, needs: c.needs, rows: within(t.readings, c.span), scale: 1, slots: c.slots[:0]}
	if err := g.findInterval(); err != nil {
		return nil, err
	}
	err := g.clean()
	c.slots = g.slots
	if err != nil {
		return nil, err
	}
	values, err := g.resample()
	if err == nil {
		g.report()
	}
	return values, err
}

func (g *grid) start(r reading) int64 { return int64(r.at)*g.scale - g.shift }

// subject names the track at the start of a sentence.
func (g *grid) subject() string {
	if g.chooser != nil {
		return "home " + table.Shorten(g.track.name)
	}
	return "the series"
}

func (g *grid) findInterval() (err error) {
	g.interval = g.timing.interval
	if g.interval == 0 && g.track.column.unit.HalfHour {
		g.interval = 30 * stamp.Minute
	}
	if g.interval == 0 && (g.kind == dated || g.kind == clocked) {
		if g.interval = commonStep(g.rows); g.interval > 0 && stamp.Hour%g.interval != 0 {
			return g.oddInterval()
		}
	}
	g.interval = cmp.Or(g.interval, stamp.Hour)
	g.shift = map[string]int64{"middle": g.interval / 2, "end": g.interval}[g.stamps]
	switch g.kind {
	case dated:
		g.phase = commonPhase(g.rows, g.interval) - g.shift
	case clocked:
		g.needs, err = g.undatedNeeds(g.window, stamp.Day/g.interval, g.interval, &g.info)
	case numbered:
		first := min(g.covers.from, 1)
		g.scale, g.shift = g.interval, first*g.interval
		g.needs, err = g.undatedNeeds(g.window, g.covers.to-first+1, g.interval, &g.info)
	case bare:
		g.scale = g.interval
		g.needs, err = g.undatedNeeds(g.window, int64(len(g.rows)), g.interval, &g.info)
	}
	return err
}

// oddInterval is the error for stamps whose usual step does not divide an hour.
// In a long file that is a home with few readings.
func (g *grid) oddInterval() error {
	err := fmt.Errorf("%s: %s has readings %s apart, which does not divide an hour; if each stands for that long, set %s; if the time of day is in another column, set %s",
		g.where(g.rows[0]), g.subject(), stamp.FormatLength(g.interval), g.src.KeyOf("interval"), g.src.KeyOf("time_column"))
	return &gapError{err}
}

// clean fills slots from the rows. What is wrong outside the hours in use is left out in silence.
func (g *grid) clean() error {
	var found problems
	for _, f := range g.track.faults {
		if g.needs.uses(f.at*g.scale-g.shift, g.interval) {
			found.add(f.err)
		}
	}
	if err := found.err(g.src.File); err != nil {
		return err
	}
	var last reading
	for _, r := range g.rows {
		start, n := g.start(r), len(g.slots)
		repeat := n > 0 && g.slots[n-1].start == start
		stray := (n == 0 || start != g.slots[n-1].start+g.interval) && (start-g.phase)%g.interval != 0
		odd := repeat || stray || r.value < 0 && g.quantity != Price
		if odd && g.needs.uses(start, g.interval) {
			if err := g.judge(r, last, repeat, stray); err != nil {
				return err
			}
		}
		if !repeat && !stray && !math.IsNaN(r.value) {
			last = r
			if odd {
				r.value = 0
			}
			g.slots = append(g.slots, slot{start, r.value})
		}
	}
	return nil
}

// judge counts or refuses a reading in use that repeats a time, strays from the
// intervals or is negative.
func (g *grid) judge(r, last reading, repeat, stray bool) error {
	when := g.needs.format(g.start(r))
	switch {
	case math.IsNaN(r.value):
		g.strays++
	case stray:
		return fmt.Errorf("%s: %s has a reading at %s, off its steps of %s; correct the stamp, or set %s",
			g.where(r), g.subject(), when, stamp.FormatLength(g.interval), g.src.KeyOf("interval"))
	case repeat && r.value == last.value:
		g.repeats++
	case repeat:
		return fmt.Errorf("%s: %s has conflicting readings for %s: %.10g here and %.10g at %s; remove one, or %s",
			g.where(r), g.subject(), when, r.value, last.value, g.where(last), g.conflictMend())
	case g.src.ClipNegative:
		g.clipped++
	default:
		return fmt.Errorf("%s: %s is negative (%.6g) for %s; correct it, or set %s = true to read such values as 0",
			g.where(r), g.subject(), r.value, when, g.src.KeyOf("clip_negative"))
	}
	return nil
}

func (g *grid) conflictMend() string {
	mend := "if the rows belong to different series, choose with " + g.src.KeyOf("where")
	if g.chooser != nil {
		mend = "if the rows belong to different homes, set " + g.src.KeyOf("id_column")
		if len(g.files) > 1 {
			mend += " or " + g.src.KeyOf("layout") + ` = "file-per-home"`
		}
	}
	if g.zoneGuessed {
		mend += "; if the clocks go back then, set " + g.src.KeyOf("time_zone")
	}
	return mend
}

// resample sums or averages the slots over each hour, sharing out any that straddle two.
func (g *grid) resample() ([]float64, error) {
	values := make([]float64, len(g.needs.hours))
	var missing []int64
	filled := map[int64]bool{}
	converted := g.interval != stamp.Hour || g.track.column.unit.Exponent != 0 || g.track.column.size != 0
	i := 0
	for h, from := range g.needs.hours {
		sum, to := 0.0, from+stamp.Hour
		for start := from - ((from-g.phase)%g.interval+g.interval)%g.interval; start < to; start += g.interval {
			var value float64
			var ok bool
			if i, ok = g.find(start, i); ok {
				value = g.slots[i].value
				i++
			} else if value, ok = g.fill(start, i); ok {
				filled[start] = true
			} else {
				missing = append(missing, start)
			}
			share := float64(min(start+g.interval, to)-max(start, from)) / float64(g.interval)
			sum += float64(value * share) // the conversion forbids fused arithmetic, which differs between machines
		}
		if len(missing) > maxMissing {
			break
		}
		if !g.track.column.unit.Summed && g.interval != stamp.Hour {
			sum = sum * float64(g.interval) / stamp.Hour
		}
		if values[h] = sum; converted {
			values[h] = polish(sum)
		}
	}
	if missing != nil {
		return nil, g.gap(missing)
	}
	g.filled = len(filled)
	return values, nil
}

// polish removes the rounding noise of a conversion, so that 176.595 per MWh and
// 0.176595 per kWh are the same number.
func polish(v float64) float64 {
	switch size := math.Abs(v); {
	case size < 1e-6, size >= 1e5:
		return v
	case size < 100:
		return math.Round(v*1e12) / 1e12
	}
	return math.Round(v*1e9) / 1e9
}

// find returns the index of the first slot not before start, trying guess first.
func (g *grid) find(start int64, guess int) (int, bool) {
	if guess < len(g.slots) && g.slots[guess].start == start {
		return guess, true
	}
	return slices.BinarySearchFunc(g.slots, start, func(s slot, start int64) int { return cmp.Compare(s.start, start) })
}
