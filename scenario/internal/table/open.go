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
	}
	return t.openText(head, rest)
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
