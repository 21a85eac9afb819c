package circuit

import (
	"math"
	"math/cmplx"
	"slices"
)

// tapShare is how much of the way to its aim a regulator goes in one move, as
// in OpenDSS. Going all the way would overshoot where regulators are in series.
const tapShare = 0.7

// move is what a control wants done to an element.
type move struct {
	delay   float64
	element int
	winding int     // a regulator's
	tap     float64 // the new tap; 0 switches the element on or off instead
}

// control lets the controls with the least delay act, and tells whether any did.
func (s *Solver) control() bool {
	s.moves = s.moves[:0]
	for i := range s.c.Regulators {
		s.regulate(&s.c.Regulators[i])
	}
	for i := range s.c.Switchers {
		s.switchSteps(&s.c.Switchers[i])
	}
	soonest := math.Inf(1)
	for _, m := range s.moves {
		soonest = min(soonest, m.delay)
	}
	for _, m := range s.moves {
		switch p := &s.parts[m.element]; {
		case m.delay > soonest:
		case m.tap == 0:
			p.off, s.stale = !p.off, true
		default:
			p.taps[m.winding], s.stale = m.tap, true
			p.wind(&s.c.Elements[m.element])
		}
	}
	return len(s.moves) > 0
}

func (s *Solver) regulate(r *Regulator) {
	tap := s.parts[r.Element].taps[r.TapWinding]
	steps := math.RoundToEven(s.wantedChange(r) / r.Step)
	if steps == 0 || math.IsNaN(steps) {
		return
	}
	count := min(max(math.Floor(tapShare*math.Abs(steps)), 1), float64(r.MaxSteps))
	next := min(max(tap+math.Copysign(count, steps)*r.Step, r.MinTap), r.MaxTap)
	if (next-tap)*steps > 1e-9 {
		s.moves = append(s.moves, move{r.Delay, r.Element, r.TapWinding, next})
	}
}

// wantedChange returns how far a regulator's tap is from its aim, in per unit, or 0 within the band.
func (s *Solver) wantedChange(r *Regulator) float64 {
	p, w := &s.parts[r.Element], &s.c.Elements[r.Element].Windings[r.Winding]
	setting, mode := r.Forward, IgnoreReverse
	if r.OnReverse != IgnoreReverse && s.powerInto(r) > 1000*r.ReverseKW {
		setting, mode = r.Reverse, r.OnReverse
	}
	if mode == GoNeutral {
		return 1 - p.taps[r.TapWinding]
	}
	phase, _ := pick(r.Phase, len(w.Coils), func(i int) float64 { return abs(p.across(w.Coils[i], s.v)) })
	local := scaled(p.across(w.Coils[phase], s.v), 1/r.PTRatio)
	var seen float64
	switch current := scaled(p.y.rowTimes(w.Coils[phase][0], p.nodes, s.v), 1/r.CTAmps); {
	case r.Remote != [2]int{}:
		seen = s.between(r.Remote) / r.RemoteRatio
	case setting.Z != 0:
		seen = abs(local) - abs(current)*setting.Z
	default: // the current flows into the winding, so the drop is added
		seen = abs(local + complex(setting.R, setting.X)*current)
	}
	if mode == WatchOtherSide {
		seen /= p.taps[r.TapWinding]
	}
	boost := setting.Volts - seen
	if math.Abs(boost) <= setting.Band/2 {
		boost = 0
	}
	if r.LimitVolts > 0 {
		boost = min(boost, r.LimitVolts-abs(local))
	}
	if (r.TapWinding != r.Winding) != (mode == WatchOtherSide) {
		boost = -boost
	}
	return boost * r.PTRatio / w.Volts
}

// powerInto returns the watts that flow into the winding that a regulator watches.
func (s *Solver) powerInto(r *Regulator) float64 {
	p := &s.parts[r.Element]
	conductors, watts := len(p.nodes)/len(p.taps), 0.0
	for i := r.Winding * conductors; i < (r.Winding+1)*conductors; i++ {
		watts += real(s.power(p, i))
	}
	return watts
}

// power returns the VA that flow into one conductor of an element.
func (s *Solver) power(p *part, conductor int) complex128 {
	if p.off {
		return 0
	}
	return s.v[p.nodes[conductor]] * cmplx.Conj(p.y.rowTimes(conductor, p.nodes, s.v))
}

func (s *Solver) between(nodes [2]int) float64 { return abs(s.Volts(nodes[0]) - s.Volts(nodes[1])) }

// pick returns the phase that a control's setting chooses among n, and the value there.
func pick(phase, n int, value func(i int) float64) (int, float64) {
	if phase >= 0 {
		return min(phase, n-1), value(min(phase, n-1))
	}
	chosen, sum := 0, 0.0
	for i := range n {
		sum += value(i)
		if phase == HighestPhase && value(i) > value(chosen) || phase == LowestPhase && value(i) < value(chosen) {
			chosen = i
		}
	}
	if phase == MeanPhase {
		return 0, sum / float64(n)
	}
	return chosen, value(chosen)
}

func (s *Solver) switchSteps(w *Switcher) {
	more, fewer := s.wantedSteps(w)
	if w.Override != nil {
		volts := s.controlVolts(w, w.Override)
		if volts < w.MinVolts || volts > w.MaxVolts {
			more, fewer = volts < w.MinVolts, volts > w.MaxVolts
		}
	}
	for _, step := range slices.Backward(w.Steps) {
		if fewer && !s.parts[step].off {
			s.moves = append(s.moves, move{delay: w.OffDelay, element: step})
			return
		}
	}
	for _, step := range w.Steps {
		if more && !fewer && s.parts[step].off {
			s.moves = append(s.moves, move{delay: w.OnDelay, element: step})
			return
		}
	}
}

func (s *Solver) controlVolts(w *Switcher, across [][2]int) float64 {
	_, volts := pick(w.PTPhase, len(across), func(i int) float64 { return s.between(across[i]) })
	return volts / w.PTRatio
}

// wantedSteps tells whether a capacitor's control calls for a step more or a step fewer.
func (s *Solver) wantedSteps(w *Switcher) (more, fewer bool) {
	p := &s.parts[w.Element]
	switch w.Watch {
	case Voltage:
		volts := s.controlVolts(w, w.Across)
		return volts < w.On, volts > w.Off
	case Current:
		_, amps := pick(w.CTPhase, len(w.Terminals), func(i int) float64 { return abs(p.y.rowTimes(w.Terminals[i], p.nodes, s.v)) })
		return amps/w.CTRatio > w.On, amps/w.CTRatio < w.Off
	}
	var kva complex128
	for _, conductor := range w.Terminals {
		kva += s.power(p, conductor) / 1000
	}
	if w.Watch == ReactivePower {
		return imag(kva) > w.On, imag(kva) < w.Off
	}
	factor := math.Abs(real(kva)) / abs(kva)
	if imag(kva) < 0 {
		factor = 2 - factor
	}
	return factor < w.On && imag(kva) > w.MinKVAr, factor > w.Off
}
