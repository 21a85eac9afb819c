package cashflow

// Tax is a tax on profit: revenue and salvage, less upkeep, replacement,
// interest and depreciation.
type Tax struct {
	Rate float64

	// DepreciationShares are the shares of the depreciable capital that are
	// written off in year 1, year 2 and so on. Without them it is written off in
	// a straight line over DepreciationYears or, if that is 0, the project's life.
	DepreciationShares []float64
	DepreciationYears  int

	// Offset lets a loss save tax on other income at once. Otherwise it is
	// carried forward against the project's later profits.
	Offset bool

	CreditShare      float64 // of the capital, received in year 1
	CreditBasisShare float64 // of the credit, taken off the depreciable capital
}

// share returns the part of the depreciable capital that is written off in a
// year. The last year also takes whatever the schedule puts after it.
func (x *Tax) share(year, life int) float64 {
	years := len(x.DepreciationShares)
	if years == 0 {
		if years = x.DepreciationYears; years == 0 {
			years = life
		}
	}
	total := 0.0
	for n := year; n <= years && (n == year || year == life); n++ {
		if len(x.DepreciationShares) > 0 {
			total += x.DepreciationShares[n-1]
		} else {
			total += 1 / float64(years)
		}
	}
	return total
}

// levy enters the credit, the depreciation and the tax. The interest must be entered already.
func (x *Tax) levy(t Table) {
	life := len(t) - 1
	if life < 1 {
		return
	}
	t[1].TaxCredit = x.CreditShare * t[0].Capital
	depreciable := max(t[0].Capital-t[0].Grant-x.CreditBasisShare*t[1].TaxCredit, 0)
	lossCarried := 0.0
	for n := 1; n <= life; n++ {
		y := &t[n]
		y.Depreciation = depreciable * x.share(n, life)
		profit := y.ProjectNet() - y.Interest - y.Depreciation
		if !x.Offset {
			profit, lossCarried = max(profit-lossCarried, 0), max(lossCarried-profit, 0)
		}
		y.Tax = x.Rate * profit
	}
}
