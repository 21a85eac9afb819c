package metric

// Flow lists the metrics of the power flow.
var Flow Table

// The indices of the metrics in Flow.
var (
	FeederLosses   = Flow.add(Metric{Name: "feeder_losses_kwh", Label: "feeder losses", Unit: "kWh", Less: true})
	MinVoltage     = Flow.add(Metric{Name: "min_voltage_pu", Label: "lowest voltage", Unit: "pu", Fold: Lowest})
	MaxVoltage     = Flow.add(Metric{Name: "max_voltage_pu", Label: "highest voltage", Unit: "pu", Fold: Highest, Less: true})
	MaxLineLoading = Flow.add(Metric{Name: "max_line_loading", Label: "highest line loading", Unit: "share of rating", Fold: Highest, Less: true})
	ReverseFlow    = Flow.add(Metric{Name: "reverse_flow_kwh", Label: "reverse flow", Unit: "kWh", Less: true})
	PeakReverse    = Flow.add(Metric{Name: "peak_reverse_kw", Label: "peak reverse flow", Unit: "kW", Fold: Highest, Less: true, DailyOnly: true})
	ViolationHours = Flow.add(Metric{Name: "violation_hours", Label: "time beyond limits", Unit: "h", Less: true})
	UnsolvedHours  = Flow.add(Metric{Name: "unsolved_hours", Label: "time unsolved", Unit: "h", Less: true})

	MaxTransformerLoading = Flow.add(Metric{Name: "max_transformer_loading", Label: "highest transformer loading", Unit: "share of rating", Fold: Highest, Less: true})
	CausedHours           = Flow.add(Metric{Name: "caused_violation_hours", Label: "time beyond limits due to providers", Unit: "h", Less: true})
)
