package opendss

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// options holds what Set and the other commands say of the whole circuit.
type options struct {
	loadScale, generationScale float64
	year                       int
	growthPercent              float64
	hertz                      float64 // 0 for the script's default
	earth                      earthModel
	controlsOff                bool
	impedanceLoads             bool // every load is a constant impedance
	unallocated                bool // the script would have had OpenDSS fit its loads to meter readings

	bases    []float64          // the voltages, in kV, that a bus's base is chosen from
	busBases map[string]float64 // by bus key, where one is set outright
	basingPU float64            // the source's setting when the bases were worked out; 0 if they never were

	solved bool // nothing has changed since the last Solve
	solves int
}

func defaultOptions() options {
	return options{loadScale: 1, generationScale: 1, growthPercent: 2.5, busBases: map[string]float64{}}
}

// optionNames are in OpenDSS's order, as far as that is needed to tell abbreviations.
var optionNames = strings.Fields(`type element hour sec year frequency stepsize mode random number time class object circuit
	editor tolerance maxiterations h loadmodel loadmult %mean %stddev ldcurve %growth genkw genpf capkvar addtype
	allowduplicates voltagebases algorithm controlmode genmult defaultdaily defaultyearly allocationfactors cktmodel
	basefrequency maxcontroliter bus datapath cfactors defaultbasefrequency earthmodel`)

// set runs Set, and the options of Solve.
func (s *script) set(fields []field) error {
	var errs []error
	for _, f := range fields {
		if i := lookUp(optionNames, f.name); i >= 0 {
			if err := s.setOption(optionNames[i], f.value); err != nil {
				errs = append(errs, fmt.Errorf("%s: %w", optionNames[i], err))
			}
			s.inventory.solved = false
		}
	}
	return errors.Join(errs...)
}

func (s *script) setOption(name, value string) (err error) {
	c := s.inventory
	switch name {
	case "loadmult":
		c.loadScale, err = number(value)
	case "genmult":
		c.generationScale, err = number(value)
	case "year":
		c.year, err = whole(value, 0, 9999)
	case "%growth":
		c.growthPercent, err = number(value)
	case "allocationfactors", "cfactors":
		return c.allocate(name == "cfactors", value)
	case "loadmodel":
		c.impedanceLoads = startsWith(value, "a")
	case "defaultbasefrequency":
		s.hertz, err = positive(value)
	case "basefrequency", "frequency":
		c.hertz, err = positive(value)
	case "earthmodel":
		c.earth, err = parseEarthModel(value)
	case "controlmode":
		c.controlsOff = startsWith(value, "o")
	case "voltagebases":
		c.bases, err = numbers(value)
		c.bases = slices.DeleteFunc(c.bases, func(kv float64) bool { return kv <= 0 })
	case "cktmodel":
		if startsWith(value, "p") {
			return errors.New("a positive-sequence model is not supported: read the three-phase model that it was made from")
		}
	case "mode":
		if !strings.HasPrefix(strings.ToLower(value), "sn") {
			c.notes.add("solved as a snapshot, whatever the mode", value)
		}
	case "datapath":
		s.changeDir(value)
	}
	return err
}

// frequency returns the hertz at which the circuit runs.
func (c *inventory) frequency() float64 {
	var unused []error // they are reported when the source is built
	otherwise := c.script.hertz
	if grid := c.byName["vsource.source"]; grid != nil {
		otherwise = c.form(grid, &unused).positive("frequency", otherwise)
	}
	if c.hertz > 0 {
		return c.hertz
	}
	return otherwise
}
