package dataset

import (
	"maps"
	"slices"

	"cdasweep/scenario/internal/publisher"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// prepareSeries readies a sheet of readings: it looks up the words of the
// header, and adds the keys that a known publisher implies to the user's.
func (s *sheet) prepareSeries(src SeriesSource, q Quantity, info *Info) error {
	p := publisher.Of(s.Table)
	s.publisher, s.given, s.implied = p, src, p.Implied(s.Table, q, src)
	if src.CapacityKW > 0 {
		s.implied.CapacityColumn = ""
	}
	s.keys = publisher.Overlay(s.implied, src)
	if name := only(src.Column); s.implied.Column != nil && len(table.Matches(s.Header, name)) > 1 {
		s.keys.Column = s.implied.Column // which of two columns with one name is meant
	}
	if p.Holds == "output" && q == Energy && src.Column == nil {
		return s.Errorf(0, "this file (%s) holds a generator's output, not consumption; use it as a provider's profile", p.Name)
	}
	if p.Holds == "weather" && src.Column == nil {
		return s.Errorf(0, "this is a weather file (%s), not a generator's output; get hourly output for the site from PVGIS, PVWatts or Renewables.ninja", p.Name)
	}
	if p.Name != "" {
		info.fact("publisher: %s", p.Name)
	}
	s.meanings, s.roles = make([]vocab.Meaning, s.Width()), make([]role, s.Width())
	for i, name := range s.Header {
		s.meanings[i] = vocab.Of(name)
	}
	for _, name := range slices.Sorted(maps.Keys(s.implied.Where)) {
		if found := s.Find(name); found != nil && !s.filtersOn(found[0]) {
			s.addWhere(found[0], s.implied.Where[name])
			info.fact("rows: those with %s in %s", listFew(s.implied.Where[name]), s.Label(found[0]))
		}
	}
	return nil
}

// checkOneSeries refuses a row of another series than the first, in a file that may hold unrelated ones.
func (f *fileScan) checkOneSeries(row table.Row) error {
	name := f.sheet.String(row.Cell(f.series))
	if f.seriesName == "" {
		f.seriesName = name
	}
	if name == f.seriesName {
		return nil
	}
	return f.sheet.Errorf(row.Line, "the file has several series, such as %[1]q and %[2]q; choose one with %[3]s = { %[4]s = %[1]q }",
		table.Shorten(f.seriesName), table.Shorten(name), f.src.KeyOf("where"), f.sheet.name(f.series))
}
