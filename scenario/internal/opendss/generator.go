package opendss

import (
	"math"
	"strings"

	"cdasweep/model/feeder/circuit"
)

// generatorLaws gives the law of each of OpenDSS's generator models, which count from 1.
var generatorLaws = []circuit.Law{
	circuit.ConstantPower, circuit.ConstantImpedance, circuit.ConstantPower, circuit.FixedReactive,
	circuit.FixedReactance, circuit.ConstantPower, circuit.LimitedCurrent,
}

func (b *builder) addGenerator(f form) {
	kw, pf, kvar := f.number("kw", 1000), read(f, "pf", 0.88, powerFactor), f.number("kvar", 0)
	if s := f.last("kw", "yearly", "daily", "duty"); s.property != "kw" {
		peak, err := b.actualPeak(s.value)
		if err != nil {
			f.fail("cannot be sized: %w", err)
		} else if peak != 0 {
			kw = real(peak)
		}
	}
	switch {
	case f.last("kvar", "pf").property != "kvar":
		kvar = kvarAt(kw, pf)
	case f.last("kvar", "kw").property == "kw": // a new kW keeps the power factor that kvar had set
		before := f
		for before.last("kvar", "kw").property == "kw" {
			before.given = before.given[:len(before.given)-1]
		}
		if was := before.number("kw", 1000); was != 0 {
			kvar *= kw / was
		}
	}
	if !startsWith(f.text("status"), "f") {
		kw, kvar = kw*b.generationScale, kvar*b.generationScale
	}
	model := f.whole("model", 1, 1, len(generatorLaws))
	switch {
	case model == 3:
		b.warnings.addKW("generators that would hold their voltage are taken at unity power factor", f.String(), kw)
		kvar = 0
	case model == 6:
		b.warnings.addKW("a user-written model is taken as constant power", f.String(), kw)
	case f.number("dispvalue", 0) > 0:
		b.warnings.addKW("generators that wait for a price or a load level are taken as running", f.String(), kw)
	}
	b.addOutput(f, complex(kw, kvar), generatorLaws[model-1])
}

func (b *builder) addOutput(f form, output complex128, law circuit.Law) {
	b.addDevice(f, -output, circuit.Response{Law: law, MinPU: f.number("vminpu", 0.9), MaxPU: f.number("vmaxpu", 1.1)}, true)
}

// addInverter adds a PV system or a store that would give kw if its inverter allowed.
func (b *builder) addInverter(f form, kw, kva float64) {
	kvar := f.number("kvar", 0)
	if f.last("kvar", "pf").property != "kvar" {
		kvar = kvarAt(kw, read(f, "pf", 1, powerFactor))
	}
	most := f.number("kvarmax", f.number("kvarlimit", kva))
	kvar = min(max(kvar, -f.number("kvarmaxabs", most)), most)
	clamp := func(x, limit float64) float64 { return min(max(x, -limit), limit) }
	switch apparent := math.Hypot(kw, kvar); {
	case apparent <= kva:
	case f.flag("pfpriority"):
		kw, kvar = kw*kva/apparent, kvar*kva/apparent
	case f.flag("wattpriority"):
		kw = clamp(kw, kva)
		kvar = clamp(kvar, math.Sqrt(kva*kva-kw*kw))
	default:
		kvar = clamp(kvar, kva)
		kw = clamp(kw, math.Sqrt(kva*kva-kvar*kvar))
	}
	law := circuit.ConstantPower
	switch model := f.whole("model", 1, 1, 3); {
	case model == 2:
		law = circuit.ConstantImpedance
	case model == 3:
		b.warnings.addKW("a user-written model is taken as constant power", f.String(), kw)
	case f.flag("limitcurrent"):
		law = circuit.LimitedCurrent
	}
	b.inverterKW += math.Abs(kw)
	b.addOutput(f, complex(kw, kvar), law)
}

func (b *builder) addPV(f form) {
	peak, kva := f.number("pmpp", 500), f.positive("kva", 500)
	panels := peak * f.number("irradiance", 1) * f.curveAt("p-tcurve", f.number("temperature", 25))
	kw := min(panels*f.curveAt("effcurve", panels/kva), peak*f.number("%pmpp", f.number("pctpmpp", 100))/100)
	if panels < kva*f.number("%cutout", 20)/100 {
		if kw = 0; panels > 0 {
			b.warnings.addKW("PV systems below their inverter's %cutout give nothing: check kVA, which is 500 unless given", f.String(), panels)
		}
		if f.flag("varfollowinverter") {
			return
		}
	}
	b.addInverter(f, kw, kva)
}

func (b *builder) addStorage(f form) {
	rated, capacity := f.number("kwrated", 25), f.positive("kwhrated", 50)
	stored := f.number("%stored", 100*f.number("kwhstored", capacity)/capacity)
	kw := f.number("kw", 0)
	if f.last("kw", "state").property == "state" {
		switch state := strings.ToLower(f.text("state")); {
		case startsWith(state, "d"):
			kw = rated * f.number("%discharge", 100) / 100
		case startsWith(state, "c"):
			kw = -rated * f.number("%charge", 100) / 100
		default:
			kw = 0
		}
	}
	if kw == 0 || kw > 0 && stored <= f.number("%reserve", 20) || kw < 0 && stored >= 100 {
		kw = -rated * f.number("%idlingkw", 1) / 100
	}
	b.warnings.addKW("storage is held in the state written, in every hour", f.String(), rated)
	b.addInverter(f, min(max(kw, -rated), rated), f.positive("kva", rated))
}

// addUnmodelled refuses an element that the circuit cannot hold, or warns of it.
func (b *builder) addUnmodelled(f form) {
	switch {
	case among(unmodelledLinks, f.class):
		f.fail("is not supported: disable it, or replace it with a line, a load or a generator")
	case among(unmodelledControls, f.class) && !b.controlsOff:
		const heading = "these controls are not modelled, so the inverters and generators keep the power that is written"
		if b.warnings.add(heading, f.String()); b.inverterKW > 0 {
			b.warnings.kw[heading] = b.inverterKW
		}
	case among(unmodelledDevices, f.class) && f.has("kw", "kva", "prated"):
		b.warnings.addKW("left out, as their class is not modelled", f.String(), f.number("kw", f.number("kva", f.number("prated", 0)/1000)))
	case among(unmodelledDevices, f.class):
		f.fail("is not supported, and its power is not known: disable it, or replace it with a load or a generator")
	}
}
