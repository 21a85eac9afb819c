package dataset

import (
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/units"
)

// layout says what the columns of one file of readings mean.
type layout struct {
	times    timeColumns
	id       int    // the home of each row, or -1
	capacity int    // what each reading is divided by, or -1
	units    int    // the unit of each row, or -1
	unitCell string // what every row must say there
	values   []valueColumn
	kind     string // for the user
	common   bool   // its one column is no particular home's
}

type valueColumn struct {
	index int
	home  string // unless the layout has an id column
	unit  units.Unit
	size  float64 // in kW, what readings are divided by; 0 for nothing

	assumed bool // nothing states the unit
}

// Patterns of folded column names.
var (
	idName    = regexp.MustCompile(`^(id|lclid|mpan|nmi|name|address|(unit|data|hh)id|(meter|home|house|household|flat|dwelling|building|property|premises?|site|customer|consumer|client|account|user|device|serial)(point|serial)?(id|no|number|name|ref|code)?)$`)
	plainID   = regexp.MustCompile(`(id|mpan|nmi|no|number|ref)$`)
	valueName = regexp.MustCompile(`^(value|reading|demand|consumption|energy|load|usage|import|power|[km]?wh?)`)

	totalName = regexp.MustCompile(`^((grand|sub)?totals?|sum|average|mean)(of.*|all.*|demand|load|consumption|energy|use|[km]?wh?)?$`)

	quantityName = map[Quantity]*regexp.Regexp{
		Price:     regexp.MustCompile(`price|tariff`),
		Emissions: regexp.MustCompile(`emission|carbon|intensity|co2`),
		Profile:   regexp.MustCompile(`^(profile|power|output|generation)`),
	}
)

// otherMeasure finds in a header what meters export beside the energy used, and row numbers.
var otherMeasure = regexp.MustCompile(`(?i)(^|\PL)(costs?|price|tariff|charge|volt(s|age)|current|reactive|kvarh?|export(ed)?|generation|quality|status|flag|temp|temperature|emissions)($|\PL)|^(#|(row|no|nr)\W*(no|number)?\W*)$`)

// findLayout reads a file's header. homes says whether it holds the demand of
// several homes or a single series.
func findLayout(s *sheet, src SeriesSource, q Quantity, homes bool, info *Info) (*layout, error) {
	times, timeErr := findTimeColumns(s, src)
	id, idErr := s.optionalColumn(src.IDColumn, "id_column")
	value, valueErr := s.optionalColumn(src.Column, "column")
	capacity, capacityErr := s.optionalColumn(src.CapacityColumn, "capacity_column")
	if err := errors.Join(timeErr, idErr, valueErr, capacityErr); err != nil {
		return nil, err
	}
	l := &layout{times: times, id: id, capacity: capacity}
	if homes && id < 0 && (src.Layout == "" || src.Layout == "long") {
		if l.id = l.findID(s, value); l.id < 0 && src.Layout == "long" {
			return nil, s.Errorf(s.HeaderLine(), "no column is known to name the home; set %s", src.KeyOf("id_column"))
		}
	}
	var err error
	switch {
	case value >= 0:
		l.values = []valueColumn{{index: value}}
	case homes && l.id < 0 && src.Layout != "file-per-home":
		err = l.takeHomes(s, src, info)
	default:
		err = l.takeOnlyValue(s, q)
	}
	if err != nil {
		return nil, err
	}
	if err := l.name(s, src, homes); err != nil {
		return nil, err
	}
	return l, l.findUnits(s, src, q, info)
}

// findID returns the column that names each row's home, or -1. A column called
// "home" may as well hold one home's readings.
func (l *layout) findID(s *sheet, value int) int {
	best, most := -1, 0
	for i := range s.Header {
		name, merit := s.bareName(i), 0
		switch {
		case i == value || !idName.MatchString(name):
		case plainID.MatchString(name):
			merit = 2
		case s.mostly(i, not(table.IsNumber)):
			merit = 1
		case !s.some(i, not(isCount)) && (value >= 0 || slices.ContainsFunc(s.Header, func(h string) bool { return valueName.MatchString(table.Fold(h)) })):
			merit = 1
		}
		if merit > most {
			best, most = i, merit
		}
	}
	return best
}

// candidates returns the columns that could hold readings, and the names of
// those that hold text.
func (l *layout) candidates(s *sheet) (columns []int, texts []string) {
	for i := range s.Width() {
		switch {
		case i == l.id, i == l.capacity, slices.Contains(l.times.others, i), s.filtersOn(i):
		case s.Header != nil && s.name(i) == "", calendarName.MatchString(s.bareName(i)):
		case !s.some(i, startsLikeNumber) && s.some(i, not(table.Missing)):
			texts = append(texts, s.name(i))
		default:
			columns = append(columns, i)
		}
	}
	return columns, texts
}

func noReadings(s *sheet) error {
	return s.Errorf(s.HeaderLine(), "no column holds numbers; check the file, or set %s, %s or %s",
		s.file.KeyOf("column"), s.file.KeyOf("delimiter"), s.file.KeyOf("header_row"))
}

// takeHomes takes every column of numbers as a home, except totals and, unless
// the user named the layout, other measures.
func (l *layout) takeHomes(s *sheet, src SeriesSource, info *Info) error {
	columns, texts := l.candidates(s)
	for _, i := range columns {
		switch several := len(columns) > 1; {
		case several && totalName.MatchString(s.bareName(i)):
			info.warn("%s: %s is not taken as a home", s.Name, s.Label(i))
		case several && src.Layout == "" && otherMeasure.MatchString(s.name(i)):
			info.warn(`%s: %s is not taken as a home; list it in %s, or if it is one, set %s = "wide"`, s.Name, s.Label(i), src.KeyOf("ignore_columns"), src.KeyOf("layout"))
		default:
			l.values = append(l.values, valueColumn{index: i})
		}
	}
	for i := 1; i < len(s.Header); i++ {
		if s.name(i) == "" && !slices.Contains(s.ignored, i) && s.some(i, table.IsNumber) {
			info.warn("%s: %s has no name, so it is not taken as a home", s.Name, s.Label(i))
		}
	}
	if texts != nil {
		info.fact("skipped: text in %s", listFew(texts))
	}
	switch {
	case l.values == nil:
		return noReadings(s)
	case s.Header == nil && len(l.values) > 1:
		return s.Errorf(0, "the columns have no names; add a header with the homes' ids, or set %s", s.file.KeyOf("header_row"))
	}
	return nil
}

// takeOnlyValue takes the one column that can be meant.
func (l *layout) takeOnlyValue(s *sheet, q Quantity) error {
	columns, _ := l.candidates(s)
	if len(columns) == 0 {
		return noReadings(s)
	}
	fitting := columns
	if len(columns) > 1 {
		known := recognise(s).column
		fitting = slices.DeleteFunc(slices.Clone(columns), func(i int) bool {
			if known != "" && q == Profile {
				return s.name(i) != known
			}
			if q == Energy {
				unit, _ := units.FromHeader(s.name(i), q) // none if it does not fit
				return otherMeasure.MatchString(s.name(i)) || unit.Name == "" && !valueName.MatchString(table.Fold(s.name(i)))
			}
			return !quantityName[q].MatchString(table.Fold(s.name(i)))
		})
	}
	if len(fitting) == 1 {
		l.values = []valueColumn{{index: fitting[0]}}
		return nil
	}
	if s.Header == nil {
		return s.Errorf(0, `there are %d columns of numbers and no header; add one and set %s, or for decimal commas set %s = ","`,
			len(columns), s.file.KeyOf("column"), s.file.KeyOf("decimal"))
	}
	var names []string
	for _, i := range columns {
		names = append(names, s.name(i))
	}
	if _, isClock := stamp.Clock([]byte(names[len(names)-1])); isClock {
		return s.Errorf(s.HeaderLine(), "the times of day run across the columns (%s); save the data with a row for each time", listFew(names))
	}
	mend := s.file.KeyOf("column")
	if l.id >= 0 {
		mend += ", or if each is a home, " + s.file.KeyOf("layout") + ` = "wide"`
	}
	return s.Errorf(s.HeaderLine(), "several columns hold numbers (%s); set %s", listFew(names), mend)
}

// name names the layout and the home of each column.
func (l *layout) name(s *sheet, src SeriesSource, homes bool) error {
	first := &l.values[0]
	l.common = homes && l.id < 0 && len(l.values) == 1 && src.Layout == "" &&
		(src.Column != "" || s.Header == nil || valueName.MatchString(table.Fold(s.name(first.index))))
	switch l.kind = "values in " + s.Label(first.index); {
	case !homes:
	case l.id >= 0:
		l.kind = "long, a row a reading; home in " + s.Label(l.id) + ", " + l.kind
	case src.Layout == "file-per-home" || s.Header == nil:
		l.kind = "a file a home; " + l.kind
		name := strings.TrimSuffix(filepath.Base(s.Name), ".gz")
		first.home = strings.TrimSuffix(name, filepath.Ext(name))
	default:
		l.kind = "wide, a column a home"
		return l.nameHomes(s)
	}
	return nil
}

func (l *layout) nameHomes(s *sheet) error {
	columnOf := map[string]int{}
	for i := range l.values {
		v := &l.values[i]
		v.home = s.name(v.index)
		if name, bracket := table.SplitUnit(v.home); bracket != "" {
			if _, err := units.Parse(bracket, Energy); err == nil {
				v.home = name
			}
		}
		v.home = s.String([]byte(v.home))
		if other, ok := columnOf[v.home]; ok {
			return s.Errorf(s.HeaderLine(), "columns %d and %d are both home %q; rename one, or list it in %s",
				other+1, v.index+1, table.Shorten(v.home), s.file.KeyOf("ignore_columns"))
		}
		columnOf[v.home] = v.index
	}
	return nil
}
