// Package sensitivity is the study that says which uncertain keys of a
// scenario matter: it splits the variance of a metric among them by Sobol's
// method.
package sensitivity

import (
	"context"
	"fmt"
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/random"
	"cdasweep/runner/internal/sobol"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

type options struct {
	Axes    *config.Node `toml:"axes"`
	Samples int          `toml:"samples" range:"[8,inf)"`
	Metrics []string     `toml:"metric"`
}

type study struct {
	axes    []sweep.Axis
	design  sobol.Design
	metrics []string
	words   label.Words
}

// New is the [sweep.Kind] of sensitivity studies.
func New(_ context.Context, def *sweep.Definition) sweep.Study {
	o := options{Samples: 256, Metrics: []string{"social_welfare"}}
	def.Decode(&o)
	if len(o.Metrics) == 0 {
		def.Errorf("metric", "the list is empty: name at least one metric, or remove the key")
	}
	for i, metric := range o.Metrics {
		if def.Metric("metric", metric) && slices.Contains(o.Metrics[:i], metric) {
			def.Errorf("metric", "%q is listed twice: remove one", metric)
		}
	}
	axes := def.Axes("axes", true)
	for _, a := range axes {
		if a.Len() == 1 {
			def.Errorf("axes", "%s has one value, so it cannot vary: give a range { from, to }, or move it to set", a.Key)
		}
	}
	sp := def.Scenario.Spec()
	design := sobol.NewDesign(len(axes), o.Samples, random.Seed(sp.Seed).Named("sensitivity"))
	if _, ok := def.Size(o.Samples, design.Block()); !ok || axes == nil {
		return nil
	}
	return &study{axes, design, o.Metrics, label.For(sp)}
}

func (s *study) Design() sweep.Design {
	return sweep.Design{Len: s.design.Len(), At: func(i int) sweep.Point {
		set := make([]scenario.Setting, len(s.axes))
		for input, a := range s.axes {
			set[input] = a.Quantile(s.design.At(i, input))
		}
		return sweep.Point{Set: set}
	}}
}

func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	if err != nil {
		return nil, err
	}
	return s.conclude(rows), nil
}

func (s *study) conclude(rows []*sweep.Row) *sweep.Conclusion {
	c := &sweep.Conclusion{Results: make([]sweep.Result, len(rows))}
	for _, a := range s.axes {
		c.Axes = append(c.Axes, a.Key)
	}
	for i, row := range rows {
		c.Results[i] = sweep.Result{Row: row, Axes: make([]sweep.Cell, len(row.Set))}
		for input, setting := range row.Set {
			c.Results[i].Axes[input] = sweep.CellOf(setting)
		}
	}
	sum := summary{Samples: len(rows) / s.design.Block(), Confidence: sobol.Confidence, Period: s.words.Period(), Metrics: []finding{}}
	if sum.Refused = refusal(rows); sum.Refused != "" {
		c.Answer, c.Summary = []string{sum.Refused}, sum
		c.Monthly = &sweep.Monthly{}
		return c
	}
	for _, metric := range s.metrics {
		f := s.analyse(rows, metric)
		sum.Metrics = append(sum.Metrics, f)
		c.Answer = append(c.Answer, s.answer(f)...)
		if f.Indices != nil {
			c.Figures = append(c.Figures, s.figure(f))
			c.Warnings = append(c.Warnings, warnOfNoise(f, sum.Samples)...)
		}
	}
	if sum.RuledOut = objective.RuledOut(rows, "point"); sum.RuledOut != "" {
		c.Answer = append(c.Answer, sum.RuledOut+" The indices count every point all the same, since leaving any out would bias them.")
	}
	c.Summary, c.Tables = sum, []sweep.Table{table(sum.Metrics)}
	c.Monthly = &sweep.Monthly{Row: rows[0], Label: "the first sample", Metrics: []string{objective.Monthly(s.metrics[0])}}
	return c
}

// refusal explains why no indices are given if any point lacks a result.
// Points seldom fail at random, so the rest would be a biased sample.
func refusal(rows []*sweep.Row) string {
	count := map[sweep.Status]int{}
	for _, row := range rows {
		count[row.Status]++
	}
	switch total := label.Count(len(rows), "point"); {
	case count[sweep.Failed] > 0:
		return fmt.Sprintf("No Sobol indices: %s of %s failed, and leaving them out would bias every index. Mend the cause or narrow the axes, and run again.",
			label.Int(count[sweep.Failed]), total)
	case count[sweep.Missing] > 0:
		return fmt.Sprintf("No Sobol indices yet: there is no result for %s of %s. Finish the run.", label.Int(count[sweep.Missing]), total)
	}
	return ""
}
