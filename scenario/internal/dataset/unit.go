package dataset

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/units"
	"cdasweep/scenario/internal/vocab"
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

// findUnits gives each column of readings its unit: the user's, the one that
// the file states, its publisher's, or else the model's own.
func (l *layout) findUnits(s *sheet, q Quantity, info *Info) error {
	// The ids of homes may look like units, as "flat_w" does, so they count only if all do.
	doubtful := len(l.values) > 1 && slices.ContainsFunc(l.values, func(v valueColumn) bool { unit, _ := units.FromHeader(s.name(v.index), q); return unit.Name == "" })
	power := !slices.ContainsFunc(l.values, func(v valueColumn) bool { return !s.meanings[v.index].Has(vocab.Power) })
	above := unitInTitle(s, q)
	for i := range l.values {
		v := &l.values[i]
		v.power = power
		err := l.findUnit(s, v, q, doubtful, above, info)
		for j := range v.added {
			if err = cmp.Or(err, l.findUnit(s, &v.added[j], q, false, above, info)); err == nil && v.added[j].unit.Summed != v.unit.Summed {
				err = s.Errorf(s.HeaderLine(), "%s cannot be added to %s; list only one of the two in %s", v.added[j].unit.Name, v.unit.Name, s.file.KeyOf("column"))
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *layout) findUnit(s *sheet, v *valueColumn, q Quantity, doubtful bool, above units.Unit, info *Info) error {
	key := s.file.KeyOf
	unit, err := units.FromHeader(s.name(v.index), q)
	if _, bracket := table.SplitUnit(s.name(v.index)); doubtful && bracket == "" && (err != nil || unit.Exponent != 0 && !unit.Summed) {
		unit, err = units.Unit{}, nil
	}
	implied, _ := units.Parse(s.implied.Unit, q)
	if q == Price && !unit.Hundredths && !strings.Contains(table.Fold(s.name(v.index)), "wh") && implied.Name != "" {
		unit = units.Unit{} // "PriceEUR" does not say per what
	}
	inRows, rowsErr := v.unitInRows(s, q, l.texts)
	origin := "from the header"
	switch {
	case unit.Name != "":
	case inRows.Name != "":
		unit, origin, err = inRows, "from the rows", nil
	case implied.Name != "":
		unit, origin, err = implied, "as this publisher writes it", nil
	case err == nil:
		unit, origin = above, "from the lines above the header"
	}
	given, _ := units.Parse(s.given.Unit, q) // checked with the other keys
	switch sized := l.capacity >= 0 || s.keys.CapacityKW > 0; {
	case given.Name != "":
		if unit.Name != "" && (unit.Exponent != given.Exponent || unit.Summed != given.Summed) {
			info.warn("%s: the file says %s, but is read as %s, as %s says", s.Name, unit.Name, given.Name, key("unit"))
		}
		given.HalfHour = given.HalfHour || unit.HalfHour
		unit, origin, v.unitColumn = given, "from "+key("unit"), -1
	case rowsErr != nil:
		return rowsErr
	case err != nil:
		return s.Errorf(s.HeaderLine(), "%s %w; choose another %s, or set %s to %s", s.Label(v.index), err, key("column"), key("unit"), units.Examples(q))
	case unit.Name == "" && sized:
		unit, origin, v.assumed = units.Unit{Name: "kW", Absolute: true}, "by default", true
	case unit.Name == "":
		unit, origin, v.assumed = units.Default(q), "by default", true
	}
	v.unit, v.cumulative = unit, s.keys.Cumulative
	size, err := l.findSize(s, v, q)
	if v.assumed && l.capacity >= 0 {
		info.fact("unit: a share of the capacity in %s", s.Label(l.capacity))
	} else {
		info.fact("unit: %s, %s%s", unit.Name, origin, size)
	}
	return err
}

var titleUnit = regexp.MustCompile(`(?i)^(?:# )?(?:units?|uom|einheit|unit[eé])[\s:=]+(.+)$|(?:values|prices?)(?: are)? in (.+)$|(?:demand|consumption|load|use|price|emission|intensity).*[(\[](.+)[)\]]$`)

// unitInTitle returns the unit that a line above the header states, as
// "Unit: kW" and "Household demand (W)" do, or the zero Unit.
func unitInTitle(s *sheet, q Quantity) units.Unit {
	for _, line := range slices.Backward(s.Preamble) {
		text := firstGroup(titleUnit, line)
		// A price may stand beside other columns, so a bare "MWh" need not be its unit.
		if unit, err := units.Parse(text, q); err == nil && (q == Energy || q != Profile && strings.Contains(text, "/")) {
			return unit
		}
	}
	return units.Unit{}
}

var numberAndUnit = regexp.MustCompile(`^[-+]?[\d.,]*\d\s*([^\d\s%].*)$`)

// unitInRows returns the unit that the rows state: after the number, or in a
// column of its own, the nearest to the right if there are several.
func (v *valueColumn) unitInRows(s *sheet, q Quantity, texts []int) (units.Unit, error) {
	v.unitColumn = -1
	first := slices.IndexFunc(s.Sample, func(row table.Row) bool { return startsLikeNumber(row.Cell(v.index)) && s.chosen(row) })
	if first < 0 {
		return units.Unit{}, nil
	}
	row := s.Sample[first]
	suffix := firstGroup(numberAndUnit, string(row.Cell(v.index)))
	if unit, err := units.Parse(s.String([]byte(suffix)), q); err == nil && (q != Price || strings.Contains(suffix, "/") || unit.Hundredths) {
		v.suffix = suffix
		return unit, nil
	}
	columns := keep(texts, func(i int) bool {
		unit, _ := unitOfCell(s, row.Cell(i), q)
		plain := len(row.Cell(i)) > 1 && (q != Price || bytes.ContainsRune(row.Cell(i), '/')) // not a flag "W", or a currency
		return unit.Name != "" && plain || s.meanings[i].Only(vocab.Unit, 0) && not(startsLikeNumber)(row.Cell(i))
	})
	if columns = prefer(columns, func(i int) bool { return i > v.index }); columns == nil {
		return units.Unit{}, nil
	}
	v.unitColumn, v.unitCell = columns[0], string(row.Cell(columns[0]))
	unit, err := unitOfCell(s, []byte(v.unitCell), q)
	if err != nil {
		return unit, s.Errorf(row.Line, "%s says %q, which is no unit of this series; choose other rows with %s, or if it is wrong, set %s to %s",
			s.Label(v.unitColumn), table.Shorten(v.unitCell), s.file.KeyOf("where"), s.file.KeyOf("unit"), units.Examples(q))
	}
	return unit, nil
}

// unitOfCell reads a cell such as "kWh" or "Active Import (kW)".
func unitOfCell(s *sheet, cell []byte, q Quantity) (units.Unit, error) {
	name, bracket := table.SplitUnit(s.String(cell))
	return units.Parse(cmp.Or(bracket, name), q)
}

// isUnitOf reports whether a row states the column's unit, in whatever words.
func (v *valueColumn) isUnitOf(s *sheet, row table.Row, q Quantity) bool {
	first, _ := unitOfCell(s, []byte(v.unitCell), q)
	unit, _ := unitOfCell(s, row.Cell(v.unitColumn), q)
	return unit == first || table.Missing(row.Cell(v.unitColumn))
}

// findSize settles what a generator's output is divided by, and words it.
func (l *layout) findSize(s *sheet, v *valueColumn, q Quantity) (string, error) {
	key := s.file.KeyOf
	switch {
	case q == Profile && !v.unit.Absolute && (s.given.CapacityKW > 0 || s.given.CapacityColumn != ""):
		return "", s.Errorf(0, "%s is in %s, which is per kW already; remove %s and %s, or set %s", s.Label(v.index), v.unit.Name, key("capacity_kw"), key("capacity_column"), key("unit"))
	case q != Profile || !v.unit.Absolute:
		return "", nil
	case l.capacity >= 0:
		// Where only one of the two columns has a unit, they share its prefix.
		rating, err := units.FromHeader(s.name(l.capacity), Energy)
		if err != nil || rating.Name == "" || v.assumed {
			rating.Exponent = v.unit.Exponent
		}
		v.unit.Exponent -= rating.Exponent
		return ", over the capacity in " + s.Label(l.capacity), nil
	case s.keys.CapacityKW > 0:
		v.size = s.keys.CapacityKW
		return fmt.Sprintf(", over a capacity of %g kW", v.size), nil
	case s.publisher.SizeAbove != "" && s.implied.Column != nil:
		return "", s.Errorf(0, "this export (%s) does not state the system's size; set %s", s.publisher.Name, key("capacity_kw"))
	}
	return ", of a 1 kW generator unless " + key("capacity_kw") + " gives its size", nil
}
