package dataset

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"regexp"
	"strings"

	"cdasweep/internal/text"
	"cdasweep/scenario/internal/table"
)

// value returns a row's reading in one column, in the model's unit.
func (f *fileScan) value(row table.Row, column *valueColumn) (float64, error) {
	s := f.sheet
	cell := row.Cell(column.index)
	v, err := s.Number(cell)
	if err == nil {
		v = column.convert(v)
	} else if v, err = f.numberWithUnit(row, column); err != nil {
		return 0, err
	}
	if column.unitColumn >= 0 && !bytes.EqualFold(row.Cell(column.unitColumn), []byte(column.unitCell)) &&
		!table.Missing(row.Cell(column.unitColumn)) && !strings.EqualFold(s.unitText(row, column.unitColumn), column.unitCell) {
		return 0, s.Errorf(row.Line, "this row is in %s and the first in %[2]q; keep one kind with %[3]s = { %[4]q = %[2]q }",
			quote(row.Cell(column.unitColumn)), column.unitCell, f.src.KeyOf("where"), s.name(column.unitColumn))
	}
	if f.capacity >= 0 {
		capacity, err := s.Number(row.Cell(f.capacity))
		if err != nil && !errors.Is(err, table.ErrMissing) {
			return 0, s.Errorf(row.Line, "%s %w", s.Label(f.capacity), err)
		} else if capacity <= 0 {
			return 0, table.ErrMissing
		}
		v /= capacity
	}
	if !(math.Abs(v) <= maxValue) {
		return 0, s.Errorf(row.Line, "%s has %s, which is too large to be a reading", s.Label(column.index), quote(cell))
	}
	return v, nil
}

// numberWithUnit reads a cell that is more than a number: "0.4 kWh", "£0.12" or "32%".
func (f *fileScan) numberWithUnit(row table.Row, column *valueColumn) (float64, error) {
	s, cell := f.sheet, row.Cell(column.index)
	if digits, ok := bytes.CutSuffix(cell, []byte("%")); ok && f.quantity == Profile && !column.unit.Absolute {
		if v, err := s.Number(bytes.TrimSpace(digits)); err == nil {
			return polish(v / 100), nil
		}
	}
	if f.quantity == Price && !column.unit.Hundredths {
		cell = withoutCurrency(cell)
	}
	v, err := s.Number(bytes.TrimSpace(bytes.TrimSuffix(cell, []byte(column.suffix))))
	if err != nil && !errors.Is(err, table.ErrMissing) {
		_, whole := s.Number(cell) // so that "2 kW" is not shown as "2 k", where the first row is in W
		err = s.Errorf(row.Line, "%s %w", s.Label(column.index), cmp.Or(whole, err))
	}
	return column.convert(v), err
}

// currencySign is how a spreadsheet saves a cell formatted as money: -£0.12 or 0,12 €.
var currencySign = regexp.MustCompile(`^(-?)[£$€] ?([-\d.,]+)$|^([-\d.,]+)[ \x{a0}]?[£$€]$`)

func withoutCurrency(cell []byte) []byte {
	text, _ := text.Decode(cell) // what is not text is no number either
	if !currencySign.MatchString(text) {
		return cell
	}
	return []byte(currencySign.ReplaceAllString(text, "$1$2$3"))
}

// convert brings a reading to the model's unit.
func (v *valueColumn) convert(reading float64) float64 {
	if e := v.unit.Exponent; e > 0 {
		reading *= math.Pow10(e)
	} else if e < 0 {
		reading /= math.Pow10(-e)
	}
	if v.size > 0 {
		reading /= v.size
	}
	return reading
}
