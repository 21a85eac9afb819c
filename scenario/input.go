package scenario

import (
	"time"

	"cdasweep/internal/random"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/feeder"
	"cdasweep/model/provider"
	"cdasweep/scenario/internal/repdays"
)

// Input is a scenario with its data, ready to simulate day by day.
type Input struct {
	Sources  []Source // what was understood of each input
	Warnings []string

	spec             *spec.Scenario
	seed             random.Seed
	calendar         *calendar
	days             *repdays.Choice
	price, emissions []float64
	feedInTariff     []float64 // nil if it is one number
	networkCharge    []float64 // nil if there is none
	feeder           *feeder.Feeder
	community        *community
	weights          []float64
	demandScale      float64
	sellers          []seller
	solver           model.Solver
	flow             *model.PowerFlow // with the whole period's load profile
}

// Source describes one input.
type Source struct {
	Key       string   `json:"key"`
	Synthetic bool     `json:"synthetic"`
	Facts     []string `json:"facts,omitempty"`
	Files     []File   `json:"files,omitempty"`
}

// File identifies a data file by its contents.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Len returns how many days are simulated: the period's, or its representative ones.
func (in *Input) Len() int { return len(in.days.Days) }

// Start returns the local midnight that begins the i-th simulated day.
func (in *Input) Start(i int) time.Time { return in.calendar.starts[in.days.Days[i]] }

// Weights returns how many days of the period each simulated day stands for.
// The slice must not be changed.
func (in *Input) Weights() []float64 { return in.days.Weights }

// Day returns the i-th simulated day under a market. Inputs that the market
// does not use are left zero, so that days which must give the same outcome are equal.
func (in *Input) Day(i int, market model.Market) *model.Day {
	if market == model.NoProviders {
		bare := *in
		bare.sellers = nil
		return bare.Day(i, model.FIT)
	}
	index := in.days.Days[i]
	from, to := in.calendar.offsets[index], in.calendar.offsets[index+1]
	d := &model.Day{
		Market:      market,
		Grid:        provider.Grid{Price: in.price[from:to], Emissions: in.emissions[from:to]},
		Feeder:      in.feeder,
		VoltageKV:   in.spec.Feeder.VoltageKV,
		DemandScale: in.demandScale,
		Consumers:   make([]model.Consumer, len(in.weights)),
		Providers:   make([]model.Provider, len(in.sellers)),
		Solver:      in.solver,
	}
	switch market {
	case model.KDA:
		d.BidSeed = uint64(in.seed.Named("kda").Named(in.Start(i).Format(time.DateOnly)))
	case "", model.CDA:
		d.Market, d.ExportUnsold = model.CDA, in.spec.Market.Unsold == "export"
	}
	if d.Market != model.CDA || d.ExportUnsold {
		d.FeedInTariff, d.HourlyFeedInTariff = in.spec.Grid.FeedInTariff, part(in.feedInTariff, from, to)
	}
	if d.Market != model.FIT {
		d.NetworkCharge = part(in.networkCharge, from, to)
		if len(in.sellers) > 1 {
			d.TieSeed = uint64(in.seed.Named("ties").Named(in.Start(i).Format(time.DateOnly)))
		}
	}
	for c := range d.Consumers {
		d.Consumers[c] = model.Consumer{Bus: in.community.buses[c], EIWeight: in.weights[c], Demand: in.community.demand[c][from:to]}
	}
	for j := range in.sellers {
		p := &d.Providers[j]
		*p = in.sellers[j].Provider
		p.Profile, p.SelfConsume = p.Profile[from:to], p.SelfConsume && market == model.FIT
		p.RenewablePrice, p.StoragePrice = part(p.RenewablePrice, from, to), part(p.StoragePrice, from, to)
		p.MarketDispatch = p.MarketDispatch && market != model.FIT
		if p.MarketDispatch { // the KDA has the CDA's offers, so it needs the CDA's rule
			d.ExportUnsold = in.spec.Market.Unsold == "export"
		}
		if fleet := in.sellers[j].fleet; fleet != nil {
			p.Vehicles = fleet[index]
		}
	}
	if in.flow != nil {
		flow := *in.flow
		flow.LoadProfile, flow.GenerationProfile = part(flow.LoadProfile, from, to), part(flow.GenerationProfile, from, to)
		d.PowerFlow = &flow
	}
	return d
}

// part returns some hours of an optional series, or nil if it has none.
func part(series []float64, from, to int) []float64 {
	if series == nil {
		return nil
	}
	return series[from:to]
}
