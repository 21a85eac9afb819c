package workbook

import (
	"fmt"
	"regexp"
	"slices"

	"cdasweep/internal/cashflow"
	"cdasweep/sweep"
)

// flowColumn is a column of the cash flow. In its formulas [name] is the cell
// of that column in the same year, [name-1] is the one in the year before,
// [name:0] is all its years and [name:1] is those from year 1 on.
type flowColumn struct {
	name, heading string
	style         style
	start, later  string // the formulas of year 0 and of every later year; empty for 0
}

// firstFlowRow is the row of year 0.
const firstFlowRow = 3

// flowColumns lists the owner's cash flow, and then the workings behind it. No
// formula uses NPV(), because excelize calculates it from a range's first cell alone.
func flowColumns(tax *cashflow.Tax) []flowColumn {
	// written is the share of the depreciable capital that is written off by a
	// year's end. The last year takes what the schedule leaves.
	written := "IF([year]>=life_years,1,MIN([year]/IF(depreciation_years>0,depreciation_years,life_years),1))"
	if tax != nil && len(tax.DepreciationShares) > 0 {
		written = fmt.Sprintf("IF([year]>=MIN(life_years,%d),SUM(depreciation_shares),[written-1]+INDEX(depreciation_shares,MIN([year],%[1]d),1))", len(tax.DepreciationShares))
	}
	const (
		project = "[revenue]+[grant]+[salvage]-[capital]-[upkeep]-[replacement]"
		net     = "[project]+[loan]-[interest]-[principal]-[tax]+[credit]"
	)
	return []flowColumn{
		{"year", "Year", plain, "", "[year-1]+1"},
		{"revenue", "Revenue", money, "", "first_revenue*[output]*(1+price_escalation)^([year]-1)"},
		{"grant", "Grant", money, "capital-outlay", ""},
		{"salvage", "Salvage", money, "", "IF([year]=life_years,salvage_share*capital*[prices],0)"},
		{"capital", "Capital", money, "capital", ""},
		{"upkeep", "Upkeep", money, "", "(upkeep_fixed+upkeep_per_kw*generator_kw+upkeep_per_kwh*battery_kwh)*[prices]"},
		{"replacement", "Replacement", money, "", "([batteries]*replacement_share*battery_capital+[inverters]*inverter_per_kw*generator_kw)*[prices]"},
		{"project", "Before tax and debt", money, project, project},
		{"loan", "Loan", money, "IF([pattern]>0,IF(debt_dscr>0,MIN([pattern],outlay),debt_share*outlay),0)", ""},
		{"interest", "Interest", money, "", "IF([year]<=MIN(debt_years,life_years),debt_rate*[balance-1],0)"},
		{"principal", "Principal", money, "", "[pattern]*payment_scale-[interest]"},
		{"tax", "Tax", money, "", "tax_rate*IF(losses_offset=1,[profit],MAX([profit]-[loss-1],0))"},
		{"credit", "Tax credit", money, "", "IF([year]=1,credit_share*capital,0)"},
		{"net", "Owner's cash flow", money, net, net},
		{"factor", "Discount factor", price, "1", "1/(1+discount_rate)^[year]"},
		{"total", "Cumulative", money, "[net]", "[total-1]+[net]"},
		{"present", "Cumulative, discounted", money, "[net]", "[present-1]+[net]*[factor]"},
		{"cover", "Debt cover", ratio, `""`, `IF([interest]+[principal]>0.000000001,([revenue]-[upkeep])/([interest]+[principal]),"")`},

		{"generated", "Generation (kWh)", money, "", "first_generation*[output]"},
		{"output", "Output index", price, "", "IF([year]<=life_years,(1-IF(generator_kw>0,degradation,0))^([year]-1),0)"},
		{"prices", "Cost index", price, "", "IF([year]<=life_years,(1+inflation)^([year]-1),0)"},
		{"batteries", "New batteries", plain, "", wornOut("battery_life")},
		{"inverters", "New inverters", plain, "", wornOut("inverter_life_years")},
		{"pattern", "Payment pattern (year 0: its worth)", ratio, "SUMPRODUCT([pattern:1],[lender:1])",
			"IF([year]<=MIN(debt_years,life_years),IF(debt_dscr>0,MAX([revenue]-[upkeep],0)/debt_dscr,1),0)"},
		{"lender", "Discount factor of the loan", price, "1", "1/(1+debt_rate)^[year]"},
		{"balance", "Debt outstanding", money, "[loan]", "[balance-1]-[principal]"},
		{"written", "Share written off", percent, "", written},
		{"depreciation", "Depreciation", money, "", "depreciable*([written]-[written-1])"},
		{"profit", "Profit before tax", money, "", "[project]-[interest]-[depreciation]"},
		{"loss", "Loss carried forward", money, "", "IF(losses_offset=1,0,MAX([loss-1]-[profit],0))"},
		{"paidback", "Paid back after (years)", ratio, "", "IF(AND([total-1]<0,[total]>=0),[year]-1-[total-1]/[net],0)"},
		{"presentback", "The same, discounted", ratio, "", "IF(AND([present-1]<0,[present]>=0),[year]-1-[present-1]/([net]*[factor]),0)"},
	}
}

// wornOut counts the parts with the named life that wear out in a year before the last.
func wornOut(life string) string {
	return fmt.Sprintf("IF(AND(%s>0,[year]<life_years),INT([year]/%[1]s+0.000000001)-INT(([year]-1)/%[1]s+0.000000001),0)", life)
}

var reference = regexp.MustCompile(`\[([a-z]+)(-1|:0|:1)?\]`)

// flows turns the references of a flowColumn into addresses.
type flows struct {
	columns []flowColumn
	years   int
}

func (f flows) index(name string) int {
	return slices.IndexFunc(f.columns, func(c flowColumn) bool { return c.name == name })
}

// resolve returns a formula as it stands in a year's row. Each address starts with the prefix.
func (f flows) resolve(formula string, year int, prefix string) string {
	return reference.ReplaceAllStringFunc(formula, func(ref string) string {
		parts := reference.FindStringSubmatch(ref)
		column, row, last := f.index(parts[1]), firstFlowRow+year, firstFlowRow+f.years
		switch parts[2] {
		case "-1":
			return prefix + address(column, row-1)
		case ":0":
			return prefix + address(column, firstFlowRow) + ":" + address(column, last)
		case ":1":
			return prefix + address(column, firstFlowRow+1) + ":" + address(column, last)
		}
		return prefix + address(column, row)
	})
}

const onCashFlow = "'" + cashFlowSheet + "'!"

func (b *book) addCashFlow(d *sweep.Decision) flows {
	f := flows{flowColumns(d.Project.Terms.Tax), b.years}
	s := &sheet{name: cashFlowSheet, widths: slices.Repeat([]float64{14}, len(f.columns)), frozen: address(1, firstFlowRow)}
	s.widths[0] = 7
	s.add(text("Cash flow in "+d.Currency+", in the money of each year. The workings are to the right of the debt cover.", bold))
	var headings []cell
	for _, c := range f.columns {
		headings = append(headings, text(c.heading, numberHeading))
	}
	s.tallRow = s.add(headings...)
	for year := range b.years + 1 {
		var row []cell
		for _, c := range f.columns {
			next := cell{formula: c.later, style: c.style}
			if year == 0 {
				next.formula = c.start
			}
			if next.formula = f.resolve(next.formula, year, ""); next.formula == "" {
				next.value = 0.0
			}
			row = append(row, next)
		}
		s.add(row...)
	}
	inputs := assumptions{b.sheets[len(b.sheets)-1], b}
	inputs.row("Payment for each unit of its pattern", "payment_scale", formula(f.resolve("IF([pattern]>0,[loan]/[pattern],0)", 0, onCashFlow), ratio),
		"Makes the payments worth the loan.")
	b.sheets = append(b.sheets, s)
	return f
}

// addReturns sets each measure, as a live formula, beside what the study found.
func (f flows) addReturns(s *sheet, d *sweep.Decision) {
	m, in := d.Project.Table().Metrics(), " ("+d.Currency+")"
	s.add()
	s.add(text("Returns", heading), text("Live", numberHeading), text("In the study", numberHeading), text("", heading))
	add := func(label, live string, study *float64, st style, remark string) {
		found := text("none", st)
		if study != nil {
			found.value = *study
		}
		guarded := fmt.Sprintf(`IF(life_years>%d,"life too long",%s)`, f.years, live)
		s.add(text(label, plain), formula(guarded, st), found, text(remark, note))
	}
	at := func(formula string, year int) string { return f.resolve(formula, year, onCashFlow) }
	payback := func(total, crossing string) string {
		return at(fmt.Sprintf(`IF(OR([%s]<0,MAX([%s:0])=0),"none",MAX([%[2]s:0]))`, total, crossing), f.years)
	}
	add("NPV"+in, at("SUMPRODUCT([net:0],[factor:0])", 0), &d.NPV, money, "Net present value to the owner, after any tax and debt.")
	noStake := at("AND([loan]>0,[net]>=0,", 0) + at("[net]>=0)", 1)
	add("IRR", fmt.Sprintf(`IF(%s,"none",%s)`, noStake, at(irr("net", m.IRR), 0)), d.IRR, percent, "Internal rate of return on the owner's money.")
	add("Payback (years)", payback("total", "paidback"), m.PaybackYears, ratio, "")
	add("Discounted payback (years)", payback("present", "presentback"), m.DiscountedPaybackYears, ratio, "")
	add("NPV before tax and debt"+in, at("SUMPRODUCT([project:0],[factor:0])", 0), &m.ProjectNPV, money, "")
	add("IRR before tax and debt", at(irr("project", m.ProjectIRR), 0), m.ProjectIRR, percent, "")
	add("Outlay"+in, "outlay", &d.Outlay, money, "The capital less the grant.")
	add("Lowest debt cover", at(`IF(COUNT([cover:1])>0,MIN([cover:1]),"none")`, 0), m.MinDSCR, ratio, "Revenue less upkeep, over interest and principal (DSCR).")
	add("LCOE ("+d.Currency+"/kWh)",
		at(`IF(first_generation>0,(SUMPRODUCT([revenue:0],[factor:0])-SUMPRODUCT([project:0],[factor:0]))/SUMPRODUCT([generated:0],[factor:0]),"none")`, 0),
		m.LCOE, price, "Levelised cost of each kWh generated, before tax and debt.")
}

// irr returns the formula of a column's IRR. A spreadsheet finds the root
// nearest its guess, so the guess is the study's own IRR.
func irr(column string, found *float64) string {
	guess := 0.1
	if found != nil {
		guess = *found
	}
	return fmt.Sprintf(`IFERROR(IRR([%s:0],%.3f),"none")`, column, guess)
}
