package spec

import (
	"math"

	"cdasweep/internal/config"
)

// Tax is the [finance.tax] table.
type Tax struct {
	Rate             float64      `toml:"rate" range:"[0,inf)"`
	Depreciation     Depreciation `toml:"depreciation"`
	Losses           string       `toml:"losses" oneof:"carry-forward|offset"` // empty carries them forward
	CreditShare      float64      `toml:"credit_share" range:"[0,inf)"`
	CreditBasisShare float64      `toml:"credit_basis_share" range:"[0,inf)"`
}

func decodeTax(d *config.Decoder, key string, n *config.Node) *Tax {
	t := &Tax{}
	d.Decode(key, n, t)
	if n.Get("rate") == nil {
		d.Errorf(key, "rate is missing: give the tax on profit, like rate = 0.25")
	}
	checkFraction(d, key+".rate", t.Rate, 1)
	checkFraction(d, key+".credit_share", t.CreditShare, 1)
	checkFraction(d, key+".credit_basis_share", t.CreditBasisShare, 1)
	if n.Get("credit_basis_share") != nil && n.Get("credit_share") == nil {
		d.Errorf(key+".credit_basis_share", "there is no credit: give credit_share too")
	}
	return t
}

// Depreciation is the years of a straight line, or a list of yearly shares.
// With neither, it is a straight line over the plant's life.
type Depreciation struct {
	Years  int
	Shares []float64
}

// UnmarshalNode implements config.Unmarshaler.
func (p *Depreciation) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	const roundedShares = 0.002 // published schedules are rounded, and may miss 1 by this much
	switch {
	case n.Kind == config.Number && n.Number == math.Trunc(n.Number) && n.Number >= 1 && n.Number <= 100:
		p.Years = int(n.Number)
	case n.Kind == config.List && len(n.Items) > 0:
		d.Decode(key, n, &p.Shares)
		total := 0.0
		for _, share := range p.Shares {
			if total += share; !(share >= 0) {
				d.Errorf(key, "%v is no share of the capital: give 0 or more", share)
			}
		}
		if total > 1+roundedShares {
			d.Errorf(key, "the shares add up to %.6g, and the most is 1: write 20%% as 0.2", total)
		}
	default:
		d.Errorf(key, "%s is no schedule: give the whole years of a straight line, from 1 to 100, or yearly shares like [0.5, 0.3, 0.2]", n)
	}
}

// MarshalNode implements config.Marshaler.
func (p Depreciation) MarshalNode() *config.Node {
	if p.Years > 0 {
		return config.NewNumber(float64(p.Years))
	}
	return config.Encode(p.Shares)
}

// Debt is the [finance.debt] table. It mirrors cashflow.Debt.
type Debt struct {
	Rate  float64 `toml:"rate" range:"[0,inf)"`
	Years int     `toml:"years" range:"[1,100]"`
	Share float64 `toml:"share" range:"[0,inf)"`
	DSCR  float64 `toml:"dscr" range:"[1,inf)"`
}

func decodeDebt(d *config.Decoder, key string, n *config.Node, lifeYears int) *Debt {
	b := &Debt{}
	d.Decode(key, n, b)
	if n.Get("rate") == nil {
		d.Errorf(key, "rate is missing: give the loan's yearly interest, like rate = 0.06")
	}
	if n.Get("years") == nil {
		d.Errorf(key, "years is missing: give the loan's term, like years = 15")
	}
	checkFraction(d, key+".rate", b.Rate, 1)
	checkFraction(d, key+".share", b.Share, 1)
	if lifeYears > 0 && b.Years > lifeYears {
		d.Errorf(key+".years", "the loan runs for %d years and the plant for %d: shorten the loan, or raise life_years", b.Years, lifeYears)
	}
	switch {
	case n.Get("share") == nil && n.Get("dscr") == nil:
		d.Errorf(key, "the loan has no size: give share = 0.6 to borrow 60%% of the outlay, or dscr = 1.3 to borrow what the earnings cover 1.3 times")
	case b.Share > 0 && b.DSCR > 0:
		d.Errorf(key, "share and dscr each set the size of the loan: remove one, or set share = 0")
	}
	return b
}
