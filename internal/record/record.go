// Package record stores what a study concluded, so that it can be reported for
// as long as the folder exists.
//
// The record is the result and the journal is only a cache. Reading a record
// resolves, hashes, searches and simulates nothing, so a later release may
// change any default, draw or search without harming it.
package record

import (
	"encoding/json"
	"iter"

	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// Version is the version of the records that this program writes. A new field
// needs no new version if a record without it is still read rightly.
const Version = 1

// Study is a concluded study. Its exported fields are stored as JSON, so their
// tags never change. Tables' rows, figures and points are read when asked for.
type Study struct {
	Version  int    `json:"record_version"` // 0 if it was read from the study's output files
	Program  string `json:"program_version"`
	Revision int    `json:"model_revision"`

	// Request is the manifest's entry for this study when it was concluded.
	Request digest.Sum `json:"request"`

	Name     string   `json:"study"`
	Kind     string   `json:"kind"`
	Options  []string `json:"options"`  // the study's table as TOML, with the defaults filled in
	Settings []string `json:"settings"` // its scenario, likewise
	Base     *Base    `json:"base"`     // nil for Version 0

	Answer     []string        `json:"answer"`
	Warnings   []string        `json:"warnings"`
	Synthetic  []string        `json:"synthetic_inputs"`
	Tally      sweep.Tally     `json:"points"`
	Unmeasured bool            `json:"unmeasured,omitempty"` // a measurement that it needs was not taken
	WorstGap   *float64        `json:"worst_welfare_gap"`
	Decision   *sweep.Decision `json:"decision,omitempty"`
	Summary    json.RawMessage `json:"summary"` // the study's own fields of summary.json

	Currency  string  `json:"currency"`
	PowerFlow bool    `json:"power_flow"`
	Tables    []Table `json:"tables"` // results.csv comes first

	Files []sweep.File `json:"texts,omitempty"`

	Figures func() ([]Figure, error) `json:"-"`
	Points  iter.Seq2[Point, error]  `json:"-"` // nil for Version 0
}

// Base describes the experiment's own scenario, from which each study starts.
type Base struct {
	Title        string            `json:"title"`
	Period       string            `json:"period"`
	ExampleCosts bool              `json:"example_costs"`
	Sources      []scenario.Source `json:"sources"`
}

// Complete tells whether every point that the study asked for is done.
func (s *Study) Complete() bool { return s.Tally.Failed+s.Tally.Missing == 0 && !s.Unmeasured }

// Settles tells whether the record is all that the manifest asks of its study,
// so that nothing needs to be gathered or simulated.
func (s *Study) Settles(m *folder.Manifest) bool {
	return s != nil && s.Complete() && s.Request == m.Requests[s.Name]
}

// Outranks tells whether replacing the record by another would lose results.
func (s *Study) Outranks(other *Study) bool {
	return s != nil && !other.Complete() && (s.Complete() || s.Tally.Done > other.Tally.Done)
}
