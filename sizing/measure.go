package sizing

import (
	"math"
	"slices"
	"strings"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
	"cdasweep/internal/risk"
	"cdasweep/internal/suggest"
	"cdasweep/model"
	"cdasweep/sweep"
)

// cautiousNPV names the ranking by the NPV that 90% of replicates exceed.
const cautiousNPV = "npv_p90"

// measure is something to rank sizes by.
type measure struct {
	label.Quantity
	column string
	format func(float64) string
	// read takes it from an appraisal. It is nil for a simulated metric.
	read func(*cashflow.Metrics) *float64
	// cautious ranks by the P90 over replicates instead of the mean.
	cautious bool
}

func (m measure) financial() bool { return m.read != nil }

// of returns the measure of an appraisal, or NaN if either does not exist.
func (m measure) of(returns *cashflow.Metrics) float64 {
	if returns == nil || m.read(returns) == nil {
		return math.NaN()
	}
	return *m.read(returns)
}

// financialMeasures lists what an appraisal reports, the NPV first.
func (s *study) financialMeasures() []measure {
	currency := s.scenario.Currency
	years := func(v float64) string { return label.Fixed(v, 1) + " years" }
	return []measure{
		{Quantity: label.Quantity{Name: "NPV", Unit: currency}, column: "npv", format: s.words.Money,
			read: func(m *cashflow.Metrics) *float64 { return &m.NPV }},
		{Quantity: label.Quantity{Name: "IRR", Unit: "share"}, column: "irr", format: label.Percent,
			read: func(m *cashflow.Metrics) *float64 { return m.IRR }},
		{Quantity: label.Quantity{Name: "payback", Unit: "years", Less: true}, column: "payback_years", format: years,
			read: func(m *cashflow.Metrics) *float64 { return m.PaybackYears }},
		{Quantity: label.Quantity{Name: "discounted payback", Unit: "years", Less: true}, column: "discounted_payback_years", format: years,
			read: func(m *cashflow.Metrics) *float64 { return m.DiscountedPaybackYears }},
		{Quantity: label.Quantity{Name: "LCOE", Unit: currency + "/kWh", Less: true}, column: "lcoe",
			format: func(v float64) string { return label.Fixed(v, 4) + " " + currency + "/kWh" },
			read:   func(m *cashflow.Metrics) *float64 { return m.LCOE }},
	}
}

func (s *study) npv() measure { return s.financialMeasures()[0] }

// financialMeasure finds a measure by its name, with or without the provider's before it.
func (s *study) financialMeasure(name string) (measure, bool) {
	name = strings.TrimPrefix(name, s.metric(""))
	if name == cautiousNPV {
		m := s.npv()
		m.cautious = true
		return m, true
	}
	all := s.financialMeasures()
	if at := slices.IndexFunc(all, func(m measure) bool { return m.column == name }); at >= 0 {
		return all[at], true
	}
	return measure{}, false
}

func (s *study) simulatedMeasure(metric string) measure {
	return measure{Quantity: s.words.Metric(metric), column: metric, format: func(v float64) string { return s.words.Value(metric, v) }}
}

func (s *study) revenue() measure {
	m := s.simulatedMeasure(s.metric("revenue"))
	m.Name = "revenue"
	return m
}

// readMeasure sets what the sizes are ranked by.
func (s *study) readMeasure(def *sweep.Definition, name string) {
	m, financial := s.financialMeasure(name)
	switch {
	case name == "" && s.investment != nil:
		m = s.npv()
	case name == "" || name == "revenue" || name == s.metric("revenue"):
		m = s.revenue()
	case m.cautious && def.Has("uncertain"):
		def.Errorf("rank_by", `with an uncertain table only the finalists have a P90: rank by "npv", and compare their P90s in finalists.csv`)
	case m.cautious && s.scenario.Replicates < 2:
		def.Errorf("rank_by", "a P90 needs replicates: add replicates = 20 or so")
	case financial:
	case s.words.Metric(s.metric(name)).Unit != "" && !strings.Contains(name, ".") && s.words.Metric(name).Unit == "": // such as project_irr
		def.Metric("rank_by", s.metric(name))
		m = s.simulatedMeasure(s.metric(name))
	case s.words.Metric(name).Unit != "": // it reads like a simulated metric
		def.Metric("rank_by", name)
		m = s.simulatedMeasure(name)
	default:
		known := []string{"revenue", cautiousNPV}
		for _, m := range s.financialMeasures() {
			known = append(known, m.column)
		}
		def.Errorf("rank_by", "%q is neither a measure of return nor a simulated metric, like emissions_kg: %s", name, suggest.Hint(name, known))
	}
	s.rankBy = m
}

// value returns a candidate's measure, on the replicates' mean totals, or NaN.
func (c *candidate) value(m measure) float64 {
	if m.financial() {
		return m.of(c.cda)
	}
	return c.row.Get(m.column)
}

// samples returns a candidate's measure in each replicate.
func (s *study) samples(c *candidate, m measure) []float64 {
	return each(c.row.Replicates, func(totals model.Metrics) float64 {
		if m.financial() {
			return m.of(new(s.project(c.size, totals).Table().Metrics()))
		}
		return totals.Get(m.column)
	})
}

// score returns what a candidate is ranked by, or NaN.
func (s *study) score(c *candidate) float64 {
	if s.rankBy.cautious {
		return s.spread(c, s.rankBy).P90
	}
	return c.value(s.rankBy)
}

// spread describes a candidate alone, so its Wins mean nothing.
func (s *study) spread(c *candidate, m measure) risk.Spread {
	spread := risk.Of([][]float64{s.samples(c, m)}, m.Less)[0]
	spread.Wins = math.NaN()
	return spread
}

// each maps a slice.
func each[From, To any](items []From, f func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}
