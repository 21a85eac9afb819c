package spec

import (
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/suggest"
	"cdasweep/model/feeder"
)

// highestKV is above the voltage of any line in service.
const highestKV = 1200

// Feeder is the network and what it may carry.
type Feeder struct {
	Name        string  `toml:"name"` // a built-in feeder
	File                // or a table of lines, an OpenDSS model or a MATPOWER case
	Root        string  `toml:"root"`
	Coordinates File    `toml:"coordinates"`
	VoltageKV   float64 `toml:"voltage_kv" range:"[0.001,inf)"` // V of eq. 7

	PowerFlow   bool       `toml:"power_flow"`                        // any limit turns it on
	Flow        string     `toml:"flow" oneof:"three-phase|balanced"` // empty for three-phase where the feeder allows it
	NominalKV   float64    `toml:"nominal_kv" range:"(0,inf)"`
	SourcePU    *float64   `toml:"source_pu" range:"[0.5,1.5]"`
	PowerFactor float64    `toml:"power_factor" range:"[0.1,1]"`
	Loads       Loads      `toml:"loads"`
	Generation  Generation `toml:"generation"`

	MinVoltagePU *float64 `toml:"min_voltage_pu" range:"(0,2]"`
	MaxVoltagePU *float64 `toml:"max_voltage_pu" range:"(0,2]"`
	MaxLoading   *float64 `toml:"max_line_loading" range:"(0,10]"`
	MaxReverseKW *float64 `toml:"max_reverse_kw" range:"[0,inf)"`

	MaxTransformerLoading *float64 `toml:"max_transformer_loading" range:"(0,10]"` // nil for MaxLoading
	Curtail               bool     `toml:"curtail"`
}

// Generation is the generators of the feeder's own model, which come with its loads.
type Generation struct {
	Profile Series `toml:"profile"`
}

// Loads is what the feeder carries beside the community.
type Loads struct {
	File
	FromFeeder bool    `toml:"from_feeder"` // those of the feeder itself, and its generators
	Scale      float64 `toml:"scale" range:"[0,inf)"`
	Profile    Series  `toml:"profile"`
}

func defaultFeeder() Feeder {
	return Feeder{
		File: File{Key: "feeder"}, Coordinates: File{Key: "feeder.coordinates"},
		VoltageKV: 0.24, PowerFactor: 1,
		Loads:      Loads{File: File{Key: "feeder.loads"}, Scale: 1, Profile: newSeries()},
		Generation: Generation{Profile: newSeries()},
	}
}

// Limited tells whether the feeder has a limit to keep to.
func (f *Feeder) Limited() bool {
	return f.MinVoltagePU != nil || f.MaxVoltagePU != nil || f.MaxLoading != nil || f.MaxReverseKW != nil || f.MaxTransformerLoading != nil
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
	if f.Generation.Profile.Synthetic() {
		f.Generation.Profile.Values = []float64{1}
	}
	if f.Curtail && !f.Limited() {
		d.Errorf("feeder.curtail", "there is no limit to cut back to: set one, like max_voltage_pu = 1.05")
	}
	if f.NominalKV > highestKV {
		d.Errorf("feeder.nominal_kv", "%g kV is more than any grid has, and looks like volts: write %g", f.NominalKV, f.NominalKV/1000)
	}
	if f.MinVoltagePU != nil && f.MaxVoltagePU != nil && *f.MinVoltagePU >= *f.MaxVoltagePU {
		d.Errorf("feeder.min_voltage_pu", "%v is not below max_voltage_pu (%v): swap or widen them", *f.MinVoltagePU, *f.MaxVoltagePU)
	}
	f.PowerFlow = f.PowerFlow || f.Limited()
}
