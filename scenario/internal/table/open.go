package table

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// Limits past which a file is refused.
const (
	maxLineBytes     = 4 << 20
	maxColumns       = 100_000
	maxWorkbookBytes = 512 << 20 // packed or unpacked
	maxWholeBytes    = 512 << 20 // of Parquet, JSON or XML
	maxUnpackedBytes = 32 << 30  // of a gzip file

	maxSheetCells = 50_000_000

	// A gzip file may unpack to freeUnpackedBytes whatever its size, and
	// beyond that to maxPackingRatio times its size.
	freeUnpackedBytes = 64 << 20
	maxPackingRatio   = 250
)

// Options say how a table was saved. A zero field is worked out from the file.
type Options struct {
	Key       string // the TOML table that holds the user's keys, for messages
	Sheet     string
	Encoding  string
	Delimiter string
	Decimal   string
	HeaderRow int  // the header's line, from 1
	Spaces    bool // spaces separate the cells if nothing else does

	// Score counts the names that the caller knows in a row that might be the
	// header. If it is nil or knows none, the header is the row above the values.
	Score func(cells []string) int
}

// Open recognises the form of src by its content and reads up to the first row
// of data. The name is for messages.
func Open(name string, src io.Reader, opts Options) (*Table, error) {
	t := &Table{Name: name, opts: opts}
	if err := t.open(src); err != nil {
		return nil, t.located(err)
	}
	return t, nil
}

func (t *Table) open(src io.Reader) error {
	head, rest, err := readHead(src)
	if err == nil && bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		t.form = append(t.form, "gzip")
		head, rest, err = readHead(&unpacker{packed: counter{r: rejoin(head, rest)}})
	}
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return t.openWorkbook(rejoin(head, rest))
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("this is an old or password-protected Excel file; save it as xlsx or CSV, without a password")
	case t.opts.Sheet != "":
		return fmt.Errorf("this is not an xlsx workbook, so it has no sheets; remove %s", t.key("sheet"))
	case bytes.HasPrefix(head, []byte("PAR1")) && bytes.IndexByte(head, 0) >= 0:
		return t.openParquet(rejoin(head, rest))
	}
	return t.openText(head, rest)
}

// readWhole reads a file of a form that cannot be streamed.
func readWhole(src io.Reader, form string) ([]byte, error) {
	raw, err := io.ReadAll(io.LimitReader(src, maxWholeBytes+1))
	if len(raw) > maxWholeBytes {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB for %s; split it, or save it as CSV", maxWholeBytes>>20, form)
	}
	return raw, err
}

// startDecoded takes the rows of a decoder, whose header need not be sought.
func (t *Table) startDecoded(form string, header []string, rows rowSource) (err error) {
	t.form, t.Header, t.rows, t.marks = append(t.form, form), header, rows, marks{point: decimal}
	t.opts.HeaderRow = 0
	t.Sample, err = t.firstRows()
	if t.pending = t.Sample; errors.Is(err, errEmpty) {
		return fmt.Errorf("this %s file holds no readings of electricity", form)
	}
	return err
}

// rowList is the rows of a file that was decoded at once.
type rowList []Row

func (l *rowList) add(line int, cells ...string) {
	row := Row{line, make([][]byte, len(cells))}
	for i, cell := range cells {
		row.Cells[i] = trim([]byte(cell))
	}
	*l = append(*l, row)
}

func (l *rowList) next() (row Row, err error) {
	if len(*l) == 0 {
		return row, io.EOF
	}
	row, *l = (*l)[0], (*l)[1:]
	return row, nil
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// unpacker reads a gzip stream within the limits.
type unpacker struct {
	packed counter
	gz     *gzip.Reader
	n      int64
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.gz == nil {
		u.gz, err = gzip.NewReader(&u.packed)
	}
	if err == nil {
		n, err = u.gz.Read(p)
	}
	u.n += int64(n)
	switch {
	case u.n > maxUnpackedBytes:
		return n, fmt.Errorf("it unpacks to more than the limit of %d GiB; split it into several files", maxUnpackedBytes>>30)
	case u.n > max(freeUnpackedBytes, maxPackingRatio*u.packed.n):
		return n, fmt.Errorf("it unpacks to more than the limit of %d times its size; if it is real data, unpack it first", maxPackingRatio)
	case err != nil && !errors.Is(err, io.EOF):
		return n, fmt.Errorf("the gzip data is damaged or cut short (%w); fetch the file again", err)
	}
	return n, err
}
