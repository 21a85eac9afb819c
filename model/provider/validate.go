package provider

import (
	"errors"
	"fmt"
	"math"
)

// validate returns every reason why the day cannot be planned.
func validate(p *Provider, g Grid) error {
	if n := len(g.Price); n == 0 || len(g.Emissions) != n || len(p.Profile) != n {
		return fmt.Errorf("%d prices, %d emission factors and %d profile values: give one of each for every hour",
			n, len(g.Emissions), len(p.Profile))
	}
	var c checker
	for t := range g.Price {
		c.number("a grid price", g.Price[t])
		c.number("a grid emission factor", g.Emissions[t])
		c.size("a Profile value", p.Profile[t])
	}
	c.size("GeneratorKW", p.GeneratorKW)
	c.number("EmissionsGPerKWh", p.EmissionsGPerKWh)
	c.efficiency("InverterEfficiency", p.InverterEfficiency)
	c.number("RenewablePriceRatio", p.RenewablePriceRatio)
	c.number("StoragePriceRatio", p.StoragePriceRatio)
	if p.RenewablePrice != nil {
		c.hourly("RenewablePrice", p.RenewablePrice, len(g.Price))
	}
	if p.StoragePrice != nil {
		c.hourly("StoragePrice", p.StoragePrice, len(g.Price))
	}
	c.require(limitOf(p.ExportLimitKW) >= 0, "ExportLimitKW", limitOf(p.ExportLimitKW), "0 or more")
	c.require(limitOf(p.ConnectionKW) >= 0, "ConnectionKW", limitOf(p.ConnectionKW), "0 or more")
	switch p.Kind {
	case PVBattery, WindBattery:
		c.battery(p.Battery)
	case Station:
		c.size("ChargerKW", p.ChargerKW)
		for i := range p.Vehicles {
			c.vehicle(&p.Vehicles[i])
		}
	default:
		c.errs = append(c.errs, fmt.Errorf("unknown kind %q: use %s, %s or %s", p.Kind, PVBattery, WindBattery, Station))
	}
	return errors.Join(c.errs...)
}

func (o Outlook) validate(hours int) error {
	var c checker
	c.hourly("ExportPrice", o.ExportPrice, hours)
	c.hourly("NetworkCharge", o.NetworkCharge, hours)
	if o.Sales == nil {
		c.errs = append(c.errs, errors.New("the outlook has no Sales function"))
	}
	return errors.Join(c.errs...)
}

// checker gathers range errors. Every check fails on NaN.
type checker struct{ errs []error }

func (c *checker) battery(b Battery) {
	c.size("Battery.CapacityKWh", b.CapacityKWh)
	c.size("Battery.PowerKW", b.PowerKW)
	if !b.absent() {
		c.efficiency("Battery.RoundTripEfficiency", b.RoundTripEfficiency)
		c.limits(b.SoCMin, b.SoCMax)
		c.size("Battery.WearPerKWh", b.WearPerKWh)
	}
}

func (c *checker) vehicle(v *Vehicle) {
	before := len(c.errs)
	c.number("Arrival", v.Arrival)
	c.require(finite(v.Departure) && !(v.Departure < v.Arrival), "Departure", v.Departure, "no earlier than Arrival")
	c.size("EarlyBy", v.EarlyBy)
	c.size("CapacityKWh", v.CapacityKWh)
	c.size("PowerKW", v.PowerKW)
	c.fraction("SoCArrival", v.SoCArrival)
	c.fraction("SoCDeparture", v.SoCDeparture)
	c.limits(v.SoCMin, v.SoCMax)
	c.efficiency("ChargeEfficiency", v.ChargeEfficiency)
	c.efficiency("DischargeEfficiency", v.DischargeEfficiency)
	for i := before; i < len(c.errs); i++ {
		c.errs[i] = fmt.Errorf("vehicle %q: %w", v.ID, c.errs[i])
	}
}

func (c *checker) limits(low, high float64) {
	c.fraction("SoCMin", low)
	c.require(high >= low && high <= 1, "SoCMax", high, "between SoCMin and 1")
}

func (c *checker) hourly(name string, values []float64, hours int) {
	if len(values) != hours {
		c.errs = append(c.errs, fmt.Errorf("%s has %d values: give one for each of the %d hours", name, len(values), hours))
	}
	for _, x := range values {
		c.number("a value of "+name, x)
	}
}

func (c *checker) number(name string, x float64) {
	c.require(finite(x), name, x, "a finite number")
}

func (c *checker) size(name string, x float64) {
	c.require(x >= 0 && finite(x), name, x, "finite and not negative")
}

func (c *checker) fraction(name string, x float64) {
	c.require(x >= 0 && x <= 1, name, x, "between 0 and 1")
}

func (c *checker) efficiency(name string, x float64) {
	c.require(x > 0 && x <= 1, name, x, "above 0 and at most 1")
}

func (c *checker) require(ok bool, name string, x float64, want string) {
	if !ok {
		c.errs = append(c.errs, fmt.Errorf("%s is %g: it must be %s", name, x, want))
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
