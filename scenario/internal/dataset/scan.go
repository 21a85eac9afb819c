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
	wanted   int  // by how many requests
	offered  bool // to the requests
	common   bool // it is no particular home's, so any id may take it
	tidy     bool // twice is merged and readings is sorted
	shuffled bool // and the order of twice had to be guessed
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
	dates := newDateReader(ctx, ts, sc.src.Dates)
	if err := ts.read(ctx, &sc.info, func(s *sheet) error { return sc.readFile(s, dates) }); err != nil {
		return err
	}
	dates.describe(&sc.info)
	if sc.remarks > 0 {
		sc.info.fact("skipped: %s of notes, totals or repeated headers", count(sc.remarks, "row"))
	}
	if sc.rows == 0 {
		return noRows(sc.src.File)
	}
	return nil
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

// where returns the file and line of a reading.
func (sc *scan) where(r reading) string {
	i := len(sc.files) - 1
	for i > 0 && sc.files[i].before >= r.row {
		i--
	}
	return fmt.Sprintf("%s:%d", sc.files[i].name, r.row-sc.files[i].before)
}
