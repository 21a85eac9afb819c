package provider_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"cdasweep/model/provider"
)

const tolerance = 1e-9

func near(a, b float64) bool { return math.Abs(a-b) <= tolerance*(1+math.Abs(b)) }

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func mustPlan(tb testing.TB, p *provider.Provider, g provider.Grid) *provider.Plan {
	plan, err := provider.PlanDay(tb.Context(), p, g, provider.Native)
	if err != nil {
		tb.Fatal(err)
	}
	return plan
}

// grid has the given prices and an emission factor of 400.
func grid(prices ...float64) provider.Grid {
	return provider.Grid{Price: prices, Emissions: slices.Repeat([]float64{400}, len(prices))}
}

// car is a lossless 100 kWh, 10 kW vehicle.
func car(arrival, departure, socArrival, socDeparture float64) provider.Vehicle {
	return provider.Vehicle{
		Arrival: arrival, Departure: departure, SoCArrival: socArrival, SoCDeparture: socDeparture,
		CapacityKWh: 100, SoCMin: 0.2, SoCMax: 0.9, PowerKW: 10, ChargeEfficiency: 1, DischargeEfficiency: 1,
	}
}

func early(v provider.Vehicle, by float64) provider.Vehicle {
	v.EarlyBy = by
	return v
}

// station is lossless, generates the given kWh and asks the grid's price.
func station(generated []float64, vehicles ...provider.Vehicle) *provider.Provider {
	return &provider.Provider{Kind: provider.Station, GeneratorKW: 1, Profile: generated, InverterEfficiency: 1,
		RenewablePriceRatio: 1, StoragePriceRatio: 1, ChargerKW: 50, Vehicles: vehicles}
}

func checkHours(t *testing.T, plan *provider.Plan, bought, renewable, stored []float64) {
	t.Helper()
	var got [3][]float64
	for _, h := range plan.Hours {
		got[0], got[1], got[2] = append(got[0], h.GridKWh), append(got[1], h.Renewable.KWh), append(got[2], h.Storage.KWh)
	}
	for i, want := range [][]float64{bought, renewable, stored} {
		if want == nil {
			want = make([]float64, len(plan.Hours))
		}
		if !slices.EqualFunc(got[i], want, near) {
			t.Errorf("%s %v, want %v", []string{"buys", "offers renewable", "offers stored"}[i], got[i], want)
		}
	}
}

// The battery holds 100 kWh, moves 8 kW, and keeps 0.9 each way behind an inverter that keeps 0.8.
func TestBattery(t *testing.T) {
	for _, c := range []struct {
		name                      string
		kind                      provider.Kind
		generated, prices         []float64
		storageRatio              float64
		bought, renewable, stored []float64
		gramsStored               float64
	}{
		{name: "PV reaches the battery without the inverter", kind: provider.PVBattery, generated: []float64{20, 0}, prices: []float64{1, 5}, storageRatio: 1,
			renewable: []float64{12 * 0.8, 0}, stored: []float64{0, 8 * 0.81 * 0.8}, gramsStored: 8 * 50},
		{name: "wind reaches it through the inverter", kind: provider.WindBattery, generated: []float64{20, 0}, prices: []float64{1, 5}, storageRatio: 1,
			renewable: []float64{10, 0}, stored: []float64{0, 8 * 0.81 * 0.8}, gramsStored: 10 * 50},
		{name: "the grid tops up", kind: provider.PVBattery, generated: []float64{4, 0}, prices: []float64{1, 5}, storageRatio: 1,
			bought: []float64{5, 0}, stored: []float64{0, 8 * 0.81 * 0.8}, gramsStored: 4*50 + 5*400},
		{name: "discharge is limited before the inverter", kind: provider.PVBattery, generated: []float64{8, 8, 0}, prices: []float64{1, 2, 9}, storageRatio: 0.5,
			renewable: []float64{0, (16 - 8/0.81) * 0.8, 0}, stored: []float64{0, 0, 8 * 0.8}, gramsStored: 8 / 0.81 * 50},
		{name: "a small spread is not worth the losses", kind: provider.WindBattery, generated: []float64{3, 3}, prices: []float64{1, 1.5}, storageRatio: 1,
			renewable: []float64{3, 3}},
		{name: "a negative price fills the battery from the grid", kind: provider.PVBattery, generated: []float64{0, 0}, prices: []float64{-1, -1}, storageRatio: 2,
			bought: []float64{10, 10}},
		{name: "a high storage price does not pass energy straight through", kind: provider.PVBattery, generated: []float64{0, 0}, prices: []float64{1, 1.1}, storageRatio: 3,
			bought: []float64{10, 0}, stored: []float64{0, 8 * 0.81 * 0.8}, gramsStored: 10 * 400},
	} {
		t.Run(c.name, func(t *testing.T) {
			plan := mustPlan(t, &provider.Provider{
				Kind: c.kind, GeneratorKW: 1, Profile: c.generated, EmissionsGPerKWh: 50, InverterEfficiency: 0.8,
				RenewablePriceRatio: 1, StoragePriceRatio: c.storageRatio,
				Battery: provider.Battery{CapacityKWh: 100, PowerKW: 8, RoundTripEfficiency: 0.81, SoCMax: 1},
			}, grid(c.prices...))
			checkHours(t, plan, c.bought, c.renewable, c.stored)
			last := plan.Hours[len(plan.Hours)-1].Storage
			if grams := last.KWh * last.EmissionsGPerKWh; !near(grams, c.gramsStored) {
				t.Errorf("stored energy carries %g g, want %g", grams, c.gramsStored)
			}
		})
	}
}

func TestStation(t *testing.T) {
	type cars = []provider.Vehicle
	for _, c := range []struct {
		name                                 string
		vehicles                             cars
		generated, prices                    []float64
		bought, renewable, stored, reference []float64
		shortfall                            float64
		skipped                              int
	}{
		{name: "no vehicles", generated: []float64{1, 2}, prices: []float64{1, 1},
			renewable: []float64{1, 2}, reference: []float64{0, 0}},
		{name: "whole hours only", vehicles: cars{car(0.5, 3.9, 0.5, 0.6)}, prices: []float64{1, 3, 3, 1},
			bought: []float64{0, 10, 0, 0}, reference: []float64{0, 10, 0, 0}},
		{name: "V2G", vehicles: cars{car(0, 3, 0.5, 0.6)}, prices: []float64{2, 5, 1},
			bought: []float64{10, 0, 10}, stored: []float64{0, 10, 0}, reference: []float64{0, 0, 10}},
		{name: "PV before the grid at the same price", vehicles: cars{car(0, 2, 0.5, 0.6)}, generated: []float64{0, 12}, prices: []float64{1, 1},
			renewable: []float64{0, 2}, reference: []float64{10, 0}},
		{name: "a later arrival is not foreseen", vehicles: cars{car(0, 2, 0.5, 0.6), car(1, 2, 0.5, 0.6)}, generated: []float64{0, 10}, prices: []float64{1, 1},
			bought: []float64{0, 10}, reference: []float64{10, 10}},
		{name: "an early departure frees PV and leaves a shortfall", vehicles: cars{early(car(0, 2, 0.2, 0.3), 0.5), car(0, 3, 0.2, 0.3)},
			generated: []float64{0, 10, 0}, prices: []float64{3, 1, 2}, reference: []float64{0, 10, 0}, shortfall: 10},
		{name: "a request out of reach", vehicles: cars{car(0, 2, 0.3, 0.8)}, prices: []float64{1, 9},
			bought: []float64{10, 10}, reference: []float64{10, 10}, shortfall: 30},
		{name: "a request above the upper limit", vehicles: cars{car(0, 2, 0.85, 1)}, prices: []float64{1, 1},
			bought: []float64{5, 0}, reference: []float64{5, 0}, shortfall: 10},
		{name: "a request below the arrival charge", vehicles: cars{car(0, 1, 0.8, 0.3)}, prices: []float64{1},
			stored: []float64{10}, reference: []float64{0}},
		{name: "an arrival below the lower limit charges at once", vehicles: cars{car(0, 3, 0.05, 0.25)}, prices: []float64{9, 5, 1},
			bought: []float64{10, 5, 5}, reference: []float64{10, 5, 5}},
		{name: "an arrival above the upper limit may keep its charge", vehicles: cars{car(0, 2, 0.95, 0.95)}, prices: []float64{1, 2},
			reference: []float64{0, 0}},
		{name: "no whole hour", vehicles: cars{car(0.2, 1.8, 0.5, 0.6), early(car(0, 2, 0.5, 0.6), 1.5), car(-0.5, 0.5, 0.5, 0.6)}, prices: []float64{1, 1},
			reference: []float64{0, 0}, skipped: 2},
		{name: "before midnight: two hours of five", vehicles: cars{car(0, 5, 0.5, 0.7)}, prices: []float64{1, 1},
			bought: []float64{8, 0}, reference: []float64{8, 0}},
		{name: "after midnight: three hours of five", vehicles: cars{car(-2, 3, 0.5, 0.7)}, prices: []float64{1, 1, 1},
			bought: []float64{10, 2, 0}, reference: []float64{10, 2, 0}},
		{name: "a shortfall waits for the day of departure", vehicles: cars{car(0, 2, 0.3, 0.8)}, prices: []float64{1},
			bought: []float64{10}, reference: []float64{10}},
		{name: "and is counted then", vehicles: cars{car(-1, 1, 0.3, 0.8)}, prices: []float64{1},
			bought: []float64{10}, reference: []float64{10}, shortfall: 30},
		{name: "gone before midnight", vehicles: cars{early(car(-4, 2, 0.3, 0.8), 3)}, prices: []float64{1, 1},
			reference: []float64{0, 0}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.generated == nil {
				c.generated = make([]float64, len(c.prices))
			}
			plan := mustPlan(t, station(c.generated, c.vehicles...), grid(c.prices...))
			checkHours(t, plan, c.bought, c.renewable, c.stored)
			if !slices.EqualFunc(plan.Reference, c.reference, near) {
				t.Errorf("reference %v, want %v", plan.Reference, c.reference)
			}
			if !near(plan.ShortfallKWh, c.shortfall) || plan.SkippedVehicles != c.skipped {
				t.Errorf("shortfall %g and %d skipped, want %g and %d", plan.ShortfallKWh, plan.SkippedVehicles, c.shortfall, c.skipped)
			}
		})
	}
}

func TestSelfConsumeUsesPVFirst(t *testing.T) {
	// The tariff is above the second hour's price, and V2G would pay in the third.
	p := station([]float64{12, 0, 0}, car(0, 3, 0.5, 0.65))
	plan, err := provider.SelfConsume(t.Context(), p, grid(3, 1, 9), 2, provider.Native)
	if err != nil {
		t.Fatal(err)
	}
	checkHours(t, plan, []float64{0, 5, 0}, []float64{2, 0, 0}, nil)
	if want := 2.0*2 - 5*1; !near(plan.PlannedRevenue, want) {
		t.Errorf("revenue %g, want %g", plan.PlannedRevenue, want)
	}
	if want := []float64{5, 10, 0}; !slices.EqualFunc(plan.Reference, want, near) {
		t.Errorf("reference %v, want %v", plan.Reference, want)
	}
}

func TestBadInputIsListedAtOnce(t *testing.T) {
	v := car(3, 2, 1.5, 0.5)
	v.ID = "van"
	p := station([]float64{-1}, v)
	p.InverterEfficiency = 0
	_, err := provider.PlanDay(t.Context(), p, grid(math.NaN()), provider.Native)
	for _, want := range []string{"price is NaN", "Profile value is -1", "InverterEfficiency is 0", `"van": Departure is 2`, `"van": SoCArrival is 1.5`} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want it to say %s", err, want)
		}
	}
	if _, err := provider.PlanDay(t.Context(), station([]float64{1}), grid(1, 2), provider.Native); err == nil {
		t.Error("a profile shorter than the day was accepted")
	}
}

func TestNativeReportsAnInfeasibleProblem(t *testing.T) {
	_, err := provider.Native(t.Context(), &provider.Problem{
		Kind: provider.Station, InverterEfficiency: 1, Slots: []provider.Slot{{GridPrice: 1}},
		Stores: []provider.Store{{Directions: make([]provider.Direction, 1), MaxKWh: 50, FinalKWh: 20, PowerKW: 10, ChargeEfficiency: 1, DischargeEfficiency: 1}},
	})
	if err == nil {
		t.Error("20 kWh were charged in an hour at 10 kW")
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := provider.PlanDay(ctx, station([]float64{0}, car(0, 1, 0.5, 0.6)), grid(1), provider.Native); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want %v", err, context.Canceled)
	}
}
