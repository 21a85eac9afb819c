package workbook

import (
	"cmp"
	"fmt"

	"github.com/xuri/excelize/v2"

	"cdasweep/internal/cashflow"
	"cdasweep/sweep"
)

// spareYears is how much longer than the study's an analyst can make the plant's life.
const spareYears = 15

// name lets formulas call a range of cells by a name.
func (b *book) name(name, sheet string, column, firstRow, lastRow int) {
	ref := fmt.Sprintf("'%s'!$%s$%d", sheet, columnName(column), firstRow)
	if lastRow > firstRow {
		ref += fmt.Sprintf(":$%s$%d", columnName(column), lastRow)
	}
	b.names = append(b.names, excelize.DefinedName{Name: name, RefersTo: ref})
}

// assumptions is the sheet of inputs as it is being filled.
type assumptions struct {
	*sheet
	book *book
}

func (a assumptions) section(title string) {
	a.add()
	a.add(text(title, heading), text("", heading), text("", heading), text("", heading))
}

// row adds a labelled cell, under the name that the formulas know it by.
func (a assumptions) row(label, name string, c cell, remark string) {
	row := a.add(text(label, plain), c, text(name, note), text(remark, note))
	a.book.name(name, a.name, 1, row, row)
}

func (a assumptions) number(label, name string, v float64, remark string) {
	a.row(label, name, cell{value: v, style: inputNumber}, remark)
}

func (a assumptions) share(label, name string, v float64, remark string) {
	a.row(label, name, cell{value: v, style: inputPercent}, remark)
}

// addAssumptions lists all that the cash flow rests on. Tax and debt are there
// even if the study had none, at zero, so that an analyst can add them.
func (b *book) addAssumptions(d *sweep.Decision) {
	p, in := d.Project, " ("+d.Currency+")"
	b.years = p.Terms.LifeYears + spareYears
	a := assumptions{&sheet{name: assumptionsSheet, widths: []float64{46, 16, 26, 72}}, b}
	b.sheets = append(b.sheets, a.sheet)
	a.add(text("Assumptions", title))
	a.add(text("Change a yellow cell, and the cash flow and the returns follow. Costs are at today's prices, and rates include inflation.", paragraph))

	a.section("Terms")
	a.share("Discount rate", "discount_rate", p.Terms.DiscountRate, "")
	a.number("Life (years)", "life_years", float64(p.Terms.LifeYears), fmt.Sprintf("Whole years, up to the %d that the cash flow has rows for.", b.years))
	a.share("Inflation of costs", "inflation", p.Terms.Inflation, "")
	a.share("Escalation of revenue", "price_escalation", p.Terms.PriceEscalation, "")

	a.section("The plant, as simulated")
	const fixed = "To try another size, run the study again: the revenue does not follow."
	a.row("Generator (kW)", "generator_kw", cell{value: p.Size.GeneratorKW, style: ratio}, fixed)
	a.row("Battery (kWh)", "battery_kwh", cell{value: p.Size.BatteryKWh, style: ratio}, "")
	a.row("Battery power (kW)", "battery_kw", cell{value: p.Size.BatteryKW, style: ratio}, "")
	a.row("First year's revenue"+in, "first_revenue", cell{value: p.Revenue, style: inputRounded}, "Net of the energy bought and of network charges.")
	a.row("First year's generation (kWh)", "first_generation", cell{value: p.GeneratedKWh, style: inputRounded}, "For the LCOE alone.")
	a.row("Battery cycles a year", "yearly_cycles", cell{value: p.Cycles, style: inputRounded}, "")

	a.costs(p.Costs, in)
	a.debt(cmp.Or(p.Terms.Debt, &cashflow.Debt{Years: p.Terms.LifeYears}))
	a.tax(cmp.Or(p.Terms.Tax, &cashflow.Tax{}))
	a.derived(in)
}

func (a assumptions) costs(c cashflow.Costs, in string) {
	a.section("Costs")
	a.number("Capital per kW of generator"+in, "capital_per_kw", c.CapitalPerKW, "")
	a.number("Capital per kWh of battery"+in, "capital_per_kwh", c.CapitalPerKWh, "")
	a.number("Capital per kW of battery power"+in, "capital_per_battery_kw", c.CapitalPerBatteryKW, "")
	a.number("Fixed capital"+in, "capital_fixed", c.CapitalFixed, "")
	a.number("Grant"+in, "grant_fixed", c.Grant, "")
	a.share("Further grant, as a share of the capital", "grant_share", c.GrantShare, "")
	a.number("Yearly upkeep per kW of generator"+in, "upkeep_per_kw", c.UpkeepPerKW, "")
	a.number("Yearly upkeep per kWh of battery"+in, "upkeep_per_kwh", c.UpkeepPerKWh, "")
	a.number("Fixed yearly upkeep"+in, "upkeep_fixed", c.UpkeepFixed, "")
	a.share("Yearly degradation", "degradation", c.Degradation, "Of the generator's output, and so of the revenue.")
	a.number("Battery life (years)", "battery_life_years", float64(c.BatteryLifeYears), "0 for no limit.")
	a.number("Battery life (cycles)", "battery_life_cycles", c.BatteryLifeCycles, "0 for no limit.")
	a.share("A new battery, as a share of the first", "replacement_share", c.ReplacementShare, "")
	a.number("Inverter life (years)", "inverter_life_years", float64(c.InverterLifeYears), "0 for no limit.")
	a.number("A new inverter, per kW of generator"+in, "inverter_per_kw", c.InverterPerKW, "")
	a.share("Salvage, as a share of the capital", "salvage_share", c.SalvageShare, "Negative if removal costs more.")
}

func (a assumptions) debt(d *cashflow.Debt) {
	a.section("Debt")
	a.share("Share of the outlay borrowed", "debt_share", d.Share, "Repaid in level payments.")
	a.number("Cover ratio that sizes the loan instead", "debt_dscr", d.DSCR, "If above 0, each payment is the year's revenue less upkeep, over this ratio.")
	a.share("Interest rate", "debt_rate", d.Rate, "")
	a.number("Term (years)", "debt_years", float64(d.Years), "")
}

func (a assumptions) tax(t *cashflow.Tax) {
	a.section("Tax")
	a.share("Tax rate", "tax_rate", t.Rate, "On revenue and salvage, less upkeep, replacement, interest and depreciation.")
	offset := 0.0
	if t.Offset {
		offset = 1
	}
	a.number("Losses offset other income (1 or 0)", "losses_offset", offset, "With 0 they are carried forward.")
	a.share("Tax credit, as a share of the capital", "credit_share", t.CreditShare, "Received in year 1.")
	a.share("Share of the credit taken off the depreciable capital", "credit_basis_share", t.CreditBasisShare, "")
	if len(t.DepreciationShares) == 0 {
		a.number("Depreciation in a straight line (years)", "depreciation_years", float64(t.DepreciationYears), "0 for the plant's life.")
		return
	}
	first := len(a.rows) + 1
	for n, share := range t.DepreciationShares {
		a.add(text(fmt.Sprintf("Depreciation in year %d", n+1), plain), cell{value: share, style: inputPercent})
	}
	a.book.name("depreciation_shares", a.name, 1, first, len(a.rows))
}

func (a assumptions) derived(in string) {
	a.section("Worked out from the above")
	a.row("Capital of the battery"+in, "battery_capital", formula("capital_per_kwh*battery_kwh+capital_per_battery_kw*battery_kw", money), "")
	a.row("Capital"+in, "capital", formula("capital_fixed+capital_per_kw*generator_kw+battery_capital", money), "")
	a.row("Outlay"+in, "outlay", formula("capital-MIN(grant_fixed+grant_share*capital,capital)", money), "The capital less the grant.")
	a.row("Depreciable capital"+in, "depreciable", formula("MAX(outlay-credit_basis_share*credit_share*capital,0)", money), "")
	a.row("Years until the battery's cycles run out", "cycle_life", formula("IF(yearly_cycles>0,battery_life_cycles/yearly_cycles,0)", ratio), "0 if they never do.")
	a.row("Years that a battery lasts", "battery_life",
		formula("IF(battery_life_years*cycle_life>0,MIN(battery_life_years,cycle_life),battery_life_years+cycle_life)", ratio), "0 if it is never replaced.")
}
