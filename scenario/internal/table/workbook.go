package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"cdasweep/internal/suggest"
)

var errLargeWorkbook = fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save the sheet as CSV", maxWorkbookBytes>>20)

func damaged(cause any) error {
	return fmt.Errorf("the workbook is damaged (%v); save it again as xlsx or CSV", cause)
}

// catch turns a panic of a library that trusts its input into an error.
func catch(err *error, word func(cause any) error) {
	if cause := recover(); cause != nil {
		*err = word(cause)
	}
}

func (t *Table) openWorkbook(src io.Reader) (err error) {
	defer catch(&err, damaged)
	raw, err := io.ReadAll(io.LimitReader(src, maxWorkbookBytes+1))
	if err != nil {
		return err
	}
	if err := checkArchive(raw); err != nil {
		return err
	}
	// With both limits equal nothing goes to temporary files, so there is nothing to close.
	book, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{UnzipSizeLimit: maxWorkbookBytes, UnzipXMLSizeLimit: maxWorkbookBytes})
	if err != nil {
		return damaged(err)
	}
	props, err := book.GetWorkbookProps()
	if err != nil {
		return damaged(err)
	}
	t.Workbook, t.Date1904 = true, props.Date1904 != nil && *props.Date1904
	t.marks = marks{point: decimal} // as numbers are stored, however they are shown
	if t.opts.Decimal == "," {
		t.marks.comma = decimal
	}
	if t.opts.Sheet == "" {
		return t.findSheet(book)
	}
	sheets := book.GetSheetList()
	found := Matches(sheets, t.opts.Sheet)
	if len(found) != 1 {
		return fmt.Errorf("there is no sheet %q (%s); %s", t.opts.Sheet, t.key("sheet"), suggest.Hint(t.opts.Sheet, sheets))
	}
	return t.openSheet(book, sheets[found[0]])
}

func checkArchive(raw []byte) error {
	if len(raw) > maxWorkbookBytes {
		return fmt.Errorf("this zip archive or workbook is larger than the limit of %d MiB; unpack it, or save the sheet as CSV", maxWorkbookBytes>>20)
	}
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return damaged(err)
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasPrefix(f.Name, "xl") }) {
		return errors.New("this is a zip archive but no xlsx workbook; unpack it, or save it as xlsx or CSV")
	}
	var size uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, maxWorkbookBytes+1); size > maxWorkbookBytes {
			return errLargeWorkbook
		}
	}
	return nil
}

// findSheet opens the one visible sheet that looks most like the table sought.
func (t *Table) findSheet(book *excelize.File) error {
	var best []string
	var chosen Table
	for _, name := range book.GetSheetList() {
		if visible, err := book.GetSheetVisible(name); err == nil && !visible {
			continue
		}
		sheet := *t
		sheet.form = slices.Clone(t.form)
		if err := sheet.openSheet(book, name); errors.Is(err, errEmpty) {
			continue
		} else if err != nil {
			return err
		}
		switch {
		case best == nil || sheet.promise() > chosen.promise():
			best, chosen = []string{name}, sheet
		case sheet.promise() == chosen.promise():
			best = append(best, name)
		}
	}
	switch len(best) {
	case 0:
		return errEmpty
	case 1:
		*t = chosen
		return nil
	}
	return fmt.Errorf("several sheets could be meant: %q; set %s", best, t.key("sheet"))
}

// promise ranks sheets: by the names known in the header, then by having values at all.
func (t *Table) promise() int {
	if slices.ContainsFunc(t.Sample, func(r Row) bool { return slices.ContainsFunc(r.Cells, valueLike) }) {
		return 2*t.score + 1
	}
	return 2 * t.score
}

func (t *Table) openSheet(book *excelize.File, name string) error {
	rows, err := book.Rows(name)
	if err != nil {
		return damaged(err)
	}
	sheet := &sheetRows{rows: rows}
	if hasPercentStyle(book) {
		if sheet.shown, err = book.Rows(name); err != nil {
			return damaged(err)
		}
	}
	t.rows = sheet
	t.form = append(t.form, fmt.Sprintf("xlsx, sheet %q", name))
	return t.start()
}

func hasPercentStyle(book *excelize.File) bool {
	const percent, percentWithDecimals = 9, 10 // built-in number formats
	for i := 0; ; i++ {
		style, err := book.GetStyle(i)
		if err != nil {
			return false
		}
		if style.NumFmt == percent || style.NumFmt == percentWithDecimals || style.CustomNumFmt != nil && strings.Contains(*style.CustomNumFmt, "%") {
			return true
		}
	}
}

// withPercent writes a cell that is stored as 0.325 and shown as 33% as "32.5%".
// A format may also add the sign without scaling, and then 32.5 is shown so.
func withPercent(stored, shown string) string {
	shown, isPercent := strings.CutSuffix(strings.TrimSpace(shown), "%")
	v, err := strconv.ParseFloat(stored, 64)
	if !isPercent || err != nil {
		return stored
	}
	seen, err := strconv.ParseFloat(strings.TrimSpace(shown), 64)
	if err != nil || seen == 0 || math.Abs(seen-100*v) <= math.Abs(seen-v) {
		v *= 100
	}
	return strconv.FormatFloat(v, 'g', 15, 64) + "%"
}

type sheetRows struct {
	rows        *excelize.Rows
	shown       *excelize.Rows // the same rows as formatted; nil unless some may be percentages
	line, cells int
}

func (s *sheetRows) next() (row Row, err error) {
	defer catch(&err, damaged)
	if !s.rows.Next() {
		if err := s.rows.Error(); err != nil {
			return row, damaged(err)
		}
		return row, io.EOF
	}
	s.line++
	row.Line = s.line
	cells, err := s.rows.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return row, damaged(err)
	}
	if s.line > excelize.TotalRows || len(cells) > excelize.MaxColumns {
		return row, damaged("a cell lies outside the sheet")
	}
	if s.cells += len(cells); s.cells > maxSheetCells {
		return row, fmt.Errorf("the sheet has more than the limit of %d cells, empty ones included; save it as CSV", maxSheetCells)
	}
	if s.shown != nil && s.shown.Next() {
		shown, err := s.shown.Columns()
		if err != nil {
			return row, damaged(err)
		}
		for i := range min(len(cells), len(shown)) {
			cells[i] = withPercent(cells[i], shown[i])
		}
	}
	for _, cell := range cells {
		row.Cells = append(row.Cells, trim([]byte(cell)))
	}
	return row, nil
}
