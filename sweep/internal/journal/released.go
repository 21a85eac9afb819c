package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"strconv"

	"cdasweep/internal/digest"
	"cdasweep/model"
)

// releasedExtension marks the logs of folder format 1, which are read but no
// longer written. Each line is the JSON array [checksum, line].
const releasedExtension = ".jsonl"

type line struct {
	Names []string `json:"names"`

	Key     digest.Sum `json:"key"`
	Failure string     `json:"failure"`
	Metrics digest.Sum `json:"metrics"`
	Values  numbers    `json:"values"`
	Series  digest.Sum `json:"series"`
	Hourly  []numbers  `json:"hourly"`
	Low     numbers    `json:"min_voltage_pu"`
	High    numbers    `json:"max_voltage_pu"`
}

// parseLine returns nil for a line that is torn or damaged.
func parseLine(text []byte) *record {
	_, rest, _ := bytes.Cut(text, []byte(","))
	body, whole := bytes.CutSuffix(rest, []byte("]\n"))
	var l line
	if !whole || !bytes.HasPrefix(text, fmt.Appendf(nil, `["%08x",`, crc32.ChecksumIEEE(body))) || json.Unmarshal(body, &l) != nil {
		return nil
	}
	if l.Names != nil {
		return &record{key: digest.Of(l.Names), names: l.Names}
	}
	rec := &record{key: l.Key, failure: l.Failure, metrics: idOf(l.Metrics), series: idOf(l.Series)}
	rec.outcome.Metrics.Values = l.Values
	if l.Hourly != nil {
		rec.outcome.Detail = &model.Detail{MinVoltagePU: l.Low, MaxVoltagePU: l.High}
		for _, series := range l.Hourly {
			rec.outcome.Detail.Hourly = append(rec.outcome.Detail.Hourly, series)
		}
	}
	return rec
}

// nextLine consumes a line, sound or not.
func nextLine(in *bufio.Reader) (key digest.Sum, size int, sound bool, err error) {
	text, err := in.ReadBytes('\n')
	if err != nil && (!errors.Is(err, io.EOF) || len(text) == 0) {
		return key, 0, false, err
	}
	if rec := parseLine(text); rec != nil {
		return rec.key, len(text), true, nil
	}
	return key, len(text), false, nil
}

func readLine(file *os.File, offset int64) (*record, error) {
	text, err := bufio.NewReaderSize(io.NewSectionReader(file, offset, math.MaxInt64), 1024).ReadBytes('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if rec := parseLine(text); rec != nil {
		return rec, nil
	}
	return nil, errDamaged
}

// numbers is written as one string, which unlike a JSON array can hold NaN.
type numbers []float64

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
