package finance_test

import (
	"fmt"

	"cdasweep/sizing/finance"
)

func Example() {
	solar := finance.Project{
		Terms:        finance.Terms{LifeYears: 25, DiscountRate: 0.07},
		Costs:        finance.Costs{CapitalPerKW: 1000, UpkeepPerKW: 20},
		Size:         finance.Size{GeneratorKW: 1},
		Revenue:      145,
		GeneratedKWh: 1000,
	}
	m := solar.Table().Metrics()
	fmt.Printf("NPV %.2f, payback %.1f years, LCOE %.7f\n", m.NPV, *m.PaybackYears, *m.LCOE)
	// Output: NPV 456.70, payback 8.0 years, LCOE 0.1058105
}

func ExampleFlows_IRRs() {
	fmt.Printf("%.6f\n", finance.Flows{-50, -100, 600, 300, -100}.IRRs())
	// Output: [-0.768895 1.854418]
}
