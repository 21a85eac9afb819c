package finance

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Every field takes part, so that none can be lost on the way to package cashflow and back.
func TestAgainstHandCalculation(t *testing.T) {
	p := Project{
		Terms: Terms{LifeYears: 4, DiscountRate: 0.25, Inflation: 0.1, PriceEscalation: 0.2},
		Costs: Costs{
			CapitalPerKW: 50, CapitalPerKWh: 10, CapitalPerBatteryKW: 20, CapitalFixed: 200,
			UpkeepPerKW: 2, UpkeepPerKWh: 1, UpkeepFixed: 60,
			Degradation: 0.5, BatteryLifeYears: 2, ReplacementShare: 0.5, SalvageShare: 0.1,
			Grant: 50, GrantShare: 0.15,
		},
		Size:    Size{GeneratorKW: 10, BatteryKWh: 20, BatteryKW: 5},
		Revenue: 1000, GeneratedKWh: 8000,
	}
	table := p.Table()
	m, y, net := table.Metrics(), table[2], Flows{-800, 900, 325, 239, 216}
	payback, _ := net.Discounted(0.25).Payback()
	got := []float64{
		p.Costs.Capital(p.Size), p.Costs.Outlay(p.Size), table[0].Grant, table[4].Salvage,
		y.GeneratedKWh, y.Revenue, y.Upkeep, y.Replacement, y.Net, y.DiscountFactor, y.Cumulative, y.CumulativeDiscounted,
		table.NPV(), m.NPV, net.NPV(0.25), *m.LCOE, *m.PaybackYears, *m.DiscountedPaybackYears, payback, net.NPV(*m.IRR), *m.IRR - net.IRRs()[0],
	}
	want := []float64{
		1000, 800, 200, 133.1,
		4000, 600, 110, 165, 325, 0.64, 425, 128,
		338.8416, 338.8416, 338.8416, 1117.952 / 10393.6, 8.0 / 9, 1 + 80.0/208, 1 + 80.0/208, 0, 0,
	}
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}
