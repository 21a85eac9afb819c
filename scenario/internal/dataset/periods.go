package dataset

import (
	"bytes"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

// periodLength returns the length of a day's numbered periods, by how far the first rows count.
func (c *rowClock) periodLength(settlement bool) (length int64, assumed bool) {
	last := int64(1)
	for _, row := range c.sheet.Sample {
		n, _ := wholeNumber(row.Cell(c.counter))
		if c.minute >= 0 {
			n, _ = wholeNumber(row.Cell(c.minute))
		}
		last = max(last, n)
	}
	rows := c.sheet.Sample
	wholeDay := len(rows) <= int(last)+2 && !settlement || !bytes.Equal(rows[0].Cell(c.date), rows[len(rows)/2].Cell(c.date))
	switch {
	case c.minute >= 0:
		return max(stamp.Hour/last, 1), false
	case c.hours && (c.date < 0 || last <= 25), wholeDay && last >= 23 && last <= 25:
		return stamp.Hour, false
	case c.date >= 0 && last > 100:
		return 5 * stamp.Minute, false
	case c.date >= 0 && last > 50:
		return 15 * stamp.Minute, false
	}
	return 30 * stamp.Minute, !settlement && last <= 25
}

// period returns the start of a numbered period of a local day, which has more
// or fewer of them when the clocks change.
func (c *rowClock) period(row table.Row, midnight int64) (moment, error) {
	n, err := c.count(row)
	if err != nil {
		return moment{}, err
	}
	if part, _ := wholeNumber(row.Cell(c.minute)); c.minute >= 0 {
		n = (n-1)*stamp.Hour/c.interval + part
	}
	if c.sawNaive = true; c.typical {
		if midnight, err = c.inTypicalYear(midnight); err != nil {
			return moment{}, err
		}
	}
	start, _, _ := c.zone.Instants(midnight)
	end, _, _ := c.zone.Instants(midnight + stamp.Day)
	if periods := (end - start) / c.interval; n < 1 || n > periods {
		return moment{}, c.sheet.Errorf(row.Line, "there is no period %d: in %v that day has periods 1 to %d of %s; check %s and %s",
			n, c.zone.Location(), periods, stamp.FormatLength(c.interval), c.sheet.file.KeyOf("time_zone"), c.sheet.file.KeyOf("interval"))
	}
	return moment{at: start + (n-1)*c.interval}, nil
}
