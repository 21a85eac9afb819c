package provider_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"cdasweep/internal/random"
	"cdasweep/internal/testing/randomday"
	"cdasweep/model/provider"
)

// forRandomMarkets runs check on n seeded days of each kind, up to the first failure.
func forRandomMarkets(t *testing.T, n int, check func(*provider.Provider, provider.Grid, provider.Outlook), kinds ...provider.Kind) {
	for _, kind := range kinds {
		for i := range n {
			seed := random.Seed(i).Named(string(kind))
			p, g := randomday.Draw(seed, kind, i%20)
			check(p, g, randomday.Market(seed, p, g))
			if t.Failed() {
				t.Fatalf("on %s day %d", kind, i)
			}
		}
	}
}

func planForMarket(t testing.TB, p *provider.Provider, g provider.Grid, o provider.Outlook) *provider.Plan {
	t.Helper()
	plan, err := provider.PlanForMarket(t.Context(), p, g, o, provider.Native)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func orNoLimit(kW *float64) float64 {
	if kW == nil {
		return math.Inf(1)
	}
	return *kW
}

// With limits that bind nothing and no price that makes curtailing pay, the
// network with gains must find the optimum of the plain flow.
func TestBothNativeMethodsAgree(t *testing.T) {
	all := math.Inf(1)
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		p.Battery.WearPerKWh = 0.01
		for hour, price := range g.Price {
			g.Price[hour] = math.Abs(price)
		}
		_, err := provider.PlanDay(t.Context(), p, g, func(ctx context.Context, plain *provider.Problem) (*provider.Schedule, error) {
			limited := *plain
			limited.Limited, limited.Slots = true, slices.Clone(plain.Slots)
			for i := range limited.Slots {
				limited.Slots[i].Outlet = provider.Outlet{RenewableKWh: all, StorageKWh: all, LocalKWh: all, FeedKWh: all, DrawKWh: all}
			}
			got, err := provider.Native(ctx, &limited)
			if err != nil {
				return nil, err
			}
			want, err := provider.Native(ctx, plain)
			if err == nil && !(math.Abs(limited.Revenue(got)-plain.Revenue(want)) <= 1e-7) {
				t.Errorf("the optimum is %.10g with gains and %.10g without", limited.Revenue(got), plain.Revenue(want))
			}
			return want, err
		})
		if err != nil {
			t.Error(err)
		}
	}, provider.PVBattery, provider.WindBattery, provider.Station)
}

func TestMarketBatteryKeepsBalanceAndLimits(t *testing.T) {
	forRandomMarkets(t, 60, func(p *provider.Provider, g provider.Grid, o provider.Outlook) {
		hours := planForMarket(t, p, g, o).Hours
		b, inverter := p.Battery, p.InverterEfficiency
		toMeter, toBattery := inverter, 1.0
		if p.Kind == provider.WindBattery {
			toMeter, toBattery = 1, inverter
		}
		// The day begins with the charge with which it ends.
		charge, oneWay := hours[len(hours)-1].StoredKWh, math.Sqrt(b.RoundTripEfficiency)
		for hour, h := range hours {
			in, out := h.OwnUseKWh*toBattery+h.GridKWh*inverter, h.DischargedKWh*oneWay
			charge += in*oneWay - out/oneWay
			atMeter := (h.GeneratedKWh-h.OwnUseKWh)*toMeter + out*inverter
			for rule, ok := range map[string]bool{
				"balance":          math.Abs(h.Renewable.KWh+h.Storage.KWh+h.WithheldKWh-atMeter) <= slack,
				"stored energy":    math.Abs(charge-h.StoredKWh) <= slack,
				"no negative flow": min(h.OwnUseKWh, h.GridKWh, h.Storage.KWh, h.Renewable.KWh, h.WithheldKWh) >= 0,
				"power":            max(in, out) <= b.PowerKW+slack,
				"one direction":    min(in, out) <= 10*slack,
				"limits of charge": charge >= b.SoCMin*b.CapacityKWh-slack && charge <= b.SoCMax*b.CapacityKWh+slack,
				"the connection":   max(h.GridKWh, h.Renewable.KWh+h.Storage.KWh) <= orNoLimit(p.ConnectionKW)+slack,
			} {
				if !ok {
					t.Errorf("hour %d breaks %s: %+v, charge %g", hour, rule, h, charge)
				}
			}
		}
	}, provider.PVBattery, provider.WindBattery)
}

// On either plan a station keeps to its connection, and without one market
// dispatch leaves no driver with less than the paper's plan does.
func TestStationServesDriversFirst(t *testing.T) {
	forRandomMarkets(t, 200, func(p *provider.Provider, g provider.Grid, o provider.Outlook) {
		for i := range p.Vehicles {
			p.Vehicles[i].EarlyBy = 0
		}
		market := planForMarket(t, p, g, o)
		paper := mustPlan(t, p, g)
		for _, plan := range []*provider.Plan{market, paper} {
			for hour, h := range plan.Hours {
				if most := max(h.GridKWh, h.Renewable.KWh+h.Storage.KWh, plan.Reference[hour]); !(most <= orNoLimit(p.ConnectionKW)+slack) {
					t.Errorf("hour %d puts %g kWh through a connection of %g kW", hour, most, *p.ConnectionKW)
				}
			}
		}
		if p.ConnectionKW == nil && !(market.ShortfallKWh <= paper.ShortfallKWh+1e-5) {
			t.Errorf("drivers lack %g kWh, and %g on the paper's plan", market.ShortfallKWh, paper.ShortfallKWh)
		}
	}, provider.Station)
}

func TestALargerBatteryNeverPlansLess(t *testing.T) {
	forRandomMarkets(t, 25, func(p *provider.Provider, g provider.Grid, o provider.Outlook) {
		p.Battery.WearPerKWh = 0
		var before float64
		for _, capacity := range []float64{0, 10, 20, 100} {
			p.Battery.CapacityKWh, p.Battery.PowerKW = capacity, capacity*10/27
			revenue := planForMarket(t, p, g, o).PlannedRevenue
			if !(revenue >= before-slack) {
				t.Errorf("%g kWh earns %g, and a smaller battery %g", capacity, revenue, before)
			}
			before = revenue
		}
	}, provider.PVBattery, provider.WindBattery)
}
