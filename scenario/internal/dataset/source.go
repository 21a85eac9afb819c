package dataset

import (
	"time"

	"cdasweep/internal/random"
	"cdasweep/internal/spec"
)

// The keys that describe a data file are declared with the experiment's other keys.
type (
	// File names a table and says how it was saved.
	File = spec.File
	// List is a key that takes one text or several.
	List = spec.List
	// Dates says how a file's dates relate to the period.
	Dates = spec.Dates
	// SeriesSource describes a file of readings.
	SeriesSource = spec.SeriesSource
	// FleetSource describes a file of vehicles.
	FleetSource = spec.FleetSource
)

// Window is the run of hours that a scenario needs.
type Window struct {
	Start time.Time // a local midnight; its Location is the period's zone
	Hours int
}

func (w Window) hour(i int) time.Time { return w.Start.Add(time.Duration(i) * time.Hour) }

// Pick chooses homes from the demand data: those of IDs or, without IDs, the
// Count usable homes with the least Seed.Named(id), in that order. There are
// fewer if the data has fewer; a Count of 0 takes all.
type Pick struct {
	IDs   []string
	Count int
	Seed  random.Seed
}
