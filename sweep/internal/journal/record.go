package journal

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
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
		b = appendFields(b, reflect.ValueOf(*breach))
	}
	rest.Metrics, rest.Breach = model.Metrics{}, nil
	if !reflect.ValueOf(rest).IsZero() {
		b[flags] |= hasRest
		b = appendRest(append(b, rec.series[:]...), rest)
	}
	return frame(b)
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
		rec.outcome.Breach = &model.Breach{}
		d.fields(reflect.ValueOf(rec.outcome.Breach).Elem())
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
