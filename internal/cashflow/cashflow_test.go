package cashflow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %g", what, got, want, tolerance)
	}
}

func TestTextbookFlows(t *testing.T) {
	var table Table
	flows := Flows{-40000, 5000, 8000, 12000, 30000}
	for _, x := range flows {
		table = append(table, Year{Revenue: x})
	}
	m := table.settle(Terms{DiscountRate: 0.08}).Metrics()
	near(t, "NPV of the flows", flows.NPV(0.08), 3065.22267, 5e-6)
	near(t, "NPV", m.NPV, 3065.22267, 5e-6)
	near(t, "IRR", *m.IRR, 0.105823, 5e-7)
	near(t, "payback", *m.PaybackYears, 3.5, 1e-12)
	near(t, "discounted payback", *m.DiscountedPaybackYears, 3.860993, 5e-7)
}

func TestIRRs(t *testing.T) {
	for _, c := range []struct {
		flows Flows
		want  []float64
	}{
		{Flows{-100, 39, 59, 55, 20}, []float64{0.280948}},
		{Flows{-100, 0, 0, 74}, []float64{-0.095496}},
		{Flows{-100, 250}, []float64{1.5}},
		{Flows{0, -100, 250, 0}, []float64{1.5}},
		{Flows{-100, 100}, []float64{0}},
		{Flows{-1, 1e6}, []float64{999999}},
		{Flows{-50, -100, 600, 300, -100}, []float64{-0.768895, 1.854418}},
		{Flows{-100, 220, -121}, []float64{0.1}}, // a double root
		{Flows{-100, 220, -122}, nil},
		{Flows{1, 2, 3}, nil},
		{Flows{0, 0}, nil},
		{Flows{-1, math.NaN()}, nil},
		{nil, nil},
	} {
		got := c.flows.IRRs()
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) <= 5e-7 }) {
			t.Errorf("IRRs of %v = %v, want %v ± 5e-7", c.flows, got, c.want)
		}
	}
}

// Every change of the NPV's sign on a fine scan of rates must hold a root, and
// the NPV must vanish at every root.
func TestIRRsAgainstScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		flows := make(Flows, 2+random.IntN(99))
		for i := range flows {
			flows[i] = 1000 * random.NormFloat64()
		}
		roots := flows.IRRs()
		for _, r := range roots {
			if size := floats.Norm(flows.Discounted(r), 1); math.Abs(flows.NPV(r)) > 1e-9*size {
				t.Fatalf("%v: the NPV at %v is %v", flows, r, flows.NPV(r))
			}
		}
		for lo := -0.5; lo < 1; lo += 0.01 {
			inside := func(r float64) bool { return lo <= r && r <= lo+0.01 }
			if flows.NPV(lo)*flows.NPV(lo+0.01) < 0 && !slices.ContainsFunc(roots, inside) {
				t.Fatalf("%v: roots %v miss one near %.2f", flows, roots, lo)
			}
		}
	}
}

func TestPayback(t *testing.T) {
	for name, c := range map[string]struct {
		flows Flows
		want  float64
		ok    bool
	}{
		"exactly at the end":    {Flows{-0.8, 0.1, 0.7}, 2, true},
		"owing again for a bit": {Flows{-100, 150, -100, 100}, 2.5, true},
		"owing again for good":  {Flows{-100, 150, -100}, 0, false},
		"never":                 {Flows{-100, 10, 10}, 0, false},
		"nothing owed":          {Flows{0, 10, 10}, 0, false},
	} {
		if got, ok := c.flows.Payback(); ok != c.ok || math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: payback = %v, %v, want %v, %v", name, got, ok, c.want, c.ok)
		}
	}
}

func everything() Project {
	return Project{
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
}

func TestTableAgainstHandCalculation(t *testing.T) {
	want := [][]float64{ // kWh, revenue, grant, salvage, capital, upkeep, replacement, net, discount factor
		{0, 0, 200, 0, 1000, 0, 0, -800, 1},
		{8000, 1000, 0, 0, 0, 100, 0, 900, 0.8},
		{4000, 600, 0, 0, 0, 110, 165, 325, 0.64},
		{2000, 360, 0, 0, 0, 121, 0, 239, 0.512},
		{1000, 216, 0, 133.1, 0, 133.1, 0, 216, 0.4096},
	}
	table := everything().Table()
	if len(table) != len(want) {
		t.Fatalf("%d rows, want %d", len(table), len(want))
	}
	for n, y := range table {
		got := []float64{y.GeneratedKWh, y.Revenue, y.Grant, y.Salvage, y.Capital, y.Upkeep, y.Replacement, y.Net, y.DiscountFactor}
		if !floats.EqualApprox(got, want[n], 1e-12) {
			t.Errorf("year %d = %v, want %v", n, got, want[n])
		}
	}
	near(t, "cumulative", table[4].Cumulative, 880, 1e-9)
	near(t, "NPV", table.NPV(), 338.8416, 1e-9)
	near(t, "LCOE", *table.Metrics().LCOE, 1117.952/10393.6, 1e-12)
}

func TestMetricsThatDoNotExist(t *testing.T) {
	p := everything()
	p.Revenue, p.GeneratedKWh = 0, 0
	if m := p.Table().Metrics(); m.IRR != nil || m.PaybackYears != nil || m.DiscountedPaybackYears != nil || m.LCOE != nil {
		t.Errorf("a plant that yields nothing has %+v", m)
	}
}

func TestTheOnlyPositiveRootIsTheIRR(t *testing.T) {
	p := everything()
	p.Costs.SalvageShare = -0.5
	if m := p.Table().Metrics(); len(m.IRRs) != 2 || m.IRRs[0] > 0 || m.IRR == nil || *m.IRR != m.IRRs[1] {
		t.Errorf("costly removal gives IRR %v of roots %v, want the positive one of two", m.IRR, m.IRRs)
	}
	twoPositive := Table{{Capital: 100}, {Revenue: 230}, {Salvage: -132}} // 10% and 20%
	if m := twoPositive.settle(Terms{}).Metrics(); m.IRR != nil || len(m.IRRs) != 2 {
		t.Errorf("IRR %v of roots %v, want none of two", m.IRR, m.IRRs)
	}
}

func TestReplacements(t *testing.T) {
	for name, c := range map[string]struct {
		costs  Costs
		cycles float64
		want   map[int]float64 // by year
	}{
		"years run out first":  {Costs{BatteryLifeYears: 4, BatteryLifeCycles: 5000}, 300, map[int]float64{4: 50, 8: 50}},
		"cycles run out first": {Costs{BatteryLifeYears: 9, BatteryLifeCycles: 1000}, 400, map[int]float64{3: 50, 5: 50, 8: 50}},
		"an idle battery":      {Costs{BatteryLifeCycles: 1000}, 0, nil},
		"with the inverter":    {Costs{BatteryLifeYears: 6, InverterLifeYears: 3, InverterPerKW: 7}, 0, map[int]float64{3: 14, 6: 64, 9: 14}},
	} {
		c.costs.CapitalPerKWh, c.costs.ReplacementShare = 10, 0.5
		p := Project{Terms: Terms{LifeYears: 10}, Costs: c.costs, Size: Size{GeneratorKW: 2, BatteryKWh: 10}, Cycles: c.cycles}
		for n, y := range p.Table() {
			if y.Replacement != c.want[n] {
				t.Errorf("%s: year %d replaces %v, want %v", name, n, y.Replacement, c.want[n])
			}
		}
	}
}

func TestGrantNeverExceedsCapital(t *testing.T) {
	p := everything()
	p.Costs.Grant = 1e6
	near(t, "outlay", p.Costs.Outlay(p.Size), 0, 0)
	near(t, "year 0", p.Table()[0].Net, 0, 0)
}

func TestBatteryAloneDoesNotDegrade(t *testing.T) {
	p := everything()
	p.Size.GeneratorKW = 0
	near(t, "revenue in year 2", p.Table()[2].Revenue, 1200, 1e-9)
}
