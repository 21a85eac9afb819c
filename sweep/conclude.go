package sweep

import (
	"context"
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"cdasweep/internal/digest"
	"cdasweep/internal/label"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/scenario"
)

// conclude has a study conclude, and adds what holds for every kind of study.
func (ev *Evaluator) conclude(ctx context.Context) (*Conclusion, error) {
	def := ev.def
	c, err := def.Study.Conclude(ctx, ev)
	ev.meter.Stop()
	if err == nil && ev.policy != recallOnly && !ev.halted.Load() {
		err = ev.engine.dropBatch(def)
	}
	if err != nil {
		return nil, fmt.Errorf("study %s: %w", def.Name, err)
	}
	c.Tally, c.Unmeasured = def.tally(ev.rows), ev.unmeasured.Load()
	c.Days = int(ev.known.Load())
	var done []Result
	var doneRows []*Row
	for _, r := range c.Results {
		if r.Row != nil && r.Row.OK() {
			done, doneRows = append(done, r), append(doneRows, r.Row)
		}
	}
	c.Synthetic = slices.Sorted(slices.Values(ev.synthetic))
	c.Warnings = slices.Concat(c.Warnings, slices.Sorted(slices.Values(ev.warnings)), WarnOfGaps(doneRows), warnOfEqualReplicates(done))
	c.Warnings = addNew(c.Warnings, def.appraisalWarnings(c.Axes, doneRows)...)
	c.Warnings = append(c.Warnings, warnOfExistingBreach(ev.rows)...)
	for axis, name := range c.Axes {
		if !c.OwnAxes && def.idleAxis(ctx, done, axis, name) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("the axis %s changed no result: check that it matters in this scenario", name))
		}
	}
	return c, nil
}

// tally counts every point of a fixed design, as its table lists them, and any
// other point once, however often the study came back to it.
func (d *Definition) tally(rows []*Row) Tally {
	var t Tally
	fixed, seen := d.Study.Design().Len, map[string]bool{}
	if _, searches := d.Study.(Searcher); searches {
		fixed = 0
	}
	for i, r := range rows {
		if point := r.ID + r.String(); i < fixed || !seen[point] {
			seen[point] = true
			t.add(r)
		}
	}
	return t
}

// WarnOfGaps returns a warning if any row's proven gap is above the one that its scenario asked for.
func WarnOfGaps(rows []*Row) []string {
	var worst *Row
	count := 0
	for _, r := range rows {
		if gap := r.Get("welfare_gap"); gap > r.solver.Gap+auction.Resolution {
			if count++; worst == nil || gap > worst.Get("welfare_gap") {
				worst = r
			}
		}
	}
	if worst == nil {
		return nil
	}
	limit := "solver.effort"
	if worst.solver.Name == "highs" {
		limit = "solver.time_limit_s"
	}
	return []string{fmt.Sprintf("%s of %s ended above the asked gap of %s, the worst at %s: raise %s for a tighter proof",
		label.Int(count), label.Count(len(rows), "point"), label.Percent(worst.solver.Gap), label.Percent(worst.Get("welfare_gap")), limit)}
}

// warnOfExistingBreach names a breach that rules no point out, unless the study has a base case to tell of it.
func warnOfExistingBreach(rows []*Row) []string {
	at := slices.IndexFunc(rows, func(r *Row) bool { return r.Eligible() && r.Breach != nil })
	if at < 0 || slices.ContainsFunc(rows, func(r *Row) bool { return r.Market == model.NoProviders }) {
		return nil
	}
	return []string{rows[at].WorstHour() + ": a point is ruled out only if it causes or worsens a breach"}
}

func warnOfEqualReplicates(done []Result) []string {
	replicated := false
	for _, r := range done {
		for _, m := range r.Row.Replicates {
			if replicated = true; !sameNumbers(m.Values, r.Row.Replicates[0].Values) {
				return nil
			}
		}
	}
	if !replicated {
		return nil
	}
	return []string{"every replicate gave the same results, so no risk is shown: replicates draw again only what does not come from a file"}
}

func sameNumbers(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

// idleAxis tells whether results that differ only in one axis are all equal.
// Where no two differ in that axis alone, as in a sample, it asks instead
// whether the axis reaches the model's input.
func (d *Definition) idleAxis(ctx context.Context, done []Result, axis int, name string) bool {
	firsts, compared, seed := map[uint64]Result{}, false, maphash.MakeSeed()
	for _, r := range done {
		var others maphash.Hash
		others.SetSeed(seed)
		for i, cell := range r.Axes {
			if i != axis {
				maphash.WriteComparable(&others, cell)
			}
		}
		first, seen := firsts[others.Sum64()]
		switch {
		case !seen:
			firsts[others.Sum64()] = r
		case first.Axes[axis] == r.Axes[axis]:
		case !sameNumbers(first.Row.Metrics.Values, r.Row.Metrics.Values):
			return false
		default:
			compared = true
		}
	}
	return compared || d.ignoresKey(ctx, done, name)
}

// ignoresKey tells whether a key fails to reach the days of several points. One
// is too few, since the key may matter only at some values of another.
func (d *Definition) ignoresKey(ctx context.Context, done []Result, key string) bool {
	const probes = 16
	for i := range min(probes, len(done)) {
		at := i * len(done) / min(probes, len(done))
		own, ok := settingOf(done[at].Row.Point, key)
		other := slices.IndexFunc(done, func(r Result) bool {
			theirs, has := settingOf(r.Row.Point, key)
			return ok && has && theirs.String() != own.String()
		})
		if other < 0 {
			return false
		}
		theirs, _ := settingOf(done[other].Row.Point, key)
		if !d.sameDays(ctx, done[at].Row.Point, own, theirs) {
			return false
		}
	}
	return len(done) > 0
}

func settingOf(p Point, key string) (scenario.Setting, bool) {
	i := slices.IndexFunc(p.Set, func(s scenario.Setting) bool { return s.Key == key })
	if i < 0 {
		return scenario.Setting{}, false
	}
	return p.Set[i], true
}

// sameDays tells whether a point has the same days and costs with either of two settings.
func (d *Definition) sameDays(ctx context.Context, p Point, a, b scenario.Setting) bool {
	var keys [2][]digest.Sum
	for i, last := range []scenario.Setting{a, b} {
		s := d.Scenario.With(append(slices.Clip(p.Set), last)...)
		in, err := s.Resolve(ctx, s.Spec().Replicates-1)
		if err != nil {
			return false
		}
		keys[i] = append(keys[i], appraisalKey(s.Spec()))
		for day := range in.Len() {
			keys[i] = append(keys[i], d.dayKey(in.Day(day, p.Market)))
		}
	}
	return slices.Equal(keys[0], keys[1])
}
