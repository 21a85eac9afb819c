package dataset

import (
	"context"
	"fmt"
	"math"
	"time"

	"cdasweep/scenario/internal/stamp"
)

// Limits of one input.
const (
	maxReadings = 200_000_000   // kept in memory
	maxHomes    = 1_000_000     // distinct ids
	maxUndated  = 366 * 24 * 60 // values of a series without dates
	maxValue    = 1e12          // of a reading, in the model's unit
	maxFaults   = 100           // unreadable cells remembered for a home
)

// reading is one value in the model's unit, NaN if its cell has none.
type reading struct {
	at    uint32 // see timingKind
	row   uint32 // the line, counted on through the files
	value float64
}

// track holds the readings kept for one home, or for the single series.
type track struct {
	name     string
	readings []reading
	twice    []repeatedTime // readings from the hour that the clocks show twice
	faults   []fault
	column   *valueColumn
	parts    map[string]*track // the rows for each of several values of where, until they are added up
	holes    bool              // some reading has no value
	partial  bool              // some of its sums lack a term that others have
	wanted   int               // by how many requests
	offered  bool              // to the requests
	common   bool              // it is no particular home's, so any id may take it
	tidy     bool              // twice is merged and readings is sorted
	shuffled bool              // and the order of twice had to be guessed
}

type repeatedTime struct {
	reading
	again int64
}

// fault is a cell that cannot be read. It matters only if its hour is used.
type fault struct {
	at  int64
	err error
}

// span is the instants from ≤ t < to.
type span struct{ from, to int64 }

// noSpan is what grows, by [span.with], into the first and last of some times.
var noSpan = span{math.MaxInt64, math.MinInt64}

func (s span) with(at int64) span { return span{min(s.from, at), max(s.to, at)} }

// scan is one pass over the files of an input, and what it kept.
type scan struct {
	src      SeriesSource
	quantity Quantity
	period   *time.Location
	spans    []span   // of the readings to keep
	chooser  *chooser // of the homes to keep; nil for a single series

	timing
	tracks       map[string]*track
	covers       span // the first and last stamp
	shown        span // the same as wall times
	files        []scannedFile
	rows, kept   int
	lines        uint32
	rises, falls int // of the time, from row to row
	zoneGuessed  bool
	remarks      int
	firstBlank   string // file and line of a blank row among values without times
	info         Info

	shortest     int64  // step from row to row
	jumps        bool   // from one year to another, as the months of a typical year do
	endsPossible bool   // nothing says that the stamps are the starts of intervals
	converted    bool   // the stamps may have been converted from UTC
	unmatched    error  // says which values a column has, if where matched none
	seriesName   string // of the first row; see checkOneSeries

	// To tell why two rows conflict:
	reopen  func(path string, use func(*sheet) error) error
	byID    bool        // a column names the homes
	labels  []int       // see labelColumns
	differs *difference // nil until two rows have been compared
}

type scannedFile struct {
	name   string
	before uint32 // lines in the files before it
}

func (sc *scan) run(ctx context.Context, r *Reader) error {
	ts, err := r.tables(sc.src.File, seriesHeader(sc.src))
	if err != nil {
		return err
	}
	if sc.chooser != nil {
		ts.budget = demandBudget
	}
	sc.tracks, sc.covers, sc.shown = map[string]*track{}, noSpan, noSpan
	sc.shortest = math.MaxInt64
	sc.reopen = func(path string, use func(*sheet) error) error {
		return ts.open(ctx, path, func(s *sheet, _ func() (string, error)) error { return use(s) })
	}
	dates := newDateReader(ctx, ts, sc.src.Dates)
	if err := ts.read(ctx, &sc.info, func(s *sheet) error { return sc.readFile(s, dates) }); err != nil {
		return err
	}
	dates.describe(&sc.info)
	if sc.remarks > 0 {
		sc.info.fact("skipped: %s of notes, totals or repeated headers", count(sc.remarks, "row"))
	}
	if sc.rows == 0 && sc.unmatched != nil {
		return sc.unmatched
	} else if sc.rows == 0 {
		return noRows(sc.src.File)
	}
	sc.checkForEnds()
	return nil
}

// checkForEnds takes the stamps as the ends of intervals if they run from one
// step after midnight to midnight, as 00:15 to 00:00 does. It only warns if, as
// starts, they make whole days in the period's zone or were converted from whole days in UTC.
func (sc *scan) checkForEnds() {
	if !sc.endsPossible || sc.kind != dated || sc.shown.from%stamp.Day != sc.shortest || sc.shown.to%stamp.Day != 0 {
		return
	}
	if sc.covers.from%stamp.Day == 0 && sc.converted || stamp.Wall(time.Unix(sc.covers.from, 0).In(sc.period))%stamp.Day == 0 {
		sc.info.warn(`%s: the stamps run from just after midnight to midnight, as if each marked the end of its interval; set %s to "end" if so, or else to "start"`, sc.src.File.File, sc.src.KeyOf("stamps"))
		return
	}
	sc.stamps = "end"
	sc.info.warn(`%s: the stamps run from just after midnight to midnight, so each is taken as the end of its interval; set %s to "end" to confirm that, or to "start"`, sc.src.File.File, sc.src.KeyOf("stamps"))
}

func noRows(f File) error {
	if len(f.Where) > 0 {
		return fmt.Errorf("%s: no row has the values that %s asks for", f.File, f.KeyOf("where"))
	}
	return fmt.Errorf("%s: there are no rows of data (%s)", f.File, f.KeyOf("file"))
}

func (sc *scan) inSpan(at int64) bool {
	for _, s := range sc.spans {
		if s.from <= at && at < s.to {
			return at >= 0 && at < math.MaxUint32-stamp.Day
		}
	}
	return false
}

func (sc *scan) fileOf(r reading) scannedFile {
	i := len(sc.files) - 1
	for i > 0 && sc.files[i].before >= r.row {
		i--
	}
	return sc.files[i]
}

// where returns the file and line of a reading.
func (sc *scan) where(r reading) string {
	file := sc.fileOf(r)
	return fmt.Sprintf("%s:%d", file.name, r.row-file.before)
}
