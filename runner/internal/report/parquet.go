package report

import (
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/snappy"

	"cdasweep/internal/record"
	"cdasweep/sweep"
)

const rowsPerGroup = 20_000

// writeParquet writes a table with a column of doubles wherever every
// filled cell is a number, else of strings. An empty cell is null.
func writeParquet(w io.Writer, t *record.Table) error {
	textual, err := textColumns(t)
	if err != nil {
		return err
	}
	group := orderedGroup{parquet.Group{}, t.Names()}
	for i, name := range group.order {
		group.Group[name] = parquet.Optional(parquet.Leaf(parquet.DoubleType))
		if textual[i] {
			group.Group[name] = parquet.Optional(parquet.String())
		}
	}
	out := parquet.NewWriter(w, parquet.NewSchema(t.Name, group), parquet.Compression(&snappy.Codec{}), parquet.MaxRowsPerRowGroup(rowsPerGroup))
	row := make(parquet.Row, len(t.Columns))
	for cells, err := range t.Rows {
		if err != nil {
			return err
		}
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
func textColumns(t *record.Table) ([]bool, error) {
	textual := make([]bool, len(t.Columns))
	if at := t.Index("error"); at >= 0 {
		textual[at] = true
	}
	for cells, err := range t.Rows {
		if err != nil {
			return nil, err
		}
		for column, cell := range cells {
			_, numeric := cell.Float()
			textual[column] = textual[column] || !numeric && cell != sweep.Cell{}
		}
	}
	return textual, nil
}

// orderedGroup keeps a table's order of columns, which parquet.Group would sort by name.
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
