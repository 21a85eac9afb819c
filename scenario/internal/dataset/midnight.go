package dataset

import (
	"bytes"
	"slices"

	"cdasweep/scenario/internal/stamp"
)

// midnights decides which end of its date 00:00 is, where date and time stand
// apart. Meters that stamp the ends of intervals often run from 00:30 through
// 23:30 to 00:00 under one date.
type midnights struct {
	last            int64 // the wall time of the row before
	decided, closes bool
}

// findMidnights judges by the first rows; given is the key stamps. If they read
// 00:00, 23:30, 23:00 under one date, that 00:00 closes the date. If they read
// 00:30, 01:00, the question waits for the first 00:00; see [midnights.join].
func (c *rowClock) findMidnights(given string) midnights {
	const run = 4 // distinct times in order, which shuffled rows seldom have
	var clocks []int64
	for _, row := range c.sheet.Sample {
		clock, err := c.timeOfDay(row)
		if err != nil || len(clocks) == run || !bytes.Equal(row.Cell(c.date), c.sheet.Sample[0].Cell(c.date)) {
			break
		}
		clocks = slices.Compact(append(clocks, clock))
	}
	switch {
	case given == "start", len(clocks) == 0:
		return midnights{decided: true}
	case clocks[0] == 0:
		return midnights{decided: true, closes: len(clocks) == run && clocks[1] >= stamp.Day-stamp.Hour &&
			clocks[1]-clocks[2] == stamp.Day-clocks[1] && clocks[2]-clocks[3] == stamp.Day-clocks[1]}
	}
	return midnights{decided: c.stamps != "end" && clocks[0] > stamp.Hour}
}

// join returns the wall time of a row's date and clock time. The first 00:00
// closes its date if the rows before it rise to the last hour of that date.
func (m *midnights) join(date, clock int64) int64 {
	wall := date + clock
	switch {
	case m.decided:
	case clock == 0:
		m.decided, m.closes = true, date+stamp.Day-stamp.Hour <= m.last && m.last < date+stamp.Day
	case wall < m.last-stamp.Hour: // the clocks may go back by that much
		m.decided = true
	}
	if m.last = wall; m.closes && clock == 0 {
		return wall + stamp.Day
	}
	return wall
}
