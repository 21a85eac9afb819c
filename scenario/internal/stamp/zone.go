package stamp

import (
	"fmt"
	"math"
	"strings"
	"time"
	_ "time/tzdata" // the binary runs on machines that have no zone database
)

// LoadZone returns the zone with a name such as "Europe/London", or with a
// fixed offset such as "+01:00" or "UTC+1". The machine's own zone is refused,
// since results must not depend on the machine.
func LoadZone(name string) (*time.Location, error) {
	c := cursor{text: []byte(name)}
	if offset, ok := c.offset(); ok && c.done() {
		if offset == 0 {
			return time.UTC, nil
		}
		if strings.ContainsAny(name, "+-") {
			return time.FixedZone(name, int(offset)), nil
		}
	}
	loc, err := time.LoadLocation(name)
	if err != nil || name == "" || strings.HasPrefix(strings.ToLower(name), "local") {
		return nil, fmt.Errorf(`%q is not a time zone; use a name such as "UTC" or "Europe/London", or an offset such as "+01:00"`, name)
	}
	return loc, nil
}

// Zone turns wall times into instants, quickly when they are near one another.
type Zone struct {
	loc      *time.Location
	from, to int64 // wall times between which the offset is known to hold
	offset   int64
}

// NewZone returns a Zone for one goroutine.
func NewZone(loc *time.Location) *Zone { return &Zone{loc: loc} }

// Location returns the zone's rules.
func (z *Zone) Location() *time.Location { return z.loc }

// Instants returns the first and last instant at which the zone's clocks show
// wall. They differ in the hour that is repeated when the clocks go back. For a
// time that the clocks skip, ok is false and both are as if they had not.
func (z *Zone) Instants(wall int64) (first, last int64, ok bool) {
	if z.from <= wall && wall < z.to {
		return wall - z.offset, wall - z.offset, true
	}
	before, after := z.offsetAt(wall-Day), z.offsetAt(wall+Day)
	first, last = wall-before, wall-after
	if before == after {
		z.remember(first, before)
		return first, first, true
	}
	firstFits, lastFits := z.offsetAt(first) == before, z.offsetAt(last) == after
	switch {
	case firstFits && lastFits:
		return first, last, true
	case lastFits:
		return last, last, true
	}
	return first, first, firstFits
}

func (z *Zone) offsetAt(instant int64) int64 {
	_, offset := time.Unix(instant, 0).In(z.loc).Zone()
	return int64(offset)
}

func (z *Zone) remember(instant, offset int64) {
	start, end := time.Unix(instant, 0).In(z.loc).ZoneBounds()
	z.from, z.to, z.offset = math.MinInt64, math.MaxInt64, offset
	if !start.IsZero() {
		z.from = start.Unix() + 2*Day
	}
	if !end.IsZero() {
		z.to = end.Unix() - 2*Day
	}
}

// Wall returns what the clocks of t's zone show at t.
func Wall(t time.Time) int64 {
	_, offset := t.Zone()
	return t.Unix() + int64(offset)
}

// Format writes a wall time to the minute, or to the second if need be.
func Format(wall int64) string {
	return strings.TrimSuffix(time.Unix(wall, 0).UTC().Format(time.DateTime), ":00")
}
