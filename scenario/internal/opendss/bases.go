package opendss

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/model/feeder/circuit"
)

// How far, as a ratio either way, a voltage may lie from what it is rated at.
const (
	oddRatio   = 1.12 // beyond the reach of taps, so a bus's base is worth a warning
	wrongRatio = 1.5  // the rating is of another voltage, or line to line for line to neutral
	unitRatio  = 100  // volts were given for kV
)

func apart(a, b float64) float64 { return max(a/b, b/a) }

// rememberForBases runs CalcVoltageBases, which goes by the source and the taps as they are at that point.
func (c *inventory) rememberForBases() {
	var unused []error // they are reported when the source is built
	for _, e := range c.elements {
		if t, ok := e.device.(*transformer); ok {
			for i := range t.windings {
				t.windings[i].basingTap = t.windings[i].tap
			}
		} else if e == c.byName["vsource.source"] {
			c.basingPU = c.form(e, &unused).positive("pu", 1)
		}
	}
	clear(c.busBases)
}

// setBase runs SetkVBase.
func (c *inventory) setBase(args []field) error {
	if len(args) < 2 {
		return errors.New("give a bus and its base, as in SetkVBase bus=a kVLL=11")
	}
	kv, err := kilovolts(args[1].value)
	if args[1].name == "kvln" {
		kv *= math.Sqrt(3)
	}
	c.busBases[strings.ToLower(args[0].value)] = kv
	return err
}

// setBases gives each bus the base that is nearest to its voltage without load,
// as OpenDSS does. Where the model has none near, it takes nominalKV, by bus key.
func (b *builder) setBases(nominalKV map[string]float64) {
	bare := b.factor(b.withoutLoad())
	if bare == nil {
		return
	}
	for i, gauge := range bare.Gauges() {
		if i > 0 && bare.Gauges()[i-1].Bus == gauge.Bus {
			continue
		}
		bus, kv := &b.Buses[gauge.Bus], bare.NoLoadPU(i) // of a base of 1 kV
		key := strings.ToLower(bus.Name)
		nominal := cmp.Or(nominalKV[key], kv)
		bus.BaseKV = nominal
		if len(b.bases) > 0 {
			nearest := slices.MinFunc(b.bases, func(x, y float64) int { return cmp.Compare(math.Abs(1-kv/x), math.Abs(1-kv/y)) })
			switch {
			case b.busBases[key] > 0:
			case apart(kv, nearest) > wrongRatio:
				b.warnings.add(fmt.Sprintf("no voltage base is near %.4g kV, so that is taken as 1 pu: check the kV of the source and transformers, or add it to Set VoltageBases", nominal), "bus "+bus.Name)
			case min(apart(kv, nearest), apart(nominal, nearest)) > oddRatio:
				b.warnings.add(fmt.Sprintf("buses of %.4g kV are measured against a base of %g kV: add theirs to Set VoltageBases", nominal, nearest), "bus "+bus.Name)
				fallthrough
			default:
				bus.BaseKV = nearest
			}
		}
		bus.BaseKV = cmp.Or(b.busBases[key], bus.BaseKV)
		if gauge.Other != 0 {
			b.notes.add("without a ground, so their voltages are read line to line", "bus "+bus.Name)
		}
	}
	b.checkRatings()
}

// withoutLoad returns the circuit as CalcVoltageBases saw it.
func (b *builder) withoutLoad() *circuit.Description {
	d := &circuit.Description{Buses: slices.Clone(b.Buses), Nodes: b.Nodes, Sources: slices.Clone(b.Sources), Elements: slices.Clone(b.Elements)}
	d.Sources[0].PU = cmp.Or(b.basingPU, d.Sources[0].PU)
	for i := range d.Elements {
		e := &d.Elements[i]
		if t, ok := b.origins[i].device.(*transformer); ok {
			e.Windings = slices.Clone(e.Windings)
			for w := range e.Windings {
				e.Windings[w].Tap = cmp.Or(t.windings[w].basingTap, e.Windings[w].Tap)
			}
		} else if !e.Series || b.origins[i].class == "fault" {
			e.Off = true
		}
	}
	return d
}

// checkRatings compares each load's rated voltage with the one that it gets.
func (b *builder) checkRatings() {
	ungrounded := map[int]bool{}
	for _, gauge := range b.circuit.Gauges() {
		ungrounded[gauge.Bus] = gauge.Other != 0
	}
	for _, d := range b.devices {
		if d.loads == nil {
			continue
		}
		l := b.Loads[d.loads[0]]
		volts := b.circuit.NoLoadVolts(l.From, l.To)
		switch ratio := apart(volts, l.Volts); {
		case l.To == circuit.Ground && ungrounded[b.Nodes[l.From].Bus]:
			b.warnings.addKW("connected to ground in a section that has no ground, so their voltage floats: check conn=, and the transformer that feeds them", d.String(), d.KW)
		case ratio > unitRatio && d.has("kv") && volts > 0:
			d.fail("is rated at %.4g kV a phase but gets %.4g kV: check for volts given as kV, here and at its transformer and source", l.Volts/1000, volts/1000)
		case ratio > wrongRatio:
			b.warnings.addKW("rated for another voltage than they get, so as in OpenDSS they act as impedances and miss their power: check their kV", d.String(), d.KW)
		}
	}
}
