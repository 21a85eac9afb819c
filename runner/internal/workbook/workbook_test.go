package workbook

import (
	"bytes"
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/record"
	"cdasweep/internal/testing/testenv"
	"cdasweep/sweep"
)

// projects covers each branch of the formulas.
func projects() map[string]cashflow.Project {
	outright := cashflow.Project{
		Terms: cashflow.Terms{LifeYears: 25, DiscountRate: 0.07, Inflation: 0.02, PriceEscalation: 0.015},
		Costs: cashflow.Costs{
			CapitalPerKW: 900, CapitalPerKWh: 250, CapitalPerBatteryKW: 40, CapitalFixed: 1e4, UpkeepPerKW: 15, UpkeepPerKWh: 4, UpkeepFixed: 500,
			Degradation: 0.005, BatteryLifeYears: 13, ReplacementShare: 0.6, SalvageShare: 0.02,
		},
		Size: cashflow.Size{GeneratorKW: 300, BatteryKWh: 350, BatteryKW: 130}, Revenue: 48000, GeneratedKWh: 290000, Cycles: 310,
	}
	level, sculpted, borrowed, losing := outright, outright, outright, outright
	level.Terms.Debt, level.Terms.Tax = &cashflow.Debt{Rate: 0.06, Years: 15, Share: 0.6}, &cashflow.Tax{Rate: 0.25, DepreciationYears: 6}
	level.Costs.BatteryLifeCycles, level.Costs.InverterLifeYears, level.Costs.InverterPerKW = 2500, 10, 60
	level.Costs.Grant, level.Costs.GrantShare = 5000, 0.1
	sculpted.Terms.Debt, sculpted.Costs.SalvageShare = &cashflow.Debt{Rate: 0.07, Years: 12, DSCR: 1.3}, -0.2
	sculpted.Terms.Tax = &cashflow.Tax{Rate: 0.2653, Offset: true, CreditShare: 0.26, CreditBasisShare: 0.5,
		DepreciationShares: []float64{0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576}}
	borrowed.Terms.Debt, borrowed.Terms.Tax = &cashflow.Debt{Rate: 0.03, Years: 25, DSCR: 1.1}, &cashflow.Tax{Rate: 0.2, DepreciationYears: 40}
	losing.Size.GeneratorKW, losing.GeneratedKWh, losing.Revenue, losing.Costs.SalvageShare = 0, 0, 100, 0
	losing.Terms.Tax = &cashflow.Tax{Rate: 0.2, DepreciationShares: []float64{1}}
	return map[string]cashflow.Project{"outright": outright, "level": level, "sculpted": sculpted, "borrowed": borrowed, "losing": losing}
}

func studyOf(p cashflow.Project) *record.Study {
	m := p.Table().Metrics()
	return &record.Study{Name: "plant", Decision: &sweep.Decision{Currency: "£", Project: p, NPV: m.NPV, IRR: m.IRR, Outlay: p.Costs.Outlay(p.Size)}}
}

func write(t *testing.T, s *record.Study) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, s); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, file []byte) *excelize.File {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(file), excelize.Options{RawCellValue: true})
	must(t, err)
	return f
}

// checkReturns compares the stored values of the live formulas with the project's returns.
func checkReturns(t *testing.T, f *excelize.File, p cashflow.Project) {
	t.Helper()
	rows, err := f.GetRows(summarySheet)
	must(t, err)
	live := map[string]string{}
	for _, row := range rows {
		if len(row) > 1 {
			live[row[0]] = row[1]
		}
	}
	m := p.Table().Metrics()
	for name, want := range map[string]*float64{
		"NPV (£)": &m.NPV, "IRR": m.IRR, "Payback (years)": m.PaybackYears, "Discounted payback (years)": m.DiscountedPaybackYears,
		"NPV before tax and debt (£)": &m.ProjectNPV, "IRR before tax and debt": m.ProjectIRR, "Lowest debt cover": m.MinDSCR, "LCOE (£/kWh)": m.LCOE,
	} {
		got, err := strconv.ParseFloat(live[name], 64)
		if want == nil && live[name] != "none" {
			t.Errorf("%s is %q, want none", name, live[name])
		} else if want != nil && (err != nil || math.Abs(got-*want) > 1e-7*math.Abs(*want)) {
			t.Errorf("%s is %q, want %v", name, live[name], *want)
		}
	}
}

func TestStoredValuesAreOurs(t *testing.T) {
	for name, p := range projects() {
		t.Run(name, func(t *testing.T) { checkReturns(t, open(t, write(t, studyOf(p))), p) })
	}
}

// edited returns a workbook with some named assumptions changed, and no stored value in any formula.
func edited(t *testing.T, file []byte, changes map[string]float64) *excelize.File {
	t.Helper()
	f := open(t, file)
	for _, name := range f.GetDefinedName() {
		if v, changed := changes[name.Name]; changed {
			_, at, _ := strings.Cut(strings.ReplaceAll(name.RefersTo, "$", ""), "!")
			must(t, f.SetCellValue(assumptionsSheet, at, v))
		}
	}
	must(t, f.UpdateLinkedValue())
	return f
}

func TestLibreOfficeRecalculatesOurReturns(t *testing.T) {
	soffice := testenv.Program(t, "soffice", "install Debian's libreoffice-calc-nogui package")
	dir, want := t.TempDir(), map[string]cashflow.Project{}
	args := []string{"-env:UserInstallation=file://" + t.TempDir(), "--headless", "--convert-to", "xlsx", "--outdir", filepath.Join(dir, "out")}
	add := func(name string, f *excelize.File, p cashflow.Project) {
		path := filepath.Join(dir, name+".xlsx")
		must(t, f.SaveAs(path))
		args, want[name] = append(args, path), p
	}
	for name, p := range projects() {
		file := write(t, studyOf(p))
		add(name, edited(t, file, nil), p)
		p.Terms.DiscountRate, p.Terms.LifeYears, p.Costs.CapitalPerKW = 0.09, 30, 800
		add(name+"-longer", edited(t, file, map[string]float64{"discount_rate": 0.09, "life_years": 30, "capital_per_kw": 800}), p)
	}
	p := projects()["outright"]
	file := write(t, studyOf(p))
	p.Terms.LifeYears, p.Terms.Tax, p.Terms.Debt = 18, &cashflow.Tax{Rate: 0.3}, &cashflow.Debt{Rate: 0.05, Years: 25, Share: 0.5}
	add("financed-by-hand", edited(t, file, map[string]float64{"life_years": 18, "tax_rate": 0.3, "debt_rate": 0.05, "debt_share": 0.5}), p)

	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	if out, err := exec.CommandContext(ctx, soffice, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for name, p := range want {
		t.Run(name, func(t *testing.T) {
			file, err := os.ReadFile(filepath.Join(dir, "out", name+".xlsx"))
			must(t, err)
			checkReturns(t, open(t, file), p)
		})
	}
}

func TestUsersTextStaysText(t *testing.T) {
	for _, typed := range []string{"=1+1", `=HYPERLINK("x")`, "@SUM(1)", "+1", "007", "<b>&", `"£"`, "_x0041_"} {
		s := studyOf(cashflow.Project{Terms: cashflow.Terms{LifeYears: 1}})
		s.Answer, s.Decision.Plant, s.Decision.Currency = []string{typed}, typed, typed
		s.Tables = []record.Table{{Name: "results", Len: 1, Columns: []record.Column{{Name: typed}, {Name: "npv"}},
			Rows: func(yield func([]sweep.Cell, error) bool) {
				yield([]sweep.Cell{sweep.Text(typed), sweep.Number(1.5)}, nil)
			}}}
		f := open(t, write(t, s))
		for _, at := range [][2]string{{summarySheet, "A2"}, {"Results", "A1"}, {"Results", "A2"}} {
			value, _ := f.GetCellValue(at[0], at[1])
			formula, _ := f.GetCellFormula(at[0], at[1])
			if kind, _ := f.GetCellType(at[0], at[1]); value != typed || formula != "" || kind != excelize.CellTypeInlineString {
				t.Errorf("%v holds %q with formula %q and type %v, want the text %q", at, value, formula, kind, typed)
			}
		}
		if value, _ := f.GetCellValue("Results", "B2"); value != "1.5" {
			t.Errorf("the number is %q", value)
		}
	}
}

func TestEqualRecordsGiveEqualBytes(t *testing.T) {
	s := studyOf(cashflow.Project{Terms: cashflow.Terms{LifeYears: 1}})
	for range 20 { // enough sheets to show an order that is left to chance
		s.Tables = append(s.Tables, record.Table{Name: "table", Rows: func(func([]sweep.Cell, error) bool) {}})
	}
	if first := write(t, s); !bytes.Equal(first, write(t, s)) {
		t.Error("two workbooks of one record differ")
	}
}
