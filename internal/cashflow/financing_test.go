package cashflow

import (
	"math/rand/v2"
	"testing"
)

// The next two tests are test cases of NREL's System Advisor Model (NREL/ssc
// e97a19f8e, test/input_json/FinancialModels), with the results that it gives.

func TestCommercialPlantWithALoanAgainstSAM(t *testing.T) {
	table := Table{{Capital: 928395.648}}
	for n, revenue := range []float64{
		54914.18, 56241.24, 57600.56, 58992.94, 60419.18, 61880.11, 63376.58, 64909.44, 66479.06, 68086.87, 69733.80, 71420.81, 73148.87,
		74918.98, 76732.19, 78589.54, 80492.11, 82441.01, 84437.37, 86482.36, 88577.16, 90722.99, 92921.11, 95172.79, 97479.34,
	} {
		table = append(table, Year{Revenue: revenue, Upkeep: 8640 * compound(0.025, n)})
	}
	table.settle(Terms{
		DiscountRate: 0.0906,
		Debt:         &Debt{Rate: 0.04, Years: 25, Share: 1},
		Tax: &Tax{Rate: 0.2653, Offset: true, CreditShare: 0.26, CreditBasisShare: 0.5,
			DepreciationShares: []float64{0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576}},
	})
	near(t, "payment", table[7].Interest+table[7].Principal, 59428.43, 0.005)
	for n, want := range []float64{0, 268661.00, 53571.93, 26733.59} {
		near(t, "flow", table[n].Net, want, 0.01)
	}
	m := table.Metrics()
	near(t, "NPV", m.NPV, 287685.2, 0.1)
	near(t, "lowest cover", *m.MinDSCR, (54914.18-8640)/59428.43, 1e-6)
	if m.IRR != nil || m.ProjectIRR == nil {
		t.Errorf("the owner, who puts nothing in, has IRR %v, and the project %v", m.IRR, m.ProjectIRR)
	}
}

func TestSculptedDebtAgainstSAM(t *testing.T) {
	sculpt := func(capital float64) Table {
		table := Table{{Capital: capital}}
		for _, cash := range []float64{
			6670038.05, 6677642.55, 6684532.82, 6690686.53, 6696080.75, 6700691.99, 6704496.13, 6707468.42, 6709583.48,
			6710815.26, 6711137.06, 6710521.46, 6708940.35, 6706364.88, 6702765.48, 7640094.35, 7634355.25, 7627498.80, 7e6, 7e6,
		} {
			table = append(table, Year{Revenue: cash + 1000, Upkeep: 1000})
		}
		return table.settle(Terms{Debt: &Debt{Rate: 0.07, Years: 18, DSCR: 1.3}})
	}
	near(t, "debt", sculpt(1e8)[0].Loan, 52499952.30, 0.05)
	near(t, "lowest cover", *sculpt(1e8).Metrics().MinDSCR, 1.3, 1e-12)

	half := sculpt(52499952.30 / 2)
	near(t, "the owner's stake in a cheap plant", half[0].Net, 0, 0)
	near(t, "its cover", *half.Metrics().MinDSCR, 2.6, 1e-8)
}

func TestTaxAgainstHandCalculation(t *testing.T) {
	// Of 1,000 the grant pays 100. The profits before depreciation are 100, 500 and 700.
	for name, c := range map[string]struct {
		tax  Tax
		want [3]float64
	}{
		"over the life, offset":   {Tax{Offset: true}, [3]float64{-100, 100, 200}},
		"over the life, carried":  {Tax{}, [3]float64{0, 0, 200}},
		"at once, carried":        {Tax{DepreciationYears: 1}, [3]float64{0, 0, 200}},
		"beyond the life":         {Tax{DepreciationYears: 9, Offset: true}, [3]float64{0, 200, 0}},
		"shares beyond the life":  {Tax{DepreciationShares: []float64{0, 0.5, 0.25, 0.25}}, [3]float64{50, 25, 125}},
		"a credit off the basis":  {Tax{CreditShare: 0.6, CreditBasisShare: 1}, [3]float64{0, 200, 300}},
		"no basis left to reduce": {Tax{CreditShare: 1, CreditBasisShare: 1}, [3]float64{50, 250, 350}},
	} {
		c.tax.Rate = 0.5
		table := Table{{Capital: 1000, Grant: 100}, {Revenue: 150, Upkeep: 50}, {Revenue: 600, Replacement: 100}, {Revenue: 600, Salvage: 100}}
		table.settle(Terms{Tax: &c.tax})
		for n, want := range c.want {
			near(t, name, table[n+1].Tax, want, 1e-9)
		}
		near(t, name+": project NPV", table.Metrics().ProjectNPV, 400, 1e-9)
	}
}

// A loan at the discount rate is worth nothing before tax, if it is repaid in full.
func TestEveryLoanIsRepaid(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		p := everything()
		p.Terms.LifeYears, p.Terms.DiscountRate, p.Revenue = 1+random.IntN(40), 0.05*float64(random.IntN(4)), 1200*random.Float64()
		p.Terms.Debt = &Debt{Rate: p.Terms.DiscountRate, Years: 1 + random.IntN(40), Share: random.Float64(), DSCR: 1.2 * float64(random.IntN(2))}
		table, repaid := p.Table(), 0.0
		for _, y := range table {
			repaid += y.Principal
		}
		near(t, "principal repaid", repaid, table[0].Loan, 1e-6)
		near(t, "NPV", table.NPV(), table.Metrics().ProjectNPV, 1e-6)
	}
}
