package sweep

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/scenario"
)

// Conclusion is what a study makes of its rows.
type Conclusion struct {
	Answer   []string // a few plain lines; the first stands alone as a sentence
	Warnings []string

	// Results become results.csv: the axes, the metrics, then the extra columns.
	Axes, Extra []string
	Results     []Result
	Ranking     []int // indices of Results, best first; nil keeps their order

	// OwnAxes says that the study chose the axes, not the user, who is then
	// not warned of one that changed no result.
	OwnAxes bool

	// Monthly is the result whose months are plotted, and the metrics to plot.
	// Without it the best or first result's revenues are.
	Monthly *Monthly

	// Decision is the case for a recommended plant, if the study makes one.
	Decision *Decision

	Summary any // a struct whose JSON fields join summary.json
	Tables  []Table
	Figures []Figure
	Files   []File

	// The engine fills in the rest.
	Tally      Tally
	Synthetic  []string // the inputs that were synthetic at any point
	Unmeasured bool     // a measurement that the study asked for has not been taken
	Days       int      // the days with a result that the study asked for
}

// Result is one line of a study's results.
type Result struct {
	Row         *Row // nil for a line that is no simulation
	Axes, Extra []Cell
}

// Monthly chooses what the monthly figure shows.
type Monthly struct {
	Row     *Row
	Label   string   // names the row in the caption
	Metrics []string // all in one unit
}

// Table is a further CSV file, also shown in the report.
type Table struct {
	Name    string // of the file, without its extension
	Caption string
	Columns []string
	Rows    [][]Cell
}

// Column returns the cells of the named column, or nil if the table has none of that name.
func (t *Table) Column(name string) []Cell {
	at := slices.Index(t.Columns, name)
	if at < 0 {
		return nil
	}
	cells := make([]Cell, len(t.Rows))
	for i, row := range t.Rows {
		if at < len(row) {
			cells[i] = row[at]
		}
	}
	return cells
}

// File is a further output of plain text, such as a script for another program.
type File struct {
	Name string `json:"name"` // with its extension
	Text string `json:"text"`
}

// Figure is a drawing with its place in the output.
type Figure struct {
	Name    string // of the files, without their extensions
	Caption string
	Drawing Drawing
	Note    string // in small print below the drawing
}

// Drawing renders itself as "png", "svg" or "pdf", with a footnote.
type Drawing interface {
	Render(w io.Writer, format, note string) error
}

// Cell is a number or a text in a table. The zero Cell is empty.
type Cell struct {
	text    string
	number  float64
	numeric bool
}

// Number returns a numeric cell, or an empty one if v is not finite.
func Number(v float64) Cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Cell{}
	}
	return Cell{number: v + 0, numeric: true}
}

// Text returns a textual cell.
func Text(s string) Cell { return Cell{text: s} }

// CellOf returns the cell that shows a setting's value.
func CellOf(s scenario.Setting) Cell {
	if s.Value.Kind == config.Number {
		return Number(s.Value.Number)
	}
	return Text(s.Value.Plain())
}

// Float returns a numeric cell's number.
func (c Cell) Float() (v float64, ok bool) { return c.number, c.numeric }

// String returns the text, or the shortest spelling that gives the number back.
func (c Cell) String() string {
	switch size := math.Abs(c.number); {
	case !c.numeric:
		return c.text
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.FormatFloat(c.number, 'e', -1, 64)
	}
	return strconv.FormatFloat(c.number, 'f', -1, 64)
}

// maxExamples bounds how many points or causes a Tally names.
const maxExamples = 10

// Tally counts points by status.
type Tally struct {
	Done, Failed, Missing int
	Failures              []Failure // the first few causes
	Absent                []string  // the first few missing points
}

// Failure is one cause and the points that failed of it.
type Failure struct {
	Cause  string
	Count  int
	Points []string // the first few, each as its id and its settings
}

func (t *Tally) add(r *Row) {
	switch r.Status {
	case Done:
		t.Done++
	case Missing:
		t.Missing++
		t.Absent = addExample(t.Absent, r)
	case Failed:
		t.Failed++
		at := 0
		for at < len(t.Failures) && t.Failures[at].Cause != r.Cause {
			at++
		}
		if at == len(t.Failures) && at < maxExamples {
			t.Failures = append(t.Failures, Failure{Cause: r.Cause})
		}
		if at < len(t.Failures) {
			t.Failures[at].Count++
			t.Failures[at].Points = addExample(t.Failures[at].Points, r)
		}
	}
}

func addExample(examples []string, r *Row) []string {
	if len(examples) == maxExamples {
		return examples
	}
	return append(examples, strings.TrimSpace(r.ID+" ("+r.String()+")"))
}
