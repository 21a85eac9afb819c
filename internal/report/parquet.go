package report

import (
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/snappy"

	"cdasweep/sweep"
)

const rowsPerGroup = 20_000

// writeParquet writes the sheet with a column of doubles wherever every
// filled cell is a number, else of strings. An empty cell is null.
func (s sheet) writeParquet(w io.Writer) error {
	textual := s.textColumns()
	group := orderedGroup{parquet.Group{}, s.columns}
	for i, name := range s.columns {
		group.Group[name] = parquet.Optional(parquet.Leaf(parquet.DoubleType))
		if textual[i] {
			group.Group[name] = parquet.Optional(parquet.String())
		}
	}
	out := parquet.NewWriter(w, parquet.NewSchema(s.name, group), parquet.Compression(&snappy.Codec{}), parquet.MaxRowsPerRowGroup(rowsPerGroup))
	var cells []sweep.Cell
	row := make(parquet.Row, len(s.columns))
	for i := range s.rows {
		cells = s.row(i, cells[:0])
		for column, cell := range cells {
			switch number, _ := cell.Float(); {
			case cell == sweep.Cell{}:
				row[column] = parquet.NullValue().Level(0, 0, column)
			case textual[column]:
				row[column] = parquet.ByteArrayValue([]byte(cell.String())).Level(0, 1, column)
			default:
				row[column] = parquet.DoubleValue(number).Level(0, 1, column)
			}
		}
		if _, err := out.WriteRows([]parquet.Row{row}); err != nil {
			return err
		}
	}
	return out.Close()
}

// textColumns tells which columns hold text. So does "error", even while it is empty.
func (s sheet) textColumns() []bool {
	textual := make([]bool, len(s.columns))
	if at := slices.Index(s.columns, "error"); at >= 0 {
		textual[at] = true
	}
	var cells []sweep.Cell
	for i := range s.rows {
		cells = s.row(i, cells[:0])
		for column, cell := range cells {
			_, numeric := cell.Float()
			textual[column] = textual[column] || !numeric && cell != sweep.Cell{}
		}
	}
	return textual
}

// orderedGroup keeps the sheet's order of columns, which parquet.Group would sort by name.
type orderedGroup struct {
	parquet.Group
	order []string
}

func (g orderedGroup) Fields() []parquet.Field {
	fields := g.Group.Fields()
	slices.SortFunc(fields, func(a, b parquet.Field) int {
		return slices.Index(g.order, a.Name()) - slices.Index(g.order, b.Name())
	})
	return fields
}
