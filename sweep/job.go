package sweep

import (
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"cdasweep/internal/digest"
	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep/internal/journal"
)

// minDaysForMonths is the shortest period that gets monthly totals.
const minDaysForMonths = 32

// job is a point on its way through the pool.
type job struct {
	Point
	index    int // in the design
	turn     int // among the points that the shard has days of
	scenario *scenario.Scenario
	invalid  error // why the scenario could not be resolved
	runs     []*run
	pending  atomic.Int64 // queued days, and one more while days are being queued

	hours []time.Time // each simulated day's start, with Hourly
}

// run is one replicate of a job.
type run struct {
	slots   []slot
	start   func(day int) time.Time
	weights []float64
	months  func() []scenario.Month // nil for a short period
}

// slot receives one day's entry.
type slot struct {
	ordinal int // see dealer
	visited bool
	key     digest.Sum
	entry   *journal.Entry // nil if missing
}

// unit is the unit of work: one day of one replicate of one point.
type unit struct {
	job    *job
	in     *scenario.Input
	slot   *slot
	day    int
	detail bool
}

func newJob(index int, p Point, base *scenario.Scenario) *job {
	j := &job{Point: p, index: index, scenario: base.With(p.Set...)}
	j.pending.Store(1)
	return j
}

// replicates lists the replicates that the job simulates, counting from 0.
func (j *job) replicates() []int {
	if j.Replicate > 0 {
		return []int{j.Replicate - 1}
	}
	all := make([]int, j.scenario.Spec().Replicates)
	for i := range all {
		all[i] = i
	}
	return all
}

func (j *job) addRun(in *scenario.Input) *run {
	r := &run{slots: make([]slot, in.Len()), start: in.Start, weights: in.Weights()}
	if j.scenario.Spec().Period.Days >= minDaysForMonths {
		r.months = in.Months
	}
	if j.Hourly && j.runs == nil {
		for day := range in.Len() {
			j.hours = append(j.hours, in.Start(day))
		}
	}
	j.runs = append(j.runs, r)
	return r
}

func (j *job) release(finish func(*job)) {
	if j.pending.Add(-1) == 0 {
		finish(j)
	}
}

// fault says on one line why the job's scenario could not be resolved. It is empty if it could.
func (j *job) fault() string {
	if j.invalid == nil {
		return ""
	}
	return strings.ReplaceAll(j.invalid.Error(), "\n", "; ")
}

// status tells how far the job has come. Days of other shards are passed over.
func (j *job) status() (status Status, cause string) {
	if j.invalid != nil {
		return Failed, j.fault()
	}
	status = Done
	for _, r := range j.runs {
		for _, s := range r.slots {
			switch {
			case !s.visited:
			case s.entry == nil:
				status = Missing
			case s.entry.Failure != "":
				return Failed, s.entry.Failure
			}
		}
	}
	return status, ""
}

// outline returns the job's row without its numbers.
func (j *job) outline() *Row {
	row := &Row{Point: j.Point, solver: j.scenario.Spec().Solver}
	row.Status, row.Cause = j.status()
	var parts []digest.Sum
	for _, r := range j.runs {
		for _, s := range r.slots {
			parts = append(parts, s.key)
		}
		parts = append(parts, digest.Of(r.weights))
	}
	if j.invalid != nil {
		parts = append(parts, digest.Of(j.String()))
	}
	row.ID = "p" + digest.Of(parts).String()[:14] // the letter keeps spreadsheets from reading a number
	return row
}

// row totals the job's days.
func (j *job) row() *Row {
	row := j.outline()
	if !row.OK() {
		return row
	}
	for _, r := range j.runs {
		row.Replicates = append(row.Replicates, r.total(nil, r.weights))
		for day, s := range r.slots {
			if b := s.entry.Breach; b.WorseThan(row.Breach) {
				row.Breach, row.BreachAt = b, r.start(day).Add(time.Duration(b.Hour)*time.Hour)
			}
		}
	}
	if row.Metrics = mean(row.Replicates); len(j.runs) == 1 {
		row.Replicates = nil
	}
	row.appraise(j.scenario.Spec())
	if j.runs[0].months != nil {
		j.addMonths(row)
	}
	if j.Hourly {
		j.addDetail(row)
	}
	return row
}

// total combines the listed days, or all of them.
func (r *run) total(days []int, weights []float64) model.Metrics {
	metrics := make([]model.Metrics, len(weights))
	for i := range metrics {
		day := i
		if days != nil {
			day = days[i]
		}
		metrics[i] = r.slots[day].entry.Metrics
	}
	if len(metrics) == 1 && weights[0] == 1 {
		return metrics[0]
	}
	return model.Total(metrics, weights)
}

func mean(replicates []model.Metrics) model.Metrics {
	n := len(replicates)
	if n == 1 {
		return replicates[0]
	}
	return model.Total(replicates, slices.Repeat([]float64{1 / float64(n)}, n))
}

func (j *job) addMonths(row *Row) {
	months := make([][]scenario.Month, len(j.runs))
	for i, r := range j.runs {
		months[i] = r.months()
	}
	row.Months = make([]Month, len(months[0]))
	for m, month := range months[0] {
		var replicates []model.Metrics
		for i, r := range j.runs {
			replicates = append(replicates, r.total(months[i][m].Indices, months[i][m].Weights))
		}
		row.Months[m] = Month{month.Start, month.Days, mean(replicates)}
	}
}

func (j *job) addDetail(row *Row) {
	row.Detail = &model.Detail{}
	for day, s := range j.runs[0].slots {
		row.Detail.Append(s.entry.Detail)
		for h := range s.entry.Detail.Hourly[0] {
			row.Hours = append(row.Hours, j.hours[day].Add(time.Duration(h)*time.Hour))
		}
	}
}
