package provider_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"cdasweep/internal/random"
	"cdasweep/internal/testing/randomday"
	"cdasweep/model/provider"
)

const slack = 1e-7 // kWh

// forRandomDays runs check on seeded days of the given kinds, up to the first failure.
func forRandomDays(t *testing.T, check func(*provider.Provider, provider.Grid), kinds ...provider.Kind) {
	for _, kind := range kinds {
		for i := range 1000 {
			check(randomday.Draw(random.Seed(i), kind, i%20))
			if t.Failed() {
				t.Fatalf("on %s day %d", kind, i)
			}
		}
	}
}

func TestBatteryKeepsBalanceAndLimits(t *testing.T) {
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		b, inverter := p.Battery, p.InverterEfficiency
		toMeter, toBattery := inverter, 1.0
		if p.Kind == provider.WindBattery {
			toMeter, toBattery = 1, inverter
		}
		charge, oneWay := b.SoCMin*b.CapacityKWh, math.Sqrt(b.RoundTripEfficiency)
		for hour, h := range mustPlan(t, p, g).Hours {
			in, out := h.OwnUseKWh*toBattery+h.GridKWh*inverter, h.Storage.KWh/inverter
			charge += in*oneWay - out/oneWay
			for rule, ok := range map[string]bool{
				"balance":          math.Abs(h.Renewable.KWh/toMeter+h.OwnUseKWh-p.GeneratorKW*p.Profile[hour]) <= slack,
				"no negative flow": min(h.OwnUseKWh, h.GridKWh, h.Storage.KWh, h.Renewable.KWh) >= 0,
				"power":            max(in, out) <= b.PowerKW+slack,
				"one direction":    min(in, out) <= slack,
				"limits of charge": charge >= b.SoCMin*b.CapacityKWh-slack && charge <= b.SoCMax*b.CapacityKWh+slack,
			} {
				if !ok {
					t.Errorf("hour %d breaks %s: %+v, charge %g", hour, rule, h, charge)
				}
			}
		}
	}, provider.PVBattery, provider.WindBattery)
}

// Every schedule of a station keeps eq. 13a to 13e, and the last one for each
// problem, which is the one followed, moves one way in each hour.
func TestStationSchedulesKeepTheirLimits(t *testing.T) {
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		followed := map[*provider.Problem]*provider.Schedule{}
		spy := func(ctx context.Context, problem *provider.Problem) (s *provider.Schedule, err error) {
			s, err = provider.Native(ctx, problem)
			followed[problem] = s
			return s, err
		}
		if _, err := provider.PlanDay(t.Context(), p, g, spy); err != nil {
			t.Error(err)
			return
		}
		for problem, schedule := range followed {
			if err := checkStationSchedule(problem, schedule); err != nil {
				t.Error(err)
			}
		}
	}, provider.Station)
}

func checkStationSchedule(p *provider.Problem, schedule *provider.Schedule) error {
	used := make([]float64, len(p.Slots))
	for i, s := range p.Stores {
		charge := s.InitialKWh
		for k, step := range schedule.Steps[i] {
			in, out, t := step.OwnKWh*p.InverterEfficiency+step.GridKWh, step.SoldKWh, s.From+k
			charge += in*s.ChargeEfficiency - out/s.DischargeEfficiency
			used[t] += step.OwnKWh
			if !(min(step.OwnKWh, step.GridKWh, out) >= 0 && max(in, out) <= s.PowerKW+slack && min(in, out) <= slack &&
				charge >= s.FloorKWh(k)-slack && charge <= s.MaxKWh+slack && used[t] <= p.Slots[t].GeneratedKWh+slack) {
				return fmt.Errorf("step %d of %+v is %+v, leaving %g kWh", k, s, step, charge)
			}
		}
		if !(math.Abs(charge-s.FinalKWh) <= slack) {
			return fmt.Errorf("%+v ends with %g kWh", s, charge)
		}
	}
	return nil
}

func TestVehiclesLeaveWithTheNearestReachableCharge(t *testing.T) {
	checked := 0
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		left := map[string]float64{}
		for _, d := range mustPlan(t, p, g).Departures {
			left[d.ID] = d.ChargeKWh
		}
		for _, v := range p.Vehicles {
			hours := math.Floor(v.Departure) - math.Ceil(v.Arrival)
			if v.EarlyBy > 0 || hours < 1 || v.Departure < 1 || v.Departure > float64(len(g.Price)) {
				continue
			}
			moved, start := hours*min(v.PowerKW, p.ChargerKW), v.SoCArrival*v.CapacityKWh
			low := max(min(v.SoCMin*v.CapacityKWh, start), start-moved/v.DischargeEfficiency)
			high := min(max(v.SoCMax*v.CapacityKWh, start), start+moved*v.ChargeEfficiency)
			if want := max(low, min(v.SoCDeparture*v.CapacityKWh, high)); !(math.Abs(left[v.ID]-want) <= slack) {
				t.Errorf("%+v leaves with %g kWh, want %g", v, left[v.ID], want)
			}
			checked++
		}
	}, provider.Station)
	if checked < 1000 {
		t.Errorf("only %d departures were checked", checked)
	}
}

// With lossless vehicles, what a station takes in and does not offer is what they gain.
func TestStationConservesEnergy(t *testing.T) {
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		arrived := map[string]float64{}
		for i := range p.Vehicles {
			v := &p.Vehicles[i]
			v.ChargeEfficiency, v.DischargeEfficiency = 1, 1
			v.Arrival, v.Departure = max(0, v.Arrival), max(0, v.Departure)
			arrived[v.ID] = v.SoCArrival * v.CapacityKWh
		}
		plan := mustPlan(t, p, g)
		var kept, gained float64
		for _, h := range plan.Hours {
			kept += h.DeliverableKWh + h.GridKWh - h.Renewable.KWh - h.Storage.KWh
		}
		for _, d := range plan.Departures {
			gained += d.ChargeKWh - arrived[d.ID]
		}
		if !(math.Abs(kept-gained) <= slack) {
			t.Errorf("the station keeps %g kWh and the vehicles gain %g", kept, gained)
		}
	}, provider.Station)
}

// The reference comes from one problem; a station without PV or V2G plans at every event.
func TestReferenceEqualsEventDrivenCharging(t *testing.T) {
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		p.GeneratorKW = 0
		plan, err := provider.SelfConsume(t.Context(), p, g, 0.05, provider.Native)
		if err != nil {
			t.Error(err)
			return
		}
		for hour, h := range plan.Hours {
			if !(math.Abs(h.GridKWh-plan.Reference[hour]) <= slack) {
				t.Errorf("hour %d buys %g kWh, the reference %g", hour, h.GridKWh, plan.Reference[hour])
			}
		}
	}, provider.Station)
}

func TestVehicleOrderIsIrrelevant(t *testing.T) {
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		want := mustPlan(t, p, g)
		slices.Reverse(p.Vehicles)
		if !reflect.DeepEqual(mustPlan(t, p, g), want) {
			t.Error("reversing the vehicles changed the plan")
		}
	}, provider.Station)
}

func TestPlansScaleWithUnits(t *testing.T) {
	forRandomDays(t, func(p *provider.Provider, g provider.Grid) {
		const energy, money = 1e6, 1e-5
		want := mustPlan(t, p, g).PlannedRevenue
		p.GeneratorKW, p.ChargerKW = p.GeneratorKW*energy, p.ChargerKW*energy
		p.Battery.CapacityKWh, p.Battery.PowerKW = p.Battery.CapacityKWh*energy, p.Battery.PowerKW*energy
		for i := range p.Vehicles {
			p.Vehicles[i].CapacityKWh *= energy
			p.Vehicles[i].PowerKW *= energy
		}
		for hour := range g.Price {
			g.Price[hour] *= money
		}
		if got := mustPlan(t, p, g).PlannedRevenue / (energy * money); !near(got, want) {
			t.Errorf("revenue %.12g after scaling, %.12g before", got, want)
		}
	}, provider.PVBattery, provider.WindBattery, provider.Station)
}
