// Package model simulates one day of a community energy market, after
// Abedrabboh, Karaki and Al-Fagih, IEEE Access 11 (2023),
// doi:10.1109/ACCESS.2023.3260022, whose equation numbers are used throughout.
//
// Providers plan the day (package provider). Then, hour by hour, consumers bid
// for what is on offer, the auction clears (package auction) and the accounts
// are drawn up; on request a power flow follows (package feeder). Energy is in
// kWh, prices are per kWh and emission factors are in g/kWh.
package model

import (
	"time"

	"cdasweep/model/feeder"
	"cdasweep/model/provider"
)

// Revision counts the changes that make the same Day give another Outcome.
// Stored results are reused only within one revision.
const Revision = 2

// Market is a way of trading the providers' energy.
type Market string

// The markets. The empty Market is CDA.
const (
	CDA Market = "cda" // the combinatorial double auction
	FIT Market = "fit" // no local trade: providers export at the feed-in tariff
	KDA Market = "kda" // the k-double auction

	// NoProviders is the feeder's base case. A scenario makes of it a FIT day without its providers.
	NoProviders Market = "none"
)

// Day is everything that an Outcome depends on. Ties follow the order of
// Consumers and of the kinds of Providers, so callers list both in a canonical order.
type Day struct {
	Market       Market
	Grid         provider.Grid
	FeedInTariff float64
	ExportUnsold bool   // CDA: unsold energy earns the feed-in tariff
	BidSeed      uint64 // KDA: seeds the consumers' prices

	HourlyFeedInTariff []float64 // in place of FeedInTariff; nil to use that
	NetworkCharge      []float64 // paid by the seller on each kWh sold locally, in each hour; nil for none
	TieSeed            uint64    // seeds the draws by which equal sellers share

	Feeder    *feeder.Feeder `digest:"-"` // hashed by its lines
	VoltageKV float64        // V of eq. 7

	Consumers   []Consumer
	DemandScale float64 // multiplies every consumer's demand
	Providers   []Provider

	Solver    Solver
	PowerFlow *PowerFlow // nil for none
	Detail    bool       // also return the hourly accounts
}

// Consumer is a household.
type Consumer struct {
	Bus      int       // index into the feeder's buses
	EIWeight float64   // γ, per tonne of CO2
	Demand   []float64 // each hour, before DemandScale
}

// Provider is a seller at a bus.
type Provider struct {
	Name string
	Bus  int
	provider.Provider
	SelfConsume bool // FIT: a station charges from its PV before it exports
	// MarketDispatch plans for what will sell, with [provider.PlanForMarket], and
	// makes one offer of both resources. FIT ignores it.
	MarketDispatch bool
}

// Solver says how plans and rounds are solved. The zero Solver is the native
// one at its default effort, proving as much as that effort allows.
type Solver struct {
	Gap    float64 // stop clearing once this relative gap is proven
	Effort int     // native only

	HiGHS     string        // the HiGHS program; empty for the native solver
	TimeLimit time.Duration // HiGHS only, for each round; 0 for none
}

func (d *Day) feedInTariff(hour int) float64 {
	if d.HourlyFeedInTariff != nil {
		return d.HourlyFeedInTariff[hour]
	}
	return d.FeedInTariff
}

// exportPrice is what a kWh fed in unsold earns under the CDA's rules, which providers plan by.
func (d *Day) exportPrice(hour int) float64 {
	if !d.ExportUnsold {
		return 0
	}
	return d.feedInTariff(hour)
}

func (d *Day) networkCharge(hour int) float64 {
	if d.NetworkCharge == nil {
		return 0
	}
	return d.NetworkCharge[hour]
}
