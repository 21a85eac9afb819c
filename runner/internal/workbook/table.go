package workbook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"cdasweep/internal/label"
	"cdasweep/internal/record"
)

// writeTable adds a sheet with the columns and values of a table's CSV file.
func writeTable(f *excelize.File, styles styleIDs, t *record.Table) error {
	name := sheetName(f, t.Name)
	if _, err := f.NewSheet(name); err != nil {
		return err
	}
	widths, cells := make([]float64, len(t.Columns)), make([]any, len(t.Columns))
	for i, c := range t.Columns {
		widths[i], cells[i] = min(max(float64(len(c.Name))+3, 14), 60), excelize.Cell{Value: c.Name, StyleID: styles[heading]}
	}
	for row, err := range t.Rows { // the first row tells which columns hold long texts
		if err != nil {
			return err
		}
		for i, c := range row {
			if _, numeric := c.Float(); !numeric {
				widths[i] = min(max(widths[i], 1.3*float64(len(c.String()))), 60)
			}
		}
		break
	}
	stream, err := newStream(f, name, widths, "B2")
	if err != nil {
		return err
	}
	if err := stream.SetRow("A1", cells); err != nil {
		return err
	}
	number := 1
	for row, err := range t.Rows {
		if err != nil {
			return err
		}
		if number++; number == excelize.TotalRows && t.Len >= number {
			rest := fmt.Sprintf("A sheet holds no more rows: all %s are in %s.csv.", label.Int(t.Len), t.Name)
			if err := stream.SetRow(address(0, number), []any{rest}); err != nil {
				return err
			}
			break
		}
		for i, c := range row {
			if v, numeric := c.Float(); numeric {
				cells[i] = v
			} else if cells[i] = c.String(); c.String() == "" {
				cells[i] = nil
			}
		}
		if err := stream.SetRow(address(0, number), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// sheetName turns a table's name, which is fit for a file, into one that no sheet has yet.
func sheetName(f *excelize.File, table string) string {
	const room = excelize.MaxSheetNameLength/2 + 8 // leaves room for a number, and for characters that count twice
	stem := []rune(label.Quantity{Name: strings.ReplaceAll(table, "_", " ")}.Title())
	stem = stem[:min(len(stem), room)]
	name := string(stem)
	for n := 2; slices.ContainsFunc(f.GetSheetList(), func(taken string) bool { return strings.EqualFold(taken, name) }); n++ {
		name = fmt.Sprintf("%s %d", string(stem), n)
	}
	return name
}
