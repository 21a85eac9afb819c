package opendss

import (
	"cmp"
	"math"
	"slices"

	"cdasweep/model/feeder/circuit"
)

// addPassive adds a reactor, a fault or a step of a capacitor, whose phases
// have the admittances y. They run from bus1 to bus2 or to ground, or in a delta.
func (b *builder) addPassive(f form, y circuit.Matrix, made circuit.Element) {
	phases, ends := y.Size(), f.ends
	if !isDelta(f.text("conn")) {
		if ends[1].bus == "" {
			ends[1] = terminal{ends[0].bus, make([]int, phases)}
		}
		b.addBranch(f.element, ends, y, nil, made)
		return
	}
	conductors := deltaConductors(phases)
	ends[1] = terminal{bus: ends[0].bus}
	for i := range phases {
		ends[1].nodes = append(ends[1].nodes, ends[0].node((i+1)%conductors, phases))
	}
	b.addBranch(f.element, ends, y, nil, made)
}

// deltaConductors returns how many conductors a delta has: one or two phases leave it open.
func deltaConductors(phases int) int {
	if phases < 3 {
		return phases + 1
	}
	return phases
}

// ratedOhms returns the reactance of each phase of a device that takes kvar at its rated voltage.
func ratedOhms(f form, kvar float64) float64 {
	volts := coilVolts(read(f, "kv", 12.47, kilovolts), f.phases(), isDelta(f.text("conn")))
	return volts * volts / (1000 * kvar / float64(f.phases()))
}

func (f form) matrix(property string) circuit.Matrix {
	n := f.phases()
	return read(f, property, make(circuit.Matrix, n*n), func(value string) (circuit.Matrix, error) { return symmetric(value, n) })
}

func (b *builder) addCapacitor(f form) {
	steps := f.whole("numsteps", 1, 1, 1000)
	byStep := func(property string, step int, otherwise float64) float64 {
		if given := f.array(property); len(given) > 0 {
			return given[min(step, len(given)-1)]
		}
		return otherwise
	}
	omega := 2 * math.Pi * b.hertz
	for step := range steps {
		kvar := byStep("kvar", step, 1200) * b.hertz / f.positive("basefreq", b.hertz)
		if len(f.array("kvar")) <= 1 { // one number is the whole bank's
			kvar /= float64(steps)
		}
		susceptance := 1 / ratedOhms(f, kvar)
		basis := f.last("kvar", "cuf", "cmatrix").property
		if basis == "cuf" {
			susceptance = omega * byStep("cuf", step, 0) * 1e-6
		}
		filter := complex(byStep("r", step, 0), byStep("xl", step, 0))
		if harmonic := byStep("harm", step, 0); harmonic > 0 && f.last("xl", "harm").property == "harm" {
			filter = complex(real(filter), 1/(susceptance*harmonic*harmonic))
		}
		y := diagonal(f.phases(), func(int) complex128 { return complex(0, susceptance) / (1 + complex(0, susceptance)*filter) })
		if basis == "cmatrix" {
			y = times(f.matrix("cmatrix"), complex(0, omega*1e-6))
		}
		states := f.array("states")
		b.addPassive(f, y, circuit.Element{Off: step < len(states) && states[step] == 0})
	}
}

func (b *builder) addReactor(f form) {
	n, ratio := f.phases(), b.hertz/f.positive("basefreq", b.hertz)
	own := complex(f.number("r", real(f.complex("z", 0))), 0)
	var z circuit.Matrix
	switch f.last("kvar", "x", "z", "lmh", "rmatrix", "xmatrix", "z1").property {
	case "x":
		own += complex(0, f.number("x", 0))
	case "z":
		own += complex(0, imag(f.complex("z", 0)))
	case "lmh":
		own += complex(0, 2*math.Pi*b.hertz/ratio*f.number("lmh", 0)/1000)
	case "z1":
		z1 := f.complex("z1", 0)
		if z = fromSequences(n, z1, f.complex("z2", z1), f.complex("z0", z1)); n == 1 {
			z[0] = z1
		}
	case "rmatrix", "xmatrix":
		z = plus(f.matrix("rmatrix"), times(f.matrix("xmatrix"), 1i))
	default:
		own += complex(0, ratedOhms(f, f.positive("kvar", 100)))
	}
	if z == nil {
		z = diagonal(n, func(int) complex128 { return own })
	}
	for i := range z {
		z[i] = complex(real(z[i]), imag(z[i])*ratio)
	}
	y, ok := b.admittance(f.element, z)
	if f.flag("parallel") && f.has("rmatrix") && f.has("xmatrix") && ok {
		g, okR := b.admittance(f.element, f.matrix("rmatrix"))
		inverseX, okX := b.admittance(f.element, times(f.matrix("xmatrix"), complex(0, ratio)))
		y, ok = plus(g, inverseX), okR && okX
	}
	if rp := f.number("rp", 0); rp > 0 && ok {
		y = plus(y, diagonal(n, func(int) complex128 { return complex(1/rp, 0) }))
	}
	if ok {
		b.addPassive(f, y, circuit.Element{RatingA: read(f, "normamps", 0, rating)})
	}
}

func plus(a, b circuit.Matrix) circuit.Matrix {
	sum := slices.Clone(a)
	for i := range sum {
		sum[i] += b[i]
	}
	return sum
}

// addFault adds a resistance. One that waits for its time is not there in a snapshot.
func (b *builder) addFault(f form) {
	if f.number("ontime", 0) > 0 {
		return
	}
	b.warnings.add("the circuit is solved with a fault in place, whose power counts as a loss", f.String())
	y := diagonal(f.whole("phases", 1, 1, maxConductors), func(int) complex128 { return complex(1/cmp.Or(f.number("r", 0), 1e-4), 0) })
	if f.has("gmatrix") {
		y = f.matrix("gmatrix")
	}
	b.addPassive(f, y, circuit.Element{})
}
