package dataset

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"cdasweep/scenario/internal/table"
)

// fileScan is the part of a scan that belongs to one file.
type fileScan struct {
	*scan
	*layout
	sheet  *sheet
	clock  *rowClock
	before uint32
	homes  []*track          // by value column, in a layout without ids
	byCell map[string]*track // in one with ids
	lastID []byte
	last   *track
	lastAt int64
	series int // the column that must name one series on every row, or -1
}

func (sc *scan) readFile(s *sheet, dates *dateReader) error {
	if len(s.Sample) == 0 {
		return nil
	}
	if err := s.prepareSeries(sc.src, sc.quantity, &sc.info); err != nil {
		return err
	}
	l, err := findLayout(s, sc.quantity, sc.chooser, &sc.info)
	if err != nil {
		return err
	}
	clock, err := newRowClock(s, l, dates, sc.period)
	if err != nil {
		return err
	}
	timing := clock.timing
	if sc.files != nil && timing.interval != sc.interval { // it changes partway, so the stamps have to show it
		timing.interval, sc.interval = 0, 0
	}
	if sc.files != nil && timing != sc.timing {
		return s.Errorf(s.HeaderLine(), "its time columns differ from those of %s; narrow %s to files of one kind", sc.files[0].name, sc.src.KeyOf("file"))
	}
	sc.timing, sc.files = timing, append(sc.files, scannedFile{s.Name, sc.lines})
	sc.info.fact("layout: %s; %s", l.kind, l.times.describe(s))
	f := &fileScan{scan: sc, layout: l, sheet: s, clock: clock, before: sc.lines, byCell: map[string]*track{}, series: -1}
	if found := s.Find(s.publisher.OneSeries); s.publisher.OneSeries != "" && found != nil && found[0] != l.id && !slices.ContainsFunc(s.filters, func(f *filter) bool { return f.several }) {
		f.series = found[0]
	}
	sc.byID, sc.labels = l.id >= 0, l.labelColumns(s)
	for i := 0; i < len(l.values) && l.id < 0; i++ {
		t, err := f.track(l.values[i].home, &l.values[i])
		if err != nil {
			return err
		}
		f.offer(t)
		if l.common {
			t.common, t.wanted = true, t.wanted+1
		}
		f.homes = append(f.homes, t)
	}
	if l.day.columns != nil {
		err = s.each(f.readDay)
	} else {
		err = s.each(f.readRow)
	}
	sc.unmatched = cmp.Or(sc.unmatched, s.unmatched())
	sc.endsPossible, sc.converted = clock.startsAssumed, clock.sawZoned || strings.Contains(table.Fold(s.name(clock.date)), "local")
	clock.describeZone(&sc.info)
	sc.shown = span{min(sc.shown.from, clock.shown.from), max(sc.shown.to, clock.shown.to)}
	sc.zoneGuessed = sc.zoneGuessed || clock.guess && clock.sawNaive
	return err
}

// track returns a home's track, new if need be, for readings from a column.
func (f *fileScan) track(name string, column *valueColumn) (*track, error) {
	t := f.tracks[name]
	switch {
	case t == nil && len(f.tracks) == maxHomes:
		return nil, f.sheet.Errorf(0, "there are more than the limit of %d homes; check %s", maxHomes, f.src.KeyOf("id_column"))
	case t == nil:
		t = &track{name: name, column: column}
		f.tracks[name] = t
	case t.column.unit.Summed != column.unit.Summed:
		return nil, f.sheet.Errorf(f.sheet.HeaderLine(), "this file is in %s and an earlier one in %s; give all one header, or set %s",
			column.unit.Name, t.column.unit.Name, f.src.KeyOf("unit"))
	}
	return t, nil
}

func (f *fileScan) offer(t *track) {
	switch {
	case t.offered:
	case f.chooser == nil:
		t.wanted = 1
	default:
		f.kept -= f.chooser.offer(t)
	}
	t.offered = true
}

func (f *fileScan) readRow(row table.Row) error {
	m, err := f.clock.read(row)
	if err != nil || f.timing.kind == bare && row.Total() {
		return f.excuse(row, err)
	}
	if err := f.sheet.Overflow(row); err != nil {
		return err
	}
	return f.take(row, m)
}

// take keeps the readings of one time that are wanted.
func (f *fileScan) take(row table.Row, m moment) error {
	if f.series >= 0 {
		if err := f.checkOneSeries(row); err != nil {
			return err
		}
	}
	f.note(row, m)
	inSpan := f.timing.kind != dated || f.typical || f.inSpan(m.at)
	if f.id >= 0 {
		t, err := f.home(row)
		if err != nil {
			return err
		}
		if inSpan || !f.src.DropIncomplete { // a home that is absent in the period takes no place
			f.offer(t)
		}
		if inSpan && t.wanted > 0 {
			f.keep(t, row, m, &f.values[0])
		}
	}
	for i := 0; i < len(f.homes) && inSpan; i++ {
		if t := f.homes[i]; t.wanted > 0 {
			f.keep(t, row, m, &f.values[i])
		}
	}
	return f.checkSize(row)
}

// excuse skips a row without a time if it holds no reading either, and otherwise returns err.
func (f *fileScan) excuse(row table.Row, err error) error {
	hasReading := slices.ContainsFunc(f.values, func(v valueColumn) bool { return table.IsNumber(row.Cell(v.index)) })
	timeColumn := max(f.times.date, f.times.clock, f.times.counter)
	switch untimed := err == nil || errors.Is(err, errNoDate) || errors.Is(err, errNoTime); {
	case errors.Is(err, errSkipped) && !hasReading, errors.Is(err, errLeapDay):
		return nil
	case !untimed:
		return err
	case row.Total(), f.sheet.repeatsHeader(row):
	case slices.ContainsFunc(row.Cells, func(c []byte) bool { return len(c) > 0 && string(c) == f.sheet.name(timeColumn) }):
		return f.sheet.Errorf(row.Line, "a second header differs from the first; keep the tables in separate files and name them by a glob in %s", f.src.KeyOf("file"))
	case hasReading:
		return err
	}
	f.remarks++
	return nil
}

func (f *fileScan) note(row table.Row, m moment) {
	if step := m.at - f.lastAt; step == f.shortest {
		f.rises++
	} else if f.lines > f.before && step != 0 {
		f.noteStep(step)
	}
	if f.timing.kind == bare && f.lines > f.before && f.before+uint32(row.Line) > f.lines+1 && f.firstBlank == "" && f.src.Where == nil {
		f.firstBlank = f.where(reading{row: f.lines + 1})
	}
	f.rows, f.lastAt, f.lines = f.rows+1, m.at, f.before+uint32(row.Line)
	f.covers = f.covers.with(m.at).with(m.at + m.again)
}

func (f *fileScan) noteStep(step int64) {
	if step > 0 {
		f.rises++
	} else {
		f.falls++
	}
	f.shortest = min(f.shortest, max(step, -step))
	f.jumps = f.jumps || len(f.tracks) <= max(len(f.homes), 1) && jumpsYears(f.lastAt, f.lastAt+step)
}

// home returns the track of the home that a row names.
func (f *fileScan) home(row table.Row) (t *track, err error) {
	id := row.Cell(f.id)
	if len(id) == 0 {
		return nil, f.sheet.Errorf(row.Line, "%s is empty; give every row its home", f.sheet.Label(f.id))
	}
	if string(id) == string(f.lastID) {
		return f.last, nil
	}
	if t = f.byCell[string(id)]; t == nil {
		t, err = f.track(f.sheet.String(id), &f.values[0])
		err = cmp.Or(err, f.checkID(row, f.sheet.String(id)))
		if f.byCell[string(id)] = t; err == nil && f.common && len(f.tracks) == 1 {
			t.common, t.wanted = true, t.wanted+1
		}
	}
	f.last, f.lastID = t, append(f.lastID[:0], id...)
	return t, err
}

func (f *fileScan) keep(t *track, row table.Row, m moment, column *valueColumn) {
	if f.timing.kind == bare {
		m.at = int64(len(t.readings))
	}
	value, err := f.sheet.Number(row.Cell(column.index))
	if value = column.convert(value); err != nil || column.added != nil || max(column.unitColumn, f.capacity) >= 0 || math.Abs(value) > maxValue {
		value, err = f.sum(t, row, column) // it is more than one plain number
	}
	if err != nil {
		value = math.NaN()
		if !errors.Is(err, table.ErrMissing) && len(t.faults) < maxFaults {
			t.faults = append(t.faults, fault{m.at, err})
		}
	}
	r := reading{uint32(m.at), f.lines, value}
	if f.kept++; f.sheet.part != "" && f.timing.kind != bare {
		t = t.part(f.sheet.part)
	}
	if err != nil {
		t.holes = true
	}
	if m.again != 0 {
		t.twice = append(t.twice, repeatedTime{r, m.again})
		return
	}
	if len(t.readings) == cap(t.readings) {
		t.readings = slices.Grow(t.readings, len(t.readings)) // doubling copies less than append does
	}
	t.readings = append(t.readings, r)
}

func (f *fileScan) checkSize(row table.Row) error {
	switch {
	case f.kept > maxReadings:
		return f.sheet.Errorf(row.Line, "the homes and period in use have more than the limit of %d readings; use fewer homes or days", maxReadings)
	case f.timing.kind != dated && f.id < 0 && f.rows > maxUndated:
		return f.sheet.Errorf(row.Line, "there are more than the limit of %d rows without dates; name the column of stamps in %s", maxUndated, f.src.KeyOf("time_column"))
	}
	return nil
}
