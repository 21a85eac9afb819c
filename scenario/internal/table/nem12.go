package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// nemStart finds the first record, and its delimiter, of a file in the Australian
// market's meter data format. Some distributors leave out the 100 record.
var nemStart = regexp.MustCompile(`(?m)^\W*100\b[.0" ]*([,;\t])\W*NEM1[23]|^200([,;\t]).*\s+300[,;\t]\d{8}[,;\t]`)

// nemDelimiter returns the delimiter of a text that starts as NEM12 does, and otherwise 0.
func nemDelimiter(head []byte) byte {
	head = head[:min(len(head), 1000)]
	if !bytes.Contains(head, []byte("NEM1")) && !bytes.Contains(head, []byte("\n300")) && !bytes.Contains(head, []byte("\r300")) {
		return 0 // without the slower search
	}
	if m := nemStart.FindSubmatch(head); m != nil {
		return slices.Concat(m[1:]...)[0]
	}
	return 0
}

// nem12 turns NEM12 records into a row for each half-hour of each channel, so
// that channels with different intervals can be added. A 200 record starts a
// channel, a 300 record holds one of its days, and 400 records give the quality
// of parts of that day.
type nem12 struct {
	records *splitter
	ready   rowList

	nmi, channel string
	perKWh       float64 // how many of the channel's unit make a kWh; 0 if it is not active energy
	minutes      int

	line   int // of the day in hand, whose 400 records may yet follow
	date   string
	values []float64
	null   []bool
}

func (t *Table) openNEM12(records *splitter) error {
	t.Preamble = []string{"NEM12"}
	return t.startDecoded("NEM12", []string{"NMI", "Channel", "Start", "kWh"}, &nem12{records: records})
}

func (n *nem12) next() (Row, error) {
	for len(n.ready) == 0 {
		record, err := n.records.next()
		kind := strings.TrimSuffix(string(record.Cell(0)), ".0")
		if kind != "400" && (err != nil || !record.blank()) {
			n.finishDay()
		}
		switch {
		case errors.Is(err, io.EOF):
			return n.ready.next()
		case err != nil:
		case kind == "250":
			err = errors.New("this is NEM13, which holds a reading every few months; ask for interval data, in NEM12")
		case kind == "200":
			err = n.startChannel(record)
		case kind == "300" && n.minutes == 0:
			err = errors.New("a 300 record comes before any 200 record; fetch the file again")
		case kind == "300" && n.perKWh != 0:
			err = n.startDay(record)
		case kind == "400" && string(record.Cell(3)) == "N":
			from, _ := strconv.Atoi(string(record.Cell(1))) // without numbers, the record marks nothing
			to, _ := strconv.Atoi(string(record.Cell(2)))
			for i := max(from, 1); i <= min(to, len(n.null)); i++ {
				n.null[i-1] = true
			}
		}
		if err != nil {
			return record, err
		}
	}
	return n.ready.next()
}

func (n *nem12) startChannel(record Row) error {
	n.nmi, n.channel = clean(record.Cell(1)), clean(record.Cell(4))
	n.perKWh = map[string]float64{"wh": 1000, "kwh": 1, "mwh": 0.001}[strings.ToLower(clean(record.Cell(7)))]
	if n.minutes, _ = strconv.Atoi(strings.TrimSuffix(string(record.Cell(8)), ".0")); n.minutes < 1 || 30%n.minutes != 0 {
		return fmt.Errorf("the interval length is %q, but NEM12 allows 5, 15 or 30 minutes", Shorten(string(record.Cell(8))))
	}
	return nil
}

func (n *nem12) startDay(record Row) error {
	count := 24 * 60 / n.minutes
	quality := record.Cell(2 + count)
	n.line, n.date = record.Line, clean(record.Cell(1))
	for i := range count {
		cell := record.Cell(2 + i)
		v, err := strconv.ParseFloat(strings.Replace(string(cell), ",", ".", 1), 64)
		if err != nil && !Missing(cell) || len(record.Cells) < 2+count || IsNumber(quality) {
			return fmt.Errorf("the record does not hold %d numbers, one for every %d minutes; fetch the file again", count, n.minutes)
		}
		n.values, n.null = append(n.values, v), append(n.null, Missing(cell) || string(quality) == "N")
	}
	return nil
}

func (n *nem12) finishDay() {
	for first := 0; first < len(n.values); first += 30 / n.minutes {
		sum, null := 0.0, false
		for i := first; i < first+30/n.minutes; i++ {
			sum, null = sum+n.values[i], null || n.null[i]
		}
		value, minute := strconv.FormatFloat(sum/n.perKWh, 'g', 14, 64), first*n.minutes
		if null {
			value = ""
		}
		n.ready.add(n.line, n.nmi, n.channel, fmt.Sprintf("%s %02d:%02d", n.date, minute/60, minute%60), value)
	}
	n.values, n.null = n.values[:0], n.null[:0]
}
