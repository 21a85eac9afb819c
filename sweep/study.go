package sweep

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/scenario"
)

// Kind builds a study from its table in the experiment file. It reports
// problems through the definition, and may then return nil.
type Kind func(ctx context.Context, def *Definition) Study

// Study asks one question of a scenario.
type Study interface {
	// Design lists the points that are known before any result. They are
	// checked before anything is simulated, and are what shards share out.
	Design() Design

	// Conclude evaluates the design, and any further points that the results
	// call for, and says what they mean. Any row may be failed or missing.
	Conclude(ctx context.Context, ev *Evaluator) (*Conclusion, error)
}

// Searcher is a Study that evaluates many points beyond its design.
type Searcher interface {
	// FurtherPoints is a rough count of them, for estimates of time.
	FurtherPoints() int
}

// Prober is a Study whose later points use settings that its design does not.
type Prober interface {
	// Probes lists points with those settings. They are checked with the
	// design, and their data is read, but they are not simulated.
	Probes() []Point
}

// Design is a batch of points that need not be expanded. At must give the
// same point for the same index every time.
type Design struct {
	Len int
	At  func(i int) Point
}

// Points returns the design of the listed points.
func Points(points ...Point) Design {
	return Design{len(points), func(i int) Point { return points[i] }}
}

// Point is one variation of a study's scenario.
type Point struct {
	Set    []scenario.Setting
	Market model.Market // empty for the CDA
	Hourly bool         // keep the hourly detail

	// Replicate, if above 0, picks that one replicate of the scenario, counting
	// from 1. Otherwise the point has as many replicates as its scenario.
	Replicate int
}

func (p Point) String() string {
	var parts []string
	for _, s := range p.Set {
		parts = append(parts, s.String())
	}
	if p.Market != "" {
		parts = append(parts, fmt.Sprintf("market %s", p.Market))
	}
	if p.Replicate > 0 {
		parts = append(parts, fmt.Sprintf("replicate %d", p.Replicate))
	}
	if parts == nil {
		return "the base scenario"
	}
	return strings.Join(parts, ", ")
}

// Status is how far a point has come.
type Status string

// The statuses. A point is Done when all of its days are.
const (
	Done    Status = "done"
	Failed  Status = "failed"
	Missing Status = "missing"
)

// Row is the result of a point. Only a row that is Done has metrics.
type Row struct {
	Point
	ID     string // from the point's inputs, never from its place in a design
	Status Status
	Cause  string // of a failure

	// Metrics are totals over the period. Over replicates they are means,
	// except that an extreme, such as the lowest voltage, is the worst of them.
	Metrics    model.Metrics
	Replicates []model.Metrics // nil for a single replicate
	Months     []Month         // nil for a period of less than two months

	// Breach is the worst hour on the feeder, over all days and replicates, and
	// BreachAt is its start. Breach is nil if every limit was kept.
	Breach   *model.Breach
	BreachAt time.Time

	// With Point.Hourly: the first replicate's simulated hours and their starts.
	Detail *model.Detail
	Hours  []time.Time

	solver spec.Solver
}

// Month is a row's totals over the period's days in one calendar month.
type Month struct {
	Start   time.Time
	Days    int
	Metrics model.Metrics
}

// OK tells whether the row is Done.
func (r *Row) OK() bool { return r.Status == Done }

// Eligible is the one rule for what a study may rank or call the best: the point
// is done, every hour's power flow was solved, and the providers neither break a
// feeder limit nor worsen a breach that the feeder has without them. A point
// that itself changes the feeder or its loads answers for every breach.
func (r *Row) Eligible() bool {
	hours := r.Get("caused_violation_hours")
	if math.IsNaN(hours) || r.changesBaseCase() { // days of model revision 1 have no base case
		hours = r.Get("violation_hours")
	}
	return r.OK() && !(r.Get("unsolved_hours") > 0) && !(hours > 0)
}

// changesBaseCase tells whether the point chooses something that affects the
// feeder without providers. What a replicate draws is no choice.
func (p Point) changesBaseCase() bool {
	return p.Replicate == 0 && slices.ContainsFunc(p.Set, func(s scenario.Setting) bool {
		one := Point{Set: []scenario.Setting{s}}
		return one.touches("feeder", "consumers") && !one.touches("feeder.power_flow", "feeder.curtail", "feeder.voltage_kv", "consumers.ei_weight")
	})
}

// RuledOut says why a finished row is not Eligible: which limit, where and
// when. It is empty for any other row.
func (r *Row) RuledOut() string {
	switch {
	case !r.OK() || r.Eligible():
		return ""
	case r.Breach != nil:
		return r.WorstHour()
	case r.Get("unsolved_hours") > 0: // days of model revision 1 do not say where or when
		return "the power flow has no solution"
	}
	return "a feeder limit is broken"
}

// WorstHour words the row's Breach and its time. It is empty if there is none.
func (r *Row) WorstHour() string {
	if r.Breach == nil {
		return ""
	}
	return fmt.Sprintf("%s, at %s", r.Breach, r.BreachAt.Format("15:04 on 2006-01-02"))
}

// Get returns a metric, or NaN if the row does not have it.
func (r *Row) Get(metric string) float64 { return r.Metrics.Get(metric) }

// Samples returns a metric for each replicate, or nil unless the row is Done.
func (r *Row) Samples(metric string) []float64 {
	if r.OK() && r.Replicates == nil {
		return []float64{r.Get(metric)}
	}
	var samples []float64
	for _, m := range r.Replicates {
		samples = append(samples, m.Get(metric))
	}
	return samples
}

// Optional returns v for a summary, or nil, which JSON shows as null, if it is not a finite number.
func Optional(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}
