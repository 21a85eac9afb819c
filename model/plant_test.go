package model_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"cdasweep/model"
	"cdasweep/model/auction"
	"cdasweep/model/provider"
)

// randomPlantDay is a random day with market dispatch, limits, charges and hourly export prices.
func randomPlantDay(t *rapid.T) *model.Day {
	d := randomDay(t)
	// A third of a day keeps the search for a battery's directions short.
	const hours = 8
	d.Grid = provider.Grid{Price: d.Grid.Price[:hours], Emissions: d.Grid.Emissions[:hours]}
	for i := range d.Consumers {
		d.Consumers[i].Demand = d.Consumers[i].Demand[:hours]
	}
	series := func(low, high float64) (values []float64) {
		if rapid.Bool().Draw(t, "given") {
			for range d.Grid.Price {
				values = append(values, number(t, low, high))
			}
		}
		return values
	}
	limit := func() *float64 {
		if kW := number(t, -20, 20); kW >= 0 {
			return &kW
		}
		return nil
	}
	d.HourlyFeedInTariff, d.NetworkCharge = series(0.1, -0.05), series(0, 0.3)
	for j := range d.Providers {
		p := &d.Providers[j]
		p.Profile = p.Profile[:hours]
		p.MarketDispatch, p.ExportLimitKW, p.ConnectionKW = number(t, 0, 1) < 0.7, limit(), limit()
		p.SelfConsume = p.Kind == provider.Station && rapid.Bool().Draw(t, "self-consume")
		p.RenewablePrice, p.StoragePrice = series(0.1, 0.3), series(0.1, 0.3)
	}
	return d
}

func at(series []float64, hour int, otherwise float64) float64 {
	if series == nil {
		return otherwise
	}
	return series[hour]
}

func TestPlantsBalanceAndKeepTheirLimits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const slack = 1e-6
		d := randomPlantDay(t)
		out := simulate(t, &model.Simulator{}, d)
		for h, price := range d.Grid.Price {
			tariff := at(d.HourlyFeedInTariff, h, d.FeedInTariff)
			if d.Market == model.CDA && !d.ExportUnsold {
				tariff = 0
			}
			var sales float64
			for _, p := range d.Providers {
				get := func(name string) float64 { return at(out.Detail.Get(p.Name+"."+name), h, 0) }
				sold, exported := get("sold_kwh"), get("exported_kwh")
				sales += get("revenue") + get("charges") - exported*tariff + get("grid_kwh")*price - get("reference_cost")
				for rule, ok := range map[string]bool{
					"unsold is exported or curtailed": math.Abs(get("unsold_kwh")-exported-get("curtailed_kwh")) < slack,
					"both resources add up":           math.Abs(get("renewable_sold_kwh")+get("storage_sold_kwh")-sold) < slack,
					"no negative energy":              min(sold, exported, get("curtailed_kwh")) >= 0,
					"the charge":                      math.Abs(get("charges")-sold*at(d.NetworkCharge, h, 0)) < slack,
					"no export at a negative price":   tariff >= 0 || exported < slack,
					"the export limit":                p.ExportLimitKW == nil || exported < *p.ExportLimitKW+slack,
					"the connection":                  p.ConnectionKW == nil || max(sold+exported, get("grid_kwh")) < *p.ConnectionKW+slack,
				} {
					if !ok {
						t.Fatalf("hour %d: %s breaks %s", h, p.Name, rule)
					}
				}
			}
			if paid := out.Detail.Get("cost")[h] - out.Detail.Get("grid_kwh")[h]*price; !(math.Abs(paid-sales) < slack) {
				t.Fatalf("hour %d: consumers pay %v and providers receive %v", h, paid, sales)
			}
		}
	})
}

// Without losses, a plant on market dispatch gives out over the day just what it takes in.
func TestALosslessPlantConservesEnergy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := randomPlantDay(t)
		d.Providers = slices.DeleteFunc(d.Providers, func(p model.Provider) bool { return p.Kind == provider.Station })
		for j := range d.Providers {
			p := &d.Providers[j]
			p.MarketDispatch, p.InverterEfficiency, p.Battery.RoundTripEfficiency = true, 1, 1
		}
		m := simulate(t, &model.Simulator{}, d).Metrics
		for _, p := range d.Providers {
			get := func(name string) float64 { return m.Get(p.Name + "." + name) }
			if in, out := get("generated_kwh")+get("grid_kwh"), get("sold_kwh")+get("exported_kwh")+get("curtailed_kwh"); !(math.Abs(in-out) < 1e-6) {
				t.Fatalf("%s takes in %v kWh and gives out %v", p.Name, in, out)
			}
		}
	})
}

func TestALoneProviderNeverEarnsLessWithALargerBattery(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := randomPlantDay(t)
		d.Providers = slices.DeleteFunc(d.Providers, func(p model.Provider) bool { return p.Kind == provider.Station })
		if len(d.Providers) == 0 {
			return
		}
		// Many small bids, so that little is lost by their being whole.
		d.Market, d.Providers, d.Consumers, d.DemandScale = model.CDA, d.Providers[:1], slices.Repeat(d.Consumers, 10), 0.1
		p := &d.Providers[0]
		p.MarketDispatch = true
		before := math.Inf(-1)
		for _, kwh := range []float64{0, 10, 30, 100} {
			p.Battery.CapacityKWh, p.Battery.PowerKW = kwh, kwh*10/27
			revenue := simulate(t, &model.Simulator{}, d).Metrics.Get(p.Name + ".revenue")
			if wholeBids := 0.01*math.Abs(before) + 0.1; !(revenue >= before-wholeBids) {
				t.Fatalf("%v kWh earns %v, and a smaller battery %v", kwh, revenue, before)
			}
			before = revenue
		}
	})
}

// Names decide only the order in which providers of one kind are listed.
func TestTheOrderOfProvidersChangesNoRevenue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := randomPlantDay(t)
		d.Providers = slices.DeleteFunc(d.Providers, func(p model.Provider) bool { return p.Kind == provider.Station })
		for j := range d.Providers {
			p := &d.Providers[j]
			p.Kind, p.Bus, p.GeneratorKW = provider.PVBattery, 3, p.GeneratorKW+float64(j)/1000
		}
		want := simulate(t, &model.Simulator{}, d).Metrics
		slices.Reverse(d.Providers)
		got := simulate(t, &model.Simulator{}, d).Metrics
		for _, p := range d.Providers {
			if name := p.Name + ".revenue"; !(math.Abs(got.Get(name)-want.Get(name)) < 1e-9) {
				t.Fatalf("%s is %v, and %v in the reverse order", name, want.Get(name), got.Get(name))
			}
		}
	})
}

// sellers returns a flat day with a plant of the given output for each price ratio, all at one bus.
func sellers(market model.Market, demands []float64, kW float64, ratios ...float64) *model.Day {
	flat := func(v float64) []float64 { return slices.Repeat([]float64{v}, 24) }
	d := &model.Day{
		Market: market, Grid: provider.Grid{Price: flat(0.2), Emissions: flat(400)},
		Feeder: ieee37(), VoltageKV: 4.8, DemandScale: 1, Solver: model.Solver{Gap: auction.DefaultGap},
	}
	for i, kwh := range demands {
		d.Consumers = append(d.Consumers, model.Consumer{Bus: i, EIWeight: 50, Demand: flat(kwh)})
	}
	for j, ratio := range ratios {
		d.Providers = append(d.Providers, model.Provider{Name: string(rune('a' + j)), Provider: provider.Provider{
			Kind: provider.PVBattery, GeneratorKW: kW, Profile: flat(1), InverterEfficiency: 1, RenewablePriceRatio: ratio, StoragePriceRatio: ratio,
		}})
	}
	return d
}

// shares returns each provider's share of a metric over 60 days.
func shares(t *testing.T, d *model.Day, metric string) []float64 {
	parts := make([]float64, len(d.Providers))
	var total float64
	for day := range uint64(60) {
		d.TieSeed, d.BidSeed = day, day
		out, err := model.Simulate(t.Context(), d)
		if err != nil {
			t.Fatal(err)
		}
		for j, p := range d.Providers {
			v := out.Metrics.Get(p.Name + "." + metric)
			parts[j], total = parts[j]+v, total+v
		}
	}
	for j := range parts {
		parts[j] /= total
	}
	return parts
}

func TestTiesGoToTheCheaperSellerAndThenByLot(t *testing.T) {
	ten := slices.Repeat([]float64{1}, 10)
	withBatteries := sellers(model.CDA, ten, 40, 0.9, 0.9)
	for j := range withBatteries.Providers {
		p := &withBatteries.Providers[j]
		p.MarketDispatch, p.Battery = true, provider.Battery{CapacityKWh: 150, PowerKW: 50, RoundTripEfficiency: 0.9, SoCMax: 1}
		clear(p.Profile[6:])
	}
	for name, c := range map[string]struct {
		day       *model.Day
		want      []float64
		tolerance float64
	}{
		"twins":                     {sellers(model.CDA, ten, 20, 0.9, 0.9), []float64{0.5, 0.5}, 0.02},
		"triplets":                  {sellers(model.CDA, ten, 5, 0.9, 0.9, 0.9), []float64{1. / 3, 1. / 3, 1. / 3}, 0.02},
		"twins with one bid each":   {sellers(model.CDA, []float64{5, 2}, 5, 0.9, 0.9), []float64{0.5, 0.5}, 0.02},
		"twins with batteries":      {withBatteries, []float64{0.5, 0.5}, 0.02},
		"twins in a double auction": {sellers(model.KDA, ten, 20, 0.5, 0.5), []float64{0.5, 0.5}, 0.02},
		"the first is cheaper":      {sellers(model.CDA, ten, 20, 0.5, 0.9), []float64{1, 0}, 1e-9},
		"the second is cheaper":     {sellers(model.CDA, ten, 7, 0.9, 0.5), []float64{0.3, 0.7}, 1e-9},
		"the cheaper has the large": {sellers(model.CDA, []float64{2, 5}, 5, 0.9, 0.5), []float64{2. / 7, 5. / 7}, 1e-9},
	} {
		for j, got := range shares(t, c.day, "sold_kwh") {
			if !(math.Abs(got-c.want[j]) <= c.tolerance) {
				t.Errorf("%s: seller %d has %.4f of the sales, want %.4f", name, j, got, c.want[j])
			}
		}
	}
}

// One buyer of 5 kWh an hour cannot use a battery that gives 2.
func TestABatteryBuysNothingThatNoBidFits(t *testing.T) {
	d := sellers(model.CDA, []float64{5}, 0, 0.9)
	copy(d.Grid.Price, slices.Repeat([]float64{0.05}, 6))
	p := &d.Providers[0]
	p.MarketDispatch, p.Battery = true, provider.Battery{CapacityKWh: 20, PowerKW: 2, RoundTripEfficiency: 0.9, SoCMax: 1}
	out, err := model.Simulate(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	if bought := out.Metrics.Get("a.grid_kwh"); bought != 0 {
		t.Errorf("it buys %v kWh", bought)
	}
}
