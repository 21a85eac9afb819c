// Package workbook writes a study as an Excel workbook. The recommended plant's
// cash flow is live formulas over a sheet of assumptions, so that an analyst can
// change a rate or a cost and see the returns follow.
//
// The formulas repeat the arithmetic of package cashflow. A test recalculates
// them in LibreOffice and compares the two.
package workbook

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
)

// The sheets with fixed names.
const (
	summarySheet     = "Summary"
	assumptionsSheet = "Assumptions"
	cashFlowSheet    = "Cash flow"
)

// book is the small sheets, and the names that their formulas use.
type book struct {
	sheets []*sheet
	names  []excelize.DefinedName
	years  int // the rows of the cash flow after year 0; none without a decision
}

// Write writes the study's workbook. Equal records give equal bytes.
func Write(w io.Writer, s *record.Study) error {
	b := newBook(s)
	if err := b.calculate(); err != nil {
		return err
	}
	f, err := b.newFile()
	if err != nil {
		return err
	}
	defer f.Close()
	styles, err := newStyles(f)
	if err != nil {
		return err
	}
	for _, sh := range b.sheets {
		if err := sh.write(f, styles); err != nil {
			return fmt.Errorf("sheet %s: %w", sh.name, err)
		}
	}
	for i := range s.Tables {
		t := &s.Tables[i]
		if t.Name == "monthly" || t.Name == "cashflow" && s.Decision != nil { // too long, and already there
			continue
		}
		if err := writeTable(f, styles, t); err != nil {
			return fmt.Errorf("sheet %s: %w", t.Name, err)
		}
	}
	return writeInOrder(w, f)
}

// writeInOrder sorts the parts of the workbook's archive by name. Left alone,
// excelize writes streamed sheets in an order that differs from run to run.
func writeInOrder(w io.Writer, f *excelize.File) error {
	unordered, err := f.WriteToBuffer()
	if err != nil {
		return err
	}
	from, err := zip.NewReader(bytes.NewReader(unordered.Bytes()), int64(unordered.Len()))
	if err != nil {
		return err
	}
	to := zip.NewWriter(w)
	for _, part := range slices.SortedFunc(slices.Values(from.File), func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) }) {
		if err := to.Copy(part); err != nil {
			return err
		}
	}
	return to.Close()
}

func newBook(s *record.Study) *book {
	summary := &sheet{name: summarySheet, widths: []float64{38, 18, 18, 70}}
	b := &book{sheets: []*sheet{summary}}
	summary.add(text("Study "+s.Name, title))
	if d := s.Decision; d != nil {
		summary.add(text(d.Plant, bold))
		b.addAssumptions(d)
		b.addCashFlow(d).addReturns(summary, d)
	}
	addLines(summary, "The answer, as the study gave it", s.Answer)
	notes := s.Warnings
	if note := label.SyntheticNote(s.Synthetic); note != "" {
		notes = slices.Concat([]string{note}, notes)
	}
	addLines(summary, "Warnings", slices.Concat(notes, record.Unfinished(&s.Tally)))
	return b
}

func addLines(s *sheet, heading string, lines []string) {
	if len(lines) > 0 {
		s.add()
		s.add(text(heading, bold))
	}
	for _, line := range lines {
		s.add(text(line, paragraph))
	}
}

// newFile returns a workbook that has the book's sheets and names, but no cells.
func (b *book) newFile() (*excelize.File, error) {
	f := excelize.NewFile()
	if err := f.SetSheetName(f.GetSheetName(0), summarySheet); err != nil {
		return nil, err
	}
	for _, s := range b.sheets[1:] {
		if _, err := f.NewSheet(s.name); err != nil {
			return nil, err
		}
	}
	for i := range b.names {
		if err := f.SetDefinedName(&b.names[i]); err != nil {
			return nil, err
		}
	}
	if err := f.SetDocProps(&excelize.DocProperties{Creator: "cdasweep"}); err != nil {
		return nil, err
	}
	return f, f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
}

// calculate gives each formula its present value. A viewer that does not
// calculate, such as a preview or Excel's protected view, shows these.
func (b *book) calculate() error {
	f, err := b.newFile()
	if err != nil {
		return err
	}
	defer f.Close()
	err = b.eachCell(func(sheet, at string, c *cell) error {
		if c.formula != "" {
			return f.SetCellFormula(sheet, at, c.formula)
		}
		return f.SetCellValue(sheet, at, c.value)
	})
	if err != nil {
		return err
	}
	return b.eachCell(func(sheet, at string, c *cell) error {
		if c.formula == "" {
			return nil
		}
		result, err := f.CalcCellValue(sheet, at, excelize.Options{RawCellValue: true})
		if err != nil {
			return fmt.Errorf("cell %s of sheet %s: %w", at, sheet, err)
		}
		c.value = result
		if number, err := strconv.ParseFloat(result, 64); err == nil {
			c.value = number
		}
		return nil
	})
}

// eachCell visits the summary last, and every sheet from the top, so that a
// formula mostly follows the cells that it uses.
func (b *book) eachCell(visit func(sheet, at string, c *cell) error) error {
	for _, s := range slices.Concat(b.sheets[1:], b.sheets[:1]) {
		for r, row := range s.rows {
			for c := range row {
				if err := visit(s.name, address(c, r+1), &row[c]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
