package spec

import (
	"slices"

	"cdasweep/internal/config"
)

// Series is an hourly input: a number, a list of 24, a file, or else synthetic.
type Series struct {
	Values []float64 // one for all hours, or one for each hour of the local clock
	SeriesTable
}

// SeriesTable is the keys of a series written as a table.
type SeriesTable struct {
	SeriesSource
	Scale float64  `toml:"scale"`
	Mean  *float64 `toml:"mean"` // rescales the series to this mean over the period, before Scale
}

func newSeries() Series { return Series{SeriesTable: SeriesTable{Scale: 1}} }

// FromFile tells whether the series is read from a file.
func (s Series) FromFile() bool { return s.File.File != "" }

// Synthetic tells whether the built-in community supplies the series.
func (s Series) Synthetic() bool { return s.Values == nil && !s.FromFile() }

// UnmarshalNode implements config.Unmarshaler.
func (s *Series) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	switch {
	case n.Kind == config.Table:
		d.Decode(key, n, &s.SeriesTable)
		s.Key = key
		if !s.FromFile() {
			needFile(d, key, n, "scale", "mean")
		}
	case n.Kind == config.Number, n.Kind == config.List && len(n.Items) == 24:
		d.Decode(key, n, &s.Values)
	case n.Kind == config.List:
		d.Errorf(key, "the list has %d values: give 24, one for each hour of the day", len(n.Items))
	default:
		d.Errorf(key, `%s is not a series: give a number, a list of 24, or { file = "data.csv", column = "name" }`, n)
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
	switch len(s.Values) {
	case 0:
		if s.Scale == 1 {
			s.Scale = 0
		}
		return config.EncodeGiven(s.SeriesTable)
	case 1:
		return config.NewNumber(s.Values[0])
	}
	return config.Encode(s.Values)
}

func (s Series) checkNotNegative(d *config.Decoder, key string) {
	if s.Scale < 0 || s.Mean != nil && *s.Mean < 0 || len(s.Values) > 0 && slices.Min(s.Values) < 0 {
		d.Errorf(key, "the series cannot be negative: give values, a scale and a mean of 0 or more")
	}
}
