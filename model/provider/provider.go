// Package provider plans a provider's day: what it offers in each round of the
// auction, and what it buys from the grid to do so (eq. 10 to 13).
//
// [PlanDay] turns a [Provider] into one or more linear programs, each a
// [Problem], hands them to a [Solver] and gathers the answers into a [Plan].
// A provider with a battery plans once. A charging station plans again at every
// arrival and every early departure. [Native] is the built-in Solver.
//
// That is the paper's plan, which supposes that every offer sells.
// [PlanForMarket] plans for what will sell.
//
// Energy is in kWh and a step is one hour, so a power limit in kW is also a
// limit in kWh. Prices are per kWh and emission factors in g/kWh.
package provider

// Kind is one of the paper's three types of provider.
type Kind string

// The kinds of provider.
const (
	PVBattery   Kind = "pv-battery"    // Type I, eq. 10
	WindBattery Kind = "wind-battery"  // Type II, eq. 11
	Station     Kind = "pv-ev-station" // Type III, eq. 12 and 13
)

// Battery is a stationary store. On the paper's plan it starts the day at SoCMin.
// With no capacity or no power it is absent, and its other fields are not read.
type Battery struct {
	CapacityKWh         float64
	PowerKW             float64 // on the battery's side of the inverter, both ways
	RoundTripEfficiency float64 // shared equally between charging and discharging
	SoCMin, SoCMax      float64 // fractions of the capacity
	// WearPerKWh is the least gain for which a kWh is taken out of the battery. It is no cash flow.
	WearPerKWh float64
}

// Vehicle is one stay of an electric vehicle at a station.
type Vehicle struct {
	ID string
	// Arrival and Departure are in hours since the start of the day being
	// planned. A stay across midnight has a negative Arrival or a Departure
	// past the day's end, and is given whole to each day that it touches.
	Arrival, Departure float64
	// EarlyBy is how many hours before the announced Departure the vehicle
	// really leaves. The station learns of it only then.
	EarlyBy float64

	CapacityKWh              float64
	SoCArrival, SoCDeparture float64 // what it comes with and asks for, as fractions
	SoCMin, SoCMax           float64
	PowerKW                  float64
	ChargeEfficiency         float64
	DischargeEfficiency      float64
}

// Provider is a generator with storage, on one day.
type Provider struct {
	Kind               Kind
	GeneratorKW        float64
	Profile            []float64 // kWh per kW in each hour
	EmissionsGPerKWh   float64   // of the generator
	InverterEfficiency float64
	// The prices asked, as multiples of the hour's grid price.
	RenewablePriceRatio, StoragePriceRatio float64

	Battery Battery // PVBattery and WindBattery only

	ChargerKW float64   // Station only: the limit of each charger
	Vehicles  []Vehicle // Station only; any order gives the same plan

	// The prices asked in each hour, in place of the ratios; nil to use the ratio.
	RenewablePrice, StoragePrice []float64
	// ExportLimitKW is the most that may be fed in unsold. ConnectionKW is the most
	// that may be fed in, sold or not, and the most that may be drawn. Nil is no limit.
	ExportLimitKW, ConnectionKW *float64
}

// Grid holds the grid's price and emission factor in each hour of a day.
type Grid struct {
	Price, Emissions []float64
}

// Offer is a quantity of one resource for sale in one hour.
type Offer struct {
	KWh, Price, EmissionsGPerKWh float64
}

// Hour is one hour of a plan.
type Hour struct {
	Renewable, Storage Offer
	GeneratedKWh       float64 // GeneratorKW × Profile
	DeliverableKWh     float64 // GeneratedKWh as it would reach the feeder
	OwnUseKWh          float64 // the part of GeneratedKWh that charges storage
	GridKWh            float64 // bought from the grid
	WithheldKWh        float64 // at the meter but not on offer: it is exported or curtailed
	DischargedKWh      float64 // taken out of storage, before any loss
	StoredKWh          float64 // in the battery or the connected vehicles when the hour ends
	PlannedIncome      float64 // its part of the plan's PlannedRevenue, before grid purchases
}

// Pooled returns both resources as one offer, at their mean price and emission factor.
func (h Hour) Pooled() Offer {
	r, s := h.Renewable, h.Storage
	switch {
	case s.KWh == 0:
		return r
	case r.KWh == 0:
		return s
	}
	share := s.KWh / (r.KWh + s.KWh)
	return Offer{r.KWh + s.KWh, r.Price + share*(s.Price-r.Price), r.EmissionsGPerKWh + share*(s.EmissionsGPerKWh-r.EmissionsGPerKWh)}
}

// Departure is the charge with which a vehicle ends its last connected hour of the day.
type Departure struct {
	ID        string
	ChargeKWh float64
}

// Plan is a provider's day.
type Plan struct {
	Hours []Hour
	// PlannedRevenue is sales less grid purchases if every offer sells. From
	// [PlanForMarket] it is the expected sales less charges, plus exports, less purchases.
	PlannedRevenue float64
	// UsableKWh is the capacity between the limits of charge, of the battery or of all the day's vehicles.
	UsableKWh float64

	// The rest is set for a Station only.

	// Reference is what the same vehicles would draw in each hour if they were
	// charged from the grid alone, as cheaply as possible and without V2G.
	Reference []float64
	// ShortfallKWh is what the vehicles that left on this day lacked of their requests.
	ShortfallKWh float64
	// SkippedVehicles counts the day's arrivals that stay for no whole hour.
	SkippedVehicles int
	// Departures lists the vehicles that were connected, by announced departure.
	Departures []Departure
}
