package spec

import (
	"slices"

	"cdasweep/internal/config"
)

// Finance is the [finance] table; docs/finance.md is its manual.
type Finance struct {
	Terms
	Given bool // the file has the table
}

// Terms are the keys of the [finance] table.
type Terms struct {
	LifeYears       int     `toml:"life_years" range:"[1,100]"`
	DiscountRate    float64 `toml:"discount_rate" range:"(-0.5,inf)"`
	Inflation       float64 `toml:"inflation" range:"(-0.5,inf)"`
	PriceEscalation float64 `toml:"price_escalation" range:"(-0.5,inf)"`
	Tax             *Tax    `toml:"tax"`
	Debt            *Debt   `toml:"debt"`
}

// UnmarshalNode implements config.Unmarshaler.
func (f *Finance) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	if f.Given = true; !d.IsTable(key, n) {
		return
	}
	d.Decode(key, n.Without("tax", "debt"), &f.Terms) // those follow, so that one slip in them hides no other
	if n.Get("life_years") == nil {
		d.Errorf(key, "life_years is missing: say how many years the plant earns, like life_years = 25")
	}
	if n.Get("discount_rate") == nil {
		d.Errorf(key, "discount_rate is missing: give the yearly return that you require, like discount_rate = 0.07")
	}
	checkFraction(d, key+".discount_rate", f.DiscountRate, 1)
	checkFraction(d, key+".inflation", f.Inflation, 1)
	checkFraction(d, key+".price_escalation", f.PriceEscalation, 1)
	if n.Get("price_escalation") == nil {
		f.PriceEscalation = f.Inflation
	}
	if tax := n.Get("tax"); tax != nil && d.IsTable(key+".tax", tax) {
		f.Tax = decodeTax(d, key+".tax", tax)
	}
	if debt := n.Get("debt"); debt != nil && d.IsTable(key+".debt", debt) {
		f.Debt = decodeDebt(d, key+".debt", debt, f.LifeYears)
	}
}

// MarshalNode implements config.Marshaler.
func (f Finance) MarshalNode() *config.Node {
	if !f.Given {
		return nil
	}
	return config.Encode(f.Terms)
}

// Costs is a provider's costs table.
type Costs struct {
	CostKeys
	Example bool // the figures are an illustration, and results say so
	Given   bool // the file has the table

	keys []string
}

// CostKeys mirrors cashflow.Costs.
type CostKeys struct {
	CapitalPerKW        float64 `toml:"capital_per_kw" range:"[0,inf)"`
	CapitalPerKWh       float64 `toml:"capital_per_kwh" range:"[0,inf)"`
	CapitalPerBatteryKW float64 `toml:"capital_per_battery_kw" range:"[0,inf)"`
	CapitalFixed        float64 `toml:"capital_fixed" range:"[0,inf)"`
	UpkeepPerKW         float64 `toml:"upkeep_per_kw" range:"[0,inf)"`
	UpkeepPerKWh        float64 `toml:"upkeep_per_kwh" range:"[0,inf)"`
	UpkeepFixed         float64 `toml:"upkeep_fixed" range:"[0,inf)"`
	Degradation         float64 `toml:"degradation" range:"[0,inf)"`
	BatteryLifeYears    int     `toml:"battery_life_years" range:"[1,100]"`
	ReplacementShare    float64 `toml:"replacement_share" range:"[0,inf)"`
	SalvageShare        float64 `toml:"salvage_share" range:"[-1,inf)"`
	Grant               float64 `toml:"grant" range:"[0,inf)"`
	GrantShare          float64 `toml:"grant_share" range:"[0,inf)"`
	BatteryLifeCycles   float64 `toml:"battery_life_cycles" range:"[1,inf)"`
	InverterLifeYears   int     `toml:"inverter_life_years" range:"[1,100]"`
	InverterPerKW       float64 `toml:"inverter_per_kw" range:"[0,inf)"`
}

// costsTable is Costs as it is written.
type costsTable struct {
	CostKeys
	Example bool `toml:"example"`
}

// Has tells whether the table gives any of the keys, which tells a cost that
// is 0 from one that was forgotten.
func (c *Costs) Has(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(c.keys, key) })
}

// UnmarshalNode implements config.Unmarshaler.
func (c *Costs) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	table := costsTable{CostKeys: CostKeys{ReplacementShare: 1}}
	d.Decode(key, n, &table)
	*c = Costs{CostKeys: table.CostKeys, Example: table.Example, Given: true, keys: n.Keys}
	checkFraction(d, key+".degradation", c.Degradation, 0.2)
	checkFraction(d, key+".replacement_share", c.ReplacementShare, 2)
	checkFraction(d, key+".salvage_share", c.SalvageShare, 1)
	checkFraction(d, key+".grant_share", c.GrantShare, 1)
	if c.Has("replacement_share") && !c.Has("battery_life_years", "battery_life_cycles") {
		d.Errorf(key+".replacement_share", "the battery is never replaced: give battery_life_years or battery_life_cycles too")
	}
	if c.Has("inverter_life_years") != c.Has("inverter_per_kw") {
		d.Errorf(key, "replacing the inverter needs both inverter_life_years and inverter_per_kw: give both, or neither")
	}
}

// MissingPrice says which part of the provider has no price in its costs, and
// how to mend that. It is empty if every part has one.
func (p *Provider) MissingPrice() string {
	switch {
	case p.GeneratorKW > 0 && !p.Costs.Has("capital_per_kw"):
		return "capital_per_kw is missing: give the price of a kW of generator, or 0 if it is free"
	case p.Battery.CapacityKWh > 0 && !p.Costs.Has("capital_per_kwh"):
		return "capital_per_kwh is missing: give the price of a kWh of battery, or 0 if it is free"
	}
	return ""
}

// MarshalNode implements config.Marshaler.
func (c Costs) MarshalNode() *config.Node {
	if !c.Given {
		return nil
	}
	n := config.Encode(c.CostKeys)
	if c.BatteryLifeYears == 0 && c.BatteryLifeCycles == 0 {
		n = n.Without("replacement_share")
	}
	if c.InverterLifeYears == 0 {
		n = n.Without("inverter_per_kw")
	}
	if c.Example {
		n = n.Put("example", config.NewBool(true))
	}
	return n
}

// checkFraction catches a percentage typed where a fraction belongs.
func checkFraction(d *config.Decoder, key string, v, most float64) {
	if v > most {
		d.Errorf(key, "%.6g means %.6g%%, and the most is %.6g: for %.6g%% write %.6g", v, 100*v, most, v, v/100)
	}
}
