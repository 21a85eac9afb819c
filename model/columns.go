package model

import (
	"cdasweep/internal/metric"
	"cdasweep/model/provider"
)

// A row of the books holds the market's metrics, then the power flow's, then
// a block for each provider.

// eachColumn visits the columns that a day reports, with their places in a row.
func (d *Day) eachColumn(visit func(at int, c metric.Metric)) {
	for at, c := range metric.Market {
		visit(at, c)
	}
	for j := range d.Providers {
		for at, c := range metric.Provider {
			if (!c.StationOnly || d.Providers[j].Kind == provider.Station) && (!c.FlexibleOnly || d.PowerFlow != nil && d.PowerFlow.Curtail) {
				c.Name = d.Providers[j].Name + "." + c.Name
				visit(providerBlock(j)+at, c)
			}
		}
	}
	if d.PowerFlow != nil {
		for at, c := range metric.Flow {
			visit(len(metric.Market)+at, c)
		}
	}
}

func providerBlock(j int) int { return len(metric.Market) + len(metric.Flow) + j*len(metric.Provider) }

// MetricNames lists the metrics that the day's Outcome will have.
func (d *Day) MetricNames() []string {
	var names []string
	d.eachColumn(func(_ int, c metric.Metric) {
		if !c.HourlyOnly {
			names = append(names, c.Name)
		}
	})
	return names
}
