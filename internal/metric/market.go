package metric

// Market lists the metrics of the community as a whole.
var Market Table

// The indices of the metrics in Market.
var (
	Traded          = Market.add(Metric{Name: "traded_kwh", Label: "traded energy", Unit: "kWh"})
	Losses          = Market.add(Metric{Name: "losses_kwh", Label: "DER losses", Unit: "kWh", Less: true})
	Offered         = Market.add(Metric{Name: "offered_kwh", Label: "offered energy", Unit: "kWh"})
	Cost            = Market.add(Metric{Name: "cost", Label: "consumers' cost", Unit: Money, Less: true})
	Emissions       = Market.add(Metric{Name: "emissions_kg", Label: "consumers' emissions", Unit: "kg CO2", Less: true})
	PeakGrid        = Market.add(Metric{Name: "peak_grid_kwh", Label: "peak hourly grid draw", Unit: "kWh", Fold: Highest, Less: true, DailyOnly: true})
	ConsumerWelfare = Market.add(Metric{Name: "consumer_welfare", Label: "consumer welfare", Unit: Money})
	SocialWelfare   = Market.add(Metric{Name: "social_welfare", Label: "social welfare", Unit: Money})
	WelfareGap      = Market.add(Metric{Name: "welfare_gap", Label: "proven welfare gap", Unit: "share", Less: true})
	WelfareBound    = Market.add(Metric{Name: "welfare_bound", Label: "bound on social welfare", Unit: Money})
	Demand          = Market.add(Metric{Name: "demand_kwh", Label: "demand", Unit: "kWh", Less: true})
	Grid            = Market.add(Metric{Name: "grid_kwh", Label: "grid draw", Unit: "kWh", Less: true})
	GridPrice       = Market.add(Metric{Name: "grid_price", Label: "grid price", Unit: Money + "/kWh", Less: true, HourlyOnly: true})
	GridEmissions   = Market.add(Metric{Name: "grid_emissions_g_per_kwh", Label: "grid emissions", Unit: "g/kWh", Less: true, HourlyOnly: true})
)
