package record

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"

	"cdasweep/internal/text"
	"cdasweep/sweep"
)

// Table is one of a study's CSV files, with what is needed to show it to people.
type Table struct {
	Name    string   `json:"name"` // of the file, without its extension
	Caption string   `json:"caption"`
	Columns []Column `json:"columns"`
	Len     int      `json:"rows"`

	// Raw marks the tables with a row for each point, which the page shows last.
	Raw bool `json:"raw,omitempty"`
	// Leading names the columns that the page shows first.
	Leading []string `json:"leading,omitempty"`
	// Top lists the best rows, in order. It is nil if the rows are not ranked.
	Top []int `json:"top,omitempty"`

	// Rows yields each row in order. A row is valid only until the next one.
	Rows iter.Seq2[[]sweep.Cell, error] `json:"-"`
}

// Column is a column's name in the file, and how it reads.
type Column struct {
	Name  string `json:"name"`
	Label string `json:"label,omitempty"`
	Unit  string `json:"unit,omitempty"`
}

// Names lists the names of the columns.
func (t *Table) Names() []string {
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = c.Name
	}
	return names
}

// Index returns the place of the named column, or -1.
func (t *Table) Index(column string) int { return slices.Index(t.Names(), column) }

// WriteCSV writes the table so that no spreadsheet takes its text for a formula.
func (t *Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	fields := t.Names()
	for i, name := range fields {
		fields[i] = text.SafeCell(name)
	}
	if err := out.Write(fields); err != nil {
		return err
	}
	for row, err := range t.Rows {
		if err != nil {
			return err
		}
		for i, cell := range row {
			fields[i] = cell.String()
			if _, numeric := cell.Float(); !numeric {
				fields[i] = text.SafeCell(fields[i])
			}
		}
		if err := out.Write(fields); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// writeRows stores each row as a JSON array on a line of its own.
func (t *Table) writeRows(w io.Writer) error {
	var line []byte
	for row, err := range t.Rows {
		if err != nil {
			return err
		}
		line = append(line[:0], '[')
		for i, cell := range row {
			if i > 0 {
				line = append(line, ',')
			}
			if v, numeric := cell.Float(); numeric {
				line = strconv.AppendFloat(line, v, 'g', -1, 64)
				continue
			}
			quoted, _ := json.Marshal(cell.String()) // a string always marshals
			line = append(line, quoted...)
		}
		if _, err := w.Write(append(line, "]\n"...)); err != nil {
			return err
		}
	}
	return nil
}

// storedRow reads what writeRows wrote.
type storedRow []storedCell

type storedCell struct{ sweep.Cell }

func (c *storedCell) UnmarshalJSON(data []byte) error {
	if data[0] != '"' {
		v, err := strconv.ParseFloat(string(data), 64)
		c.Cell = sweep.Number(v)
		return err
	}
	var s string
	err := json.Unmarshal(data, &s)
	c.Cell = sweep.Text(s)
	return err
}

// cellRows turns stored rows into cells, and checks that they fit the columns.
func cellRows(stored iter.Seq2[storedRow, error], columns int) iter.Seq2[[]sweep.Cell, error] {
	return func(yield func([]sweep.Cell, error) bool) {
		cells := make([]sweep.Cell, columns)
		for row, err := range stored {
			if err == nil && len(row) != columns {
				err = fmt.Errorf("a stored row has %d cells for %d columns", len(row), columns)
			}
			for i := range min(len(row), columns) {
				cells[i] = row[i].Cell
			}
			if !yield(cells, err) || err != nil {
				return
			}
		}
	}
}
