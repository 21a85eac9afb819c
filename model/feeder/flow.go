package feeder

import "math"

const (
	// flowTolerance is the voltage change, per unit, below which a sweep has converged.
	flowTolerance = 1e-10
	// maxSweeps is reached only very near the load at which the voltage collapses.
	maxSweeps = 1000
	// collapsedPU is a voltage far below any operating point.
	collapsedPU = 0.05
)

// Flow is the steady state of a feeder. Its zero value is ready for
// [Feeder.PowerFlow], which reuses its memory.
type Flow struct {
	// Solved is false if the feeder cannot carry the load. The other fields are then NaN.
	Solved    bool
	VoltagePU []float64 // magnitude by bus, per unit of the nominal voltage
	CurrentA  []float64 // magnitude by line
	LossesKW  float64   // in all lines
	SourceKW  float64   // drawn from the grid at the root; negative is reverse flow

	// Per unit on a base of 1 kVA and the nominal voltage, by bus. A bus's
	// current is that of the line which feeds it.
	voltage, current []complex128
}

// PowerFlow solves the balanced AC power flow by backward/forward sweeps and
// stores it in dst. The root is held at sourcePU times nominalKV, the
// line-to-line voltage. kw and kvar are the constant three-phase net loads by
// bus, negative where a bus injects; kvar may be nil. The result does not
// depend on what dst held before. A feeder with ties is left unsolved.
func (f *Feeder) PowerFlow(dst *Flow, nominalKV, sourcePU float64, kw, kvar []float64) {
	n := len(f.buses)
	dst.VoltagePU, dst.CurrentA = resize(dst.VoltagePU, n), resize(dst.CurrentA, n-1)
	dst.voltage, dst.current = resize(dst.voltage, n), resize(dst.current, n)
	for b := range dst.voltage {
		dst.voltage[b] = complex(sourcePU, 0)
	}

	perOhm := 1 / (1000 * nominalKV * nominalKV)
	for range maxSweeps {
		if f.mesh != nil || !f.sumCurrents(dst, kw, kvar) {
			break
		}
		if f.dropVoltages(dst, perOhm) <= flowTolerance*flowTolerance {
			f.measure(dst, nominalKV, perOhm)
			return
		}
	}
	dst.fail()
}

// sumCurrents is the backward sweep. It reports false if a voltage has collapsed or is NaN.
func (f *Feeder) sumCurrents(s *Flow, kw, kvar []float64) bool {
	clear(s.current)
	for b := len(f.buses) - 1; b >= 0; b-- {
		v := s.voltage[b]
		v2 := absSquared(v)
		if !(v2 > collapsedPU*collapsedPU) {
			return false
		}
		p, q := kw[b], 0.0
		if kvar != nil {
			q = kvar[b]
		}
		if p != 0 || q != 0 {
			s.current[b] += complex(p/v2, -q/v2) * v // conj(S/V)
		}
		if b > 0 {
			s.current[f.parent[b]] += s.current[b]
		}
	}
	return true
}

// dropVoltages is the forward sweep. It returns the square of the largest change.
func (f *Feeder) dropVoltages(s *Flow, perOhm float64) float64 {
	change := 0.0
	for i := range f.network.Lines {
		l, b := &f.network.Lines[i], i+1
		v := s.voltage[f.parent[b]] - complex(l.ROhm*perOhm, l.XOhm*perOhm)*s.current[b]
		change = max(change, absSquared(v-s.voltage[b]))
		s.voltage[b] = v
	}
	return change
}

// measure turns a converged state into the exported quantities.
func (f *Feeder) measure(s *Flow, nominalKV, perOhm float64) {
	s.Solved = true
	for b, v := range s.voltage {
		s.VoltagePU[b] = math.Sqrt(absSquared(v))
	}
	s.LossesKW = 0
	baseA := 1 / (math.Sqrt(3) * nominalKV)
	for i := range f.network.Lines {
		i2 := absSquared(s.current[i+1])
		s.CurrentA[i] = math.Sqrt(i2) * baseA
		s.LossesKW += i2 * f.network.Lines[i].ROhm * perOhm
	}
	s.SourceKW = real(s.voltage[0]) * real(s.current[0])
}

func (s *Flow) fail() {
	s.Solved, s.LossesKW, s.SourceKW = false, math.NaN(), math.NaN()
	for b := range s.VoltagePU {
		s.VoltagePU[b] = math.NaN()
	}
	for i := range s.CurrentA {
		s.CurrentA[i] = math.NaN()
	}
}

func absSquared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
