package dataset

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

// timing is how the times of an input's rows are to be taken. All its files must agree on it.
type timing struct {
	kind     timingKind
	interval int64  // seconds; 0 if the stamps have to show it
	stamps   string // "start", "middle" or "end" of the interval

	halfHoursAssumed bool // nothing states the length of the numbered periods
}

type timingKind int

const (
	dated    timingKind = iota // times are instants
	clocked                    // seconds since midnight, of any day
	numbered                   // the numbers that the rows bear
	bare                       // the rows' places in the file
)

// moment is the time of one row.
type moment struct {
	at    int64
	again int64 // where the clocks go back, how much later they show the same time; else 0
}

// rowClock reads the times of one file's rows.
type rowClock struct {
	timeColumns
	timing
	sheet  *sheet
	dates  *dateReader
	zone   *stamp.Zone
	origin string // of the zone
	guess  bool   // the zone is only the period's
	floor  bool   // a stamp stands for the hour that holds it

	overruled *time.Location // the file's own zone, where the user gave another
	midnights midnights

	sawZoned, sawNaive bool
	shown              span // the earliest and latest stamp, as wall times
}

func newRowClock(s *sheet, columns timeColumns, src SeriesSource, dates *dateReader, period *time.Location) (*rowClock, error) {
	c := &rowClock{timeColumns: columns, sheet: s, dates: dates, shown: noSpan, floor: recognise(s).sample && src.Stamps == ""}
	c.interval, _ = optionalLength(src.Interval) // checked with the other keys
	c.stamps = src.Stamps
	if c.stamps == "" && holdsEnds(s, c.stampColumn()) {
		c.stamps = "end"
	}
	switch {
	case c.date >= 0:
	case c.clock >= 0 && !c.hours:
		c.kind = clocked
	case c.clock >= 0 || c.counter >= 0:
		c.kind, c.counter, c.clock = numbered, max(c.clock, c.counter), -1
	default:
		c.kind = bare
	}
	settlement := strings.HasPrefix(s.bareName(c.counter), "settlement")
	switch {
	case c.counter >= 0 && c.hours:
		c.interval = cmp.Or(c.interval, stamp.Hour)
	case c.counter >= 0 && (c.date >= 0 || settlement):
		c.interval, c.halfHoursAssumed = cmp.Or(c.interval, 30*stamp.Minute), c.interval == 0 && !settlement
	}
	if c.stamps == "" || c.counter >= 0 || c.kind == bare {
		c.stamps = "start"
	}
	if c.date >= 0 && c.clock >= 0 {
		c.midnights = c.findMidnights(src.Stamps)
	}
	return c, c.findZone(src.Dates, period, settlement)
}

func (c *rowClock) findZone(keys Dates, period *time.Location, settlement bool) error {
	loc, err := givenZone(keys, c.sheet.file)
	c.origin = "from " + c.sheet.file.KeyOf("time_zone")
	if c.kind == dated {
		stated, origin, unclear := statedZone(c.sheet, c.date, c.clock)
		if loc == nil {
			loc, c.origin, err = stated, origin, unclear
		} else if stated != nil && stated.String() != loc.String() {
			c.overruled = stated
		}
	}
	if loc == nil && err == nil && settlement && c.kind == dated && period.String() == "UTC" {
		loc, err = stamp.LoadZone("Europe/London")
		c.origin = "in which British settlement periods are counted"
	}
	if loc == nil {
		loc, c.origin, c.guess = period, "the period's, as the stamps have no offset", !settlement
	}
	c.zone = stamp.NewZone(loc)
	return err
}

// errSkipped marks a stamp that the clocks of its zone never show.
var errSkipped = errors.New("does not exist")

// read returns the time of a row. That of a bare row is left to the caller.
func (c *rowClock) read(row table.Row) (moment, error) {
	switch c.kind {
	case bare:
		return moment{}, nil
	case numbered:
		n, err := c.count(row)
		return moment{at: n}, err
	case clocked:
		clock, err := c.timeOfDay(row)
		if clock == 0 && c.stamps == "end" {
			clock = stamp.Day
		}
		return moment{at: clock}, err
	}
	st, err := c.dates.read(c.sheet, row, c.date)
	switch {
	case err != nil:
		return moment{}, err
	case (c.clock >= 0 || c.counter >= 0) && st.Wall%stamp.Day != 0:
		return moment{}, c.sheet.Errorf(row.Line, "%s has a time of day, and so has %s; name the one to use in %s",
			c.sheet.Label(c.date), c.sheet.Label(max(c.clock, c.counter)), c.sheet.file.KeyOf("time_column"))
	case c.counter >= 0:
		return c.period(row, st.Wall)
	case c.clock >= 0:
		clock, err := c.timeOfDay(row)
		if err != nil {
			return moment{}, err
		}
		st.Wall, st.Zoned = c.midnights.join(st.Wall, clock), false
	case c.floor:
		st.Wall -= st.Wall % stamp.Hour
	}
	return c.place(row, st)
}

// place puts a stamp on the time line.
func (c *rowClock) place(row table.Row, st stamp.Stamp) (moment, error) {
	c.shown = c.shown.with(st.Wall)
	if st.Zoned {
		c.sawZoned = true
		return moment{at: st.Wall - st.Offset}, nil
	}
	c.sawNaive = true
	first, last, ok := c.zone.Instants(st.Wall)
	if !ok && c.stamps == "end" {
		_, _, ok = c.zone.Instants(st.Wall - 1)
	}
	if !ok {
		return moment{}, c.sheet.Errorf(row.Line, `%s %w in %v, where the clocks go forward then; set %s to the zone of the stamps, such as "UTC"`,
			stamp.Format(st.Wall), errSkipped, c.zone.Location(), c.sheet.file.KeyOf("time_zone"))
	}
	return moment{first, last - first}, nil
}

// period returns the start of a numbered period of a local day, which has more
// or fewer of them when the clocks change.
func (c *rowClock) period(row table.Row, midnight int64) (moment, error) {
	n, err := c.count(row)
	if err != nil {
		return moment{}, err
	}
	c.sawNaive = true
	start, _, _ := c.zone.Instants(midnight)
	end, _, _ := c.zone.Instants(midnight + stamp.Day)
	if periods := (end - start) / c.interval; n < 1 || n > periods {
		return moment{}, c.sheet.Errorf(row.Line, "there is no period %d: in %v that day has periods 1 to %d of %s; check %s and %s",
			n, c.zone.Location(), periods, stamp.FormatLength(c.interval), c.sheet.file.KeyOf("time_zone"), c.sheet.file.KeyOf("interval"))
	}
	return moment{at: start + (n-1)*c.interval}, nil
}

// errNoTime marks a cell that is no time of day or row number.
var errNoTime = errors.New("is not a time")

func (c *rowClock) count(row table.Row) (int64, error) {
	n, ok := wholeNumber(row.Cell(c.counter))
	if !ok {
		return 0, c.sheet.Errorf(row.Line, "%s in %s %w; write a whole number", quote(row.Cell(c.counter)), c.sheet.Label(c.counter), errNoTime)
	}
	return n, nil
}

func (c *rowClock) timeOfDay(row table.Row) (int64, error) {
	cell := row.Cell(c.clock)
	if n, ok := wholeNumber(cell); c.hours && ok && n <= 24 {
		return n * stamp.Hour, nil
	}
	clock, ok := timeOfDay(c.sheet, cell)
	if !ok {
		return 0, c.sheet.Errorf(row.Line, "%s in %s %w; write it like 23:30", quote(cell), c.sheet.Label(c.clock), errNoTime)
	}
	return clock, nil
}

func (c *rowClock) describeZone(info *Info) {
	if c.sawZoned {
		info.fact("zone: the stamps' own offsets")
	}
	if c.sawNaive {
		info.fact("zone: %v, %s", c.zone.Location(), c.origin)
	}
	if c.sawNaive && c.overruled != nil {
		info.warn("%s: the file's stamps are in %v, but are read as %v, as %s says", c.sheet.Name, c.overruled, c.zone.Location(), c.sheet.file.KeyOf("time_zone"))
	}
}

// optionalLength reads a length of time; "" is 0.
func optionalLength(text string) (int64, error) {
	if text == "" {
		return 0, nil
	}
	return stamp.ParseLength(text)
}
