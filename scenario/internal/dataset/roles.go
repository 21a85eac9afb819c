package dataset

import (
	"bytes"
	"regexp"
	"slices"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
	"cdasweep/scenario/internal/vocab"
)

// role is what a column of a file of readings holds, judged once by its name
// and first cells. Time, homes, readings and unit then follow from the roles.
type role int

const (
	noRole       role = iota // it is ignored, has no name, or was put to use by a key
	dates                    // with or without a time of day
	clocks                   // times of day
	counters                 // hours, periods or row numbers
	dateParts                // anything else that is named for time: year, month, weekday
	ids                      // whose reading a row is
	meterNumbers             // such as CUPS or EAN, which exports of a single meter have too
	numbers                  // what may be readings
	labels                   // any other text
)

// Sets of meanings that the guesses go by.
const (
	timeWords   = vocab.Time | vocab.Start | vocab.End | vocab.Day | vocab.Hour | vocab.Period | vocab.Row
	useWords    = vocab.Consumption | vocab.Import
	energyWords = useWords | vocab.Amount
	notUseWords = vocab.Generation | vocab.Export | vocab.NotPower
)

var (
	// idName matches the folded name of a column that may say whose a reading is.
	idName = regexp.MustCompile(`^(id|lclid|mpan|nmi|name|address|(unit|data|hh)id|(meter|home|house|household|flat|dwelling|building|property|premises?|site|customer|consumer|client|account|user|device|serial)(point|serial)?(id|no|number|name|ref|code)?)$`)
	// surelyID tells "home id" from "home", which may as well head one home's readings.
	surelyID = regexp.MustCompile(`(id|mpan|nmi|no|number|ref|serial)$`)
)

// roleOf returns the first role that fits a column. A number is a date or a time only under a name that says so.
func (s *sheet) roleOf(i int) role {
	name, bare := s.meanings[i], s.bareName(i)
	timely := name.Has(vocab.Time|vocab.Start|vocab.End) && !name.Has(energyWords)
	isDate := func(cell []byte) bool { _, ok := serial(s, cell); return ok || stamp.IsDate(cell) }
	isClock := func(cell []byte) bool { _, ok := stamp.Clock(cell); return ok }
	isDayFraction := func(cell []byte) bool { _, ok := timeOfDay(s, cell); return ok }
	hasDecimals := func(cell []byte) bool { return table.IsNumber(cell) && !isCount(cell) }
	switch {
	case i > 0 && s.Header != nil && s.name(i) == "":
		return noRole
	case s.mostly(i, isWrittenDate), (timely || i == 0 && s.startsWithSerials()) && s.mostly(i, isDate):
		return dates
	case s.mostly(i, isClock), timely && s.mostly(i, isDayFraction) && s.some(i, not(isCount)):
		return clocks
	case (name.Only(vocab.Hour|vocab.Period|vocab.Row, timeWords|vocab.Year|vocab.Part) || i == 0 && s.name(0) == "" && s.Width() > 1) && s.mostly(i, isCount):
		return counters
	case name.Only(vocab.Time|vocab.Row|vocab.Year|vocab.Month|vocab.Day|vocab.Minute, timeWords|vocab.Other|vocab.Part|vocab.Meter) && !s.some(i, hasDecimals):
		return dateParts
	case idName.MatchString(bare) && (surelyID.MatchString(bare) || s.mostly(i, not(table.IsNumber)) || s.namesReadings() && !s.some(i, not(isCount))):
		return ids
	case s.isMeterNumber(i):
		return meterNumbers
	case s.some(i, startsLikeNumber), !s.some(i, not(table.Missing)):
		return numbers
	}
	return labels
}

func isWrittenDate(cell []byte) bool { return stamp.IsDate(cell) && !table.IsNumber(cell) }

// having returns the columns with one of some roles.
func (s *sheet) having(roles ...role) []int {
	return keep(s.columns(), func(i int) bool { return slices.Contains(roles, s.roles[i]) })
}

// saying returns those of some columns whose names have one of some meanings.
func (s *sheet) saying(words vocab.Meaning, columns []int) []int {
	return keep(columns, func(i int) bool { return s.meanings[i].Has(words) })
}

// namesReadings reports whether a key or the header shows where the readings are, or a row is wide enough for a day's.
func (s *sheet) namesReadings() bool {
	return s.keys.Column != nil || s.meaningOf(s.columns()).Has(energyWords) || s.Width() > 24
}

// startsWithSerials reports whether the first column starts with two numbers
// that are, as dates, a whole number of minutes and at most an hour apart.
func (s *sheet) startsWithSerials() bool {
	if len(s.Sample) < 2 || s.Width() < 2 || idName.MatchString(s.bareName(0)) {
		return false
	}
	a, aFits := serial(s, s.Sample[0].Cell(0))
	b, bFits := serial(s, s.Sample[1].Cell(0))
	step := max(a.Wall-b.Wall, b.Wall-a.Wall)
	return aFits && bFits && step > 0 && step <= stamp.Hour && step%stamp.Minute == 0
}

// isMeterNumber reports whether a column holds long codes under a name such as
// CUPS or EAN, or under any name holds one long number that never changes.
func (s *sheet) isMeterNumber(i int) bool {
	first, name := s.Sample[0].Cell(i), s.meanings[i]
	if len(first) < 6 || bytes.ContainsAny(first, ".,") || name.Has(energyWords|vocab.Price|vocab.Generation) {
		return false
	}
	return name.Has(vocab.Meter) || len(first) > 6 && table.IsNumber(first) && s.mostly(i, func(cell []byte) bool { return bytes.Equal(cell, first) })
}
