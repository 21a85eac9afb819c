package opendss

import (
	"errors"
	"math"
	"strings"

	"cdasweep/model/feeder/circuit"
)

// loadBasis is the way a load's size was last given.
type loadBasis int

const (
	byKW          loadBasis = iota // with the power factor
	byKVAr                         // with kW
	byKVA                          // with the power factor
	byTransformer                  // a share of the service transformer's kVA
	byBill                         // a multiple of the mean of the billed kWh
)

// load keeps its size as OpenDSS does, where the order of the properties
// matters. Its other properties are plain settings.
type load struct {
	settings
	basis                  loadBasis
	kw, kvar, kva, pf      float64
	transformerKVA, share  float64
	kwh, days, peakOverAvg float64
	kvarPending            bool // the present command has given kvar
}

func newLoad() *load { return &load{kw: 10, pf: 0.88, share: 0.5, days: 30, peakOverAvg: 4} }

func (l load) clone() device {
	l.settings = *l.settings.clone().(*settings)
	return &l
}

func (l *load) set(c *inventory, property, value string) (err error) {
	size := func(dst *float64, basis loadBasis, parse func(string) (float64, error)) {
		*dst, err = parse(value)
		l.basis = basis
		l.allocate()
	}
	switch property {
	case "kw":
		if size(&l.kw, byKW, number); l.kvarPending {
			c.warnings.add("as in OpenDSS, a kvar written before kW gives way to the power factor: write it after", c.script.active.String())
		}
	case "kvar":
		size(&l.kvar, byKVAr, number)
		l.kvarPending = true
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
		l.pf, err = powerFactor(value)
	case "yearly", "daily", "duty":
		var peak complex128
		if peak, err = c.actualPeak(value); peak != 0 {
			if l.kw, l.kvar, l.basis = real(peak), imag(peak), byKVAr; l.kvar == 0 {
				l.basis = byKW
			}
		}
		return errors.Join(err, l.settings.set(c, property, value))
	default:
		return l.settings.set(c, property, value)
	}
	return err
}

// allocate sizes a load that goes by its transformer or its bill, at the power factor given so far.
func (l *load) allocate() {
	switch {
	case l.basis == byTransformer && l.transformerKVA > 0:
		l.kw = l.transformerKVA * l.share * math.Abs(l.pf)
	case l.basis == byBill:
		l.kw = l.kwh / (24 * l.days) * l.peakOverAvg
	}
}

// settle ends a command: it works out whichever of kW, kvar and the power factor follows from the others.
func (l *load) settle() {
	l.kvarPending = false
	switch kva := math.Hypot(l.kw, l.kvar); {
	case l.basis == byKVAr && kva > 0:
		if l.pf = math.Abs(l.kw) / kva; l.kw*l.kvar < 0 {
			l.pf = -l.pf
		}
	case l.basis == byKVA:
		l.kw = l.kva * math.Abs(l.pf)
		fallthrough
	case l.basis != byKVAr:
		l.kvar = kvarAt(l.kw, l.pf)
	}
}

// allocate gives every load an allocation factor, or a ratio of its peak to its mean.
func (c *inventory) allocate(peakOverAvg bool, value string) error {
	factor, err := positive(value)
	for _, e := range c.elements {
		l, ok := e.device.(*load)
		if !ok || err != nil {
			continue
		}
		if peakOverAvg {
			l.peakOverAvg = factor
		} else {
			l.share = factor
		}
		l.allocate()
		l.settle()
	}
	return err
}

// loadLaws gives the law of each of OpenDSS's load models, which count from 1.
var loadLaws = []circuit.Law{
	circuit.ConstantPower, circuit.ConstantImpedance, circuit.Exponential, circuit.Exponential,
	circuit.ConstantCurrent, circuit.FixedReactive, circuit.FixedReactance, circuit.Polynomial,
}

func (b *builder) addLoad(f form, l *load) {
	model := f.whole("model", 1, 1, len(loadLaws))
	r := circuit.Response{Law: loadLaws[model-1], LowPU: f.number("vlowpu", 0.5), MinPU: f.number("vminpu", 0.95), MaxPU: f.number("vmaxpu", 1.05)}
	switch model {
	case 3:
		r.Terms = []float64{0, 2}
	case 4:
		r.Terms = []float64{f.number("cvrwatts", 1), f.number("cvrvars", 2)}
	case 8:
		if r.Terms = f.array("zipv"); len(r.Terms) == 6 {
			r.Terms = append(r.Terms, 0)
		} else if len(r.Terms) != 7 {
			f.fail("has model=8, which needs the seven numbers of ZIPV")
			return
		}
	}
	scale := b.growth(f)
	if !startsWith(f.text("status"), "fe") { // neither fixed nor exempt
		scale *= b.loadScale
	}
	power := complex(l.kw*scale, l.kvar*scale)
	if r.Law == circuit.FixedReactive || r.Law == circuit.FixedReactance {
		power = complex(real(power), l.kvar)
	}
	if l.pf == 0 && l.basis != byKVAr && l.kw != 0 {
		f.fail("has a power factor of 0 beside its kW: give kvar instead")
	}
	if b.unallocated && (l.basis == byTransformer || l.basis == byBill) {
		b.warnings.addKW("not fitted to the meters, as AllocateLoads and Estimate are not run: redirect to the output of Export AllocationFactors", f.String(), real(power))
	}
	if l.basis == byTransformer && l.transformerKVA > 0 && l.kw != l.transformerKVA*l.share*math.Abs(l.pf) {
		b.warnings.addKW("as in OpenDSS, a pf written after xfkVA and AllocationFactor changes only the kvar: write it before them", f.String(), real(power))
	}
	if f.has("yearly", "daily", "duty") {
		b.notes.add("load shapes are not followed, since feeder.loads.profile varies all loads", f.String())
	}
	b.addDevice(f, power, r, false)
}

// isNone tells whether a name stands for no curve, or for OpenDSS's own.
func isNone(name string) bool { return among(" none default ", strings.ToLower(name)) }
