package opendss

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"cdasweep/model/feeder/circuit"
)

// This file works out a line's impedance and capacitance from its geometry, after
// Kersting, Distribution System Modeling and Analysis, chapters 4 and 5, and
// Deri et al., doi:10.1109/TPAS.1981.317011. Lengths are in metres.

const (
	mu0          = 4e-7 * math.Pi
	epsilon0     = 8.854e-12
	gmrPerRadius = 0.7788    // of a solid round wire
	acPerDC      = 1.02      // OpenDSS's ratio of resistances where only one is given
	tapeOhmMetre = 2.3718e-8 // the resistivity of a copper tape at 50 °C
)

// earthModel is how the current's return through the earth is worked out.
type earthModel int

const (
	deri earthModel = iota
	simpleCarson
	fullCarson
)

func parseEarthModel(value string) (earthModel, error) {
	for model, letter := range []string{deri: "d", simpleCarson: "c", fullCarson: "f"} {
		if startsWith(value, letter) {
			return earthModel(model), nil
		}
	}
	return deri, fmt.Errorf("%q is no earth model: use Carson, FullCarson or Deri", value)
}

// wire is a conductor, or the screen around one.
type wire struct {
	x, h             float64
	rac, rdc         float64 // per metre
	gmr, radius      float64
	faradsPerMetre   float64 // of a cable's core to its screen
	isScreen         bool
	strands, ringGMD float64 // a screen's: 0 strands for a tape, and its distance from its own core
}

// constants are per metre: ohms and nanofarads.
type constants struct {
	z, c    circuit.Matrix
	ratingA float64
	err     error
}

type constantsKey struct {
	*geometry
	earth earthModel
	rho   float64
}

func (b *builder) lineConstants(g *geometry, earth earthModel, rho float64) constants {
	key := constantsKey{g, earth, rho}
	if _, known := b.constants[key]; !known {
		b.constants[key] = b.workOut(g, soil{earth, rho, b.hertz})
	}
	return b.constants[key]
}

func (b *builder) workOut(g *geometry, s soil) constants {
	var cores, screens []wire
	for i, p := range g.conductors {
		if p.data == nil {
			return constants{err: fmt.Errorf("has no wire for conductor %d of its geometry: name one", i+1)}
		}
		core, screen := readWire(b.form(p.data, &b.problems), p)
		for j, other := range cores {
			if other.x == core.x && other.h == core.h {
				return constants{err: fmt.Errorf("has conductors %d and %d in the same place: check x and h in its geometry", j+1, i+1)}
			}
		}
		if cores = append(cores, core); screen.isScreen && i < g.phases {
			screens = append(screens, screen)
		}
	}
	wires := slices.Concat(cores, screens)
	z := circuit.NewMatrix(len(wires), func(i, j int) complex128 { return s.impedance(wires[i], wires[j], i == j) })
	for z.Size() > g.kept() {
		z = z.Without(z.Size() - 1)
	}
	c, ok := capacitances(cores, screens != nil)
	if !ok {
		return constants{err: errors.New("has a bare wire at or below the ground: give its geometry a height h above 0")}
	}
	first := b.form(g.conductors[0].data, &b.problems)
	return constants{
		z: z, c: circuit.NewMatrix(g.kept(), func(i, j int) complex128 { return c.At(i, j) * 1e9 }),
		ratingA: cmp.Or(g.ratingA, max(first.number("normamps", first.number("emergamps", 0)/1.5), 0)),
	}
}

// readWire returns a conductor and, for a cable, its screen.
func readWire(f form, p placed) (core, screen wire) {
	unit := func(property string) float64 { return read(f, property, 0, lengthUnit) }
	perLength, size, gmrSize := cmp.Or(unit("runits"), 1), cmp.Or(unit("radunits"), unit("gmrunits"), 1), cmp.Or(unit("gmrunits"), unit("radunits"), 1)
	core = wire{x: p.x * cmp.Or(p.metres, metresPerFoot), h: p.h * cmp.Or(p.metres, metresPerFoot)}
	screen = core
	core.rac = f.number("rac", acPerDC*f.number("rdc", 0)) / perLength
	core.rdc = f.number("rdc", f.number("rac", 0)/acPerDC) / perLength
	radius := size * f.positive("radius", 0)
	if f.last("radius", "diam").property == "diam" {
		radius = size * f.positive("diam", 0) / 2
	}
	core.gmr = cmp.Or(gmrSize*f.positive("gmrac", 0), gmrPerRadius*radius)
	core.radius = cmp.Or(size*f.positive("capradius", 0), radius, core.gmr/gmrPerRadius)
	if core.gmr == 0 || !f.has("rac", "rdc") {
		f.fail("needs a resistance (Rac or Rdc) and a size (GMRac, radius or diam)")
	}
	if f.class == "wiredata" {
		return core, wire{}
	}
	need := func(property string) float64 {
		if !f.has(property) {
			f.fail("needs %s", property)
		}
		return f.positive(property, 1)
	}
	outer := need("diains") / 2
	core.faradsPerMetre = 2 * math.Pi * epsilon0 * f.positive("epsr", 2.3) / math.Log(outer/(outer-need("inslayer")))
	if screen.isScreen = true; f.class == "tsdata" {
		diameter, thickness := size*need("diashield"), size*need("tapelayer")
		screen.rac = tapeOhmMetre / (math.Pi * diameter * thickness * math.Sqrt(50/(100-f.number("tapelap", 20))))
		screen.gmr = (diameter - thickness) / 2
		screen.ringGMD = screen.gmr
		return core, screen
	}
	k, strand := f.positive("k", 2), size*need("diastrand")
	screen.strands, screen.ringGMD, screen.rac = k, (size*need("diacable")-strand)/2, need("rstrand")/perLength/k
	strandGMR := cmp.Or(gmrSize*f.positive("gmrstrand", 0), gmrPerRadius*strand/2)
	screen.gmr = screen.ringGMD * math.Pow(strandGMR*k/screen.ringGMD, 1/k)
	return core, screen
}

// capacitances returns farads per metre. A cable's field ends at its screen,
// and that of bare wires is found from their images in the ground.
func capacitances(wires []wire, cables bool) (circuit.Matrix, bool) {
	if cables {
		return diagonal(len(wires), func(i int) complex128 { return complex(wires[i].faradsPerMetre, 0) }), true
	}
	return circuit.NewMatrix(len(wires), func(i, j int) complex128 {
		a, b := wires[i], wires[j]
		distance := cmp.Or(math.Hypot(a.x-b.x, a.h-b.h), a.radius)
		if a.h <= 0 {
			return cmplx.NaN()
		}
		return complex(math.Log(math.Hypot(a.x-b.x, a.h+b.h)/distance)/(2*math.Pi*epsilon0), 0)
	}).Inverse()
}

func diagonal(n int, entry func(i int) complex128) circuit.Matrix {
	m := make(circuit.Matrix, n*n)
	for i := range n {
		m[i*n+i] = entry(i)
	}
	return m
}

// soil is the earth under a line.
type soil struct {
	model      earthModel
	rho, hertz float64
}

// impedance returns the ohms per metre of a wire itself, or between two.
func (s soil) impedance(a, b wire, same bool) complex128 {
	distance, own := math.Hypot(a.x-b.x, a.h-b.h), 0.0
	switch ring := max(a.ringGMD, b.ringGMD); {
	case same && s.model == deri && !a.isScreen:
		distance, own = a.gmr, skinResistance(a.rdc, s.hertz)
	case same:
		distance, own = a.gmr, a.rac
	case distance == 0: // a core and its own screen
		distance = ring
	case a.isScreen != b.isScreen && a.strands+b.strands > 0:
		k := a.strands + b.strands
		distance *= math.Pow(1-math.Pow(ring/distance, k), 1/k)
	}
	reactance := s.hertz * mu0 // per unit of the logarithm of a distance
	return complex(own, -reactance*math.Log(distance)) + complex(0, reactance)*s.logReturnPath(math.Abs(a.x-b.x), math.Abs(a.h)+math.Abs(b.h))
}

// logReturnPath returns the logarithm of the complex distance to the return
// current, for two wires that are dx apart and whose heights add up to h.
func (s soil) logReturnPath(dx, h float64) complex128 {
	m := math.Sqrt(2 * math.Pi * s.hertz * mu0 / s.rho)
	switch s.model {
	case simpleCarson:
		return complex(math.Log(658.5*math.Sqrt(s.rho/s.hertz)), -math.Pi/4)
	case fullCarson: // Carson's series, to the second power of k
		k, angle := m*math.Hypot(dx, h), math.Atan2(dx, h)
		first, second := k*math.Cos(angle)/(3*math.Sqrt2), k*k*math.Cos(2*angle)
		p := math.Pi/8 - first + second/16*(0.6728+math.Log(2/k)) + k*k*angle*math.Sin(2*angle)/16
		q := -0.0386 + math.Log(2/m)/2 + first - math.Pi*second/64
		return complex(2*q, -2*p)
	}
	depth := complex(h, 0) + 2/cmplx.Rect(m, math.Pi/4)
	return cmplx.Log(cmplx.Sqrt(depth*depth + complex(dx*dx, 0)))
}

// skinResistance returns the resistance per metre of a solid round wire, by the
// ratio of the Bessel functions I0 and I1, which is a continued fraction.
func skinResistance(rdc, hertz float64) float64 {
	const terms = 60
	if rdc <= 0 {
		return 0
	}
	z := complex(1, 1) * complex(math.Sqrt(hertz*mu0/rdc), 0)
	ratio := complex(1, 0) // I(n-1) / I(n)
	for n := terms; n > 0; n-- {
		ratio = complex(2*float64(n), 0)/z + 1/ratio
	}
	return real(z*ratio) * rdc / 2
}
