package metric

// Provider lists the metrics that each provider has, as in "solar.revenue".
var Provider Table

// The indices of the metrics in Provider. Each metric of the storage
// resource directly follows that of the renewable one.
var (
	Revenue          = Provider.add(Metric{Name: "revenue", Label: "revenue", Unit: Money})
	PlannedRevenue   = Provider.add(Metric{Name: "planned_revenue", Label: "planned revenue", Unit: Money})
	Sold             = Provider.add(Metric{Name: "sold_kwh", Label: "sold energy", Unit: "kWh"})
	Unsold           = Provider.add(Metric{Name: "unsold_kwh", Label: "unsold energy", Unit: "kWh", Less: true})
	Generated        = Provider.add(Metric{Name: "generated_kwh", Label: "generation", Unit: "kWh"})
	Bought           = Provider.add(Metric{Name: "grid_kwh", Label: "grid draw", Unit: "kWh", Less: true})
	RenewableSold    = Provider.add(Metric{Name: "renewable_sold_kwh", Label: "renewable energy sold", Unit: "kWh"})
	StorageSold      = Provider.add(Metric{Name: "storage_sold_kwh", Label: "stored energy sold", Unit: "kWh"})
	RenewableOffered = Provider.add(Metric{Name: "renewable_offered_kwh", Label: "renewable energy offered", Unit: "kWh"})
	StorageOffered   = Provider.add(Metric{Name: "storage_offered_kwh", Label: "stored energy offered", Unit: "kWh"})
	RenewableCrowded = Provider.add(Metric{Name: "renewable_crowded_kwh", Label: "renewable energy crowded out", Unit: "kWh", Less: true})
	StorageCrowded   = Provider.add(Metric{Name: "storage_crowded_kwh", Label: "stored energy crowded out", Unit: "kWh", Less: true})
	ReferenceCost    = Provider.add(Metric{Name: "reference_cost", Label: "reference charging cost", Unit: Money, Less: true, StationOnly: true})
	Shortfall        = Provider.add(Metric{Name: "shortfall_kwh", Label: "charging shortfall", Unit: "kWh", Less: true, StationOnly: true, DailyOnly: true})
	SkippedVehicles  = Provider.add(Metric{Name: "skipped_vehicles", Label: "skipped vehicles", Unit: "count", Less: true, StationOnly: true, DailyOnly: true})
	Exported         = Provider.add(Metric{Name: "exported_kwh", Label: "exported energy", Unit: "kWh"})
	Curtailed        = Provider.add(Metric{Name: "curtailed_kwh", Label: "curtailed energy", Unit: "kWh", Less: true})
	Charges          = Provider.add(Metric{Name: "charges", Label: "network charges", Unit: Money, Less: true})
	Cycles           = Provider.add(Metric{Name: "cycles", Label: "storage cycles", Unit: "count"})
	Stored           = Provider.add(Metric{Name: "stored_kwh", Label: "energy in storage", Unit: "kWh", HourlyOnly: true})
	FeederCurtailed  = Provider.add(Metric{Name: "feeder_curtailed_kwh", Label: "energy cut back for the feeder", Unit: "kWh", Less: true, FlexibleOnly: true})
	CurtailmentCost  = Provider.add(Metric{Name: "curtailment_cost", Label: "revenue lost to cutting back", Unit: Money, Less: true, FlexibleOnly: true})
)
