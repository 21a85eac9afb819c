package finance

import "cdasweep/internal/cashflow"

// Terms are the investor's assumptions. All rates are nominal: they include
// inflation. For real terms, leave Inflation at 0 and give real rates.
type Terms struct {
	LifeYears       int     // at least 1
	DiscountRate    float64 // above -1
	Inflation       float64 // yearly growth of upkeep, replacement and salvage, from year 2
	PriceEscalation float64 // yearly growth of revenue, from year 2
}

// Size is what is built.
type Size struct {
	GeneratorKW, BatteryKWh, BatteryKW float64
}

// Costs are a plant's costs at today's prices, and how it ages.
type Costs struct {
	CapitalPerKW        float64 // of the generator
	CapitalPerKWh       float64 // of the battery's capacity
	CapitalPerBatteryKW float64 // of the battery's power
	CapitalFixed        float64

	UpkeepPerKW, UpkeepPerKWh, UpkeepFixed float64 // a year

	Degradation      float64 // share of the generator's output lost each year, from year 2
	BatteryLifeYears int     // 0 if the battery is never replaced
	ReplacementShare float64 // a new battery's price as a share of the first one's
	SalvageShare     float64 // of the capital, returned in the last year; negative if removal costs more
	Grant            float64 // paid at the start
	GrantShare       float64 // of the capital, on top of Grant; together they never exceed the capital
}

func (c Costs) general() cashflow.Costs {
	return cashflow.Costs{
		CapitalPerKW: c.CapitalPerKW, CapitalPerKWh: c.CapitalPerKWh, CapitalPerBatteryKW: c.CapitalPerBatteryKW, CapitalFixed: c.CapitalFixed,
		UpkeepPerKW: c.UpkeepPerKW, UpkeepPerKWh: c.UpkeepPerKWh, UpkeepFixed: c.UpkeepFixed,
		Degradation: c.Degradation, BatteryLifeYears: c.BatteryLifeYears, ReplacementShare: c.ReplacementShare,
		SalvageShare: c.SalvageShare, Grant: c.Grant, GrantShare: c.GrantShare,
	}
}

// Capital returns what a plant costs to build, before any grant.
func (c Costs) Capital(s Size) float64 { return c.general().Capital(cashflow.Size(s)) }

// Outlay returns what the investor pays at the start: the capital less the grant.
func (c Costs) Outlay(s Size) float64 { return c.general().Outlay(cashflow.Size(s)) }

// Project is one plant in one market.
type Project struct {
	Terms Terms
	Costs Costs
	Size  Size

	Revenue      float64 // in the first year, net of the energy bought
	GeneratedKWh float64 // in the first year
}

// Table returns the project's cash flows from year 0 to the end of its life.
// Where there is a generator, all of the revenue degrades with it. A battery
// that wears out in the last year is not replaced.
func (p Project) Table() Table {
	t := p.Terms
	general := cashflow.Project{
		Terms: cashflow.Terms{LifeYears: t.LifeYears, DiscountRate: t.DiscountRate, Inflation: t.Inflation, PriceEscalation: t.PriceEscalation},
		Costs: p.Costs.general(), Size: cashflow.Size(p.Size), Revenue: p.Revenue, GeneratedKWh: p.GeneratedKWh,
	}
	var table Table
	for _, y := range general.Table() {
		table = append(table, Year{
			y.GeneratedKWh, y.Revenue, y.Grant, y.Salvage, y.Capital, y.Upkeep, y.Replacement,
			y.Net, y.DiscountFactor, y.Cumulative, y.CumulativeDiscounted,
		})
	}
	return table
}
