package appraisal

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/testing/studytest"
	"cdasweep/sweep"
)

// mill can be worked out by hand. Two homes use 5 kWh an hour each. A turbine
// gives 12 kWh an hour, sells them 10 at 0.1 and exports 2 at 0.01.
const mill = `
	grid = { price = 0.2, emissions = 400, feed_in_tariff = 0.01 }
	market = { unsold = "export" }
	feeder = { voltage_kv = 1000 } # so that losses vanish
	consumers = { count = 2, demand = 5, demand_scale = 1, ei_weight = { distribution = "constant", mean = 0 } }
	finance = { life_years = 10, discount_rate = 0 }
	[providers.mill]
	type = "wind-battery"
	generator_kw = 12
	profile = 1
	renewable_price_ratio = 0.5
	battery = { capacity_kwh = 0 }
	costs = { capital_per_kw = 2000, upkeep_per_kw = 50 }
	[studies.one]
`

// millNPV is the turbine's NPV if it earns so much an hour.
func millNPV(hourly float64) float64 { return 87600*hourly - 30000 }

// one recommends its scenario's first provider as it stands.
type one struct {
	def    *sweep.Definition
	spread *Spread
}

func (one) Design() sweep.Design { return sweep.Points(sweep.Point{}) }

func (s one) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	if err != nil {
		return nil, err
	}
	c := &sweep.Conclusion{Results: []sweep.Result{{Row: rows[0]}}}
	return c, Decide(ctx, ev, c, Choice{Scenario: s.def.Scenario, Provider: s.def.Scenario.Spec().Providers[0].Name, Row: rows[0], Spread: s.spread})
}

func decide(t *testing.T, experiment string, spread *Spread, set ...string) *sweep.Conclusion {
	t.Helper()
	kind := func(_ context.Context, def *sweep.Definition) sweep.Study { return one{def, spread} }
	c := studytest.Run(t, "one", kind, experiment, set...)
	if _, err := json.Marshal(c.Decision); err != nil {
		t.Errorf("the decision cannot be stored: %v", err)
	}
	if c.Tally.Failed > 0 || c.Tally.Done > 1+FurtherPoints {
		t.Errorf("points: %+v", c.Tally)
	}
	return c
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}

func says(t *testing.T, c *sweep.Conclusion, parts ...string) {
	t.Helper()
	text := fmt.Sprint(c.Answer, c.Warnings)
	if d := c.Decision; d != nil {
		text += fmt.Sprint(d.Plant, d.Headlines, d.Assumptions)
	}
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %s", part, text)
		}
	}
}

func setback(c *sweep.Conclusion, name string) float64 {
	if at := slices.IndexFunc(c.Decision.Setbacks, func(s sweep.Setback) bool { return s.Name == name }); at >= 0 {
		return c.Decision.Setbacks[at].NPV
	}
	return math.NaN()
}

func TestDecisionByHand(t *testing.T) {
	c := decide(t, mill, nil)
	d := c.Decision
	near(t, "NPV", d.NPV, millNPV(1.02), 0.01)
	near(t, "the row's NPV", c.Results[0].Row.Get("mill.npv"), d.NPV, 0)
	near(t, "a household's saving", *d.HouseholdSaving, 8760*5*0.1, 0.01)
	near(t, "break-even charge", *d.BreakEvenCharge, millNPV(1.02)/876000, 1e-8)
	near(t, "NPV with less demand", setback(c, "demand"), millNPV(0.84), 0.01)
	near(t, "NPV with exports unpaid", setback(c, "exports"), millNPV(1), 0.01)
	near(t, "NPV with a rival, who sells half", setback(c, "rival"), millNPV(0.57), 87600*0.1)
	near(t, "NPV with a dearer generator", setback(c, "generator_cost"), d.NPV-4800, 0.01)
	near(t, "share sold", d.Energy[0].Share, 10.0/12, 1e-6)
	near(t, "energy exported", d.Energy[1].KWh, 2*8760, 0.01)
	if worst := []string{d.Setbacks[0].Name, d.Setbacks[1].Name}; !slices.Equal(worst, []string{"rival", "revenue"}) || !math.IsNaN(setback(c, "discount_rate")) {
		t.Errorf("setbacks %v", d.Setbacks)
	}
	says(t, c, "12 kW of wind with no battery", "£0.100/kWh On average", "50% of its energy bill", "2 homes, using 43,800 kWh", "£24,000: £2,000 per kW", "not assessed")
	if strings.Contains(fmt.Sprint(c.Warnings, c.Synthetic), "rival") {
		t.Errorf("the rival is reported as an input: %v %v", c.Warnings, c.Synthetic)
	}
}

func TestTheNPVIsZeroAtTheBreakEvenCharge(t *testing.T) {
	const solar = `
		period = { start = 2026-06-01, days = 3 }
		consumers = { count = 8, demand_scale = 1 }
		market = { unsold = "export", network_charge = 0.01 }
		finance = { life_years = 20, discount_rate = 0.06, tax = { rate = 0.25 }, debt = { rate = 0.05, years = 10, dscr = 1.4 } }
		[providers.solar]
		generator_kw = 10
		battery = { capacity_kwh = 20 }
		costs = { capital_per_kw = 900, capital_per_kwh = 200, upkeep_per_kw = 10, battery_life_cycles = 4000 }
		[studies.one]
	`
	for dispatch, tolerance := range map[string]float64{"paper": 1e-6, "market": 0.005} {
		set := "providers.solar.dispatch=" + dispatch
		d := decide(t, solar, nil, set).Decision
		if d.BreakEvenCharge == nil {
			t.Fatalf("%s: no break-even in %v", dispatch, d.Headlines)
		}
		charged := decide(t, solar, nil, set, fmt.Sprint("market.network_charge=", *d.BreakEvenCharge))
		near(t, dispatch+": NPV at the charge", charged.Decision.NPV, 0, tolerance*d.NPV)
	}
}

func TestNoChargeBreaksAPlantThatPaysOnExports(t *testing.T) {
	c := decide(t, mill, nil, "providers.mill.dispatch=market", "grid.feed_in_tariff=0.05")
	if says(t, c, "no break-even network charge"); c.Decision.BreakEvenCharge != nil {
		t.Errorf("break-even at %v", *c.Decision.BreakEvenCharge)
	}
}

func TestAPlantThatLosesIsNotSimulatedAgain(t *testing.T) {
	c := decide(t, mill, nil, "providers.mill.costs.capital_per_kw=9000")
	if says(t, c, "does not pay even with no charge", "Payback never"); c.Tally.Done != 2 {
		t.Errorf("%d points, want the plant and its feed-in baseline", c.Tally.Done)
	}
}

func TestP90ComesWithItsBasis(t *testing.T) {
	c := decide(t, mill, &Spread{NPVs: []float64{-10, 0, 10, 20, 30, 40, 50, 60, 70, 80, 90}, Basis: "Only the wind varied."})
	near(t, "P90", *c.Decision.P90, 0, 1e-9)
	if says(t, c, "from 11 simulated. 1 had a negative NPV"); c.Decision.P90Basis != "Only the wind varied." {
		t.Errorf("basis %q", c.Decision.P90Basis)
	}
}

func TestTaxAndDebtAreWorded(t *testing.T) {
	c := decide(t, mill, nil, "finance.tax.rate=0.5", "finance.debt={ rate = 0, years = 2, share = 0.75 }")
	near(t, "NPV after a tax of half the profit", c.Decision.NPV, millNPV(1.02)/2, 0.01)
	says(t, c, "after tax and debt", "Before tax and debt: NPV £59,352", "A loan pays £18,000 and the owner £6,000",
		"level payments of £9,000", "earns only 92.6% of the payment")
}

func TestThereIsNoDecisionWithoutAPricedPlant(t *testing.T) {
	unpriced := decide(t, mill, nil, "providers.mill.battery.capacity_kwh=5")
	says(t, unpriced, "mill has no NPV", "capital_per_kwh is missing")
	if npv := unpriced.Results[0].Row.Get("mill.npv"); unpriced.Decision != nil || !math.IsNaN(npv) {
		t.Errorf("a battery without a price has NPV %v", npv)
	}
	if c := decide(t, mill, nil, "providers.mill.generator_kw=0"); c.Decision != nil {
		t.Errorf("no plant at all has the decision %+v", c.Decision)
	}
}
