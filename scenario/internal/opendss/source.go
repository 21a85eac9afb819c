package opendss

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"cdasweep/model/feeder/circuit"
)

const defaultSourceKV = 115

func (b *builder) addSource(f form) {
	phases, kv := f.phases(), read(f, "basekv", defaultSourceKV, kilovolts)
	z1, z2, z0 := b.sourceImpedances(f, kv)
	y, ok := b.admittance(f.element, fromSequences(phases, z1, z2, z0))
	if !ok {
		return
	}
	from, to := f.ends[0], f.ends[1]
	from.bus = cmp.Or(from.bus, "sourcebus")
	if to.bus == "" {
		to = terminal{from.bus, make([]int, phases)}
	}
	s := circuit.Source{
		From: b.connect(f.element, 0, from, phases, phases), To: b.connect(f.element, 1, to, phases, phases),
		Y: y, Volts: 1000 * kv, PU: f.positive("pu", 1),
	}
	if phases > 1 {
		s.Volts /= 2 * math.Sin(math.Pi/float64(phases))
	}
	turn := -360 / float64(phases)
	if sequence := f.text("sequence"); startsWith(sequence, "z") {
		turn = 0
	} else if startsWith(sequence, "n") {
		turn = -turn
	}
	for i := range phases {
		s.Degrees = append(s.Degrees, f.number("angle", 0)+float64(i)*turn)
	}
	at := len(b.Sources)
	if strings.EqualFold(f.name, "source") {
		at = 0
	}
	b.Sources = slices.Insert(b.Sources, at, s)
	b.heads = slices.Insert(b.heads, at, head{f.element, from, kv})
}

// sourceImpedances returns the sequence impedances, from whichever way of giving them came last.
func (b *builder) sourceImpedances(f form, kv float64) (z1, z2, z0 complex128) {
	base := complex(kv*kv/f.positive("basemva", 100), 0)
	if startsWith(f.text("model"), "i") {
		z := f.complex("puzideal", 1e-6+0.001i) * base
		return z, z, z
	}
	switch f.last("mvasc3", "mvasc1", "isc3", "isc1", "r1", "x1", "r0", "x0", "z1", "z0", "z2", "puz1", "puz0", "puz2").property {
	case "r1", "x1", "r0", "x0":
		// What is not given stays as the default short-circuit levels have it at the default voltage.
		z1, z0, _ = shortCircuit(defaultSourceKV*defaultSourceKV/2000.0, defaultSourceKV*defaultSourceKV/2100.0, 4, 3)
		z1, z0 = f.complex("z1", z1), f.complex("z0", f.complex("z1", z0))
		z1, z0 = complex(f.number("r1", real(z1)), f.number("x1", imag(z1))), complex(f.number("r0", real(z0)), f.number("x0", imag(z0)))
	case "z1", "z0", "z2":
		z1 = f.complex("z1", complex(f.number("r1", 1.65), f.number("x1", 6.6)))
		z2, z0 = f.complex("z2", z1), f.complex("z0", z1)
	case "puz1", "puz0", "puz2":
		pu := f.complex("puz1", 0)
		z1, z2, z0 = pu*base, f.complex("puz2", pu)*base, f.complex("puz0", pu)*base
	default:
		return b.fromFaultLevels(f, kv)
	}
	if f.phases() == 1 {
		return z1, z1, z1
	}
	return z1, cmp.Or(z2, z1), z0
}

func (b *builder) fromFaultLevels(f form, kv float64) (z1, z2, z0 complex128) {
	mva3, mva1 := f.positive("mvasc3", 2000), f.positive("mvasc1", 2100)
	if strings.HasPrefix(f.last("mvasc3", "mvasc1", "isc3", "isc1").property, "isc") {
		mvaPerAmp := math.Sqrt(3) * kv / 1000
		if f.phases() == 1 {
			mvaPerAmp = kv / 1000
		}
		mva3, mva1 = math.Sqrt(3)*kv/1000*f.positive("isc3", 10041), mvaPerAmp*f.positive("isc1", 10543)
	}
	z1, z0, ok := shortCircuit(kv*kv/mva3, kv*kv/mva1, f.number("x1r1", 4), f.number("x0r0", 3))
	if !ok {
		b.warnings.add("the single-phase fault level is over 1.5 times the three-phase one, so the zero-sequence impedance is taken as the positive: give MVAsc1 or Isc1", f.String())
	}
	return z1, z1, z0
}

// shortCircuit returns the impedances of a source, given the ohms that a
// three-phase fault sees, |Z1|, and those of a fault to ground, |2·Z1 + Z0| / 3.
func shortCircuit(threePhase, onePhase, x1r1, x0r0 float64) (z1, z0 complex128, ok bool) {
	r1 := threePhase / math.Hypot(1, x1r1)
	z1 = complex(r1, r1*x1r1)
	a, half, c := 1+x0r0*x0r0, 2*r1*(1+x1r1*x0r0), 4*threePhase*threePhase-9*onePhase*onePhase
	if c > 0 {
		return z1, z1, false
	}
	r0 := (math.Sqrt(half*half-a*c) - half) / a
	return z1, complex(r0, r0*x0r0), true
}
