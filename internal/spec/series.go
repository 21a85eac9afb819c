package spec

import (
	"cmp"
	"slices"

	"cdasweep/internal/config"
)

// Series is an hourly input: a number, a list of 24, a list for weekdays and one
// for weekends, a file, or else synthetic.
type Series struct {
	// Values has one for all hours, or one for each hour of the local clock, or
	// 24 for Monday to Friday and then 24 for Saturday and Sunday.
	Values []float64
	SeriesTable
}

const hoursADay = 24

var kindsOfDay = []string{"weekday", "weekend"}

// SeriesTable is the keys of a series written as a table.
type SeriesTable struct {
	SeriesSource
	Scale float64  `toml:"scale"`
	Mean  *float64 `toml:"mean"` // rescales the series to this mean over the period, before Scale
}

func newSeries() Series { return Series{SeriesTable: SeriesTable{Scale: 1}} }

func constantSeries(value float64) Series {
	return Series{Values: []float64{value}, SeriesTable: SeriesTable{Scale: 1}}
}

// Constant returns the series' one value, if it is a plain number.
func (s Series) Constant() (value float64, ok bool) {
	if len(s.Values) != 1 || s.Scale != 1 || s.Mean != nil {
		return 0, false
	}
	return s.Values[0], true
}

// FromFile tells whether the series is read from a file.
func (s Series) FromFile() bool { return s.File.File != "" }

// Synthetic tells whether the built-in community supplies the series.
func (s Series) Synthetic() bool { return s.Values == nil && !s.FromFile() }

// UnmarshalNode implements config.Unmarshaler.
func (s *Series) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	if s.Scale == 0 { // an optional series, made for this key
		s.Scale = 1
	}
	switch {
	case n.Kind == config.Table:
		s.decodeTable(d, key, n)
	case n.Kind == config.Number, n.Kind == config.List && len(n.Items) == hoursADay:
		d.Decode(key, n, &s.Values)
	case n.Kind == config.List:
		d.Errorf(key, "the list has %d values: give 24, one for each hour of the day", len(n.Items))
	default:
		d.Errorf(key, `%s is not a series: give a number, a list of 24, { weekday = [...], weekend = [...] } or { file = "data.csv", column = "name" }`, n)
	}
}

func (s *Series) decodeTable(d *config.Decoder, key string, n *config.Node) {
	d.Beside = kindsOfDay
	d.Decode(key, n, &s.SeriesTable)
	s.Key = key
	weekly := n.Get("weekday") != nil || n.Get("weekend") != nil
	switch {
	case s.FromFile() && weekly:
		d.Errorf(key, "the series has both a file and weekday or weekend values: remove one or the other")
	case s.FromFile():
		s.Values = nil
	default:
		needFile(d, key, n, "scale", "mean", "weekday", "weekend")
		if weekly {
			s.decodeWeek(d, key, n)
		}
	}
}

func (s *Series) decodeWeek(d *config.Decoder, key string, n *config.Node) {
	s.Values = make([]float64, 2*hoursADay)
	for i, name := range kindsOfDay {
		day, at := n.Get(name), config.Join(key, name)
		if day == nil {
			d.Errorf(key, "%s is missing: give weekday and weekend, each a list of 24 or one number", name)
			continue
		}
		var values []float64
		if d.Decode(at, day, &values); day.Kind == config.List && len(values) != hoursADay {
			d.Errorf(at, "the list has %d values: give 24, one for each hour of the day", len(values))
			continue
		}
		copy(s.Values[i*hoursADay:], slices.Repeat(values, hoursADay/len(values)))
	}
}

// checkGiven refuses an optional series that is a table without values, where nothing synthetic can stand in.
func (s *Series) checkGiven(d *config.Decoder, key string) {
	if s != nil && s.Synthetic() && !d.Problems.Touches(key) {
		d.Errorf(key, "the series has no values: give a number, a list of 24, weekday and weekend lists, or a file")
	}
}

// needFile reports the keys of a table without a file that only make sense with one.
func needFile(d *config.Decoder, key string, n *config.Node, except ...string) {
	if n.Get("file") != nil || d.Problems.Touches(key) {
		return // file = "" switches off an inherited file, keys and all
	}
	for _, name := range n.Keys {
		if !slices.Contains(except, name) {
			d.Errorf(config.Join(key, name), "this key describes a file: add %s.file, or remove it", key)
		}
	}
}

// MarshalNode implements config.Marshaler.
func (s Series) MarshalNode() *config.Node {
	if len(s.Values) == 1 && s.Key == "" { // a table can only scale the default
		return config.NewNumber(s.Values[0])
	}
	if len(s.Values) == hoursADay {
		return config.Encode(s.Values)
	}
	if s.Scale == 1 {
		s.Scale = 0
	}
	table := config.EncodeGiven(s.SeriesTable)
	if len(s.Values) == 2*hoursADay {
		table = cmp.Or(table, &config.Node{}).Put("weekday", config.Encode(s.Values[:hoursADay])).Put("weekend", config.Encode(s.Values[hoursADay:]))
	}
	return table
}

func (s Series) checkNotNegative(d *config.Decoder, key string) {
	if s.Scale < 0 || s.Mean != nil && *s.Mean < 0 || len(s.Values) > 0 && slices.Min(s.Values) < 0 {
		d.Errorf(key, "the series cannot be negative: give values, a scale and a mean of 0 or more")
	}
}
