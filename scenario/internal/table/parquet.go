package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// parquetRows writes the values of a Parquet file as a CSV file would hold
// them. Its rows are numbered from 1 in place of lines.
type parquetRows struct {
	reader parquet.RowReader
	types  []format.LogicalTypeValue // by column; nil for plain numbers
	batch  []parquet.Row
	unread []parquet.Row
	row    Row
}

func damagedParquet(cause any) error {
	return fmt.Errorf("the Parquet file is damaged (%s); write it again", Shorten(fmt.Sprint(cause)))
}

func (t *Table) openParquet(src io.Reader) (err error) {
	defer catch(&err, damagedParquet)
	raw, err := readWhole(src, "Parquet")
	if err != nil {
		return err
	}
	file, err := parquet.OpenFile(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return damagedParquet(err)
	}
	rows := &parquetRows{reader: parquet.NewGenericReader[any](file), batch: make([]parquet.Row, 256)}
	var header []string
	for _, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		if leaf.MaxRepetitionLevel > 0 {
			return fmt.Errorf("column %q holds lists; write the file with one value in each cell", Shorten(path[0]))
		}
		var kind format.LogicalTypeValue
		if logical := leaf.Node.Type().LogicalType(); logical != nil {
			kind = logical.Value
		}
		name := strings.Join(path, ".")
		if name == "__index_level_0__" { // pandas' name for an index that has none
			name = "index"
		}
		header, rows.types = append(header, name), append(rows.types, kind)
	}
	rows.row.Cells = make([][]byte, len(header))
	return t.startDecoded("Parquet", header, rows)
}

func (p *parquetRows) next() (row Row, err error) {
	defer catch(&err, damagedParquet)
	if len(p.unread) == 0 {
		n, err := p.reader.ReadRows(p.batch)
		if err != nil && !errors.Is(err, io.EOF) {
			return p.row, damagedParquet(err)
		}
		if p.unread = p.batch[:n]; n == 0 {
			return p.row, io.EOF
		}
	}
	for i, value := range p.unread[0] {
		p.row.Cells[i] = trim(appendValue(p.row.Cells[i][:0], value, p.types[i]))
	}
	p.unread = p.unread[1:]
	p.row.Line++
	return p.row, nil
}

func appendValue(cell []byte, v parquet.Value, kind format.LogicalTypeValue) []byte {
	if v.IsNull() {
		return cell
	}
	switch kind := kind.(type) {
	case *format.TimestampType:
		if kind.IsAdjustedToUTC {
			return since1970(v.Int64(), kind.Unit).AppendFormat(cell, time.RFC3339)
		}
		return since1970(v.Int64(), kind.Unit).AppendFormat(cell, time.DateTime)
	case *format.TimeType:
		return since1970(v.Int64(), kind.Unit).AppendFormat(cell, time.TimeOnly)
	case *format.DateType:
		return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).AppendFormat(cell, time.DateOnly)
	case *format.DecimalType:
		return fmt.Appendf(cell, "%de-%d", unscaled(v), kind.Scale)
	}
	switch v.Kind() {
	case parquet.Float:
		return strconv.AppendFloat(cell, float64(v.Float()), 'f', -1, 32)
	case parquet.Double:
		return strconv.AppendFloat(cell, v.Double(), 'f', -1, 64)
	case parquet.Int96: // Spark's stamps: nanoseconds of the day, then the Julian day
		const julian1970 = 2440588
		words := v.Int96()
		return time.Unix(0, int64(words[1])<<32|int64(words[0])).UTC().AddDate(0, 0, int(words[2])-julian1970).AppendFormat(cell, time.DateTime)
	}
	return append(cell, v.String()...)
}

func since1970(n int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(n).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(n).UTC()
	}
	return time.Unix(0, n).UTC()
}

// unscaled returns the digits of a decimal, which are stored as an integer or as its bytes in two's complement.
func unscaled(v parquet.Value) *big.Int {
	switch v.Kind() {
	case parquet.Int32:
		return big.NewInt(int64(v.Int32()))
	case parquet.Int64:
		return big.NewInt(v.Int64())
	}
	raw := v.ByteArray()
	n := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return n
}
