package label

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"cdasweep/internal/metric"
	"cdasweep/internal/spec"
)

const money = metric.Money

// Quantity is how a metric or a key reads.
type Quantity struct {
	Name string // in lower case, for the middle of a sentence
	Unit string // empty for a pure number
	Less bool   // less is better
}

// Title returns the name with a capital and the unit in brackets, for an axis or a column.
func (q Quantity) Title() string {
	title := q.Name
	if first, size := utf8.DecodeRuneInString(title); size > 0 && !strings.ContainsAny(title, ":._") {
		title = string(unicode.ToUpper(first)) + title[size:]
	}
	if q.Unit != "" {
		title += " (" + q.Unit + ")"
	}
	return title
}

// IsShare tells whether the quantity reads best as a percentage.
func (q Quantity) IsShare() bool { return strings.HasPrefix(q.Unit, "share") }

// keys lists scenario keys; a provider's are listed without "providers.NAME.".
var keys = map[string]Quantity{
	"grid.feed_in_tariff":           {Name: "feed-in tariff", Unit: money + "/kWh"},
	"grid.price":                    {Name: "grid price", Unit: money + "/kWh"},
	"grid.price.mean":               {Name: "mean grid price", Unit: money + "/kWh"},
	"grid.price.scale":              {Name: "grid price scale", Unit: "×"},
	"grid.emissions":                {Name: "grid emissions", Unit: "g/kWh"},
	"grid.emissions.mean":           {Name: "mean grid emissions", Unit: "g/kWh"},
	"grid.emissions.scale":          {Name: "grid emissions scale", Unit: "×"},
	"market.network_charge":         {Name: "network charge", Unit: money + "/kWh"},
	"consumers.count":               {Name: "consumers", Unit: "count"},
	"consumers.demand":              {Name: "demand a home", Unit: "kWh/h"},
	"consumers.demand.mean":         {Name: "mean demand a home", Unit: "kWh/h"},
	"consumers.demand.scale":        {Name: "demand data scale", Unit: "×"},
	"consumers.demand_scale":        {Name: "demand scale", Unit: "×"},
	"consumers.ei_weight.mean":      {Name: "mean EI weight", Unit: money + "/tonne"},
	"feeder.voltage_kv":             {Name: "loss voltage", Unit: "kV"},
	"feeder.nominal_kv":             {Name: "nominal voltage", Unit: "kV"},
	"feeder.source_pu":              {Name: "source voltage", Unit: "pu"},
	"feeder.loads.scale":            {Name: "other loads scale", Unit: "×"},
	"period.days":                   {Name: "period", Unit: "days"},
	"bus":                           {Name: "bus"},
	"generator_kw":                  {Name: "generator size", Unit: "kW"},
	"charger_kw":                    {Name: "charger power", Unit: "kW"},
	"emissions_g_per_kwh":           {Name: "emission factor", Unit: "g/kWh"},
	"inverter_efficiency":           {Name: "inverter efficiency", Unit: "share"},
	"renewable_price_ratio":         {Name: "renewable price", Unit: "× grid price"},
	"storage_price_ratio":           {Name: "storage price", Unit: "× grid price"},
	"renewable_price":               {Name: "renewable price", Unit: money + "/kWh"},
	"storage_price":                 {Name: "storage price", Unit: money + "/kWh"},
	"export_limit_kw":               {Name: "export limit", Unit: "kW"},
	"connection_kw":                 {Name: "connection", Unit: "kW"},
	"battery.wear_per_kwh":          {Name: "battery wear", Unit: money + "/kWh"},
	"profile.scale":                 {Name: "output scale", Unit: "×"},
	"profile.mean":                  {Name: "capacity factor", Unit: "share"},
	"battery.capacity_kwh":          {Name: "battery capacity", Unit: "kWh"},
	"battery.power_kw":              {Name: "battery power", Unit: "kW"},
	"battery.round_trip_efficiency": {Name: "round-trip efficiency", Unit: "share"},
	"battery.soc_min":               {Name: "lowest charge", Unit: "share"},
	"battery.soc_max":               {Name: "highest charge", Unit: "share"},
	"vehicles.count":                {Name: "vehicles", Unit: "a day"},
	"vehicles.early_share":          {Name: "early departures", Unit: "share"},

	"costs.capital_per_kw":         {Name: "generator cost", Unit: money + "/kW"},
	"costs.capital_per_kwh":        {Name: "battery cost", Unit: money + "/kWh"},
	"costs.capital_per_battery_kw": {Name: "battery power cost", Unit: money + "/kW"},
	"costs.capital_fixed":          {Name: "fixed cost", Unit: money},
	"costs.upkeep_per_kw":          {Name: "generator upkeep", Unit: money + "/kW a year"},
	"costs.upkeep_per_kwh":         {Name: "battery upkeep", Unit: money + "/kWh a year"},
	"costs.upkeep_fixed":           {Name: "fixed upkeep", Unit: money + " a year"},
	"costs.degradation":            {Name: "yearly degradation", Unit: "share"},
	"costs.battery_life_years":     {Name: "battery life", Unit: "years"},
	"costs.battery_life_cycles":    {Name: "battery life", Unit: "cycles"},
	"costs.replacement_share":      {Name: "battery replacement cost", Unit: "share"},
	"costs.inverter_life_years":    {Name: "inverter life", Unit: "years"},
	"costs.inverter_per_kw":        {Name: "inverter replacement cost", Unit: money + "/kW"},
	"costs.salvage_share":          {Name: "salvage", Unit: "share"},
	"costs.grant":                  {Name: "grant", Unit: money},
	"costs.grant_share":            {Name: "grant", Unit: "share"},
	"finance.life_years":           {Name: "life", Unit: "years"},
	"finance.discount_rate":        {Name: "discount rate", Unit: "share"},
	"finance.inflation":            {Name: "inflation of costs", Unit: "share"},
	"finance.price_escalation":     {Name: "price escalation", Unit: "share"},
	"finance.tax.rate":             {Name: "tax rate", Unit: "share"},
	"finance.tax.credit_share":     {Name: "tax credit", Unit: "share"},
	"finance.debt.rate":            {Name: "interest rate", Unit: "share"},
	"finance.debt.years":           {Name: "term of the loan", Unit: "years"},
	"finance.debt.share":           {Name: "share borrowed", Unit: "share"},
	"finance.debt.dscr":            {Name: "debt cover", Unit: "×"},
}

// Words labels things in one scenario's currency and period.
type Words struct{ s *spec.Scenario }

// For returns the words of a scenario.
func For(s *spec.Scenario) Words { return Words{s} }

// Metric describes a metric such as "cost" or "solar.revenue".
func (w Words) Metric(name string) Quantity {
	m, ok := metric.Find(name)
	if !ok {
		return Quantity{Name: name}
	}
	owner, _ := splitOwner(name)
	return Quantity{owner + m.Label, strings.ReplaceAll(m.Unit, money, w.s.Currency), m.Less}
}

// Key describes a scenario key such as "providers.wind.generator_kw".
func (w Words) Key(key string) Quantity {
	for i := range w.s.Providers {
		p := &w.s.Providers[i]
		if short, ok := strings.CutPrefix(key, p.Key("")); ok {
			return w.describe(keys, p.Name+": ", short, key)
		}
	}
	return w.describe(keys, "", key, key)
}

func (w Words) describe(table map[string]Quantity, owner, short, whole string) Quantity {
	q, ok := table[short]
	if !ok {
		return Quantity{Name: whole}
	}
	q.Name, q.Unit = owner+q.Name, strings.ReplaceAll(q.Unit, money, w.s.Currency)
	return q
}

// Money returns an amount in the scenario's currency.
func (w Words) Money(v float64) string { return Money(w.s.Currency, v) }

// Value returns a metric's value with its unit.
func (w Words) Value(name string, v float64) string {
	q := w.Metric(name)
	switch unit := q.Unit; {
	case unit == w.s.Currency:
		return w.Money(v)
	case q.IsShare():
		return Percent(v)
	case unit == "years" && !math.IsNaN(v):
		return Fixed(v, 1) + " years"
	case unit == "" || unit == "count":
		return Number(v)
	default:
		return Number(v) + " " + unit
	}
}

// Period says what a total covers: "a day", "a year" or "over 7 days".
func (w Words) Period() string {
	p, text := w.s.Period, fmt.Sprintf("over %d days", w.s.Period.Days)
	switch p.Days {
	case 1:
		text = "a day"
	case 365, 366:
		text = "a year"
	}
	if p.Sampled() {
		text += " (" + w.Sampling() + ")"
	}
	return text
}

// Sampling says what totals are scaled up from. It is empty if every day is simulated.
func (w Words) Sampling() string {
	if !w.s.Period.Sampled() {
		return ""
	}
	return "scaled up from " + Count(w.s.Period.RepresentativeDays, "representative day")
}
