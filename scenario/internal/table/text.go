package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"

	"cdasweep/internal/text"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/transform"
)

// headSize is how much of a file its form is judged from.
const headSize = 1 << 20

// delimiters are in order of preference; a comma is last since it may be a decimal mark.
var delimiters = []byte{'\t', ';', '|', ','}

const noDelimiter = '\n'

var delimiterNames = map[byte]string{
	'\t': "tab-separated", ';': "semicolon-separated", '|': "bar-separated", ',': "comma-separated",
	' ': "space-separated", noDelimiter: "one column",
}

// sepLine is the first line with which a file tells Excel its delimiter.
var sepLine = regexp.MustCompile(`^"?(?i:sep)=([^\r\n"])"?[\r\n]`)

var commaDecimal = regexp.MustCompile(`^-?(\d{1,6})(,\d+)?$`)

// openText starts to read delimited text, of which head has been taken from src.
func (t *Table) openText(head []byte, src io.Reader) error {
	enc, name := text.WideEncoding(head)
	if enc == nil && t.opts.Encoding != "" && !bytes.HasPrefix(head, []byte(text.ByteOrderMark)) {
		var err error
		if enc, err = htmlindex.Get(t.opts.Encoding); err != nil {
			return fmt.Errorf(`%s = %q is not a known encoding; use a name such as "utf-8", "windows-1251" or "shift_jis"`, t.key("encoding"), t.opts.Encoding)
		}
		name = t.opts.Encoding
	}
	if enc != nil {
		var err error
		if head, src, err = readHead(transform.NewReader(rejoin(head, src), enc.NewDecoder())); err != nil {
			return err
		}
		t.form = append(t.form, name)
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return fmt.Errorf("%w; save it as CSV or xlsx", text.ErrBinary)
	}
	head = text.TrimMarks(head)
	switch nem := nemDelimiter(head); {
	case xmlStart.Match(head):
		return t.openGreenButton(rejoin(head, src))
	case jsonStart.Match(head):
		return t.openJSON(rejoin(head, src))
	case nem != 0:
		return t.openNEM12(newSplitter(head, src, nem))
	}
	delimiter, err := t.delimiter(head)
	if err != nil {
		return err
	}
	t.form = append(t.form, delimiterNames[delimiter])
	t.rows = newSplitter(head, src, delimiter)
	if err := t.start(); err != nil {
		return err
	}
	t.marks = judgeMarks(t.opts.Decimal, delimiter, head, t.headerLine)
	if t.marks.comma == decimal {
		t.form = append(t.form, "decimal commas")
	}
	return nil
}

// readHead returns the start of src, and src again if more is left.
func readHead(src io.Reader) (head []byte, rest io.Reader, err error) {
	if head, err = io.ReadAll(io.LimitReader(src, headSize)); len(head) == headSize {
		rest = src
	}
	return head, rest, err
}

func rejoin(head []byte, rest io.Reader) io.Reader {
	if rest == nil {
		return bytes.NewReader(head)
	}
	return io.MultiReader(bytes.NewReader(head), rest)
}

func (t *Table) delimiter(head []byte) (byte, error) {
	switch given := t.opts.Delimiter; {
	case given == "tab" || given == `\t`:
		return '\t', nil
	case given == "space":
		return ' ', nil
	case len(given) == 1 && delimiterNames[given[0]] != "":
		return given[0], nil
	case given != "":
		return 0, errors.New(t.key("delimiter") + ` must be ",", ";", "|", "tab" or "space"`)
	}
	if m := sepLine.FindSubmatch(head); m != nil && delimiterNames[m[1][0]] != "" {
		return m[1][0], nil
	}
	best, most := byte(noDelimiter), 0
	for _, d := range delimiters {
		if bytes.IndexByte(head, d) < 0 || d == ',' && t.commasAreDecimal(head) {
			continue
		}
		if score := fit(head, d); score > most {
			best, most = d, score
		}
	}
	if most == 0 && t.opts.Spaces {
		return ' ', nil
	}
	return best, nil
}

// commasAreDecimal reports whether the commas cannot be delimiters: the user says
// so, or there is a day or more of lines like 0,25 and nothing shows two
// columns, as a header with a comma or whole parts that number the rows would.
func (t *Table) commasAreDecimal(head []byte) bool {
	const shortestDay = 23
	if t.opts.Decimal != "" {
		return t.opts.Decimal == "," && bytes.IndexByte(head, '"') < 0
	}
	var above []byte
	var wholes []int
	for line := range bytes.Lines(head) {
		line = trim(line)
		switch m := commaDecimal.FindSubmatch(line); {
		case Missing(line):
		case m != nil:
			whole, _ := strconv.Atoi(string(m[1])) // the pattern admits only small numbers
			wholes = append(wholes, whole)
		case len(wholes) > 0, bytes.IndexByte(line, ':') >= 0 && valueLike(line):
			return false
		default:
			above = line
		}
		if len(wholes) == sampleRows {
			break
		}
	}
	if len(wholes) < shortestDay || bytes.IndexByte(above, ',') >= 0 {
		return false
	}
	slices.Sort(wholes)
	n := len(wholes)
	return wholes[n-1]-wholes[0] != n-1 || len(slices.Compact(wholes)) < n
}

// fit scores a delimiter by the values that it sets free in rows of one common
// width or, where there are none, by the number of such rows.
func fit(head []byte, delimiter byte) int {
	rows, values := map[int]int{}, map[int]int{}
	s := newSplitter(head, nil, delimiter)
	for n, cells := 0, 0; n < sampleRows && cells < sampleCells/10; n++ {
		row, err := s.next()
		if errors.Is(err, errWide) {
			return math.MaxInt // chosen, so that the limit is reported
		}
		if err != nil {
			break
		}
		if row.blank() || row.comment() {
			continue
		}
		rows[len(row.Cells)]++
		cells += min(len(row.Cells), sampleCells/50) // so that a very wide file still shows five rows
		for _, cell := range row.Cells {
			if valueLike(cell) && !bytes.ContainsAny(cell, "\t;|") {
				values[len(row.Cells)]++
			}
		}
	}
	best := 0
	for width, n := range rows {
		if width > 1 && 2*n >= rows[1] {
			best = max(best, n, min(values[width], 1)*sampleRows+values[width])
		}
	}
	return best
}
