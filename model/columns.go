package model

import "cdasweep/model/provider"

// A row of the books holds the market's columns, then the power flow's, then
// a block for each provider.

const (
	colTraded = iota
	colLosses
	colOffered
	colCost
	colEmissions
	colPeak
	colConsumerWelfare
	colSocialWelfare
	colGap
	colBound
	colDemand
	colGrid
	colGridPrice
	colGridEmissions
	marketColumns
)

const (
	colFeederLosses = iota
	colMinVoltage
	colMaxVoltage
	colMaxLoading
	colReverse
	colPeakReverse
	colViolations
	colUnsolved
	flowColumns
)

const (
	colRevenue = iota
	colPlanned
	colSold
	colUnsold
	colGenerated
	colBought
	colResourceSold // this and the next two are one column a resource
	_
	colResourceOffered
	_
	colResourceCrowded
	_
	colReference
	colShortfall
	colSkipped
	providerColumns
)

// column describes one column of the books.
type column struct {
	name        string
	hourlyOnly  bool // no metric
	dailyOnly   bool // not part of the hourly detail
	stationOnly bool
}

var marketLayout = [marketColumns]column{
	colTraded:          {name: "traded_kwh"},
	colLosses:          {name: "losses_kwh"},
	colOffered:         {name: "offered_kwh"},
	colCost:            {name: "cost"},
	colEmissions:       {name: "emissions_kg"},
	colPeak:            {name: "peak_grid_kwh", dailyOnly: true},
	colConsumerWelfare: {name: "consumer_welfare"},
	colSocialWelfare:   {name: "social_welfare"},
	colGap:             {name: "welfare_gap"},
	colBound:           {name: "welfare_bound"},
	colDemand:          {name: "demand_kwh"},
	colGrid:            {name: "grid_kwh"},
	colGridPrice:       {name: "grid_price", hourlyOnly: true},
	colGridEmissions:   {name: "grid_emissions_g_per_kwh", hourlyOnly: true},
}

var flowLayout = [flowColumns]column{
	colFeederLosses: {name: "feeder_losses_kwh"},
	colMinVoltage:   {name: "min_voltage_pu"},
	colMaxVoltage:   {name: "max_voltage_pu"},
	colMaxLoading:   {name: "max_line_loading"},
	colReverse:      {name: "reverse_flow_kwh"},
	colPeakReverse:  {name: "peak_reverse_kw", dailyOnly: true},
	colViolations:   {name: "violation_hours"},
	colUnsolved:     {name: "unsolved_hours"},
}

var providerLayout = [providerColumns]column{
	colRevenue:                     {name: "revenue"},
	colPlanned:                     {name: "planned_revenue"},
	colSold:                        {name: "sold_kwh"},
	colUnsold:                      {name: "unsold_kwh"},
	colGenerated:                   {name: "generated_kwh"},
	colBought:                      {name: "grid_kwh"},
	colResourceSold + renewable:    {name: "renewable_sold_kwh"},
	colResourceSold + storage:      {name: "storage_sold_kwh"},
	colResourceOffered + renewable: {name: "renewable_offered_kwh"},
	colResourceOffered + storage:   {name: "storage_offered_kwh"},
	colResourceCrowded + renewable: {name: "renewable_crowded_kwh"},
	colResourceCrowded + storage:   {name: "storage_crowded_kwh"},
	colReference:                   {name: "reference_cost", stationOnly: true},
	colShortfall:                   {name: "shortfall_kwh", stationOnly: true, dailyOnly: true},
	colSkipped:                     {name: "skipped_vehicles", stationOnly: true, dailyOnly: true},
}

// eachColumn visits the columns that a day reports, with their places in a row.
func (d *Day) eachColumn(visit func(at int, c column)) {
	for at, c := range marketLayout {
		visit(at, c)
	}
	for j := range d.Providers {
		for at, c := range providerLayout {
			if !c.stationOnly || d.Providers[j].Kind == provider.Station {
				c.name = d.Providers[j].Name + "." + c.name
				visit(providerBlock(j)+at, c)
			}
		}
	}
	if d.PowerFlow != nil {
		for at, c := range flowLayout {
			visit(marketColumns+at, c)
		}
	}
}

func providerBlock(j int) int { return marketColumns + flowColumns + j*providerColumns }

// MetricNames lists the metrics that the day's Outcome will have.
func (d *Day) MetricNames() []string {
	var names []string
	d.eachColumn(func(_ int, c column) {
		if !c.hourlyOnly {
			names = append(names, c.name)
		}
	})
	return names
}
