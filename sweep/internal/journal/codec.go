package journal

import (
	"encoding/binary"
	"math"
	"reflect"
)

func appendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

// appendFields writes a flat struct more briefly than a gob can. Fields go by
// their order, so a later release must add its new ones at the end.
func appendFields(b []byte, v reflect.Value) []byte {
	b = binary.AppendUvarint(b, uint64(v.NumField()))
	for _, field := range v.Fields() {
		switch field.Kind() {
		case reflect.String:
			b = appendText(b, field.String())
		case reflect.Float64:
			b = appendNumbers(b, []float64{field.Float()})
		case reflect.Bool:
			b, _ = binary.Append(b, binary.LittleEndian, field.Bool()) // a bool cannot fail
		default:
			b = binary.AppendUvarint(b, uint64(field.Int()))
		}
	}
	return b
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

func (d *decoder) fields(v reflect.Value) {
	stored := d.count()
	d.short = d.short || stored > v.NumField()
	for i := range min(stored, v.NumField()) {
		switch field := v.Field(i); field.Kind() {
		case reflect.String:
			field.SetString(d.text())
		case reflect.Float64:
			field.SetFloat(append(d.numbers(), 0)[0])
		case reflect.Bool:
			field.SetBool(d.take(1)[0] != 0)
		default:
			field.SetInt(int64(d.uvarint()))
		}
	}
}
