package spec

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"cdasweep/internal/config"
	"cdasweep/internal/suggest"
	"cdasweep/model/provider"
)

// Providers lists the sellers by type, in the paper's order, and then by name.
type Providers []Provider

// Provider is one seller.
type Provider struct {
	Name                string
	Type                provider.Kind `toml:"type" oneof:"pv-battery|wind-battery|pv-ev-station"`
	Bus                 string        `toml:"bus"`
	Phases              []int         `toml:"phases" range:"[1,3]"` // nil for all those of the bus
	GeneratorKW         float64       `toml:"generator_kw" range:"[0,inf)"`
	Profile             Series        `toml:"profile"`
	EmissionsGPerKWh    float64       `toml:"emissions_g_per_kwh" range:"[0,inf)"`
	InverterEfficiency  float64       `toml:"inverter_efficiency" range:"[0.01,1]"`
	RenewablePriceRatio float64       `toml:"renewable_price_ratio" range:"[0,inf)"`
	StoragePriceRatio   float64       `toml:"storage_price_ratio" range:"[0,inf)"`
	RenewablePrice      *Series       `toml:"renewable_price"` // in place of the ratio
	StoragePrice        *Series       `toml:"storage_price"`
	Dispatch            string        `toml:"dispatch" oneof:"paper|market"` // empty for "paper"
	ExportLimitKW       *float64      `toml:"export_limit_kw" range:"[0,inf)"`
	ConnectionKW        *float64      `toml:"connection_kw" range:"[0,inf)"`
	Battery             Battery       `toml:"battery"`
	ChargerKW           float64       `toml:"charger_kw" range:"[0,inf)"`
	Vehicles            Vehicles      `toml:"vehicles"`
	Baseline            string        `toml:"baseline" oneof:"export|self-consume"`
	Costs               Costs         `toml:"costs"`
}

// Battery is the store of a PV or wind provider.
type Battery struct {
	CapacityKWh         float64 `toml:"capacity_kwh" range:"[0,inf)"`
	PowerKW             float64 `toml:"power_kw" range:"[0,inf)"`
	RoundTripEfficiency float64 `toml:"round_trip_efficiency" range:"[0.01,1]"`
	SoCMin              float64 `toml:"soc_min" range:"[0,1]"`
	SoCMax              float64 `toml:"soc_max" range:"[0,1]"`
	WearPerKWh          float64 `toml:"wear_per_kwh" range:"[0,inf)"`
}

// Vehicles is a station's visitors: a file, or else a synthetic fleet.
type Vehicles struct {
	FleetSource
	Count      int     `toml:"count" range:"[0,10000]"`
	EarlyShare float64 `toml:"early_share" range:"[0,1]"`
}

// PaperBattery is the battery of the paper's Table 3. Its power is in the
// same proportion to any capacity given without one.
var PaperBattery = Battery{CapacityKWh: 27, PowerKW: 10, RoundTripEfficiency: 0.9, SoCMin: 0.2, SoCMax: 0.9}

// paper is the paper's Table 3.
var paper = Providers{
	{Name: "solar", Type: provider.PVBattery, GeneratorKW: 60, EmissionsGPerKWh: 50, RenewablePriceRatio: 0.95, StoragePriceRatio: 0.9, Battery: PaperBattery},
	{Name: "wind", Type: provider.WindBattery, GeneratorKW: 100, EmissionsGPerKWh: 13.7, RenewablePriceRatio: 0.98, StoragePriceRatio: 1, Battery: PaperBattery},
	{Name: "station", Type: provider.Station, GeneratorKW: 30, EmissionsGPerKWh: 50, RenewablePriceRatio: 1, StoragePriceRatio: 0.95, ChargerKW: 19.2, Vehicles: Vehicles{Count: 25}},
}

var stationKeys = []string{"charger_kw", "vehicles"}

// WithProviders completes the tree of a file, before any setting is applied.
// One that names no providers gets the paper's three, and those three names get
// their types. A setting can then change a provider, but adds none unless it
// gives a type.
func WithProviders(tree *config.Node) *config.Node {
	table := tree.Get("providers")
	if table == nil {
		table = &config.Node{}
		for _, p := range paper {
			table = table.Put(p.Name, &config.Node{})
		}
	}
	for _, p := range paper {
		if n := table.Get(p.Name); n != nil && n.Kind == config.Table && n.Get("type") == nil {
			table = table.Put(p.Name, n.Put("type", config.NewString(string(p.Type))))
		}
	}
	return tree.Put("providers", table)
}

// Find returns the named provider, or nil.
func (ps Providers) Find(name string) *Provider {
	for i := range ps {
		if ps[i].Name == name {
			return &ps[i]
		}
	}
	return nil
}

// Names lists the providers' names.
func (ps Providers) Names() []string {
	names := make([]string, len(ps))
	for i := range ps {
		names[i] = ps[i].Name
	}
	return names
}

// Key returns the dotted key of one of the provider's settings.
func (p *Provider) Key(rest string) string { return config.Join("providers", p.Name) + "." + rest }

// MarketDispatch tells whether the provider plans for what will sell, and not as the paper does.
func (p *Provider) MarketDispatch() bool { return p.Dispatch == "market" }

func typeRank(kind provider.Kind) int {
	for i := range paper {
		if paper[i].Type == kind {
			return i
		}
	}
	return -1
}

// UnmarshalNode implements config.Unmarshaler.
func (ps *Providers) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	if !d.IsTable(key, n) {
		return
	}
	*ps = make(Providers, 0, len(n.Keys))
	for i, name := range n.Keys {
		at, table := config.Join(key, name), n.Items[i]
		if !d.IsTable(at, table) {
			continue
		}
		kind := table.Get("type")
		if kind == nil {
			hint := suggest.Hint(name, n.Without(name).Keys)
			d.Errorf(at, "unknown provider: %s To add one, give it a type: pv-battery, wind-battery or pv-ev-station", sentence(hint))
			continue
		}
		p := paper[max(typeRank(provider.Kind(kind.Text)), 0)]
		p.Name, p.Profile, p.InverterEfficiency, p.Baseline = name, newSeries(), 0.98, "export"
		*ps = append(*ps, p)
		(*ps)[len(*ps)-1].decode(d, at, table)
	}
	slices.SortFunc(*ps, func(a, b Provider) int {
		return cmp.Or(typeRank(a.Type)-typeRank(b.Type), strings.Compare(a.Name, b.Name))
	})
}

func sentence(s string) string {
	if strings.HasSuffix(s, "?") {
		return s
	}
	return s + "."
}

func (p *Provider) decode(d *config.Decoder, key string, n *config.Node) {
	if strings.TrimSpace(p.Name) == "" || strings.ContainsFunc(p.Name, unicode.IsControl) {
		d.Errorf(key, "a provider's name must be visible text on one line: rename it")
	}
	d.Decode(key, n, p)
	p.Profile.checkNotNegative(d, key+".profile")
	for _, price := range []string{"renewable_price", "storage_price"} {
		if n.Get(price) != nil && n.Get(price+"_ratio") != nil {
			d.Errorf(key+"."+price, "%s_ratio is given too: keep the fixed price or the share of the grid's price, and remove the other", price)
		}
	}
	p.RenewablePrice.checkGiven(d, key+".renewable_price")
	p.StoragePrice.checkGiven(d, key+".storage_price")
	switch {
	case len(d.Problems) > 0 && d.Problems.Touches(key+".type"): // which keys belong is unknown
	case p.Type == provider.Station:
		p.completeStation(d, key, n)
	default:
		p.completeBattery(d, key, n)
	}
}

func (p *Provider) completeStation(d *config.Decoder, key string, n *config.Node) {
	if n.Get("battery") != nil {
		d.Errorf(key+".battery", "a station stores energy in its vehicles: remove the battery, or make it a provider of its own")
	}
	key += ".vehicles"
	p.Vehicles.Key = key
	switch table := n.Get("vehicles"); {
	case table == nil:
	case p.Vehicles.File.File == "":
		needFile(d, key, table, "count", "early_share")
	case table.Get("count") != nil || table.Get("early_share") != nil:
		d.Errorf(key, `count and early_share describe a synthetic fleet: remove them, or set file = ""`)
	default:
		p.Vehicles.Count = 0
	}
}

func (p *Provider) completeBattery(d *config.Decoder, key string, n *config.Node) {
	for _, name := range stationKeys {
		if n.Get(name) != nil {
			d.Errorf(key+"."+name, "only a pv-ev-station has this key: remove it, or change the type")
		}
	}
	if p.Baseline != "export" {
		d.Errorf(key+".baseline", "only a pv-ev-station has a load to self-consume: remove the key")
	}
	b := &p.Battery
	if n.Get("battery", "power_kw") == nil {
		b.PowerKW = b.CapacityKWh * PaperBattery.PowerKW / PaperBattery.CapacityKWh
	}
	if b.SoCMin > b.SoCMax {
		d.Errorf(key+".battery.soc_min", "%v is above soc_max (%v): swap or widen them", b.SoCMin, b.SoCMax)
	}
}

// MarshalNode implements config.Marshaler.
func (ps Providers) MarshalNode() *config.Node {
	table := &config.Node{}
	for _, p := range ps {
		n := config.Encode(p).Without(append([]string{"baseline"}, stationKeys...)...)
		if p.Type == provider.Station {
			n = config.Encode(p).Without("battery")
			if vehicles := config.EncodeGiven(p.Vehicles); vehicles != nil {
				n = n.Put("vehicles", vehicles)
			}
		}
		if p.RenewablePrice != nil {
			n = n.Without("renewable_price_ratio")
		}
		if p.StoragePrice != nil {
			n = n.Without("storage_price_ratio")
		}
		table = table.Put(p.Name, n)
	}
	return table
}
