package appraisal

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/label"
	"cdasweep/internal/risk"
	"cdasweep/internal/spec"
	"cdasweep/model/provider"
	"cdasweep/sweep"
)

// sizes words the plant briefly, as in "300 kW with a battery of 27 kWh".
func (p *plant) sizes() string {
	size := p.project.Size
	text := label.Number(size.GeneratorKW) + " kW"
	switch {
	case p.provider.Type == provider.Station:
		return text + " of PV"
	case size.BatteryKWh == 0:
		return text + " with no battery"
	}
	return text + " with a battery of " + label.Number(size.BatteryKWh) + " kWh"
}

// describe words the plant in full.
func (p *plant) describe() string {
	size, kind := p.project.Size, "solar"
	if p.provider.Type == provider.WindBattery {
		kind = "wind"
	}
	text := label.Number(size.GeneratorKW) + " kW of " + kind
	battery := fmt.Sprintf("battery of %s kWh and %s kW", label.Number(size.BatteryKWh), label.Number(size.BatteryKW))
	switch {
	case p.provider.Type == provider.Station:
		text = "An EV station with " + text
	case size.BatteryKWh == 0:
		text += " with no battery"
	case size.GeneratorKW == 0:
		text = "A " + battery
	default:
		text += " with a " + battery
	}
	if p.provider.Bus != "" {
		text += ", at bus " + p.provider.Bus
	}
	return text
}

// headlines lists the figures of the report's first screen, each defined.
func (p *plant) headlines() []sweep.Fact {
	npv := p.npvFact()
	if note := demandNote(p.spec); note != "" {
		npv.Note += " " + note
	}
	facts := []sweep.Fact{p.outlayFact(), npv, p.irrFact(), p.p90Fact(), p.priceFact()}
	if saving := p.householdSaving(); !math.IsNaN(saving) {
		f := sweep.Fact{Label: "A household saves", Value: p.words.Money(math.Abs(saving)) + " a year", Note: "On average, against buying all from the grid"}
		if saving < 0 {
			f.Label = "A household pays more"
		}
		if bill := p.FeedIn.Get("cost"); bill > 0 {
			f.Note += ": " + label.Percent(math.Abs(1-p.Row.Get("cost")/bill)) + " of its energy bill"
		}
		if len(p.spec.Providers) > 1 {
			f.Note += ", from all local sellers together"
		}
		f.Note += "."
		facts = append(facts, f)
	}
	return append(facts, p.paybackFact(), p.breakEvenFact())
}

func (p *plant) outlayFact() sweep.Fact {
	start := p.project.Table()[0]
	f := sweep.Fact{Label: "Outlay", Value: p.words.Money(p.outlay()), Note: "What it costs to build"}
	if start.Grant > 0 {
		f.Note += ", after a grant of " + p.words.Money(start.Grant)
	}
	if start.Loan > 0 {
		f.Note += fmt.Sprintf(". A loan pays %s and the owner %s", p.words.Money(start.Loan), p.words.Money(-start.Net))
	}
	f.Note += "."
	return f
}

// afterWhat says whose returns these are, as in "after tax and debt".
func (p *plant) afterWhat() string {
	switch terms := p.project.Terms; {
	case terms.Tax != nil && terms.Debt != nil:
		return "after tax and debt"
	case terms.Tax != nil:
		return "after tax"
	case terms.Debt != nil:
		return "after debt, before tax"
	}
	return "before tax"
}

func (p *plant) npvFact() sweep.Fact {
	terms := p.project.Terms
	return sweep.Fact{Label: "NPV", Value: p.words.Money(p.returns.NPV), Note: fmt.Sprintf(
		"Net present value: the owner's gain over %s, %s, beyond a return of %s a year.",
		label.Count(terms.LifeYears, "year"), p.afterWhat(), label.Percent(terms.DiscountRate))}
}

func (p *plant) irrFact() sweep.Fact {
	f := sweep.Fact{Label: "IRR", Value: "none", Note: "Internal rate of return: the yearly return on the owner's money."}
	switch start := p.project.Table()[0]; {
	case p.returns.IRR != nil:
		f.Value = label.Percent(*p.returns.IRR)
	case len(p.returns.IRRs) > 1:
		f.Value = "several"
		f.Note += " The NPV is zero at " + percentages(p.returns.IRRs) + ", so go by the NPV."
	case start.Net >= 0:
		f.Note += " The owner puts none in."
	}
	return f
}

func percentages(rates []float64) string {
	var texts []string
	for _, rate := range rates {
		texts = append(texts, label.Percent(rate))
	}
	return label.List(texts)
}

// p90 returns the NPV that 90% of the replicates exceed, or NaN.
func (p *plant) p90() float64 {
	if p.Spread == nil || len(p.Spread.NPVs) < 2 {
		return math.NaN()
	}
	return risk.Of([][]float64{p.Spread.NPVs}, false)[0].P90
}

func (p *plant) p90Fact() sweep.Fact {
	if math.IsNaN(p.p90()) {
		return sweep.Fact{Label: "P90 NPV", Value: "not assessed", Note: "The NPV that nine outcomes in ten exceed. To get it, give the study an uncertain table."}
	}
	npvs := p.Spread.NPVs
	note := "The NPV that nine outcomes in ten exceed, from " + label.Int(len(npvs)) + " simulated"
	if len(npvs) < 10 {
		note += ", which are too few to rely on"
	}
	if losses := floats.Count(func(npv float64) bool { return npv < 0 }, npvs); losses > 0 {
		note += ". " + label.Int(losses) + " had a negative NPV"
	}
	return sweep.Fact{Label: "P90 NPV", Value: p.words.Money(p.p90()), Note: note + "."}
}

func (p *plant) paybackFact() sweep.Fact {
	f := sweep.Fact{Label: "Payback", Value: "never", Note: "The time until the owner has the money back for good."}
	if years := p.returns.PaybackYears; years != nil {
		f.Value = label.Fixed(*years, 1) + " years"
	} else if table := p.project.Table(); table[len(table)-1].Cumulative >= 0 {
		f.Value = "at once"
	}
	return f
}

// priceFact gives the mean price of the plant's sales where the totals tell it,
// which is when nobody else sells.
func (p *plant) priceFact() sweep.Fact {
	f := sweep.Fact{Label: "Price charged", Note: "It asks " + p.prices() + "."}
	sold, traded := p.Row.Get(p.Provider+".sold_kwh"), p.Row.Get("traded_kwh")
	switch {
	case sold > 0 && traded-sold <= 1e-9*traded:
		sales := p.Row.Get("social_welfare") - p.Row.Get("consumer_welfare") // eq. 4
		f.Value, f.Note = p.words.PerKWh(sales/sold), "On average. "+f.Note
	case p.project.Size.GeneratorKW == 0:
		f.Value = p.price(p.provider.StoragePrice, p.provider.StoragePriceRatio)
	default:
		f.Value = p.price(p.provider.RenewablePrice, p.provider.RenewablePriceRatio)
	}
	return f
}

// prices words what the plant asks for each of its resources.
func (p *plant) prices() string {
	renewable := p.price(p.provider.RenewablePrice, p.provider.RenewablePriceRatio)
	stored := p.price(p.provider.StoragePrice, p.provider.StoragePriceRatio)
	switch size := p.project.Size; {
	case size.GeneratorKW == 0:
		return stored
	case renewable == stored || size.BatteryKWh == 0 && p.provider.Type != provider.Station:
		return renewable
	case p.provider.RenewablePrice == nil && p.provider.StoragePrice == nil:
		stored = label.Percent(p.provider.StoragePriceRatio)
	}
	return renewable + ", and " + stored + " for stored energy"
}

func (p *plant) price(fixed *spec.Series, ratio float64) string {
	if fixed == nil {
		return label.Percent(ratio) + " of the grid's price"
	}
	return p.tariff(fixed)
}

// householdSaving returns what the local market saves the mean home in a year, or NaN.
func (p *plant) householdSaving() float64 {
	return (p.FeedIn.Get("cost") - p.Row.Get("cost")) / float64(p.homes) / p.years()
}

// energy shares out what the plant generates and buys in a year.
func (p *plant) energy() []sweep.EnergyUse {
	kWh := func(name string) float64 { return p.yearly(p.Row, name) }
	sold, unsold, curtailed := kWh("sold_kwh"), kWh("unsold_kwh"), kWh("curtailed_kwh")
	if math.IsNaN(curtailed) { // an earlier release's days have none
		curtailed = 0
	}
	exported, rest := "Exported", "Lost in conversion"
	if !p.exportsPaid() {
		exported = "Unsold and unpaid"
	}
	if p.provider.Type == provider.Station {
		rest = "Into vehicles, or lost"
	}
	total := max(kWh("generated_kwh")+kWh("grid_kwh"), sold+unsold)
	uses := []sweep.EnergyUse{
		{Use: "Sold to neighbours", KWh: sold}, {Use: exported, KWh: unsold - curtailed},
		{Use: "Curtailed", KWh: curtailed}, {Use: rest, KWh: total - sold - unsold},
	}
	uses = slices.DeleteFunc(uses, func(u sweep.EnergyUse) bool { return !(u.KWh > 1e-9*total) })
	for i := range uses {
		uses[i].Share = uses[i].KWh / total
	}
	return uses
}
