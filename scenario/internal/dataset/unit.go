package dataset

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/units"
)

// Quantity is what a series measures.
type Quantity = units.Quantity

// The quantities, each with the unit of its hourly values.
const (
	Price     = units.Price     // per kWh
	Emissions = units.Emissions // g/kWh
	Profile   = units.Profile   // kWh per kW installed
	Energy    = units.Energy    // kWh
)

// findUnits gives each column of readings its unit: the user's, the header's,
// that of a known export, or else the model's own.
func (l *layout) findUnits(s *sheet, src SeriesSource, q Quantity, info *Info) error {
	export := recognise(s)
	headers, titled := l.unitHeaders(s), unitInTitle(s, q)
	if err := l.findUnitColumn(s, src, q); err != nil {
		return err
	}
	for i := range l.values {
		v := &l.values[i]
		stated, err := units.FromHeader(headers[i], q)
		origin := "from the header"
		if l.units >= 0 && stated.Name == "" {
			stated, err = units.Parse(s.String([]byte(l.unitCell)), q)
			origin = "from " + s.Label(l.units)
		}
		if err == nil && stated.Name == "" {
			stated, origin = titled, "from the lines above the header"
		}
		if q == Profile && export.column != "" && s.name(v.index) == export.column {
			stated, err = units.Parse(export.unit, q)
			origin, v.size = "as "+export.name+" writes it", export.sizeKW
		}
		switch {
		case src.Unit != "":
			v.unit, _ = units.Parse(src.Unit, q) // checked with the other keys
			if stated.Name != "" && (stated.Exponent != v.unit.Exponent || stated.Summed != v.unit.Summed) {
				info.warn("%s: the file says %s, but is read as %s, as %s says", s.Name, stated.Name, v.unit.Name, src.KeyOf("unit"))
			}
			v.unit.HalfHour = v.unit.HalfHour || stated.HalfHour
			origin = "from " + src.KeyOf("unit")
		case err != nil:
			return s.Errorf(s.HeaderLine(), "%s %w; choose another %s, or set %s to %s", s.Label(v.index), err, src.KeyOf("column"), src.KeyOf("unit"), units.Examples(q))
		case stated.Name != "":
			v.unit = stated
		default:
			v.unit, origin = units.Default(q), "by default"
			v.assumed = true
			if l.capacity >= 0 || src.CapacityKW > 0 {
				v.unit = units.Unit{Name: "kW", Absolute: true}
			}
		}
		if q == Profile {
			size, err := l.findSize(s, src, v, export)
			if err != nil {
				return err
			}
			origin += size
		}
		if v.assumed && l.capacity >= 0 {
			info.fact("unit: a share of the capacity in %s", s.Label(l.capacity))
		} else {
			info.fact("unit: %s, %s", v.unit.Name, origin)
		}
	}
	return nil
}

var titleUnit = regexp.MustCompile(`(?i)^(?:# )?(?:units?|all values(?: are)? in|values in)[\s:=]+(.+)$|(?:demand|consumption|load|use|price|emission|intensity).*[(\[](.+)[)\]]$`)

// unitInTitle returns the unit that a line above the header states, as
// "Unit: kW" and "Household demand (W)" do, or the zero Unit.
func unitInTitle(s *sheet, q Quantity) units.Unit {
	for _, line := range slices.Backward(s.Preamble) {
		m := titleUnit.FindStringSubmatch(line)
		if m == nil {
			continue
		}
		text := m[1] + m[2]
		// A price may stand beside other columns, so a bare "MWh" need not be its unit.
		if unit, err := units.Parse(text, q); err == nil && (q == Energy || q != Profile && strings.Contains(text, "/")) {
			return unit
		}
	}
	return units.Unit{}
}

// findUnitColumn notes a column that gives each row's unit, unless the user gave the unit.
func (l *layout) findUnitColumn(s *sheet, src SeriesSource, q Quantity) error {
	l.units = slices.IndexFunc(s.Header, func(h string) bool {
		return slices.Contains([]string{"unit", "units", "uom", "unitofmeasure"}, table.Fold(h))
	})
	if l.units < 0 || src.Unit != "" || l.units == l.id || s.mostly(l.units, table.IsNumber) {
		l.units = -1
		return nil
	}
	if i := slices.IndexFunc(s.Sample, s.chosen); i >= 0 {
		l.unitCell = string(s.Sample[i].Cell(l.units))
	}
	if _, err := units.Parse(s.String([]byte(l.unitCell)), q); err != nil {
		return s.Errorf(s.HeaderLine(), "%s does not start with a known unit; set %s to %s", s.Label(l.units), src.KeyOf("unit"), units.Examples(q))
	}
	return nil
}

// unitHeaders returns the text in which to seek each column's unit. The ids of
// homes may look like units, so in a wide file only brackets count, unless
// every id ends in a unit.
func (l *layout) unitHeaders(s *sheet) []string {
	var headers []string
	for _, v := range l.values {
		headers = append(headers, s.name(v.index))
	}
	if len(headers) == 1 {
		return headers
	}
	var doubtful []int
	allStated := true
	for i, h := range headers {
		unit, err := units.FromHeader(h, Energy)
		if _, bracket := table.SplitUnit(h); bracket == "" && (err != nil || unit.Exponent != 0 && !unit.Summed) {
			doubtful = append(doubtful, i) // "flat_w", "J Smith"
		}
		allStated = allStated && unit.Name != ""
	}
	if !allStated {
		for _, i := range doubtful {
			headers[i] = ""
		}
	}
	return headers
}

// findSize settles what a generator's output is divided by, and words it.
func (l *layout) findSize(s *sheet, src SeriesSource, v *valueColumn, export export) (string, error) {
	switch given := l.capacity >= 0 || src.CapacityKW > 0; {
	case given && !v.unit.Absolute:
		return "", s.Errorf(0, "%s is in %s, which is per kW already; remove %s and %s, or set %s",
			s.Label(v.index), v.unit.Name, src.KeyOf("capacity_kw"), src.KeyOf("capacity_column"), src.KeyOf("unit"))
	case l.capacity >= 0:
		// Where only one of the two columns has a unit, they share its prefix.
		rating, err := units.FromHeader(s.name(l.capacity), Energy)
		if err != nil || rating.Name == "" || v.assumed {
			rating.Exponent = v.unit.Exponent
		}
		v.unit.Exponent, v.size = v.unit.Exponent-rating.Exponent, 0
		return ", over the capacity in " + s.Label(l.capacity), nil
	case !v.unit.Absolute:
		v.size = 0
		return "", nil
	case export.column == s.name(v.index) && export.name != "" && v.size == 0 && !given:
		return "", s.Errorf(0, "this %s export does not state the system's size; set %s", export.name, src.KeyOf("capacity_kw"))
	}
	if v.size = cmp.Or(src.CapacityKW, v.size); v.size == 0 {
		return ", of a 1 kW generator unless " + src.KeyOf("capacity_kw") + " gives its size", nil
	}
	return fmt.Sprintf(", over a capacity of %g kW", v.size), nil
}

// convert brings a reading to the model's unit.
func (v *valueColumn) convert(reading float64) float64 {
	if e := v.unit.Exponent; e > 0 {
		reading *= math.Pow10(e)
	} else if e < 0 {
		reading /= math.Pow10(-e)
	}
	if v.size > 0 {
		reading /= v.size
	}
	return reading
}

// Implausible returns warnings about hourly values, in the model's unit, whose
// size suggests a wrong unit. key is the series' TOML key.
func Implausible(key string, q Quantity, values []float64) []string {
	if len(values) == 0 {
		return nil
	}
	mean, peak := total(values)/float64(len(values)), slices.Max(values)
	var found, mend string
	switch {
	case q == Price && math.Abs(mean) > 3:
		found, mend = fmt.Sprintf("a mean price of %.4g per kWh", mean), `if the prices are per MWh or in pence, set unit = "per MWh" or "p/kWh"`
	case q == Price && mean > 0 && peak < 0.002:
		found, mend = fmt.Sprintf("a highest price of %.4g per kWh", peak), "check unit and scale"
	case q == Emissions && mean > 0 && peak < 2:
		found, mend = fmt.Sprintf("a mean of %.4g g/kWh", mean), `if the values are in kg, set unit = "kg/kWh"`
	case q == Emissions && mean > 1500:
		found, mend = fmt.Sprintf("a mean of %.4g g/kWh", mean), `if the values are per MWh, set unit = "kg/MWh" or "g/MWh"`
	case q == Profile && peak > 1.5:
		found, mend = fmt.Sprintf("an output of %.4g kWh an hour per kW installed", peak), "if it is a whole generator's, set capacity_kw to its size; otherwise check unit"
	case q == Profile && mean > 0 && peak <= 0.01:
		found, mend = fmt.Sprintf("a peak of %.4g kWh an hour per kW installed", peak), "check unit, capacity_kw and scale, which applies after the unit is converted"
	case q == Energy && mean > 50:
		found, mend = fmt.Sprintf("a mean of %.4g kWh an hour for a home", mean), `if the values are in Wh or W, set unit = "Wh" or "W"`
	case q == Energy && mean > 0 && peak < 0.005:
		found, mend = fmt.Sprintf("a peak of %.4g kWh an hour for a home", peak), `if the values are in MWh or MW, set unit = "MWh" or "MW"`
	default:
		return nil
	}
	return []string{fmt.Sprintf("%s: %s is implausible; %s", key, found, mend)}
}

func total(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum
}
