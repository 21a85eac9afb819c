// Package metric declares each metric once: its name, its words, its unit, how
// it combines over time and which way is better. The model's accounts, the
// totals over a period and every label are derived from these tables.
package metric

import (
	"math"
	"strings"
)

// Money stands for the scenario's currency in a unit.
const Money = "¤"

// Metric describes one number that a simulation reports.
type Metric struct {
	Name  string // as in results.csv, without a provider's name
	Label string // in lower case, for the middle of a sentence
	Unit  string
	Fold  Fold
	Less  bool // less is better

	HourlyOnly   bool // part of the hourly detail, with no total
	DailyOnly    bool // not part of the hourly detail
	StationOnly  bool // only an EV station has it
	FlexibleOnly bool // a provider has it only with feeder.curtail
	Lifetime     bool // covers a plant's whole life, not the period
}

// Fold is how a metric combines over time.
type Fold uint8

// The folds.
const (
	Sum Fold = iota
	Lowest
	Highest
)

// Add folds v into total. A NaN spoils a sum, and is passed over by an extreme.
func (f Fold) Add(total, v float64) float64 {
	switch {
	case f == Sum:
		return total + v
	case math.IsNaN(total) || f == Lowest && v < total || f == Highest && v > total:
		return v
	}
	return total
}

// Table lists related metrics in the order of their columns.
type Table []Metric

// add appends a metric and returns its index.
func (t *Table) add(m Metric) int {
	*t = append(*t, m)
	return len(*t) - 1
}

// Find returns the metric of a name such as "cost" or "solar.revenue".
func Find(name string) (Metric, bool) {
	tables := []Table{Market, Flow}
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		name, tables = name[dot+1:], []Table{Provider, Appraisal}
	}
	for _, table := range tables {
		for i := range table {
			if table[i].Name == name {
				return table[i], true
			}
		}
	}
	return Metric{}, false
}
