package scenario

import (
	"cmp"
	"fmt"

	"cdasweep/internal/digest"
	"cdasweep/internal/inputs"
	"cdasweep/internal/random"
	"cdasweep/internal/spec"
	"cdasweep/model"
	"cdasweep/model/provider"
	"cdasweep/scenario/internal/dataset"
	"cdasweep/scenario/internal/synthetic"
)

// seller is a provider with the whole period's profile and vehicles.
type seller struct {
	model.Provider
	fleet [][]provider.Vehicle // by day of the period
}

// ieee37Buses is where providers stand on the default feeder. The paper's own
// buses cannot be mapped onto the feeder's names.
var ieee37Buses = map[provider.Kind]string{provider.PVBattery: "706", provider.WindBattery: "701", provider.Station: "728"}

func (r *resolver) resolveProviders() {
	r.in.sellers = make([]seller, len(r.spec.Providers))
	for j := range r.spec.Providers {
		p, s := &r.spec.Providers[j], &r.in.sellers[j]
		kind := pvProfile
		if p.Type == provider.WindBattery {
			kind = windProfile
		}
		s.Name, s.Bus, s.SelfConsume = p.Name, r.providerBus(p), p.Baseline == "self-consume"
		s.Provider.Provider = provider.Provider{
			Kind: p.Type, GeneratorKW: p.GeneratorKW, Profile: r.series(p.Key("profile"), &p.Profile, kind),
			EmissionsGPerKWh: p.EmissionsGPerKWh, InverterEfficiency: p.InverterEfficiency,
			RenewablePriceRatio: p.RenewablePriceRatio, StoragePriceRatio: p.StoragePriceRatio,
			Battery: provider.Battery(p.Battery), ChargerKW: p.ChargerKW,
			ExportLimitKW: p.ExportLimitKW, ConnectionKW: p.ConnectionKW,
		}
		s.MarketDispatch = p.MarketDispatch()
		if p.RenewablePrice != nil {
			s.RenewablePrice, s.RenewablePriceRatio = r.series(p.Key("renewable_price"), p.RenewablePrice, gridPrice), 0
		}
		if p.StoragePrice != nil {
			s.StoragePrice, s.StoragePriceRatio = r.series(p.Key("storage_price"), p.StoragePrice, gridPrice), 0
		}
		if p.Type == provider.Station {
			s.fleet = r.fleet(p)
		}
	}
}

func (r *resolver) providerBus(p *spec.Provider) int {
	if p.Bus != "" {
		if hint, unknown := r.unknownBus(p.Bus); unknown {
			r.errorf(p.Key("bus"), "the feeder has no bus %q: %s", p.Bus, hint)
		}
	}
	if r.network == nil {
		return 0
	}
	bus, ok := r.network.feeder.Index(cmp.Or(p.Bus, ieee37Buses[p.Type]))
	if !ok && p.Bus == "" {
		bus = r.network.drawBus(random.Seed(0).Named(p.Name), 0)
		r.warnf("%s is not set, so the provider stands at an arbitrary bus, %s", p.Key("bus"), r.network.feeder.Buses()[bus])
	}
	return bus
}

// fleet returns a station's vehicles for each day of the period.
func (r *resolver) fleet(p *spec.Provider) [][]provider.Vehicle {
	key, v := p.Key("vehicles"), &p.Vehicles
	if r.calendar == nil || !r.sound(key) {
		return nil
	}
	var fleet *dataset.Fleet
	if v.File.File != "" {
		fleet = readFiles(r, key, request(key, v.FleetSource, r.calendar.id), func() (*dataset.Fleet, error) {
			return r.reader.Fleet(r.ctx, v.FleetSource, r.calendar.window)
		})
	} else {
		fleet = r.syntheticFleet(r.seed.Named("fleet").Named(p.Name), v)
	}
	if fleet == nil {
		return nil
	}
	r.note(key, v.File.File == "" && v.Count > 0, fleet.Info)
	return fleet.Days
}

func (r *resolver) syntheticFleet(seed random.Seed, v *spec.Vehicles) *dataset.Fleet {
	const vehicleBytes = 128
	return inputs.Derive(r.data, digest.Of("fleet", seed, v.Count, v.EarlyShare, r.calendar.id), func() (*dataset.Fleet, int) {
		fleet := &dataset.Fleet{Info: facts(fmt.Sprintf("synthetic fleet, %d vehicles a day", v.Count))}
		for _, day := range r.calendar.starts {
			fleet.Days = append(fleet.Days, synthetic.Fleet(seed, v.Count, v.EarlyShare, day))
		}
		return fleet, vehicleBytes * v.Count * len(fleet.Days)
	})
}
