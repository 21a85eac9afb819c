package model_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"cdasweep/internal/digest"
	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/model/feeder"
	"cdasweep/model/provider"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func ieee37() *feeder.Feeder {
	network, _ := feeder.Builtin("ieee37")
	f, err := feeder.New(network)
	if err != nil {
		panic(err)
	}
	return f
}

// number draws from low to high in a hundred steps, so that zeros and ties come up.
func number(t *rapid.T, low, high float64) float64 {
	return low + (high-low)*float64(rapid.IntRange(0, 100).Draw(t, "step"))/100
}

func randomDay(t *rapid.T) *model.Day {
	hours := rapid.IntRange(23, 25).Draw(t, "hours")
	series := func(low, high float64) (values []float64) {
		for range hours {
			values = append(values, number(t, low, high))
		}
		return values
	}
	d := &model.Day{
		Market: rapid.SampledFrom([]model.Market{model.CDA, model.CDA, model.FIT, model.KDA}).Draw(t, "market"),
		Grid:   provider.Grid{Price: series(0.4, -0.1), Emissions: series(500, 0)}, FeedInTariff: 0.05, ExportUnsold: rapid.Bool().Draw(t, "export"),
		Feeder: ieee37(), VoltageKV: 0.24, DemandScale: 2, Detail: true, Solver: model.Solver{Gap: auction.DefaultGap},
	}
	for range rapid.IntRange(0, 12).Draw(t, "consumers") {
		d.Consumers = append(d.Consumers, model.Consumer{Bus: int(number(t, 0, 35)), EIWeight: number(t, 0, 200), Demand: series(0, 3)})
	}
	for j := range rapid.IntRange(0, 4).Draw(t, "providers") {
		p := provider.Provider{
			Kind:        rapid.SampledFrom([]provider.Kind{provider.PVBattery, provider.WindBattery, provider.Station}).Draw(t, "kind"),
			GeneratorKW: number(t, 0, 30), Profile: series(0, 1), EmissionsGPerKWh: 50, InverterEfficiency: 0.98,
			RenewablePriceRatio: number(t, 0.8, 1.2), StoragePriceRatio: number(t, 0.8, 1.2), ChargerKW: 7,
		}
		if p.Kind == provider.Station {
			p.Vehicles = []provider.Vehicle{{
				Arrival: number(t, 0, 10), Departure: number(t, 11, 23), CapacityKWh: 40, SoCArrival: 0.3, SoCDeparture: 0.6,
				SoCMin: 0.2, SoCMax: 0.9, PowerKW: 11, ChargeEfficiency: 0.95, DischargeEfficiency: 0.95,
			}}
		} else {
			p.Battery = provider.Battery{CapacityKWh: number(t, 0, 27), PowerKW: 10, RoundTripEfficiency: 0.9, SoCMin: 0.2, SoCMax: 0.9}
		}
		d.Providers = append(d.Providers, model.Provider{Name: fmt.Sprint("p", j), Bus: int(number(t, 0, 35)), Provider: p})
	}
	return d
}

func simulate(t *rapid.T, s *model.Simulator, d *model.Day) *model.Outcome {
	out, err := s.Simulate(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestAccountsBalance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := randomDay(t)
		detail := simulate(t, &model.Simulator{}, d).Detail
		for h, price := range d.Grid.Price {
			get := func(name string) float64 { return detail.Get(name)[h] }
			equal := func(what string, a, b float64) {
				if !(math.Abs(a-b) < 1e-9) {
					t.Fatalf("hour %d: %s: %v against %v", h, what, a, b)
				}
			}
			var demand, sold, sales float64
			for _, c := range d.Consumers {
				demand += c.Demand[h] * d.DemandScale
			}
			for _, p := range d.Providers {
				sold += get(p.Name + ".sold_kwh")
				sales += get(p.Name+".revenue") + get(p.Name+".grid_kwh")*price
				if p.Kind == provider.Station {
					sales -= get(p.Name + ".reference_cost")
				}
				if d.ExportUnsold || d.Market != model.CDA {
					sales -= get(p.Name+".exported_kwh") * d.FeedInTariff
				}
				for _, resource := range []string{".renewable", ".storage"} {
					equal("sales beyond an offer", max(get(p.Name+resource+"_sold_kwh")-get(p.Name+resource+"_offered_kwh"), 0), 0)
				}
			}
			equal("supply against demand", get("grid_kwh")+sold-get("losses_kwh"), demand)
			equal("bought against sold", get("traded_kwh"), sold)
			equal("trade beyond demand", max(sold-demand, 0), 0)
			equal("payments against sales", get("cost")-get("grid_kwh")*price, sales)
			equal("welfare against its parts", get("social_welfare"), get("consumer_welfare")+sales)
		}
	})
}

func TestEachConsumerWinsAtMostOneBid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := randomDay(t)
		d.Market = model.CDA
		var clearer auction.Clearer
		var value float64
		out := simulate(t, &model.Simulator{Clear: func(ctx context.Context, r *auction.Round) (auction.Allocation, error) {
			a, err := clearer.Clear(ctx, r, auction.Options{Gap: auction.DefaultGap, Effort: 1})
			won := map[int]bool{}
			for _, at := range a.Accepted {
				if won[r.Bids[at].Consumer] {
					t.Fatalf("consumer %d won twice", r.Bids[at].Consumer)
				}
				won[r.Bids[at].Consumer] = true
			}
			value += a.Value
			return a, err
		}}, d)
		if got := out.Metrics.Get("social_welfare"); !(math.Abs(got-value) < 1e-9) {
			t.Fatalf("social welfare is %v, and the rounds' objectives add up to %v", got, value)
		}
	})
}

func TestAUsedSimulatorGivesTheSameBits(t *testing.T) {
	used := &model.Simulator{Plans: &model.Plans{}}
	rapid.Check(t, func(t *rapid.T) {
		d := randomDay(t)
		d.PowerFlow = &model.PowerFlow{NominalKV: 4.8, SourcePU: 1, PowerFactor: 0.95}
		fresh := simulate(t, &model.Simulator{}, d)
		for range 2 {
			if digest.Of(simulate(t, used, d)) != digest.Of(fresh) {
				t.Fatal("the outcome depends on the days before")
			}
		}
		if !slices.Equal(fresh.Metrics.Names, d.MetricNames()) {
			t.Fatalf("metrics %v, announced as %v", fresh.Metrics.Names, d.MetricNames())
		}
	})
}

func TestTotal(t *testing.T) {
	names := []string{"cost", "peak_grid_kwh", "min_voltage_pu", "social_welfare", "welfare_bound", "welfare_gap"}
	days := []model.Metrics{
		{Names: names, Values: []float64{1, 5, math.NaN(), 9, 10, 0.1}},
		{Names: names, Values: []float64{2, 3, 0.97, 10, 10, 0}},
	}
	want := []float64{7, 5, 0.97, 39, 40, 0.025}
	if got := model.Total(days, []float64{1, 3}).Values; !slices.Equal(got, want) {
		t.Errorf("total = %v, want %v", got, want)
	}
}

func Example() {
	// For one hour, a turbine offers 10 kWh to two homes that want 6 kWh each.
	day := &model.Day{
		Grid:   provider.Grid{Price: []float64{0.2}, Emissions: []float64{400}},
		Feeder: ieee37(), VoltageKV: 0.24, DemandScale: 1,
		Consumers: []model.Consumer{{EIWeight: 0, Demand: []float64{6}}, {EIWeight: 100, Demand: []float64{6}}},
		Providers: []model.Provider{{Name: "wind", Provider: provider.Provider{
			Kind: provider.WindBattery, GeneratorKW: 10, Profile: []float64{1}, InverterEfficiency: 1, RenewablePriceRatio: 0.9,
			Battery: provider.Battery{RoundTripEfficiency: 1},
		}}},
	}
	out, err := model.Simulate(context.Background(), day)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, name := range []string{"traded_kwh", "wind.revenue", "consumer_welfare"} {
		fmt.Printf("%s %.2f\n", name, out.Metrics.Get(name))
	}
	// Output:
	// traded_kwh 6.00
	// wind.revenue 1.08
	// consumer_welfare 0.36
}
