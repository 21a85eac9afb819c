package provider_test

import (
	"context"
	"fmt"
	"log"

	"cdasweep/model/provider"
)

// A battery keeps some of a cheap hour's PV for the dear hour that follows.
func ExamplePlanDay() {
	solar := &provider.Provider{
		Kind:                provider.PVBattery,
		GeneratorKW:         60,
		Profile:             []float64{0.5, 0},
		InverterEfficiency:  0.98,
		RenewablePriceRatio: 0.95,
		StoragePriceRatio:   0.9,
		Battery:             provider.Battery{CapacityKWh: 27, PowerKW: 10, RoundTripEfficiency: 0.9, SoCMin: 0.2, SoCMax: 0.9},
	}
	grid := provider.Grid{Price: []float64{0.15, 0.30}, Emissions: []float64{400, 450}}

	plan, err := provider.PlanDay(context.Background(), solar, grid, provider.Native)
	if err != nil {
		log.Fatal(err)
	}
	for t, h := range plan.Hours {
		fmt.Printf("hour %d offers %.2f kWh of PV and %.2f kWh from the battery\n", t, h.Renewable.KWh, h.Storage.KWh)
	}
	fmt.Printf("planned revenue %.2f\n", plan.PlannedRevenue)
	// Output:
	// hour 0 offers 19.60 kWh of PV and 0.00 kWh from the battery
	// hour 1 offers 0.00 kWh of PV and 8.82 kWh from the battery
	// planned revenue 5.17
}
