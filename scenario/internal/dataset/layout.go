package dataset

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/units"
)

// layout says what the columns of one file of readings mean.
type layout struct {
	times    timeColumns
	day      dayColumns // of a file with a row for each day
	id       int        // the home of each row, or -1
	capacity int        // what each reading is divided by, or -1
	values   []valueColumn
	texts    []int  // the columns that hold words
	kind     string // for the user
	common   bool   // if the file has only one series, it may stand for any home
}

// valueColumn is where the readings of one series, or of every home of a long file, stand.
type valueColumn struct {
	index  int
	added  []valueColumn // further columns that are summed with it
	home   string        // unless the layout has an id column
	unit   units.Unit
	size   float64 // in kW, what readings are divided by; 0 for nothing
	suffix string  // the unit, where it follows the number in every cell

	unitColumn int    // that states the unit on every row, or -1
	unitCell   string // what it must say
	assumed    bool   // nothing states the unit
	power      bool   // the columns of readings are all named as power
	cumulative *bool  // whether it is a register; nil to judge by the readings
}

// findLayout reads the header of a file. homes is nil unless it holds demand.
func findLayout(s *sheet, q Quantity, homes *chooser, info *Info) (*layout, error) {
	named, namedErr := s.summedColumns()
	times, timeErr := findTimeColumns(s, named)
	id, idErr := s.optionalColumn(s.keys.IDColumn, "id_column")
	capacity, capacityErr := s.optionalColumn(s.keys.CapacityColumn, "capacity_column")
	if err := errors.Join(timeErr, idErr, capacityErr, namedErr); err != nil {
		return nil, err
	}
	l := &layout{times: times, id: id, capacity: capacity}
	l.texts = keep(s.columns(), func(i int) bool { return s.mostly(i, not(startsLikeNumber)) })
	if homes != nil && id < 0 && cmp.Or(s.keys.Layout, "long") == "long" {
		if l.findID(s, named); l.id < 0 && s.keys.Layout == "long" {
			return nil, s.Errorf(s.HeaderLine(), "no column is known to name the home; set %s", s.file.KeyOf("id_column"))
		}
	}
	columns, err := l.findValues(s, named, q, homes, info)
	if err != nil {
		return nil, err
	}
	for _, i := range columns {
		l.values = append(l.values, valueColumn{index: i})
	}
	if len(named) > 1 {
		l.values[0].added, l.values = l.values[1:], l.values[:1]
	}
	if q == Energy && len(l.values) == 1 {
		err = l.chooseRows(s, info)
	}
	return l, cmp.Or(err, l.name(s, homes != nil), l.findUnits(s, q, info))
}

// summedColumns returns the columns that the key column names, or nil.
func (s *sheet) summedColumns() (columns []int, err error) {
	for _, name := range s.keys.Column {
		found := s.Find(name)
		if len(found) != 1 && (found == nil || !strings.Contains(name, "*")) {
			_, err := s.Column(name, "column")
			return nil, err
		}
		columns = append(columns, except(found, columns...)...)
	}
	return columns, nil
}

// name names the layout and the home of each column.
func (l *layout) name(s *sheet, homes bool) error {
	first := &l.values[0]
	where := s.Label(first.index)
	for _, v := range first.added {
		where += " + " + s.Label(v.index)
	}
	l.kind = cmp.Or(l.kind, "values in "+where)
	fileName := strings.TrimSuffix(filepath.Base(s.Name), ".gz")
	switch {
	case !homes:
		return nil
	case l.id >= 0 && l.day.columns != nil:
		l.kind += "; home in " + s.Label(l.id)
	case l.id >= 0:
		l.kind = "long, a row a reading; home in " + s.Label(l.id) + ", " + l.kind
	case len(l.values) > 1:
		l.kind = "wide, a column a home"
	case s.keys.Layout == "file-per-home" || s.Header == nil || l.day.columns != nil:
		l.common, first.home = s.keys.Layout == "", strings.TrimSuffix(fileName, filepath.Ext(fileName))
		l.kind = "a file a home; " + l.kind
		return nil
	default:
		l.common = s.keys.Layout == "" && (s.keys.Column != nil || s.meanings[first.index].Has(energyWords))
	}
	return l.nameHomes(s)
}

// nameHomes calls each home after its column, without the unit.
func (l *layout) nameHomes(s *sheet) error {
	columnOf := map[string]int{}
	for i := range l.values {
		v := &l.values[i]
		v.home = s.homeName(v.index)
		if other, ok := columnOf[v.home]; ok {
			return s.Errorf(s.HeaderLine(), `columns %d and %d are both home %q; rename one, or set %s = ["#%[2]d"]`,
				other+1, v.index+1, table.Shorten(v.home), s.file.KeyOf("ignore_columns"))
		}
		columnOf[v.home] = v.index
	}
	return nil
}

func (s *sheet) homeName(column int) string {
	name, bracket := table.SplitUnit(s.name(column))
	if _, err := units.Parse(bracket, Energy); err != nil {
		name = s.name(column)
	}
	return s.String([]byte(name))
}
