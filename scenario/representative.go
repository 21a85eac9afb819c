package scenario

import (
	"fmt"

	"cdasweep/internal/digest"
	"cdasweep/internal/inputs"
	"cdasweep/internal/spec"
	"cdasweep/model/provider"
	"cdasweep/scenario/internal/repdays"
)

// chooseDays picks the days to simulate. Representative days depend on the
// shapes of the series and on the stations' visitors alone, so every size,
// price and bus gets the same ones. It fails only if the context is done.
func (r *resolver) chooseDays() error {
	in, p := r.in, r.spec.Period
	if in.days = &r.calendar.every; !p.Sampled() {
		return nil
	}
	series := repdays.Inputs{DayStarts: r.calendar.offsets, Price: in.price, Emissions: in.emissions, Demand: in.community.total, ExportPrice: in.feedInTariff}
	for j, s := range in.sellers {
		series.Profiles = append(series.Profiles, s.Profile)
		if s.Kind != provider.Station {
			continue
		}
		fleet := r.fleetPotential(&r.spec.Providers[j], s.fleet)
		if fleet == nil {
			return r.ctx.Err()
		}
		series.Fleets = append(series.Fleets, *fleet)
	}
	in.days = inputs.Derive(r.data, digest.Of("days", series, p.RepresentativeDays), func() (*repdays.Choice, int) {
		choice := repdays.Choose(series, p.RepresentativeDays)
		return &choice, 24 * p.Days
	})
	r.note("period.representative_days", false, facts(fmt.Sprintf("%d weighted days stand for %d, so totals are estimates", in.Len(), p.Days)))
	return nil
}

// fleetPotential plans every day of a station's vehicles at the paper's charger
// and prices, and without PV, so that it is the same for all of a study's
// points. It returns nil if the context is done.
func (r *resolver) fleetPotential(p *spec.Provider, vehicles [][]provider.Vehicle) *repdays.Fleet {
	in, hours := r.in, r.calendar.window.Hours
	key := request(p.Key("vehicles"), p.Vehicles, "potential", r.calendar.id, r.seed, in.price)
	return inputs.Derive(r.data, key, func() (*repdays.Fleet, int) {
		fleet := &repdays.Fleet{Discharge: make([]float64, hours), Margin: make([]float64, hours)}
		station := provider.Provider{Kind: provider.Station, InverterEfficiency: 0.98, StoragePriceRatio: 0.95, ChargerKW: 19.2}
		for day, from := range r.calendar.offsets[:len(vehicles)] {
			price := in.price[from:r.calendar.offsets[day+1]]
			zeros := make([]float64, len(price))
			station.Profile, station.Vehicles = zeros, vehicles[day]
			plan, err := provider.PlanDay(r.ctx, &station, provider.Grid{Price: price, Emissions: zeros}, provider.Native)
			if r.ctx.Err() != nil {
				return nil, 0
			} else if err != nil {
				continue // the day fails where it is simulated, and says why there
			}
			for h, hour := range plan.Hours {
				fleet.Discharge[from+h] = hour.Storage.KWh
				fleet.Margin[from+h] = hour.Storage.KWh*hour.Storage.Price + (plan.Reference[h]-hour.GridKWh)*price[h]
			}
		}
		return fleet, 16 * hours
	})
}
