package provider_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"cdasweep/internal/testing/testenv"
	"cdasweep/model/provider"
)

// paperProviders returns the paper's three providers, by their names in the reference cases.
func paperProviders(pv, wind []float64, vehicles []provider.Vehicle) map[string]*provider.Provider {
	battery := provider.Battery{CapacityKWh: 27, PowerKW: 10, RoundTripEfficiency: 0.9, SoCMin: 0.2, SoCMax: 0.9}
	return map[string]*provider.Provider{
		"solar": {Kind: provider.PVBattery, GeneratorKW: 60, Profile: pv, EmissionsGPerKWh: 50, InverterEfficiency: 0.98,
			RenewablePriceRatio: 0.95, StoragePriceRatio: 0.9, Battery: battery},
		"wind": {Kind: provider.WindBattery, GeneratorKW: 100, Profile: wind, EmissionsGPerKWh: 13.7, InverterEfficiency: 0.98,
			RenewablePriceRatio: 0.98, StoragePriceRatio: 1, Battery: battery},
		"station": {Kind: provider.Station, GeneratorKW: 30, Profile: pv, EmissionsGPerKWh: 50, InverterEfficiency: 0.98,
			RenewablePriceRatio: 0.99, StoragePriceRatio: 0.95, ChargerKW: 19.2, Vehicles: vehicles},
	}
}

func TestPlannedRevenueOfReferenceCases(t *testing.T) {
	for _, c := range []struct {
		name, market string
		tolerance    float64
		mostUnsold   float64 // in autumn nearly everything sells
	}{
		{"london-autumn", "cda", 1e-5, 0.01},
		{"london-summer", "cda", 1e-5, math.Inf(1)},
		{"london-year", "cda_with_divisible_bids", 1e-4, math.Inf(1)},
	} {
		t.Run(c.name, func(t *testing.T) {
			hours := readColumns(t, testenv.Shared(t, "cases", c.name, "hours.csv"))
			vehicles := readVehicles(t, testenv.Shared(t, "cases", c.name, "vehicles.csv"))
			want := readExpected(t, testenv.Shared(t, "cases", c.name, "expected.json"))[c.market]

			got := map[string]float64{}
			referenceCost := 0.0
			for start := 0; start < len(hours["price"]); start += 24 {
				day := func(column string) []float64 { return hours[column][start : start+24] }
				g := provider.Grid{Price: day("price"), Emissions: day("emissions")}
				for name, p := range paperProviders(day("pv"), day("wind"), vehicles) {
					plan := mustPlan(t, p, g)
					got[name] += plan.PlannedRevenue
					referenceCost += dot(plan.Reference, g.Price)
				}
			}
			for name, revenue := range got {
				want := want[name+".planned_revenue"]
				t.Logf("%s: %.6f against %.6f", name, revenue, want)
				if !(math.Abs(revenue-want) <= c.tolerance*math.Abs(want)) {
					t.Errorf("%s plans %.6f, want %.6f within %g", name, revenue, want, c.tolerance)
				}
			}
			// A station's revenue is its plan and its reference cost, less what did not sell.
			unsold := got["station"] + referenceCost - want["station.revenue"]
			if !(unsold >= 0 && unsold <= c.mostUnsold) {
				t.Errorf("a reference cost of %f implies unsold offers worth %f, want 0 to %g", referenceCost, unsold, c.mostUnsold)
			}
		})
	}
}

func readExpected(t *testing.T, path string) (markets map[string]map[string]float64) {
	t.Helper()
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(raw, &markets); err != nil {
		t.Fatal(err)
	}
	return markets
}

func readVehicles(t *testing.T, path string) []provider.Vehicle {
	t.Helper()
	c := readColumns(t, path)
	vehicles := make([]provider.Vehicle, len(c["arrival"]))
	for i := range vehicles {
		vehicles[i] = provider.Vehicle{
			Arrival: c["arrival"][i], Departure: c["departure"][i], CapacityKWh: c["capacity_kwh"][i],
			SoCArrival: c["soc_arrival"][i], SoCDeparture: c["soc_departure"][i], SoCMin: c["soc_min"][i], SoCMax: c["soc_max"][i],
			PowerKW: c["power_kw"][i], ChargeEfficiency: c["charge_efficiency"][i], DischargeEfficiency: c["discharge_efficiency"][i],
		}
	}
	return vehicles
}

// readColumns reads all but the first column of a CSV file. HH:MM becomes hours.
func readColumns(t *testing.T, path string) map[string][]float64 {
	t.Helper()
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(raw))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for _, row := range rows[1:] {
		for i, name := range rows[0][1:] {
			value := 0.0
			for _, part := range slices.Backward(strings.Split(row[i+1], ":")) {
				x, err := strconv.ParseFloat(part, 64)
				if err != nil {
					t.Fatal(err)
				}
				value = x + value/60
			}
			columns[name] = append(columns[name], value)
		}
	}
	return columns
}
