package sizing

import (
	"cdasweep/internal/appraisal"
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

// summary is the study's part of summary.json.
type summary struct {
	Provider    string                  `json:"provider"`
	RankBy      string                  `json:"rank_by"`
	Period      string                  `json:"period"` // what revenue covers
	Best        *sizeSummary            `json:"best"`
	Edges       map[string]string       `json:"edges"` // axis → "lower" or "upper"
	Marginals   map[string]slopeSummary `json:"marginal_revenue"`
	Uncertainty *risk.Report            `json:"uncertainty,omitempty"`
	*investmentSummary
}

type investmentSummary struct {
	Basis        string       `json:"basis"` // of yearly money
	ScaledUp     bool         `json:"scaled_up"`
	ExampleCosts bool         `json:"example_costs"`
	Budget       *float64     `json:"budget"`
	BuildNothing bool         `json:"build_nothing"`
	NothingWins  *float64     `json:"build_nothing_win_share,omitempty"`
	LeastLoss    *sizeSummary `json:"least_loss,omitempty"` // in place of the best, if building nothing is
	BestFeedIn   *sizeSummary `json:"best_fit"`
}

type sizeSummary struct {
	GeneratorKW float64                  `json:"generator_kw"`
	BatteryKWh  float64                  `json:"battery_kwh"`
	BatteryKW   float64                  `json:"battery_kw"`
	ID          string                   `json:"id"`
	Score       *float64                 `json:"score"`
	Revenue     *float64                 `json:"revenue"`
	Capital     *float64                 `json:"capital,omitempty"`
	Outlay      *float64                 `json:"outlay,omitempty"`
	CDA         *appraisalSummary        `json:"cda,omitempty"`
	FIT         *appraisalSummary        `json:"fit,omitempty"`
	Risk        map[string]*risk.Summary `json:"risk,omitempty"`
	LossShare   *float64                 `json:"loss_share,omitempty"`
}

// appraisalSummary mirrors cashflow.Metrics.
type appraisalSummary struct {
	NPV                    float64   `json:"npv"`
	IRR                    *float64  `json:"irr"`
	IRRs                   []float64 `json:"irr_roots"`
	PaybackYears           *float64  `json:"payback_years"`
	DiscountedPaybackYears *float64  `json:"discounted_payback_years"`
	LCOE                   *float64  `json:"lcoe"`
	ProjectNPV             float64   `json:"project_npv"`
	ProjectIRR             *float64  `json:"project_irr"`
	MinDSCR                *float64  `json:"min_dscr"`
}

type slopeSummary struct {
	Held     map[string]float64 `json:"held"`
	First    float64            `json:"first"`
	Last     float64            `json:"last"`
	Flattens *float64           `json:"flattens_past"`
	Steps    []step             `json:"steps"`
}

func (f *findings) summary() summary {
	s := summary{
		Provider: f.provider.Name, RankBy: f.rankBy.column, Period: f.words.Period(), Best: f.summarise(f.lead),
		Edges: map[string]string{}, Marginals: map[string]slopeSummary{}, Uncertainty: f.assessment.Report(),
	}
	if f.rankBy.cautious {
		s.RankBy = cautiousNPV
	}
	for _, e := range f.edges() {
		s.Edges[dimensions[e.dimension].option] = e.side("lower", "upper")
	}
	for _, l := range f.slopes() {
		held := map[string]float64{}
		for _, d := range f.grid.axes {
			if d != l.dimension {
				held[dimensions[d].option] = l.held[d]
			}
		}
		line := slopeSummary{Held: held, First: l.steps[0].Revenue, Last: l.steps[len(l.steps)-1].Revenue, Steps: l.steps}
		if k, ok := l.knee(); ok {
			line.Flattens = &k.at
		}
		s.Marginals[dimensions[l.dimension].option] = line
	}
	if f.investment != nil {
		s.investmentSummary = &investmentSummary{
			Basis: f.words.YearlyBasis(), ScaledUp: appraisal.ScaledUp(f.scenario.Period), Budget: sweep.Optional(f.investment.budget),
			ExampleCosts: f.exampleCosts(), BuildNothing: f.buildNothing(), BestFeedIn: f.summarise(f.mostValuable(onTariff)),
		}
		if f.nothingLeads() {
			s.Best, s.LeastLoss = nil, s.Best
		}
		if f.replicated() && f.byNPV() && f.lead != nil {
			s.NothingWins = &f.nothingWins
		}
	}
	return s
}

func (f *findings) summarise(c *candidate) *sizeSummary {
	if c == nil {
		return nil
	}
	z := c.size.built()
	s := &sizeSummary{
		GeneratorKW: z[generator], BatteryKWh: z[capacity], BatteryKW: z[power], ID: c.row.ID,
		Score: sweep.Optional(c.score), Revenue: sweep.Optional(c.value(f.revenue())),
	}
	if f.investment != nil {
		s.Capital, s.Outlay = new(f.capital(z)), new(f.outlay(z))
		s.CDA, s.FIT = (*appraisalSummary)(c.cda), (*appraisalSummary)(c.fit)
	}
	if f.replicated() {
		s.Risk = map[string]*risk.Summary{}
		for _, m := range f.riskMeasures() {
			s.Risk[m.column] = f.risk(c, m).Summary()
		}
		if f.investment != nil {
			s.LossShare = sweep.Optional(f.lossShare(c))
		}
	}
	return s
}
