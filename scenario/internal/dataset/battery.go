package dataset

import (
	"errors"
	"fmt"
	"strings"

	"cdasweep/model/provider"
	"cdasweep/scenario/internal/table"
)

// trait is one number of a vehicle: from its column, else the user's key, else a default.
type trait struct {
	name     string
	bounds   bounds
	given    *float64
	fallback float64
	into     *float64
}

// traits lists the numbers of v. Those of the battery's size and charge have a
// default only in records of energy.
func (f *fleetReader) traits(v *provider.Vehicle) []trait {
	return []trait{
		{"capacity_kwh", positive, f.src.CapacityKWh, 60, &v.CapacityKWh},
		{"soc_arrival", fraction, f.src.SoCArrival, 0, &v.SoCArrival},
		{"soc_departure", fraction, f.src.SoCDeparture, 0.8, &v.SoCDeparture},
		{"soc_min", fraction, f.src.SoCMin, 0.2, &v.SoCMin},
		{"soc_max", fraction, f.src.SoCMax, 0.9, &v.SoCMax},
		{"power_kw", nonNegative, f.src.PowerKW, 7.2, &v.PowerKW},
		{"charge_efficiency", efficiency, f.src.ChargeEfficiency, 0.95, &v.ChargeEfficiency},
		{"discharge_efficiency", efficiency, f.src.DischargeEfficiency, 0.95, &v.DischargeEfficiency},
	}
}

// byEnergy reports whether a table gives the charge asked for as energy, not as two states of charge.
func (f *fleetReader) byEnergy(rec *record) bool {
	return rec.has("energy_kwh") && (!rec.has("soc_arrival") || !rec.has("soc_departure"))
}

// derived names the state of charge that follows from the energy, if any does.
func (f *fleetReader) derived(rec *record) string {
	switch {
	case !f.byEnergy(rec):
		return ""
	case rec.has("soc_arrival"), f.src.SoCArrival != nil && !rec.has("soc_departure"):
		return "soc_departure"
	}
	return "soc_arrival"
}

// checkColumns refuses a table that leaves the charge asked for unknown, and
// tells which numbers come from elsewhere.
func (f *fleetReader) checkColumns(rec *record) error {
	var errs []error
	var given, assumed []string
	for i, t := range f.traits(&provider.Vehicle{}) {
		switch essential := i < 3; {
		case rec.has(t.name):
		case t.name == f.derived(rec) && t.given != nil:
			errs = append(errs, fmt.Errorf("%s follows from each record's energy; remove it", f.src.KeyOf(t.name)))
		case t.name == f.derived(rec):
			f.fleet.Info.fact("derived: %s, from the energy charged", t.name)
		case t.given != nil:
			given = append(given, fmt.Sprintf("%s = %g", t.name, *t.given))
		case essential && !f.byEnergy(rec):
			errs = append(errs, rec.sheet.Errorf(rec.sheet.HeaderLine(), "there is no column %q, nor one of energy_kwh; add one, name it in %s, or set %s for all vehicles",
				t.name, f.src.KeyOf("columns"), f.src.KeyOf(t.name)))
		default:
			assumed = append(assumed, fmt.Sprintf("%s = %g", t.name, t.fallback))
		}
	}
	if given != nil {
		f.fleet.Info.fact("given: %s", strings.Join(given, ", "))
	}
	if assumed != nil {
		f.fleet.Info.fact("defaults: %s", strings.Join(assumed, ", "))
		f.fleet.Info.warn("%s: the file has no such columns, so every vehicle has %s; set these keys in %s to change that", f.src.File.File, strings.Join(assumed, ", "), f.src.Label())
	}
	return errors.Join(errs...)
}

// readBattery returns the vehicle of a row, without its id and times.
func (f *fleetReader) readBattery(rec *record, hours float64) (v provider.Vehicle) {
	for _, t := range f.traits(&v) {
		switch {
		case t.given != nil && table.Missing(rec.cell(t.name)):
			*t.into = *t.given
		case rec.has(t.name):
			*t.into = rec.number(t.name, t.bounds)
		default:
			*t.into = t.fallback
		}
	}
	if rec.errs == nil && v.SoCMin > v.SoCMax {
		rec.fail("soc_min (%g) is above soc_max (%g); correct one", v.SoCMin, v.SoCMax)
	}
	if rec.errs == nil && f.byEnergy(rec) {
		f.fitEnergy(rec, &v, rec.number("energy_kwh", nonNegative), hours)
	}
	return v
}

// fitEnergy sets the missing state of charge so that charging takes the energy
// that was metered. A record proves that its vehicle could take that energy in
// that time, so a default battery or power that is too small is raised.
func (f *fleetReader) fitEnergy(rec *record, v *provider.Vehicle, kWh, hours float64) {
	stored, forward := kWh*v.ChargeEfficiency, f.derived(rec) == "soc_departure"
	room := v.SoCDeparture - v.SoCMin
	if forward {
		room = v.SoCMax - v.SoCArrival
	}
	if stored > max(room, 0)*v.CapacityKWh && !rec.has("capacity_kwh") && room > 0 {
		v.CapacityKWh = stored / room
		f.enlarged++
	}
	if hours > 0 && kWh/hours > v.PowerKW && !rec.has("power_kw") && f.src.PowerKW == nil {
		v.PowerKW = kWh / hours
		f.enlarged++
	}
	if gain := stored / v.CapacityKWh; forward {
		v.SoCDeparture = polish(v.SoCArrival + gain)
	} else {
		v.SoCArrival = polish(v.SoCDeparture - gain)
	}
	if !(v.SoCArrival >= 0 && v.SoCDeparture <= 1) {
		rec.fail("%g kWh does not fit into a battery of %g kWh at this state of charge; correct the record, or see %s", kWh, v.CapacityKWh, f.src.KeyOf("soc_departure"))
	}
}
