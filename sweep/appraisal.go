package sweep

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/config"
	"cdasweep/internal/digest"
	"cdasweep/internal/metric"
	"cdasweep/internal/spec"
)

// appraise adds the returns of each provider that has costs to a finished row.
// Over replicates, the row's own are those of the mean totals, so that they
// follow from one table of cash flows.
func (r *Row) appraise(s *spec.Scenario) {
	r.Metrics = cashflow.WithMetrics(s, r.Metrics)
	for i, totals := range r.Replicates {
		r.Replicates[i] = cashflow.WithMetrics(s, totals)
	}
}

// appraisalMetric is [Definition.Metric] for a name such as "solar.npv". If
// the name is of another kind, handled is false.
func (d *Definition) appraisalMetric(option, name string) (ok, handled bool) {
	s := d.Scenario.Spec()
	m, _ := metric.Find(name)
	p := s.Providers.Find(strings.TrimSuffix(name, "."+m.Name))
	switch {
	case !m.Lifetime || p == nil:
		return false, false
	case !s.Finance.Given:
		d.Errorf(option, "%s needs the terms of an appraisal: add a [finance] table with life_years and discount_rate", name)
	case !p.Costs.Given:
		d.Errorf(option, "%s needs the provider's costs: add a [%s] table", name, p.Key("costs"))
	case !slices.Contains(cashflow.MetricNames(s), name):
		d.Errorf(option, "%s needs a loan: add a [finance.debt] table", name)
	default:
		d.appraised = addNew(d.appraised, p.Name)
		return true, true
	}
	return false, true
}

// missingPrices finds the parts without a price in a scenario of a study that goes by their plant's returns.
func (d *Definition) missingPrices(s *spec.Scenario) (problems config.Problems) {
	for _, name := range d.appraised {
		if p := s.Providers.Find(name); p != nil && p.MissingPrice() != "" {
			problems.Add(d.decoder.Root.Problemf(p.Key("costs"), "%s", p.MissingPrice()))
		}
	}
	return problems
}

// appraisalWarnings lists what could mislead a reader of the rows' returns.
func (d *Definition) appraisalWarnings(axes []string, rows []*Row) (warnings []string) {
	if d.Revision() == 1 { // the first release's answer stands as it was
		return nil
	}
	for _, row := range rows {
		if !slices.ContainsFunc(row.Metrics.Names, func(name string) bool { return strings.HasSuffix(name, ".npv") }) {
			continue
		}
		s := d.Scenario.With(row.Set...).Spec()
		for _, p := range cashflow.Appraised(s) {
			if missing := p.MissingPrice(); missing != "" {
				warnings = addNew(warnings, fmt.Sprintf("%s has no NPV or other returns, because in %s %s", p.Name, p.Key("costs"), missing))
				continue
			}
			warnings = addNew(warnings, cashflow.Warnings(s, p, cashflow.SizeOf(p))...)
			if slices.Contains(axes, p.Key("battery.power_kw")) && !p.Costs.Has("capital_per_battery_kw") {
				warnings = addNew(warnings, fmt.Sprintf("the battery's power varies and costs nothing: give %s, or 0 to confirm", p.Key("costs.capital_per_battery_kw")))
			}
		}
	}
	return warnings
}

// appraisalKey identifies the keys that reach a scenario's returns but none of its days.
func appraisalKey(s *spec.Scenario) digest.Sum {
	var keys []string
	for _, p := range cashflow.Appraised(s) {
		keys = append(keys, config.Encode(s.Finance).String(), config.Encode(p.Costs).String())
	}
	return digest.Of(keys)
}

// Revision returns the revision of the model whose results the study reads. It
// is below model.Revision for a folder that an earlier release wrote.
func (d *Definition) Revision() int { return d.experiment.revision }

// WhatIf is Evaluate for points that only test a study's answer. Their inputs
// are not the user's, so nothing is reported about those inputs.
func (ev *Evaluator) WhatIf(ctx context.Context, points ...Point) ([]*Row, error) {
	ev.mu.Lock()
	warnings, synthetic := slices.Clone(ev.warnings), slices.Clone(ev.synthetic)
	ev.mu.Unlock()
	rows, err := ev.Evaluate(ctx, Points(points...))
	ev.mu.Lock()
	defer ev.mu.Unlock()
	ev.warnings, ev.synthetic = warnings, synthetic
	return rows, err
}

// Definition returns the study that the evaluator works for.
func (ev *Evaluator) Definition() *Definition { return ev.def }
