package sweep

import "cdasweep/internal/cashflow"

// Decision is what an investment committee needs to know of the plant that a
// study recommends. It is plain data: the report's first screen and the
// workbook are made from it alone. A number that does not exist is nil.
type Decision struct {
	Provider string `json:"provider"`
	Plant    string `json:"plant"`               // in words: its sizes and its bus
	ChosenBy string `json:"chosen_by,omitempty"` // what the study ranked by, and within what limits
	Currency string `json:"currency"`

	Basis        string `json:"basis"` // of a year's money, as in "a whole year"
	ExampleCosts bool   `json:"example_costs"`
	ScaledUp     bool   `json:"scaled_up"` // a year's money comes from fewer days than a year has

	Outlay          float64  `json:"outlay"`
	NPV             float64  `json:"npv"`
	IRR             *float64 `json:"irr"`
	P90             *float64 `json:"npv_p90"`
	P90Basis        string   `json:"p90_basis,omitempty"`       // what varied between the replicates, and what did not
	HouseholdSaving *float64 `json:"household_saving"`          // a year, against buying everything from the grid
	BreakEvenCharge *float64 `json:"break_even_network_charge"` // per kWh sold locally

	Headlines   []Fact      `json:"headlines"`   // those numbers and the price, each with what it means
	Energy      []EnergyUse `json:"energy"`      // where the first year's energy goes
	Setbacks    []Setback   `json:"setbacks"`    // the worst first
	Assumptions []Fact      `json:"assumptions"` // of this plant
	Answer      []string    `json:"answer"`      // the lines of the study's answer that say the same

	// Project is what the cash flows follow from.
	Project cashflow.Project `json:"project"`
}

// Fact is one labelled statement, worded for a reader.
type Fact struct {
	Label string `json:"label"`
	Value string `json:"value"`
	Note  string `json:"note,omitempty"` // defines the term, or qualifies the value
}

// EnergyUse is one of the places that a plant's energy goes to.
type EnergyUse struct {
	Use   string  `json:"use"`
	KWh   float64 `json:"kwh"`
	Share float64 `json:"share"`
}

// Setback is one thing that may go wrong, and the NPV if it alone does.
type Setback struct {
	Name      string  `json:"name"`  // "rival", "demand", "exports", or the name of an assumption
	Event     string  `json:"event"` // in words, as in "An equal rival arrives"
	NPV       float64 `json:"npv"`
	Simulated bool    `json:"simulated"` // the market was simulated again; otherwise only the cash flows changed
}
