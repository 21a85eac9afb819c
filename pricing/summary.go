package pricing

import (
	"cdasweep/internal/risk"
	"cdasweep/sweep"
)

type summary struct {
	Provider           string             `json:"provider"`
	Period             string             `json:"period"`
	Communities        []communitySummary `json:"communities"`
	ProbabilitiesGiven bool               `json:"probabilities_given"`
	BestExpected       *choice            `json:"best_expected"`
	Safest             *choice            `json:"safest"`
	LeastRegret        *choice            `json:"least_regret"`
	Crowding           []crowdingSummary  `json:"crowding"`
	Uncertainty        *risk.Report       `json:"uncertainty,omitempty"`
}

type priceSummary struct {
	Renewable float64 `json:"renewable_price_ratio"`
	Storage   float64 `json:"storage_price_ratio"`
	OnEdge    bool    `json:"on_edge"`
}

type communitySummary struct {
	Mean         *float64   `json:"ei_weight_mean"`
	Distribution string     `json:"distribution,omitempty"`
	Probability  float64    `json:"probability"`
	Best         *bestPrice `json:"best"`
}

type bestPrice struct {
	priceSummary
	Revenue float64       `json:"revenue"`
	Risk    *risk.Summary `json:"risk,omitempty"`
}

type choice struct {
	priceSummary
	Expected       float64       `json:"expected_revenue"`
	Worst          float64       `json:"worst_revenue"`
	ExpectedRegret float64       `json:"expected_regret"`
	WorstRegret    float64       `json:"worst_regret"`
	Risk           *risk.Summary `json:"risk,omitempty"`
}

type crowdingSummary struct {
	Resource string  `json:"resource"`
	Points   int     `json:"points"`
	Share    float64 `json:"share"`
	AtBest   bool    `json:"at_best_price"`
}

func (o outcome) summary(crowded []crowding, assessment *risk.Assessment) summary {
	s := summary{
		Provider: o.provider.Name, Period: o.words.Period(), ProbabilitiesGiven: o.believed,
		BestExpected: o.choice(o.bestExpected), Safest: o.choice(o.safest), LeastRegret: o.choice(o.leastRegret),
		Crowding: []crowdingSummary{}, Uncertainty: assessment.Report(),
	}
	for c, com := range o.communities {
		cs := communitySummary{Mean: sweep.Optional(com.mean), Distribution: com.distribution, Probability: com.probability}
		if p := o.best[c]; p != none {
			cs.Best = &bestPrice{o.priceSummary(p), o.revenue[c][p].Mean, o.riskSummary(o.revenue[c][p])}
		}
		s.Communities = append(s.Communities, cs)
	}
	for _, c := range crowded {
		s.Crowding = append(s.Crowding, crowdingSummary{resources[c.victim].metric, c.points, c.share, c.atBest})
	}
	return s
}

func (o outcome) priceSummary(p int) priceSummary {
	return priceSummary{o.price(p).renewable, o.price(p).storage, o.edges(p) != nil}
}

func (o outcome) riskSummary(s risk.Spread) *risk.Summary {
	if !o.replicated() {
		return nil
	}
	return s.Summary()
}

func (o outcome) choice(p int) *choice {
	if p == none {
		return nil
	}
	pr := o.prospects[p]
	return &choice{o.priceSummary(p), pr.expected.Mean, pr.worst, pr.expectedRegret, pr.worstRegret, o.riskSummary(pr.expected)}
}

func (o outcome) tables() []sweep.Table {
	if len(o.communities) == 1 {
		return nil
	}
	return []sweep.Table{o.bestTable(), o.doubtTable()}
}

func numbers(values ...float64) []sweep.Cell {
	cells := make([]sweep.Cell, len(values))
	for i, v := range values {
		cells[i] = sweep.Number(v)
	}
	return cells
}

func (o outcome) bestTable() sweep.Table {
	t := sweep.Table{
		Name: "best_prices", Caption: "Each community's best price, with the revenue " + o.words.Period(),
		Columns: []string{"distribution", meanKey, "probability", renewableKey, storageKey, "revenue"},
	}
	for c, com := range o.communities {
		row := append([]sweep.Cell{sweep.Text(com.distribution)}, numbers(com.mean, com.probability)...)
		if p := o.best[c]; p != none {
			row = append(row, numbers(o.price(p).renewable, o.price(p).storage, o.revenue[c][p].Mean)...)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (o outcome) doubtTable() sweep.Table {
	t := sweep.Table{
		Name: "doubt", Caption: "Each price over " + o.chanceWords() + ", " + o.words.Period(),
		Columns: []string{renewableKey, storageKey, "expected_revenue", "worst_revenue", "expected_regret", "worst_regret"},
	}
	if o.replicated() {
		t.Columns = append(t.Columns, risk.Columns("expected_revenue")...)
	}
	for p, pr := range o.prospects {
		row := numbers(o.price(p).renewable, o.price(p).storage, pr.expected.Mean, pr.worst, pr.expectedRegret, pr.worstRegret)
		if o.replicated() {
			row = append(row, pr.expected.Cells()...)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (o outcome) chanceWords() string {
	if o.believed {
		return "the communities, by their probabilities"
	}
	return "the communities, taken as equally likely"
}
