package label

import (
	"strings"

	"cdasweep/internal/metric"
)

// columns lists the studies' own columns, where tidying the name is not enough.
var columns = map[string]Quantity{
	"battery_kwh":    {Name: "battery", Unit: "kWh"},
	"battery_kw":     {Name: "battery power", Unit: "kW"},
	"ei_weight_mean": {Name: "mean EI weight", Unit: money + "/tonne"},

	"irr_roots":  {Name: "IRR roots"},
	"npv_lower":  {Name: "NPV if lower", Unit: money},
	"npv_higher": {Name: "NPV if higher", Unit: money},
	"change":     {Name: "change", Unit: "share"},

	"revenue":               {Name: "revenue", Unit: money},
	"generated_kwh":         {Name: "generation", Unit: "kWh"},
	"yearly_revenue":        {Name: "first year's revenue", Unit: money},
	"grant":                 {Name: "grant", Unit: money},
	"salvage":               {Name: "salvage", Unit: money},
	"upkeep":                {Name: "upkeep", Unit: money},
	"replacement":           {Name: "replacement", Unit: money},
	"loan":                  {Name: "loan", Unit: money},
	"interest":              {Name: "interest", Unit: money},
	"principal":             {Name: "principal", Unit: money},
	"depreciation":          {Name: "depreciation", Unit: money},
	"tax":                   {Name: "tax", Unit: money},
	"tax_credit":            {Name: "tax credit", Unit: money},
	"dscr":                  {Name: "debt cover", Unit: "×"},
	"npv_change":            {Name: "change in NPV", Unit: money},
	"net":                   {Name: "net", Unit: money},
	"cumulative":            {Name: "cumulative", Unit: money},
	"cumulative_discounted": {Name: "cumulative, discounted", Unit: money},

	"marginal_revenue_per_kw":         {Name: "marginal revenue of generator", Unit: money + "/kW"},
	"marginal_revenue_per_kwh":        {Name: "marginal revenue of battery", Unit: money + "/kWh"},
	"marginal_revenue_per_battery_kw": {Name: "marginal revenue of battery power", Unit: money + "/kW"},

	"probability":      {Name: "probability", Unit: "share"},
	"regret":           {Name: "regret", Unit: money},
	"expected_regret":  {Name: "expected regret", Unit: money},
	"worst_regret":     {Name: "worst regret", Unit: money},
	"expected_revenue": {Name: "expected revenue", Unit: money},
	"worst_revenue":    {Name: "worst revenue", Unit: money},
	"win_share":        {Name: "wins", Unit: "share"},
	"loss_share":       {Name: "negative NPV", Unit: "share"},

	"fit":                     {Name: "feed-in tariff"},
	"kda":                     {Name: "k-double auction"},
	"cda":                     {Name: "CDA"},
	"cda_against_fit_percent": {Name: "CDA against feed-in tariff", Unit: "%"},
	"cda_against_kda_percent": {Name: "CDA against k-double auction", Unit: "%"},
	"emissions_saved_kg":      {Name: "emissions saved", Unit: "kg CO2"},
}

// statistics are the endings of the columns that describe a spread.
var statistics = []struct{ suffix, name string }{
	{"_mean", "mean"}, {"_ci_low", "interval from"}, {"_ci_high", "interval to"}, {"_p50", "P50"}, {"_p90", "P90"}, {"_p10", "P10"},
}

// Column describes any column of a study's tables: a key, a metric, one of the
// study's own, or a statistic of one.
func (w Words) Column(name string) Quantity {
	owner, short := splitOwner(name)
	for _, q := range []Quantity{w.Key(name), w.Metric(name), w.describe(columns, "", name, name)} {
		if q != (Quantity{Name: name}) {
			return q
		}
	}
	if m, _ := metric.Find("." + name); m.Lifetime { // a study of one provider leaves out its name
		return Quantity{m.Label, strings.ReplaceAll(m.Unit, money, w.s.Currency), m.Less}
	}
	if short == "bus" {
		return Quantity{Name: owner + short}
	}
	for _, s := range statistics {
		if of, ok := strings.CutSuffix(name, s.suffix); ok {
			q := w.Column(of)
			q.Name += ", " + s.name
			return q
		}
	}
	if owner != "" {
		return Quantity{Name: name}
	}
	if of, ok := strings.CutPrefix(name, "fit_"); ok {
		q := w.Column(of)
		q.Name += " on the feed-in tariff"
		return q
	}
	return Quantity{Name: strings.ReplaceAll(name, "_", " ")}
}

// splitOwner parts "solar.revenue" into "solar: " and "revenue".
func splitOwner(name string) (owner, short string) {
	if at := strings.LastIndex(name, "."); at >= 0 {
		return name[:at] + ": ", name[at+1:]
	}
	return "", name
}
