package metric

// Appraisal lists the metrics of a provider that has costs, as in "solar.npv".
// They are worked out from a period's totals, so no day or month has them.
var Appraisal Table

// The indices of the metrics in Appraisal. Those from Debt on need a loan.
var (
	NPV               = Appraisal.add(Metric{Name: "npv", Label: "NPV", Unit: Money, Lifetime: true})
	IRR               = Appraisal.add(Metric{Name: "irr", Label: "IRR", Unit: "share", Lifetime: true})
	Payback           = Appraisal.add(Metric{Name: "payback_years", Label: "payback", Unit: "years", Less: true, Lifetime: true})
	DiscountedPayback = Appraisal.add(Metric{Name: "discounted_payback_years", Label: "discounted payback", Unit: "years", Less: true, Lifetime: true})
	LCOE              = Appraisal.add(Metric{Name: "lcoe", Label: "LCOE", Unit: Money + "/kWh", Less: true, Lifetime: true})
	ProjectNPV        = Appraisal.add(Metric{Name: "project_npv", Label: "NPV before tax and debt", Unit: Money, Lifetime: true})
	ProjectIRR        = Appraisal.add(Metric{Name: "project_irr", Label: "IRR before tax and debt", Unit: "share", Lifetime: true})
	Capital           = Appraisal.add(Metric{Name: "capital", Label: "capital", Unit: Money, Less: true, Lifetime: true})
	Outlay            = Appraisal.add(Metric{Name: "outlay", Label: "outlay", Unit: Money, Less: true, Lifetime: true})
	Debt              = Appraisal.add(Metric{Name: "debt", Label: "loan", Unit: Money, Less: true, Lifetime: true})
	MinDSCR           = Appraisal.add(Metric{Name: "min_dscr", Label: "lowest debt cover", Unit: "×", Lifetime: true})
)
