package spec

import (
	"fmt"
	"time"

	"cdasweep/internal/config"
)

// Period is the run of local days to simulate.
type Period struct {
	Start              Date   `toml:"start"`
	Days               int    `toml:"days" range:"[1,3660]"`
	TimeZone           string `toml:"time_zone"`
	RepresentativeDays int    `toml:"representative_days" range:"[0,3660]"` // 0 simulates every day
}

// Sampled tells whether a few weighted days stand for the period.
func (p Period) Sampled() bool { return p.RepresentativeDays > 0 && p.RepresentativeDays < p.Days }

// SimulatedDays is how many days are simulated, at the most.
func (p Period) SimulatedDays() int {
	if p.Sampled() {
		return p.RepresentativeDays
	}
	return p.Days
}

func (p Period) check(d *config.Decoder) {
	if p.TimeZone == "" || p.TimeZone == "Local" {
		d.Errorf("period.time_zone", `%q differs from machine to machine: name a zone, like "Europe/London" or "UTC"`, p.TimeZone)
	}
}

// Date is a day of the calendar.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

func (t Date) String() string { return fmt.Sprintf("%04d-%02d-%02d", t.Year, t.Month, t.Day) }

// UnmarshalNode implements config.Unmarshaler.
func (t *Date) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	parsed, err := time.Parse(time.DateOnly, n.Text)
	if err != nil || parsed.Year() < 1900 || parsed.Year() > 2200 {
		d.Errorf(key, "%s is not a date from 1900 to 2200: write it like 2013-10-29", n)
		return
	}
	t.Year, t.Month, t.Day = parsed.Date()
}

// MarshalNode implements config.Marshaler.
func (t Date) MarshalNode() *config.Node { return config.NewString(t.String()) }
