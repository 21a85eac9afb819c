package journal

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"math"
	"os"
	"reflect"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

// listID is the start of the digest of a list of names.
type listID [6]byte

func idOf(key digest.Sum) listID { return listID(key[:len(listID{})]) }

// record is a list of names, or an entry that refers to such lists.
type record struct {
	key   digest.Sum
	names []string

	failure         string
	outcome         model.Outcome // its names are not stored
	metrics, series listID
}

// A record is its key, a byte of these flags, and the flagged parts in this order.
const (
	hasNames = 1 << iota
	hasFailure
	hasMetrics
	hasBreach
	hasRest // all else of the outcome, as a gob: few days have any
)

// encode returns the record's frame.
func (rec *record) encode() []byte {
	const flags = len(digest.Sum{})
	b := append(append(make([]byte, 0, 512), rec.key[:]...), 0)
	if rec.names != nil {
		b[flags] |= hasNames
		b = binary.AppendUvarint(b, uint64(len(rec.names)))
		for _, name := range rec.names {
			b = appendText(b, name)
		}
	}
	if rec.failure != "" {
		b[flags] |= hasFailure
		b = appendText(b, rec.failure)
	}
	rest := rec.outcome
	if len(rest.Metrics.Values) > 0 {
		b[flags] |= hasMetrics
		b = appendNumbers(append(b, rec.metrics[:]...), rest.Metrics.Values)
	}
	if breach := rest.Breach; breach != nil {
		b[flags] |= hasBreach
		b = appendText(appendText(b, breach.Limit), breach.Element)
		b = appendNumbers(binary.AppendUvarint(b, uint64(breach.Hour)), []float64{breach.Value, breach.Bound})
	}
	rest.Metrics, rest.Breach = model.Metrics{}, nil
	if !reflect.ValueOf(rest).IsZero() {
		b[flags] |= hasRest
		b = appendRest(append(b, rec.series[:]...), rest)
	}
	return frame(b)
}

func appendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

func appendRest(b []byte, rest model.Outcome) []byte {
	if rest.Detail != nil {
		nameless := *rest.Detail
		nameless.Names, rest.Detail = nil, &nameless
	}
	out := bytes.NewBuffer(b)
	if err := gob.NewEncoder(out).Encode(rest); err != nil {
		panic("journal: an outcome must be plain data: " + err.Error())
	}
	return out.Bytes()
}

// How a number is stored. Many of a day's metrics are zero, or are the same
// total as another but for rounding, like the energy traded and the energy sold.
const (
	storedZero  = iota
	storedWhole // all 8 bytes
	storedNear  // how far back a like number is, and the difference of their bits as a varint
)

// appendNumbers keeps every bit. It writes the count, two bits for how each is stored, and then the numbers.
func appendNumbers(b []byte, values []float64) []byte {
	const window, near = 48, 1 << 34
	b = binary.AppendUvarint(b, uint64(len(values)))
	ways := len(b)
	b = append(b, make([]byte, (len(values)+3)/4)...)
	for i, v := range values {
		bits := math.Float64bits(v)
		if bits == 0 {
			continue
		}
		back, difference := 0, int64(near)
		for k := 1; k <= min(i, window); k++ {
			if d := int64(bits - math.Float64bits(values[i-k])); -near < d && d < near && max(d, -d) < max(difference, -difference) {
				back, difference = k, d
			}
		}
		way := storedWhole
		if back > 0 {
			way, b = storedNear, binary.AppendVarint(append(b, byte(back)), difference)
		} else {
			b = binary.LittleEndian.AppendUint64(b, bits)
		}
		b[ways+i/4] |= byte(way) << (i % 4 * 2)
	}
	return b
}

func readRecord(file *os.File, offset int64) (*record, error) {
	body, err := readFrame(file, offset)
	if err != nil {
		return nil, err
	}
	d, rec := decoder{data: body}, &record{}
	copy(rec.key[:], d.take(len(rec.key)))
	flags := d.take(1)[0]
	if flags&hasNames != 0 {
		for range d.count() {
			rec.names = append(rec.names, d.text())
		}
	}
	if flags&hasFailure != 0 {
		rec.failure = d.text()
	}
	if flags&hasMetrics != 0 {
		copy(rec.metrics[:], d.take(len(rec.metrics)))
		rec.outcome.Metrics.Values = d.numbers()
	}
	if flags&hasBreach != 0 {
		breach := &model.Breach{Limit: d.text(), Element: d.text(), Hour: int(d.uvarint())}
		if values := d.numbers(); len(values) == 2 {
			breach.Value, breach.Bound = values[0], values[1]
		}
		rec.outcome.Breach = breach
	}
	if flags&hasRest != 0 {
		copy(rec.series[:], d.take(len(rec.series)))
		d.short = d.short || gob.NewDecoder(bytes.NewReader(d.data)).Decode(&rec.outcome) != nil
	}
	if d.short {
		return nil, errDamaged
	}
	return rec, nil
}

// decoder reads a record's parts. Past the end it gives zeros, and sets short.
type decoder struct {
	data  []byte
	short bool
}

func (d *decoder) take(n int) []byte {
	if n > len(d.data) {
		d.short = true
		return make([]byte, n)
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

func (d *decoder) uvarint() uint64 {
	v, n := binary.Uvarint(d.data)
	d.short = d.short || n <= 0
	d.take(max(n, 0))
	return v
}

// count reads how many things follow, none of which takes less than two bits.
func (d *decoder) count() int {
	n := d.uvarint()
	if n > 4*uint64(len(d.data)) {
		d.short = true
		return 0
	}
	return int(n)
}

func (d *decoder) text() string { return string(d.take(d.count())) }

func (d *decoder) numbers() []float64 {
	values := make([]float64, d.count())
	ways := d.take((len(values) + 3) / 4)
	for i := range values {
		switch ways[i/4] >> (i % 4 * 2) & 3 {
		case storedZero:
		case storedWhole:
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(d.take(8)))
		default:
			like := i - int(d.take(1)[0])
			difference, n := binary.Varint(d.data)
			if d.take(max(n, 0)); like < 0 || n <= 0 {
				d.short = true
				return nil
			}
			values[i] = math.Float64frombits(math.Float64bits(values[like]) + uint64(difference))
		}
	}
	return values
}
