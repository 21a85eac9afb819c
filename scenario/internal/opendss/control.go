package opendss

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"cdasweep/model/feeder/circuit"
)

// regulatorControl is a RegControl. Of its settings only TapNum acts at once.
type regulatorControl struct{ settings }

func (r *regulatorControl) clone() device { return &regulatorControl{*r.settings.clone().(*settings)} }

func (r *regulatorControl) set(c *inventory, property, value string) error {
	if property != "tapnum" {
		return r.settings.set(c, property, value)
	}
	var unused []error // they are reported when the control is built
	steps, err := number(value)
	if _, t, _, tapped := c.regulated(c.form(c.script.active, &unused)); t != nil {
		w := &t.windings[tapped]
		w.tap = min(max((w.minTap+w.maxTap)/2+steps*w.step(), w.minTap), w.maxTap)
	}
	return err
}

// regulated returns a regulator's transformer, or nil, and the windings that it watches and taps.
func (c *inventory) regulated(f form) (e *element, t *transformer, watched, tapped int) {
	name := strings.ToLower(f.text("transformer"))
	if e = cmp.Or(c.byName["transformer."+name], c.byName["autotrans."+name]); e == nil {
		f.fail("controls the transformer %q, which is not defined: correct its name", f.text("transformer"))
		return nil, nil, 0, 0
	}
	t = e.device.(*transformer)
	watched = f.whole("winding", 1, 1, t.count)
	return e, t, watched - 1, f.whole(f.last("winding", "tapwinding").property, watched, 1, t.count) - 1
}

func (b *builder) addRegulator(f form) {
	e, t, watched, tapped := b.regulated(f)
	if len(b.made[e]) == 0 || t.windings[tapped].step() <= 0 {
		return
	}
	w := t.windings[tapped]
	r := circuit.Regulator{
		Element: b.made[e][0], Winding: watched, TapWinding: tapped, Phase: f.phase("ptphase"),
		PTRatio: f.positive("ptratio", 60), CTAmps: cmp.Or(f.number("ctprim", 0), 300), LimitVolts: f.number("vlimit", 0),
		Forward: circuit.Setting{Volts: f.number("vreg", 120), Band: f.number("band", 3), R: f.number("r", 0), X: f.number("x", 0), Z: f.number("ldc_z", 0)},
		Reverse: circuit.Setting{
			Volts: f.number("revvreg", 120), Band: f.number("revband", 3), R: f.number("revr", 0), X: f.number("revx", 0), Z: f.number("rev_z", 0),
		},
		ReverseKW: math.Abs(f.number("revthreshold", 100)), MinTap: w.minTap, MaxTap: w.maxTap, Step: w.step(),
		MaxSteps: f.whole("maxtapchange", 16, 0, math.MaxInt32), Delay: f.number("delay", 15),
	}
	r.RemoteRatio = f.positive(f.last("ptratio", "remoteptratio").property, r.PTRatio)
	switch cogen, reversible := f.flag("cogen"), f.flag("reversible"); {
	case (cogen || reversible) && f.flag("revneutral"):
		r.OnReverse = circuit.GoNeutral
	case cogen:
		r.OnReverse = circuit.Cogeneration
	case reversible:
		r.OnReverse = circuit.WatchOtherSide
	}
	if f.has("bus") {
		across := b.pairsAt(f, "bus", 1, t.windings[watched].delta)
		if across == nil {
			return
		}
		r.Remote = across[0]
	}
	if r.MaxSteps > 0 {
		b.Regulators = append(b.Regulators, r)
	}
}

// phase reads the phase that a control watches.
func (f form) phase(property string) int {
	return read(f, property, 0, func(value string) (int, error) {
		for word, phase := range map[string]int{"ma": circuit.HighestPhase, "mi": circuit.LowestPhase, "av": circuit.MeanPhase} {
			if strings.HasPrefix(strings.ToLower(value), word) {
				return phase, nil
			}
		}
		phase, err := whole(value, 1, maxConductors)
		return phase - 1, err
	})
}

// pairsAt returns the nodes across which a control reads each phase of the bus that a property names.
func (b *builder) pairsAt(f form, property string, phases int, delta bool) (pairs [][2]int) {
	t := read(f, property, terminal{}, parseTerminal)
	for i := range phases {
		from, ok := b.nodes[nodeKey{t.key(), t.node(i, phases)}]
		to := circuit.Ground
		if delta {
			to = b.nodes[nodeKey{t.key(), t.node((i+1)%deltaConductors(phases), max(phases, 2))}]
		}
		if ok {
			pairs = append(pairs, [2]int{from, to})
		}
	}
	if pairs == nil {
		f.fail("watches %s, which no live line reaches: correct its %s", f.text(property), property)
	}
	return pairs
}

func (b *builder) addSwitcher(f form) {
	bank, ok := f.named("capacitor", "capacitor")
	watched := b.byName[strings.ToLower(f.text("element"))]
	quantity, known := map[string]circuit.Quantity{"c": circuit.Current, "v": circuit.Voltage, "k": circuit.ReactivePower, "p": circuit.PowerFactor}[strings.ToLower(cmp.Or(f.text("type"), "c")[:1])]
	switch {
	case !ok || len(b.made[bank.element]) == 0:
		return
	case !known || f.has("usermodel"):
		b.warnings.add("capacitors that go by the clock or by a user's model stay as they are written", bank.String())
		return
	case watched == nil:
		f.fail("watches %q, which is not defined: give its element as Class.name", f.text("element"))
		return
	case len(b.made[watched]) == 0:
		b.warnings.add("capacitors whose control watches no live line or transformer stay as they are written", bank.String())
		return
	}
	s := circuit.Switcher{
		Steps: b.made[bank.element], Element: b.made[watched][0], Watch: quantity,
		On: f.number("onsetting", 300), Off: f.number("offsetting", 200), MinVolts: f.number("vmin", 115), MaxVolts: f.number("vmax", 126),
		PTRatio: f.positive("ptratio", 60), CTRatio: f.positive("ctratio", 60), PTPhase: f.phase("ptphase"), CTPhase: f.phase("ctphase"),
		OnDelay: f.number("delay", 15), OffDelay: f.number("delayoff", 15),
	}
	if quantity == circuit.PowerFactor {
		fromLagging := func(pf float64) float64 { return math.Mod(pf+2, 2) } // a leading -0.95 is 1.05
		s.On, s.Off = fromLagging(read(f, "onsetting", 0.95, powerFactor)), fromLagging(read(f, "offsetting", -0.95, powerFactor))
		for _, kvar := range bank.array("kvar") {
			s.MinKVAr += kvar * f.number("pctminkvar", 50) / 100
		}
	}
	made, delta := b.Elements[s.Element], isDelta(bank.text("conn"))
	terminals := max(len(made.Windings), 2)
	conductors := len(made.Nodes) / terminals
	first, phases := (f.whole("terminal", 1, 1, terminals)-1)*conductors, conductors-min(len(made.Windings), 1)
	for i := range phases {
		across := [2]int{made.Nodes[first+i], circuit.Ground}
		if delta && phases > 1 {
			across[1] = made.Nodes[first+(i+1)%phases]
		}
		s.Terminals, s.Across = append(s.Terminals, first+i), append(s.Across, across)
	}
	if f.flag("voltoverride") {
		if s.Override = s.Across; f.has("vbus") {
			s.Override = b.pairsAt(f, "vbus", 3, delta)
		}
	}
	b.Switchers = append(b.Switchers, s)
}

// applySwitches finds the conductors that switches, fuses, reclosers and relays hold open. None of them trips.
func (b *builder) applySwitches() {
	for _, e := range b.elements {
		if e.disabled || !among(" swtcontrol fuse recloser relay ", e.class) {
			continue
		}
		f := b.form(e, &b.problems)
		states := items(cmp.Or(f.last("action", "state").value, f.text("normal")))
		switched := b.byName[strings.ToLower(cmp.Or(f.text("switchedobj"), f.text("monitoredobj")))]
		for i, state := range states {
			conductors := allConductors
			if len(states) > 1 {
				conductors = 2 << i
			}
			switch opens := startsWith(state, "ot"); { // open or trip
			case opens && switched == nil:
				f.fail("is open, but what it switches is not defined: give it as Class.name")
			case opens:
				at := terminalOf{switched, f.whole("switchedterm", f.whole("monitoredterm", 1, 1, maxWindings), 1, maxWindings) - 1}
				b.held[at] |= conductors
			}
		}
	}
}

// maxSolves bounds the time that a script of many Solve commands takes to read.
const maxSolves = 20

// solve runs Solve: the controls move the taps and switch the capacitors, and later commands find them so.
func (c *inventory) solve() {
	if c.solved || c.controlsOff || len(c.script.problems) > 0 || c.byName["vsource.source"] == nil || !c.hasControls() {
		return
	}
	if c.solves++; c.solves > maxSolves {
		c.warnings.add("the taps and capacitors start as the first Solve commands left them", "later ones are not run")
		return
	}
	c.solved = true
	b := c.build()
	if len(b.problems) > 0 {
		return // if they last, the final build reports them
	}
	solver := b.circuit.NewSolver()
	if !solver.Solve(&circuit.State{Load: 1, Generation: 1}).Solved {
		return
	}
	for e, made := range b.made {
		var states []string
		for _, i := range made {
			taps, off := solver.Position(i)
			for w, tap := range taps {
				e.device.(*transformer).windings[w].tap = tap
			}
			states = append(states, map[bool]string{true: "0", false: "1"}[off])
		}
		if s, ok := e.device.(*settings); ok && e.class == "capacitor" {
			s.given = append(s.given, setting{property: "states", value: strings.Join(states, " ")})
		}
	}
}

func (c *inventory) hasControls() bool {
	return slices.ContainsFunc(c.elements, func(e *element) bool { return e.class == "regcontrol" || e.class == "capcontrol" })
}
