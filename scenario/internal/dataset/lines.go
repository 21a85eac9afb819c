package dataset

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"cdasweep/model/feeder"
	"cdasweep/scenario/internal/table"
)

// lengthUnit is a unit of length, with its spellings. The first is used in column names.
type lengthUnit struct {
	names  []string
	metres float64
}

var lengthUnits = []lengthUnit{
	{[]string{"km", "kilometre", "kilometres", "kilometer", "kilometers", "1000m"}, 1000},
	{[]string{"m", "metre", "metres", "meter", "meters"}, 1},
	{[]string{"mile", "miles", "mi"}, 1609.344},
	{[]string{"kft", "1000ft"}, 304.8},
	{[]string{"ft", "foot", "feet"}, 0.3048},
}

// metresIn returns the size of a unit of length, or 0 if there is no such unit.
func metresIn(name string) float64 {
	for _, u := range lengthUnits {
		if slices.Contains(u.names, table.Fold(name)) {
			return u.metres
		}
	}
	return 0
}

// spellings lists every name made of one of the words of each part, as [field] takes aliases.
func spellings(parts ...[]string) string {
	names := []string{""}
	for _, part := range parts {
		var longer []string
		for _, name := range names {
			for _, word := range part {
				longer = append(longer, name+word)
			}
		}
		names = longer
	}
	return strings.Join(names, " ")
}

// lineSchema has a field for each unit of length, such as length_km and r_ohm_per_mile.
var lineSchema = func() schema {
	ohms, per := []string{"ohm", "ohms", "ω"}, []string{"per", ""}
	r, x := []string{"r", "r1", "resistance"}, []string{"x", "x1", "reactance"}
	fields := schema{
		{name: "from", aliases: "frombus busfrom bus1 fbus fromnode", required: true},
		{name: "to", aliases: "tobus busto bus2 tbus tonode", required: true},
	}
	for _, u := range lengthUnits {
		fields = append(fields,
			field{name: "r_ohm_per_" + u.names[0], aliases: spellings(r, ohms, per, u.names) + " rper" + u.names[0], exact: true},
			field{name: "x_ohm_per_" + u.names[0], aliases: spellings(x, ohms, per, u.names) + " xper" + u.names[0], exact: true},
			field{name: "length_" + u.names[0], aliases: spellings([]string{"length", "len", "linelength", "lengthin"}, u.names), exact: true})
	}
	return append(fields,
		field{name: "r_ohm", aliases: spellings(r, ohms), units: "ohm ohms ω", exact: true},
		field{name: "x_ohm", aliases: spellings(x, ohms), units: "ohm ohms ω", exact: true},
		field{name: "length", aliases: "len linelength", exact: true},
		field{name: "length_unit", aliases: "lengthunits units unit", exact: true},
		field{name: "rating_ka", aliases: "maxika", exact: true},
		field{name: "rating_a", aliases: "ratingamps ampacity ampacitya maxcurrenta normamps", units: "a amp amps"},
		field{name: "parallel", exact: true},
		field{name: "in_service", aliases: "enabled closed brstatus status", exact: true},
		field{name: "normally_open", aliases: "open isopen", exact: true})
}()

// switchStates are the words for whether a line is in service, and yesNo those that answer any question.
var (
	yesNo        = map[string]bool{"1": true, "true": true, "yes": true, "y": true, "0": false, "false": false, "no": false, "n": false}
	switchStates = map[string]bool{"on": true, "closed": true, "in": true, "inservice": true, "off": false, "open": false, "out": false, "outofservice": false}
)

// measure is the field that holds a resistance, reactance or length. metres is
// the length, or the length that the ohms are per; 0 for the ohms of a whole line.
type measure struct {
	field  string
	metres float64
}

// lineColumns says which of the possible columns one table of lines has.
type lineColumns struct{ r, x, length measure }

// Lines reads a table of from, to and either the ohms of each line, or its
// length and ohms per length. Lines that are out of service are left out.
func (r *Reader) Lines(ctx context.Context, f File) (*Lines, error) {
	l, open := &Lines{}, 0
	var columns lineColumns
	err := r.readRecords(ctx, f, &l.Info, recordTable{
		schema: lineSchema,
		start:  func(_ *tables, rec *record) error { return columns.find(rec) },
		use: func(rec *record) {
			if rec.flag("in_service", true, switchStates) && !rec.flag("normally_open", false, map[string]bool{"open": true, "closed": false}) {
				l.Lines, l.Rows = append(l.Lines, columns.line(rec)), append(l.Rows, rec.row.Line)
			} else {
				open++
			}
		},
	})
	if err != nil {
		return nil, err
	}
	if len(l.Lines) == 0 {
		return nil, noRows(f)
	}
	if open > 0 {
		l.Info.fact("skipped: %s out of service", count(open, "line"))
	}
	l.joinSpellings(f)
	l.Info.fact("rows: %s", count(len(l.Lines), "line"))
	return l, nil
}

// perLength finds the unit of length in a header such as "R (ohm/km)".
var perLength = regexp.MustCompile(`(?i)(?:/|per)[ _]*([a-z\d]+)\W*$`)

func (c *lineColumns) find(rec *record) error {
	s := rec.sheet
	inSomeUnit := func(prefix string) measure {
		for _, u := range lengthUnits {
			if rec.has(prefix + u.names[0]) {
				return measure{prefix + u.names[0], u.metres}
			}
		}
		return measure{}
	}
	unused := slices.Clone(s.Header)
	for _, column := range rec.columns {
		unused[column] = ""
	}
	ohms := func(name string, required bool) (measure, error) {
		if rec.has(name) {
			if m := perLength.FindStringSubmatch(s.name(rec.columns[name])); m != nil {
				return measure{name, metresIn(m[1])}, nil
			}
			return measure{field: name}, nil
		}
		if m := inSomeUnit(name + "_per_"); m.field != "" {
			return m, nil
		}
		if err := (field{name: name, required: required}).checkAbsent(s, unused); err != nil {
			return measure{}, errors.Join(err, s.Errorf(s.HeaderLine(),
				"%s is the ohms of a whole line; for ohms per km, set %s instead, and give a column length_km", name, s.file.KeyOf("columns."+name+"_per_km")))
		}
		return measure{}, nil
	}
	var rErr, xErr error
	c.r, rErr = ohms("r_ohm", true)
	c.x, xErr = ohms("x_ohm", false)
	if c.length = inSomeUnit("length_"); c.length.field == "" && rec.has("length") && rec.has("length_unit") {
		c.length.field = "length"
	}
	// A status may as well say "existing" or "planned".
	if column, ok := rec.columns["in_service"]; ok && s.bareName(column) == "status" && !s.some(column, func(cell []byte) bool {
		_, known := truth(s.String(cell), switchStates)
		return known
	}) {
		delete(rec.columns, "in_service")
	}
	return cmp.Or(rErr, xErr, c.checkLength(rec))
}

func (c *lineColumns) checkLength(rec *record) error {
	s, needs := rec.sheet, c.r
	if needs.metres == 0 {
		needs = c.x
	}
	switch {
	case needs.metres == 0, c.length.field != "":
		return nil
	case rec.has("length"):
		return s.Errorf(s.HeaderLine(), "%s states no unit; if it is in km, set %s = %q, or else use length_m, length_mile, length_kft or length_ft",
			s.Label(rec.columns["length"]), s.file.KeyOf("columns.length_km"), s.name(rec.columns["length"]))
	}
	return s.Errorf(s.HeaderLine(), "%s is in ohms per length, but there is no column of lengths; add length_km, name it in %s, or list this column in %s",
		s.Label(rec.columns[needs.field]), s.file.KeyOf("columns.length_km"), s.file.KeyOf("ignore_columns"))
}

func (c *lineColumns) line(rec *record) feeder.Line {
	ohms := func(m measure, b bounds) float64 {
		if m.metres == 0 {
			return rec.number(m.field, b)
		}
		unit := c.length.metres
		if unit == 0 {
			if unit = metresIn(rec.text("length_unit")); unit == 0 {
				rec.fail("%s is not a unit of length; write km, m, mile, kft or ft", quote(rec.cell("length_unit")))
			}
		}
		return rec.number(m.field, b) * rec.number(c.length.field, nonNegative) * (unit / m.metres)
	}
	line := feeder.Line{From: rec.text("from"), To: rec.text("to"), ROhm: ohms(c.r, nonNegative), XOhm: ohms(c.x, anyNumber)}
	if !table.Missing(rec.cell("rating_a")) {
		line.RatingA = rec.number("rating_a", nonNegative)
	} else if !table.Missing(rec.cell("rating_ka")) {
		line.RatingA = polish(1000 * rec.number("rating_ka", nonNegative))
	}
	if isCount(rec.cell("parallel")) {
		n := max(rec.number("parallel", nonNegative), 1)
		line.ROhm, line.XOhm, line.RatingA = line.ROhm/n, line.XOhm/n, line.RatingA*n
	}
	return line
}

// truth reads yes or no, or one of some further words.
func truth(text string, words map[string]bool) (value, known bool) {
	if value, known = yesNo[table.Fold(text)]; !known {
		value, known = words[table.Fold(text)]
	}
	return value, known
}

// flag reads a yes or no. An empty cell, like an absent column, gives the default.
func (r *record) flag(name string, byDefault bool, words map[string]bool) bool {
	cell := r.cell(name)
	value, known := truth(r.sheet.String(cell), words)
	if !known && !table.Missing(cell) {
		r.fail("%s is %s; write 1 or 0, or list the column in %s", r.sheet.Label(r.columns[name]), quote(cell), r.sheet.file.KeyOf("ignore_columns"))
	}
	return value || !known && byDefault
}

// joinSpellings takes "Green" and "green" as one bus, unless lines connect them
// already: then the table has two buses with those names.
func (l *Lines) joinSpellings(f File) {
	towards := map[string]string{} // leads from each bus to one that stands for all those connected to it
	var group func(bus string) string
	group = func(bus string) string {
		if next, ok := towards[bus]; ok && next != bus {
			towards[bus] = group(next)
			return towards[bus]
		}
		return bus
	}
	for _, line := range l.Lines {
		towards[group(line.To)] = group(line.From)
	}
	first := map[string]string{}
	for i := range l.Lines {
		for _, bus := range []*string{&l.Lines[i].From, &l.Lines[i].To} {
			lower := strings.ToLower(*bus)
			if first[lower] = cmp.Or(first[lower], *bus); group(first[lower]) != group(*bus) {
				l.Info.warn("%s: %q and %q are taken as one bus", f.File, first[lower], *bus)
				*bus = first[lower]
			}
		}
	}
}
