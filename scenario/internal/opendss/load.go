package opendss

import (
	"fmt"
	"math"
	"strings"
)

var loadProperties = strings.Fields(`phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut
	status class vminpu vmaxpu vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars
	kwh kwhdays cfactor cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm xrharm spectrum basefreq enabled like`)

// loadBasis is the way a load's size was last given.
type loadBasis int

const (
	byKW          loadBasis = iota // with the power factor
	byKVAr                         // with kW
	byKVA                          // with the power factor
	byTransformer                  // a share of the service transformer's kVA
	byBill                         // a multiple of the mean of the billed kWh
)

type load struct {
	basis                  loadBasis
	kw, kvar, kva, pf      float64
	transformerKVA, share  float64
	kwh, days, peakOverAvg float64
	hasKW                  bool
	shaped                 bool // it follows a load shape, or its power depends on the voltage
}

func newLoad() *load { return &load{kw: 10, pf: 0.88, share: 0.5, days: 30, peakOverAvg: 4} }

func (l load) clone() device { return &l }

func (l *load) set(_ *circuit, property, value string) (err error) {
	size := func(dst *float64, basis loadBasis, parse func(string) (float64, error)) {
		*dst, err = parse(value)
		l.basis = basis
	}
	switch property {
	case "kw":
		// A new kW keeps the power factor, except that a kvar given before any kW stays.
		basis := byKW
		if l.basis == byKVAr && !l.hasKW {
			basis = byKVAr
		} else if l.basis == byKVAr && l.kw != 0 {
			l.pf = math.Copysign(l.kw/math.Hypot(l.kw, l.kvar), l.kw*l.kvar)
		}
		size(&l.kw, basis, number)
		l.hasKW = true
	case "kvar":
		l.kw = real(l.power())
		size(&l.kvar, byKVAr, number)
	case "kva":
		size(&l.kva, byKVA, number)
	case "xfkva":
		size(&l.transformerKVA, byTransformer, number)
	case "allocationfactor":
		size(&l.share, byTransformer, number)
	case "kwh":
		size(&l.kwh, byBill, number)
	case "kwhdays":
		size(&l.days, byBill, positive)
	case "cfactor":
		size(&l.peakOverAvg, byBill, number)
	case "pf":
		if l.pf, err = number(value); err == nil && (l.pf == 0 || math.Abs(l.pf) > 1) {
			err = fmt.Errorf("%s is no power factor: give one between -1 and 1, and not 0", value)
		}
		if l.basis == byKVAr {
			l.basis = byKW
		}
	case "yearly", "daily", "duty":
		l.shaped = true
	case "model":
		l.shaped = l.shaped || value != "1"
	}
	return err
}

// power returns kW + j·kvar. A negative power factor leads.
func (l *load) power() complex128 {
	kw := l.kw
	switch l.basis {
	case byKVAr:
		return complex(kw, l.kvar)
	case byKVA:
		kw = l.kva * math.Abs(l.pf)
	case byTransformer:
		kw = l.transformerKVA * l.share * math.Abs(l.pf)
	case byBill:
		kw = l.kwh / (24 * l.days) * l.peakOverAvg
	}
	return complex(kw, kw*math.Sqrt(1-l.pf*l.pf)/l.pf)
}
