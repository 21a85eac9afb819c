package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strconv"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

// record is one line: a list of names, or an entry that refers to such lists
// by their digests. The line is the JSON array [checksum, record].
type record struct {
	Names []string `json:"names,omitempty"`

	Key     digest.Sum    `json:"key,omitzero"`
	Failure string        `json:"failure,omitempty"`
	Metrics digest.Sum    `json:"metrics,omitzero"`
	Values  numbers       `json:"values,omitempty"`
	Series  digest.Sum    `json:"series,omitzero"`
	Hourly  []numbers     `json:"hourly,omitempty"`
	Low     numbers       `json:"min_voltage_pu,omitempty"`
	High    numbers       `json:"max_voltage_pu,omitempty"`
	Breach  *model.Breach `json:"breach,omitempty"`
}

func newRecord(key digest.Sum, e *Entry) *record {
	rec := &record{Key: key, Failure: e.Failure, Values: e.Metrics.Values, Breach: e.Breach}
	if len(e.Metrics.Names) > 0 {
		rec.Metrics = digest.Of(e.Metrics.Names)
	}
	if d := e.Detail; d != nil {
		rec.Series, rec.Low, rec.High = digest.Of(d.Names), d.MinVoltagePU, d.MaxVoltagePU
		for _, series := range d.Hourly {
			rec.Hourly = append(rec.Hourly, series)
		}
	}
	return rec
}

func (rec *record) line() []byte {
	body, _ := json.Marshal(rec) // no field's marshalling can fail
	return fmt.Appendf(nil, "%s%s]\n", opening(body), body)
}

// opening is what stands before a record's body on its line.
func opening(body []byte) []byte { return fmt.Appendf(nil, `["%08x",`, crc32.ChecksumIEEE(body)) }

func parseLine(line []byte) (*record, bool) {
	_, rest, _ := bytes.Cut(line, []byte(","))
	body, whole := bytes.CutSuffix(rest, []byte("]\n"))
	rec := &record{}
	return rec, whole && bytes.HasPrefix(line, opening(body)) && json.Unmarshal(body, rec) == nil
}

func (j *Journal) read(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	for lines := bufio.NewReaderSize(f, 1<<16); ; {
		line, err := lines.ReadBytes('\n')
		if rec, ok := parseLine(line); len(line) > 0 && (!ok || !j.load(rec)) {
			j.Damaged++
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// load indexes a record, and tells whether it made sense.
func (j *Journal) load(rec *record) bool {
	if rec.Names != nil {
		j.names[digest.Of(rec.Names)] = rec.Names
		return true
	}
	e := &Entry{Failure: rec.Failure}
	e.Breach = rec.Breach
	e.Metrics = model.Metrics{Names: j.names[rec.Metrics], Values: rec.Values}
	if len(e.Metrics.Names) != len(rec.Values) || len(j.names[rec.Series]) != len(rec.Hourly) {
		return false
	}
	if rec.Hourly != nil {
		e.Detail = &model.Detail{Names: j.names[rec.Series], MinVoltagePU: rec.Low, MaxVoltagePU: rec.High}
		for _, series := range rec.Hourly {
			e.Detail.Hourly = append(e.Detail.Hourly, series)
		}
	}
	j.keep(rec.Key, e)
	return true
}

// numbers is written as one string, which unlike a JSON array can hold NaN.
type numbers []float64

func (ns numbers) MarshalText() ([]byte, error) {
	text := make([]byte, 0, 20*len(ns))
	for i, v := range ns {
		if i > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendFloat(text, v, 'g', -1, 64)
	}
	return text, nil
}

func (ns *numbers) UnmarshalText(text []byte) error {
	*ns = make(numbers, 0, bytes.Count(text, []byte(" "))+1)
	for field := range bytes.FieldsSeq(text) {
		v, err := strconv.ParseFloat(string(field), 64)
		if err != nil {
			return err
		}
		*ns = append(*ns, v)
	}
	return nil
}
