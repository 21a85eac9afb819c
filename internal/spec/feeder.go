package spec

import (
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/suggest"
	"cdasweep/model/feeder"
)

// Feeder is the network and what it may carry.
type Feeder struct {
	Name        string  `toml:"name"` // a built-in feeder
	File                // or a table of lines, or an OpenDSS model
	Root        string  `toml:"root"`
	Coordinates File    `toml:"coordinates"`
	VoltageKV   float64 `toml:"voltage_kv" range:"[0.001,inf)"` // V of eq. 7

	PowerFlow   bool     `toml:"power_flow"` // any limit turns it on
	NominalKV   float64  `toml:"nominal_kv" range:"(0,inf)"`
	SourcePU    *float64 `toml:"source_pu" range:"[0.5,1.5]"`
	PowerFactor float64  `toml:"power_factor" range:"[0.1,1]"`
	Loads       Loads    `toml:"loads"`

	MinVoltagePU *float64 `toml:"min_voltage_pu" range:"(0,2]"`
	MaxVoltagePU *float64 `toml:"max_voltage_pu" range:"(0,2]"`
	MaxLoading   *float64 `toml:"max_line_loading" range:"(0,10]"`
	MaxReverseKW *float64 `toml:"max_reverse_kw" range:"[0,inf)"`
}

// Loads is what the feeder carries beside the community.
type Loads struct {
	File
	FromFeeder bool    `toml:"from_feeder"` // those of a built-in or OpenDSS feeder
	Scale      float64 `toml:"scale" range:"[0,inf)"`
	Profile    Series  `toml:"profile"`
}

func defaultFeeder() Feeder {
	return Feeder{
		File: File{Key: "feeder"}, Coordinates: File{Key: "feeder.coordinates"},
		VoltageKV: 0.24, PowerFactor: 1,
		Loads: Loads{File: File{Key: "feeder.loads"}, Scale: 1, Profile: newSeries()},
	}
}

// Limited tells whether the feeder has a limit to keep to.
func (f *Feeder) Limited() bool {
	return f.MinVoltagePU != nil || f.MaxVoltagePU != nil || f.MaxLoading != nil || f.MaxReverseKW != nil
}

func (f *Feeder) complete(d *config.Decoder) {
	switch {
	case f.Name == "" && f.File.File == "":
		f.Name = "ieee37"
	case f.Name != "" && f.File.File != "":
		d.Errorf("feeder.name", `the feeder has both a name and a file: set one of them to ""`)
	case f.Name != "" && !slices.Contains(feeder.BuiltinNames(), f.Name):
		d.Errorf("feeder.name", "%q is not built in: %s", f.Name, suggest.Hint(f.Name, feeder.BuiltinNames()))
	}
	if f.Loads.FromFeeder && f.Loads.File.File != "" {
		d.Errorf("feeder.loads", "give either file or from_feeder, not both")
	}
	if f.Loads.Profile.Synthetic() {
		f.Loads.Profile.Values = []float64{1}
	}
	if f.MinVoltagePU != nil && f.MaxVoltagePU != nil && *f.MinVoltagePU >= *f.MaxVoltagePU {
		d.Errorf("feeder.min_voltage_pu", "%v is not below max_voltage_pu (%v): swap or widen them", *f.MinVoltagePU, *f.MaxVoltagePU)
	}
	f.PowerFlow = f.PowerFlow || f.Limited()
}
