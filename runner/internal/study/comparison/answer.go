package comparison

import (
	"fmt"
	"math"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/model"
	"cdasweep/sweep"
)

// maxProviderLines is the most providers that the answer names one by one.
const maxProviderLines = 6

func (o outcome) answer() []string {
	if !o.rows[cda].OK() {
		return []string{"The markets cannot be compared: the CDA has no result."}
	}
	lines := append(o.feederLines(),
		o.headline(),
		o.beside("The CDA trades", "traded_kwh", kda),
		o.beside("Consumer welfare is", "consumer_welfare", kda),
		o.beside("The peak hour's grid draw is", "peak_grid_kwh", fit, kda),
	)
	for i, p := range o.spec.Providers {
		if i == maxProviderLines {
			lines = append(lines, fmt.Sprintf("The revenue of %s is in comparison.csv.", label.Count(len(o.spec.Providers)-i, "more provider")))
			break
		}
		lines = append(lines, o.beside(p.Name+" earns", p.Name+".revenue", fit, kda))
	}
	if o.replicated() && o.rows[fit].OK() {
		kg := func(v float64) string { return label.Number(v) + " kg" }
		lines = append(lines, "CO2 that the CDA saves "+o.words.Period()+". "+o.savings()[cda].Sentence(o.spec.Replicates, kg))
	}
	return lines
}

// feederLines names the markets that the feeder cannot carry. They open the
// answer, since the figures that follow assume that it can.
func (o outcome) feederLines() []string {
	var lines []string
	for m, row := range o.rows {
		if why := row.RuledOut(); why != "" {
			lines = append(lines, fmt.Sprintf("The feeder cannot carry this scenario under the %s, so that market is ruled out: %s.", markets[m].phrase(), why))
		}
	}
	if existing := objective.RuledOut(o.rows, "market"); lines == nil && existing != "" {
		return []string{existing}
	}
	return lines
}

func (o outcome) headline() string {
	if !o.rows[fit].OK() {
		return fmt.Sprintf("In the CDA providers earn %s %s; the feed-in tariff has no result to compare with.",
			o.words.Money(o.totalRevenue(cda)), o.words.Period())
	}
	return fmt.Sprintf("Against the feed-in tariff, the CDA %s and %s; providers earn %s %s instead of %s.",
		o.effect("emissions_kg", "consumers' emissions"), o.effect("cost", "their cost"),
		o.words.Money(o.totalRevenue(cda)), o.words.Period(), o.words.Money(o.totalRevenue(fit)))
}

// effect words what the CDA does to a metric, against the feed-in tariff.
func (o outcome) effect(metric, subject string) string {
	difference := o.rows[cda].Get(metric) - o.rows[fit].Get(metric)
	amount := o.words.Value(metric, math.Abs(difference))
	if share := o.change(metric, fit); !math.IsNaN(share) {
		amount = label.Percent(math.Abs(share))
	}
	switch {
	case difference < 0:
		return "cuts " + subject + " by " + amount
	case difference > 0:
		return "raises " + subject + " by " + amount
	}
	return "leaves " + subject + " unchanged"
}

// change returns the CDA's metric less a reference market's, as a share of
// the size of the latter, or NaN if that is zero.
func (o outcome) change(metric string, reference int) float64 {
	base := o.rows[reference].Get(metric)
	if base == 0 {
		return math.NaN()
	}
	return (o.rows[cda].Get(metric) - base) / math.Abs(base)
}

// beside ends a sentence with the CDA's metric and those of reference markets.
func (o outcome) beside(opening, metric string, references ...int) string {
	var others []string
	for _, m := range references {
		value := "no result"
		if o.rows[m].OK() {
			value = o.words.Value(metric, o.rows[m].Get(metric))
		}
		others = append(others, markets[m].phrase()+" "+value)
	}
	return fmt.Sprintf("%s %s; %s.", opening, o.words.Amount(metric, o.rows[cda].Get(metric)), strings.Join(others, ", "))
}

func (o outcome) totalRevenue(market int) (total float64) {
	for _, metric := range o.revenues() {
		total += o.rows[market].Get(metric)
	}
	return total
}

// table is the paper's Table 4.
func (o outcome) table() sweep.Table {
	t := sweep.Table{
		Name:    "comparison",
		Caption: "The three markets, " + o.words.Period(),
		Columns: []string{"metric", "unit", "fit", "kda", "cda", "cda_against_fit_percent", "cda_against_kda_percent", "period"},
	}
	for _, metric := range o.indicators() {
		t.Rows = append(t.Rows, []sweep.Cell{
			sweep.Text(metric), sweep.Text(o.words.Metric(metric).Unit),
			sweep.Number(o.rows[fit].Get(metric)), sweep.Number(o.rows[kda].Get(metric)), sweep.Number(o.rows[cda].Get(metric)),
			sweep.Number(100 * o.change(metric, fit)), sweep.Number(100 * o.change(metric, kda)), sweep.Text(o.words.Period()),
		})
	}
	return t
}

func (o outcome) riskTable() sweep.Table {
	t := sweep.Table{
		Name:    "risk",
		Caption: "Each market over " + label.Count(o.spec.Replicates, "replicate") + ", " + o.words.Period(),
		Columns: append([]string{"metric", "market"}, risk.Columns("value")...),
	}
	for _, metric := range o.indicators() {
		for m, spread := range o.spreads(metric) {
			t.Rows = append(t.Rows, append([]sweep.Cell{sweep.Text(metric), sweep.Text(string(markets[m].Market))}, spread.Cells()...))
		}
	}
	return t
}

// values maps metrics to numbers, with nil for what does not exist.
type values map[string]*float64

type summary struct {
	Period     string                  `json:"period"`
	Markets    map[model.Market]values `json:"markets"`
	AgainstFIT values                  `json:"cda_against_fit"`
	AgainstKDA values                  `json:"cda_against_kda"`
	RuledOut   map[model.Market]string `json:"ruled_out,omitempty"`
	Saved      *risk.Summary           `json:"emissions_saved_kg,omitempty"`
}

func (o outcome) summary() summary {
	each := func(value func(metric string) float64) values {
		v := values{}
		for _, metric := range o.indicators() {
			v[metric] = sweep.Optional(value(metric))
		}
		return v
	}
	s := summary{
		Period:     o.words.Period(),
		Markets:    map[model.Market]values{},
		RuledOut:   map[model.Market]string{},
		AgainstFIT: each(func(metric string) float64 { return o.change(metric, fit) }),
		AgainstKDA: each(func(metric string) float64 { return o.change(metric, kda) }),
	}
	for m, row := range o.rows {
		s.Markets[markets[m].Market] = each(row.Get)
		if why := row.RuledOut(); why != "" {
			s.RuledOut[markets[m].Market] = why
		}
	}
	if o.replicated() {
		s.Saved = o.savings()[cda].Summary()
	}
	return s
}
