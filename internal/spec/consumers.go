package spec

import (
	"cdasweep/internal/config"
)

const (
	// PaperConsumers is the size of the paper's community.
	PaperConsumers = 100
	// PaperEIWeight is the paper's mean weight, per tonne.
	PaperEIWeight = 50
	// maxConsumerDays bounds the hourly demand held for one scenario at about 8 GB.
	maxConsumerDays = 40_000_000
	// PaperDemandScale is how much more the paper's homes use than London's.
	PaperDemandScale = 4.4
)

// Consumers is the community.
type Consumers struct {
	File                 // id, bus and ei_weight of each; without it they are drawn
	Count       *int     `toml:"count" range:"[0,1000000]"`
	Demand      Series   `toml:"demand"`
	DemandScale float64  `toml:"demand_scale" range:"[0,inf)"`
	EIWeight    EIWeight `toml:"ei_weight"`
}

// EIWeight is how the consumers' weights on emissions are spread.
type EIWeight struct {
	// Distribution is empty for "file" where the consumers' file has weights, else "uniform".
	Distribution string   `toml:"distribution" oneof:"uniform|constant|lognormal|exponential|two-group|file"`
	Mean         *float64 `toml:"mean" range:"[0,inf)"` // nil for the file's own, else the paper's
	Sigma        float64  `toml:"sigma" range:"[0,5]"`  // lognormal: the deviation of the logarithm
	Share        float64  `toml:"share" range:"(0,1]"`  // two-group: those who care
}

func defaultConsumers() Consumers {
	return Consumers{File: File{Key: "consumers"}, Demand: newSeries(), DemandScale: 1, EIWeight: EIWeight{Sigma: 0.75, Share: 0.3}}
}

func (c *Consumers) complete(d *config.Decoder, period Period) {
	if c.Count != nil && *c.Count*period.Days > maxConsumerDays {
		d.Errorf("consumers.count", "%d consumers over %d days do not fit in memory: keep their product to %d", *c.Count, period.Days, maxConsumerDays)
		c.Count = nil
	}
	c.Demand.checkNotNegative(d, "consumers.demand")
	if c.Demand.Synthetic() && d.Root.Get("consumers", "demand_scale") == nil {
		c.DemandScale = PaperDemandScale
	}
}
