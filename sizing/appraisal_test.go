package sizing

import (
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/spec"
	"cdasweep/sweep"
)

func TestAppraisalByHand(t *testing.T) {
	o := run(t, oneHome(t))
	for row, kW := range []float64{4, 12, 20} {
		near(t, "NPV", o.number(row+1, "npv"), oneHomeNPV(kW), 0.01)
		near(t, "NPV on the tariff", o.number(row+1, "fit_npv"), 10*(365*0.24-60)*kW-2000*kW-1272, 0.01)
		near(t, "LCOE", o.number(row+1, "lcoe"), (2600*kW+1272)/(87600*kW), 1e-12)
	}
	near(t, "NPV of building nothing", o.number(0, "npv"), 0, 0)
	for _, absent := range []sweep.Cell{o.cell(0, "irr"), o.cell(0, "lcoe"), o.cell(0, "payback_years"), o.cell(1, "payback_years")} {
		if absent != (sweep.Cell{}) {
			t.Errorf("a metric that does not exist is %v", absent)
		}
	}
	for _, row := range o.Tables[1].Rows {
		if row[0].String() == "Generator cost" {
			dearer, _ := row[4].Float()
			near(t, "NPV with a generator 20% dearer", dearer, oneHomeNPV(12)-4800, 0.01)
			return
		}
	}
	t.Error("the sensitivities lack the generator's cost")
}

func TestMetricsFollowFromTheExportedTable(t *testing.T) {
	o := run(t, smallCommunity, "studies.sizing.battery_kwh=2", "finance.inflation=0.03", "providers.solar.costs.degradation=0.01")
	table, flows := o.Tables[2], map[string]cashflow.Flows{}
	for _, row := range table.Rows {
		net, _ := row[slices.Index(table.Columns, "net")].Float()
		key := row[0].String() + row[slices.Index(table.Columns, "market")].String()
		flows[key] = append(flows[key], net)
	}
	for row := range o.Results {
		for market, prefix := range map[string]string{"cda": "", "fit": "fit_"} {
			f := flows[o.cell(row, "generator_kw").String()+market]
			near(t, prefix+"npv", o.number(row, prefix+"npv"), f.NPV(0.06), 1e-6)
			near(t, "NPV at the "+prefix+"irr", f.NPV(o.number(row, prefix+"irr")), 0, 1e-6)
		}
	}
}

func TestRevenueKeepsPaceWithInflationByDefault(t *testing.T) {
	o := run(t, oneHome(t), "finance.inflation=0.05", "finance.discount_rate=0.05")
	near(t, "NPV", o.number(2, "npv"), (oneHomeNPV(12)+25272)/1.05-25272, 0.01)
}

func TestARemovalCostLeavesTheIRR(t *testing.T) {
	o := run(t, oneHome(t), "providers.mill.costs.salvage_share=-1")
	if irr, roots := o.number(2, "irr"), o.cell(2, "irr_roots").String(); !(irr > 0) || len(strings.Fields(roots)) != 3 {
		t.Errorf("IRR %v with roots %q, want the positive one of two", irr, roots)
	}
}

func TestScaledMoneyIsLabelledEverywhere(t *testing.T) {
	const want = "scaled up from 2 representative days"
	o := run(t, oneHome(t), "period.days=365", "period.representative_days=2", "replicates=2")
	near(t, "NPV", o.number(2, "npv"), oneHomeNPV(12), 0.01)
	texts := append([]string{o.cell(0, "basis").String(), o.summary().Basis}, o.Answer...)
	texts = slices.DeleteFunc(texts, func(line string) bool { return line == o.Decision.P90Basis }) // it shows no money
	for _, f := range o.Figures {
		if f.Name != "operation" { // it shows single hours, and no money
			texts = append(texts, f.Caption, o.svg(f))
		}
	}
	for _, table := range o.Tables {
		if table.Name == "replicates" { // the report gives it its basis
			continue
		}
		texts = append(texts, table.Caption, table.Rows[0][len(table.Columns)-1].String())
	}
	for _, text := range texts {
		if !strings.Contains(text, want) {
			t.Errorf("%.200q lacks %q", text, want)
		}
	}
	run(t, oneHome(t), "period.days=366", "studies.sizing.generator_kw=12").omits("scaled")
}

func TestYears(t *testing.T) {
	for days, want := range map[int]float64{1: 1.0 / 365, 73: 0.2, 365: 1, 366: 1, 438: 1.2, 730: 2, 731: 2, 1461: 4} {
		near(t, "years", cashflow.Years(spec.Period{Days: days}), want, 1e-12)
	}
}

func TestWarningsOfForgottenCosts(t *testing.T) {
	experiment := strings.Replace(oneHome(t), "upkeep_per_kw = 60", "capital_per_kwh = 1", 1)
	run(t, experiment, "studies.sizing.battery_kwh=[0, 1]", "market.unsold=none").
		says("has no upkeep", "taken to last all 10 years", "16.7% of the energy offered", "set period.days = 365")
}

// On the paper's plan a flat tariff leaves every battery idle, so the best size has none.
func TestAWastedBatteryIsWarnedOfThoughItDoesNotWin(t *testing.T) {
	o := run(t, `
		grid.price = 0.27
		consumers = { count = 10, demand = 1 }
		finance = { life_years = 10, discount_rate = 0 }
		[providers.solar]
		generator_kw = 50
		profile = [0,0,0,0,0,0,0,0,0,0,1,1,1,1,0,0,0,0,0,0,0,0,0,0]
		costs = { capital_per_kw = 100, capital_per_kwh = 100 }
		[studies.sizing]
		generator_kw = [50]
		battery_kwh = [0, 1, 40, 80]`)
	text := strings.Join(o.Warnings, "\n")
	if !strings.Contains(o.Answer[0], "no battery") || !strings.Contains(text, "battery of 40 kWh, its battery sits idle") {
		t.Errorf("the answer is %q, with the warnings %s", o.Answer[0], text)
	}
}
