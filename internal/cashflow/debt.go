package cashflow

// Debt is a loan that is drawn at the start and repaid at the end of each year.
type Debt struct {
	Rate  float64
	Years int // a term longer than the project's life ends with that life

	// Share is the part of the outlay that is borrowed, and repaid in level payments.
	Share float64
	// DSCR, if above 0, sizes the loan instead: each payment is that year's
	// revenue less upkeep, divided by this cover ratio. If such payments would
	// carry more than the outlay, they all shrink in proportion.
	DSCR float64
}

// lend enters the loan, its interest and its repayment.
func (d *Debt) lend(t Table) {
	// The payments are first found up to a common factor.
	payments := make(Flows, max(min(d.Years, len(t)-1), 0)+1)
	for n := 1; n < len(payments); n++ {
		payments[n] = 1
		if d.DSCR > 0 {
			payments[n] = max(t[n].Revenue-t[n].Upkeep, 0) / d.DSCR
		}
	}
	worth, outlay := payments.NPV(d.Rate), t[0].Capital-t[0].Grant
	if !(worth > 0) {
		return
	}
	t[0].Loan = d.Share * outlay
	if d.DSCR > 0 {
		t[0].Loan = min(worth, outlay)
	}
	balance := t[0].Loan
	for n := 1; n < len(payments); n++ {
		t[n].Interest = d.Rate * balance
		t[n].Principal = payments[n]*t[0].Loan/worth - t[n].Interest
		balance -= t[n].Principal
	}
}
