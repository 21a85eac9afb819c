package cashflow

import "math"

// Terms are the investor's assumptions. All rates are nominal: they include
// inflation. For real terms, leave Inflation at 0 and give real rates.
type Terms struct {
	LifeYears       int     // at least 1
	DiscountRate    float64 // above -1
	Inflation       float64 // yearly growth of upkeep, replacement and salvage, from year 2
	PriceEscalation float64 // yearly growth of revenue, from year 2

	Tax  *Tax  // nil for returns before tax
	Debt *Debt // nil if the owner pays the whole outlay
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

	BatteryLifeCycles float64 // full cycles after which the battery is replaced; 0 for no such limit
	InverterLifeYears int     // 0 if the inverter is never replaced
	InverterPerKW     float64 // a new inverter's price, per kW of the generator
}

// Capital returns what a plant costs to build, before any grant.
func (c Costs) Capital(s Size) float64 {
	return c.CapitalFixed + c.CapitalPerKW*s.GeneratorKW + c.battery(s)
}

// Outlay returns what the investor pays at the start: the capital less the grant.
func (c Costs) Outlay(s Size) float64 { return c.Capital(s) - c.grant(s) }

func (c Costs) battery(s Size) float64 {
	return c.CapitalPerKWh*s.BatteryKWh + c.CapitalPerBatteryKW*s.BatteryKW
}

func (c Costs) grant(s Size) float64 {
	capital := c.Capital(s)
	return min(c.Grant+c.GrantShare*capital, capital)
}

func (c Costs) upkeep(s Size) float64 {
	return c.UpkeepFixed + c.UpkeepPerKW*s.GeneratorKW + c.UpkeepPerKWh*s.BatteryKWh
}

// Project is one plant in one market.
type Project struct {
	Terms Terms
	Costs Costs
	Size  Size

	Revenue      float64 // in the first year, net of the energy bought
	GeneratedKWh float64 // in the first year
	Cycles       float64 // the battery's full cycles in a year
}

// BatteryLife returns the years until the battery's years or cycles run out,
// whichever comes first. It is 0 if neither does.
func (p Project) BatteryLife() float64 {
	years := float64(p.Costs.BatteryLifeYears)
	if p.Costs.BatteryLifeCycles > 0 && p.Cycles > 0 {
		if worn := p.Costs.BatteryLifeCycles / p.Cycles; years == 0 || worn < years {
			return worn
		}
	}
	return years
}

// Table returns the project's cash flows from year 0 to the end of its life.
// Where there is a generator, all of the revenue degrades with it. A part that
// wears out in the last year is not replaced.
func (p Project) Table() Table {
	c, life := p.Costs, p.Terms.LifeYears
	if p.Size.GeneratorKW == 0 {
		c.Degradation = 0
	}
	table := make(Table, 1, max(life, 0)+1)
	table[0] = Year{Capital: c.Capital(p.Size), Grant: c.grant(p.Size)}
	for n := 1; n <= life; n++ {
		output, prices := compound(-c.Degradation, n-1), compound(p.Terms.Inflation, n-1)
		y := Year{
			GeneratedKWh: p.GeneratedKWh * output,
			Revenue:      p.Revenue * output * compound(p.Terms.PriceEscalation, n-1),
			Upkeep:       c.upkeep(p.Size) * prices,
		}
		if n == life {
			y.Salvage = c.SalvageShare * c.Capital(p.Size) * prices
		} else {
			batteries := wornOut(n, p.BatteryLife()) * c.ReplacementShare * c.battery(p.Size)
			inverters := wornOut(n, float64(c.InverterLifeYears)) * c.InverterPerKW * p.Size.GeneratorKW
			y.Replacement = (batteries + inverters) * prices
		}
		table = append(table, y)
	}
	return table.settle(p.Terms)
}

// wornOut counts the parts that wear out in a year, if each lasts life years
// and is replaced at once. A life of 0 has no end.
func wornOut(year int, life float64) float64 {
	const rounding = 1e-9 // so that a life of 13.000000001 years ends in year 13
	if life <= 0 {
		return 0
	}
	return math.Floor(float64(year)/life+rounding) - math.Floor(float64(year-1)/life+rounding)
}
