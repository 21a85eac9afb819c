package workbook

import (
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// lineHeight is that of a line of text, in points.
const lineHeight = 15

// cell is a number, a text or a formula. Text is stored as text, so that
// nothing that a user typed can act as a formula.
type cell struct {
	value   any // a float64, a string or nil
	formula string
	style   style
}

func text(s string, st style) cell    { return cell{value: s, style: st} }
func formula(f string, st style) cell { return cell{formula: f, style: st} }

// sheet is a small sheet, whose cells may be formulas.
type sheet struct {
	name    string
	widths  []float64 // of the first columns, in characters
	frozen  string    // the first cell that scrolls; empty if all do
	tallRow int       // the number of a row whose headings take three lines; 0 if none
	rows    [][]cell
}

// add appends a row and returns its number.
func (s *sheet) add(cells ...cell) int {
	s.rows = append(s.rows, cells)
	return len(s.rows)
}

func (s *sheet) write(f *excelize.File, styles styleIDs) error {
	stream, err := newStream(f, s.name, s.widths, s.frozen)
	if err != nil {
		return err
	}
	for r, row := range s.rows {
		cells := make([]any, len(row))
		var opts excelize.RowOpts
		if r+1 == s.tallRow {
			opts.Height = 3 * lineHeight
		}
		for i, c := range row {
			cells[i] = excelize.Cell{Value: c.value, Formula: c.formula, StyleID: styles[c.style]}
			if line, _ := c.value.(string); c.style == paragraph {
				opts.Height = s.paragraphHeight(line)
				if err := stream.MergeCell(address(0, r+1), address(len(s.widths)-1, r+1)); err != nil {
					return err
				}
			}
		}
		if err := stream.SetRow(address(0, r+1), cells, opts); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// paragraphHeight returns the points that a text needs across the whole sheet.
// Spreadsheets do not fit a row to merged cells by themselves.
func (s *sheet) paragraphHeight(text string) float64 {
	width := 0.0
	for _, w := range s.widths {
		width += w
	}
	return min(float64(lineHeight*(1+len([]rune(text))/int(width))), excelize.MaxRowHeight)
}

func newStream(f *excelize.File, name string, widths []float64, frozen string) (*excelize.StreamWriter, error) {
	stream, err := f.NewStreamWriter(name)
	if err != nil {
		return nil, err
	}
	if frozen != "" {
		column, row, _ := excelize.CellNameToCoordinates(frozen)
		if err := stream.SetPanes(&excelize.Panes{Freeze: true, XSplit: column - 1, YSplit: row - 1, TopLeftCell: frozen, ActivePane: "bottomRight"}); err != nil {
			return nil, err
		}
	}
	for i, width := range slices.Backward(widths) {
		if err := stream.SetColWidth(i+1, i+1, width); err != nil {
			return nil, err
		}
	}
	return stream, nil
}

// columnName returns "A" for column 0.
func columnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // no sheet here is too wide
	return name
}

func address(column, row int) string { return columnName(column) + strconv.Itoa(row) }
