package dataset

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"gonum.org/v1/gonum/floats"

	"cdasweep/internal/config"
)

// advice is a file that provokes a message under some keys, and gives the right
// values under the keys that the message leads to.
type advice struct {
	text   string // of data.csv, or several files as a txtar archive
	before string
	says   string // in the error, a warning or a fact
	after  string
	want   []float64
}

// TestAdviceWorks provokes each message that names a key, and then follows it.
// It fails if the readers have such a message that no case follows.
func TestAdviceWorks(t *testing.T) {
	var all []followed
	ran, listed := 0, 0
	for _, kind := range []struct {
		read  readFunc
		cases []advice
	}{
		{readDemand, slices.Concat(adviceOnColumns(t), adviceOnTimes(t), adviceOnReadings(t), adviceOnFiles(t))},
		{seriesOf(Price), adviceOnPrices(t)},
		{seriesOf(Profile), adviceOnProfiles(t)},
		{seriesOf(Emissions), adviceOnEmissions(t)},
		{readVehicles, adviceOnVehicles()},
		{readLines, adviceOnLines()},
	} {
		listed += len(kind.cases)
		for _, c := range kind.cases {
			t.Run(c.says, func(t *testing.T) {
				ran++
				all = append(all, c.follow(t, kind.read))
			})
		}
	}
	if ran == listed { // not if -run chose some
		checkAdviceIsCovered(t, all)
	}
}

func (c advice) follow(t *testing.T, read readFunc) (f followed) {
	dir := t.TempDir()
	saveIn(t, dir, "data.csv", c.text)
	for _, file := range txtar.Parse([]byte(c.text)).Files {
		saveIn(t, dir, file.Name, string(file.Data))
	}
	before, after := must(config.Parse("before", c.before))(t), must(config.Parse("after", c.after))(t)
	_, info, err := read(t, experiment{before, dir})
	f.before = fmt.Sprint(err, "\n", info.text())
	wantText(t, f.before, c.says)
	values, info, err := read(t, experiment{after, dir})
	wantValues(t, must(values, err)(t), c.want, 1e-6)
	f.after = info.text()
	f.changed = keep(slices.Concat(before.Lines(), after.Lines()), func(line string) bool {
		return slices.Contains(before.Lines(), line) != slices.Contains(after.Lines(), line)
	})
	return f
}

// experiment is the keys beside a file. Among them, period, scale and
// consumers.file, here a list of ids, stand for those of the whole experiment.
type experiment struct {
	*config.Node
	dir string
}

// decode fills a source, of which file is a part, and returns the period: 2 February 2013 in UTC by default.
func (e experiment) decode(t *testing.T, source any, file *File) Window {
	period := struct {
		Start    string `toml:"start"`
		Days     int    `toml:"days"`
		TimeZone string `toml:"time_zone"`
	}{"2013-02-02", 1, "UTC"}
	file.File = "data.csv"
	d := config.Decoder{Root: e.Node}
	d.Decode("", e.Without("period", "scale", "consumers"), source)
	if n := e.Get("period"); n != nil {
		d.Decode("period", n, &period)
	}
	if d.Problems != nil {
		t.Fatal(d.Problems)
	}
	if file.Key = "k"; file.File != "" {
		file.File = filepath.Join(e.dir, file.File)
	}
	return window(t, period.Start, period.Days, period.TimeZone)
}

// readFunc reads a file as one kind of input, and gives some of its numbers.
type readFunc func(*testing.T, experiment) ([]float64, Info, error)

func readDemand(t *testing.T, e experiment) ([]float64, Info, error) {
	var src SeriesSource
	var pick Pick
	w := e.decode(t, &src, &src.File)
	if ids := e.Get("consumers", "file"); ids != nil {
		pick.IDs = strings.Fields(ids.Text)
	}
	d, err := new(Reader).Demand(t.Context(), src, w, pick)
	if err != nil {
		return nil, Info{}, err
	}
	d.Info.Warnings = append(d.Info.Warnings, Implausible("k", Energy, d.KWh[0])...)
	return slices.Concat(d.KWh...), d.Info, nil
}

func seriesOf(q Quantity) readFunc {
	return func(t *testing.T, e experiment) ([]float64, Info, error) {
		var src SeriesSource
		w := e.decode(t, &src, &src.File)
		s, err := new(Reader).Series(t.Context(), src, q, w)
		if err != nil {
			return nil, Info{}, err
		}
		if scale := e.Get("scale"); scale != nil {
			floats.Scale(scale.Number, s.Values)
		} else {
			err = CheckSize(src.File, q, s, "£")
		}
		s.Info.Warnings = append(s.Info.Warnings, Implausible("k", q, s.Values)...)
		return s.Values, s.Info, err
	}
}

// readVehicles gives the size and the states of charge of each vehicle.
func readVehicles(t *testing.T, e experiment) (values []float64, _ Info, _ error) {
	var src FleetSource
	w := e.decode(t, &src, &src.File)
	f, err := new(Reader).Fleet(t.Context(), src, w)
	if err != nil {
		return nil, Info{}, err
	}
	for _, v := range f.Days[0] {
		values = append(values, v.CapacityKWh, v.SoCArrival, v.SoCDeparture)
	}
	return values, f.Info, nil
}

// readLines gives the resistance of each line.
func readLines(t *testing.T, e experiment) (values []float64, _ Info, _ error) {
	var f File
	e.decode(t, &f, &f)
	l, err := new(Reader).Lines(t.Context(), f)
	if err != nil {
		return nil, Info{}, err
	}
	for _, line := range l.Lines {
		values = append(values, line.ROhm)
	}
	return values, l.Info, nil
}
