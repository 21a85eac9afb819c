package appraisal

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/model/provider"
	"cdasweep/sweep"
)

// assumptions says in words what the plant's returns rest on.
func (p *plant) assumptions() []sweep.Fact {
	return []sweep.Fact{
		{Label: "Community", Value: p.community()},
		{Label: "Site", Value: p.site()},
		{Label: "Sales", Value: p.sales()},
		{Label: "Operation", Value: p.operation()},
		{Label: "Earnings", Value: p.earnings()},
		{Label: "Capital", Value: p.capital()},
		{Label: "Upkeep", Value: p.upkeep()},
		{Label: "Replacements", Value: p.replacements()},
		{Label: "Tax", Value: p.tax()},
		{Label: "Debt", Value: p.debt()},
	}
}

// tariff words a series of prices.
func (p *plant) tariff(s *spec.Series) string {
	if len(s.Values) == 0 || s.Mean != nil {
		return "a price that varies by the hour"
	}
	if low, high := s.Scale*slices.Min(s.Values), s.Scale*slices.Max(s.Values); low != high {
		return p.words.PerKWh(low) + " to " + p.words.PerKWh(high) + ", by the hour"
	}
	return p.words.PerKWh(s.Scale * s.Values[0])
}

func (p *plant) community() string {
	text := label.Count(p.homes, "home")
	if p.homes > 0 {
		text += fmt.Sprintf(", using %s kWh a year each on average", label.Fixed(p.Row.Get("demand_kwh")/p.years()/float64(p.homes), 0))
	}
	if price := p.FeedIn.Get("cost") / p.FeedIn.Get("demand_kwh"); !math.IsNaN(price) {
		text += ". The grid charges them " + p.words.PerKWh(price) + " on average"
	}
	others := slices.DeleteFunc(p.spec.Providers.Names(), func(name string) bool { return name == p.Provider })
	if len(others) == 0 {
		return text + ". The plant is the only local seller."
	}
	return text + ". The plant competes with " + label.List(others) + "."
}

func (p *plant) site() string {
	text := "On the local network"
	if p.provider.Bus != "" {
		text = "At bus " + p.provider.Bus + ", a connection point on the local network"
	}
	switch {
	case !p.spec.Feeder.Limited():
		return text + ". No limit of that network was checked."
	case !p.Row.Eligible():
		return text + ". It breaks a limit of that network."
	}
	return text + ". In no hour simulated does it break the limits set for that network."
}

func (p *plant) sales() string {
	text := "It sells to neighbours at " + p.prices()
	if charges, sold := p.yearly(p.Row, "charges"), p.yearly(p.Row, "sold_kwh"); math.Abs(charges) > 0 {
		text += ", and out of that pays the network " + p.words.PerKWh(charges/sold) + " on average."
	} else {
		text += ", and pays the network nothing for it."
	}
	if !p.exportsPaid() {
		return text + " What they do not buy earns nothing."
	}
	return text + " What they do not buy is exported at " + p.tariff(&p.spec.Grid.ExportPrice) + "."
}

func (p *plant) operation() string {
	text := "It plans each day as if all that it offers will sell"
	if p.provider.MarketDispatch() {
		text = "It plans each day for what the neighbours will buy"
	}
	text += ", with perfect foresight of that day."
	if kW := p.provider.ConnectionKW; kW != nil {
		text += " Its connection carries " + label.Number(*kW) + " kW."
	}
	if kW := p.provider.ExportLimitKW; kW != nil {
		text += " It may export " + label.Number(*kW) + " kW."
	}
	if p.project.Size.BatteryKWh > 0 && p.project.Cycles > 0 {
		text += " The battery makes " + label.Fixed(p.project.Cycles, 0) + " full cycles a year."
	}
	if bought := p.yearly(p.Row, "grid_kwh"); bought >= 1 {
		text += " It also buys " + label.Fixed(bought, 0) + " kWh a year from the grid."
	}
	if p.provider.Type == provider.Station {
		text += " Drivers pay what charging from the grid alone would cost."
	}
	return text
}

func (p *plant) earnings() string {
	project := p.project
	text := fmt.Sprintf("%s in the first year. That year's market repeats for %s, and prices %s.",
		p.words.Money(project.Revenue), label.Count(project.Terms.LifeYears, "year"), growing(project.Terms.PriceEscalation))
	if project.Size.GeneratorKW > 0 {
		text += fmt.Sprintf(" It generates %s kWh at first, and its yields %s.", label.Fixed(project.GeneratedKWh, 0), growing(-project.Costs.Degradation))
	}
	return text
}

// growing words a yearly rate of change, after a plural subject.
func growing(rate float64) string {
	switch {
	case rate > 0:
		return "rise by " + label.Percent(rate) + " a year"
	case rate < 0:
		return "fall by " + label.Percent(-rate) + " a year"
	}
	return "stay the same"
}

// item is one part of a cost.
type item struct {
	price, quantity float64
	of              string
}

// itemise words the parts of a cost that come to anything, after their sum.
func (p *plant) itemise(per string, items ...item) string {
	var parts []string
	total := 0.0
	for _, it := range items {
		if it.price*it.quantity > 0 {
			parts, total = append(parts, p.words.Cost(it.price)+" "+it.of), total+it.price*it.quantity
		}
	}
	if parts == nil {
		return "None"
	}
	return p.words.Money(total) + per + ": " + label.List(parts)
}

func (p *plant) capital() string {
	costs, size := p.project.Costs, p.project.Size
	text := p.itemise("", item{costs.CapitalPerKW, size.GeneratorKW, "per kW of generator"}, item{costs.CapitalPerKWh, size.BatteryKWh, "per kWh of battery"},
		item{costs.CapitalPerBatteryKW, size.BatteryKW, "per kW of battery power"}, item{costs.CapitalFixed, 1, "whatever the size"}) + "."
	if grant := costs.Capital(size) - p.outlay(); grant > 0 {
		text += " A grant pays " + p.words.Money(grant) + "."
	}
	switch {
	case costs.SalvageShare > 0:
		text += " At the end the plant is worth " + label.Percent(costs.SalvageShare) + " of its cost."
	case costs.SalvageShare < 0:
		text += " At the end, removing the plant takes " + label.Percent(-costs.SalvageShare) + " of its cost."
	}
	return text
}

func (p *plant) upkeep() string {
	costs, size := p.project.Costs, p.project.Size
	return p.itemise(" a year", item{costs.UpkeepPerKW, size.GeneratorKW, "per kW of generator"}, item{costs.UpkeepPerKWh, size.BatteryKWh, "per kWh of battery"},
		item{costs.UpkeepFixed, 1, "whatever the size"}) + ". All costs are at today's prices, and " + growing(p.project.Terms.Inflation) + "."
}

func (p *plant) replacements() string {
	costs, size := p.project.Costs, p.project.Size
	var parts []string
	if life := p.project.BatteryLife(); size.BatteryKWh > 0 && life > 0 {
		text := "The battery lasts " + strings.TrimSuffix(label.Fixed(life, 1), ".0") + " years"
		if life != float64(costs.BatteryLifeYears) {
			text += ", when its " + label.Number(costs.BatteryLifeCycles) + " cycles run out"
		}
		parts = append(parts, text+", and a new one costs "+label.Percent(costs.ReplacementShare)+" of the first.")
	}
	if costs.InverterLifeYears > 0 && size.GeneratorKW > 0 {
		parts = append(parts, fmt.Sprintf("The inverter lasts %s, and a new one costs %s per kW.",
			label.Count(costs.InverterLifeYears, "year"), p.words.Cost(costs.InverterPerKW)))
	}
	if parts == nil {
		return "None."
	}
	return strings.Join(parts, " ")
}

func (p *plant) tax() string {
	tax := p.project.Terms.Tax
	if tax == nil {
		return "None."
	}
	schedule := "evenly over the plant's life"
	if n := len(tax.DepreciationShares); n > 0 {
		schedule = "over " + label.Count(n, "year") + ", " + label.Percent(tax.DepreciationShares[0]) + " of it in the first"
	} else if tax.DepreciationYears > 0 {
		schedule = "evenly over " + label.Count(tax.DepreciationYears, "year")
	}
	losses := "A loss is set against later profits."
	if tax.Offset {
		losses = "A loss saves tax on the owner's other income at once."
	}
	text := fmt.Sprintf("%s of profit, with the capital written off %s. %s", label.Percent(tax.Rate), schedule, losses)
	if tax.CreditShare > 0 {
		text += " A credit of " + label.Percent(tax.CreditShare) + " of the capital is received in the first year."
	}
	return text
}

func (p *plant) debt() string {
	debt, table := p.project.Terms.Debt, p.project.Table()
	if table[0].Loan == 0 || p.returns.MinDSCR == nil {
		return "None: the owner pays the whole outlay."
	}
	payments := "level payments of " + p.words.Money(table[1].Interest+table[1].Principal)
	if debt.DSCR > 0 {
		payments = "payments that follow the earnings"
	}
	return fmt.Sprintf("%s at %s over %s, in %s. In the tightest year, revenue less upkeep covers the payment %s times (the debt service cover ratio, DSCR).",
		p.words.Money(table[0].Loan), label.Percent(debt.Rate), label.Count(debt.Years, "year"), payments, label.Fixed(*p.returns.MinDSCR, 2))
}
