package opendss

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"cdasweep/model/feeder/circuit"
)

const maxWindings = 8

type winding struct {
	end            terminal
	delta          bool
	kv, kva        float64
	percentR       float64
	tap            float64
	basingTap      float64 // when the voltage bases were worked out; 0 if they never were
	minTap, maxTap float64
	taps           int
	neutralR       float64 // negative for no impedance to ground
	neutralX       float64
}

type transformer struct {
	phases, count int
	active        int // the winding that bus, kv and so on refer to
	windings      [maxWindings]winding
	percentX      [maxWindings][maxWindings]float64 // between two windings, the lower first

	percentCore, percentMagnetising float64
	ppm                             float64 // of its rating, as a reactance from each coil to ground
	lowSideLeads                    bool    // where a delta meets a wye
}

func newTransformer() *transformer {
	t := &transformer{phases: 3, count: 2, ppm: 1}
	for i := range t.windings {
		t.windings[i] = winding{kv: 12.47, kva: 1000, percentR: 0.2, tap: 1, minTap: 0.9, maxTap: 1.1, taps: 32, neutralR: -1}
		for j := range t.windings {
			t.percentX[i][j] = 30
		}
	}
	t.percentX[0][1], t.percentX[0][2] = 7, 35
	return t
}

func (t transformer) clone() device { return &t }

// copyRatings makes t like other in all but its buses.
func (t *transformer) copyRatings(other *transformer) {
	own := t.windings
	*t = *other
	t.active = 0
	for i := range own {
		t.windings[i].end = own[i].end
	}
}

// eachWinding maps the properties that take an array to those of one winding.
var eachWinding = map[string]string{"buses": "bus", "conns": "conn", "kvs": "kv", "kvas": "kva", "taps": "tap", "%rs": "%r"}

func (t *transformer) set(c *inventory, property, value string) (err error) {
	if single, ok := eachWinding[property]; ok {
		values := items(value)
		for i, v := range values[:min(len(values), maxWindings)] {
			err = cmp.Or(err, t.windings[i].set(single, v))
		}
		t.active = t.count - 1 // as OpenDSS leaves it
		return err
	}
	switch property {
	case "phases":
		t.phases, err = whole(value, 1, maxConductors)
	case "windings":
		t.count, err = whole(value, 2, maxWindings)
	case "wdg":
		t.active, err = whole(value, 1, t.count)
		t.active--
	case "kva": // the first winding's rating is that of all, and two windings always share theirs
		err = t.windings[t.active].set(property, value)
		for i := 0; i < maxWindings && (t.active == 0 || t.count == 2); i++ {
			t.windings[i].kva = t.windings[t.active].kva
		}
	case "xhl", "x12", "xhx":
		t.percentX[0][1], err = number(value)
	case "xht", "x13":
		t.percentX[0][2], err = number(value)
	case "xlt", "x23", "xxt":
		t.percentX[1][2], err = number(value)
	case "xscarray":
		var given []float64
		given, err = numbers(value)
		for i := range t.count {
			given = given[copy(t.percentX[i][i+1:t.count], given):]
		}
	case "%loadloss":
		var loss float64
		loss, err = nonNegative(value)
		t.windings[0].percentR, t.windings[1].percentR = loss/2, loss/2
	case "%noloadloss":
		t.percentCore, err = nonNegative(value)
	case "%imag":
		t.percentMagnetising, err = number(value)
	case "ppm_antifloat":
		t.ppm, err = number(value)
	case "leadlag":
		t.lowSideLeads = strings.EqualFold(value, "lead") || startsWith(value, "e")
	case "xfmrcode":
		e, err := c.find("xfmrcode", value, true)
		if err != nil {
			return err
		}
		t.copyRatings(e.device.(*transformer))
	default:
		return t.windings[t.active].set(property, value)
	}
	return err
}

func (w *winding) set(property, value string) (err error) {
	switch property {
	case "bus":
		w.end, err = parseTerminal(value)
	case "conn":
		w.delta = isDelta(value)
	case "kv":
		w.kv, err = kilovolts(value)
	case "kva":
		w.kva, err = positive(value)
	case "%r":
		w.percentR, err = nonNegative(value)
	case "tap":
		w.tap, err = positive(value)
	case "mintap":
		w.minTap, err = positive(value)
	case "maxtap":
		w.maxTap, err = positive(value)
	case "numtaps":
		w.taps, err = whole(value, 0, math.MaxInt32)
	case "rneut":
		w.neutralR, err = number(value)
	case "xneut":
		w.neutralX, err = number(value)
	}
	return err
}

func (w *winding) step() float64 { return (w.maxTap - w.minTap) / float64(max(w.taps, 1)) }

// coilVolts returns the voltage across each phase of a device that is rated at
// kv: line to line for two or three phases, and otherwise across the phase itself.
func coilVolts(kv float64, phases int, delta bool) float64 {
	if !delta && (phases == 2 || phases == 3) {
		return 1000 * kv / math.Sqrt(3)
	}
	return 1000 * kv
}

// coil returns the conductors of a winding between which a phase's coil lies.
func (t *transformer) coil(w winding, phase int) [2]int {
	if !w.delta || t.phases == 1 {
		return [2]int{phase, t.phases}
	}
	// The way round that a delta goes sets whether the low side lags by 30° or leads.
	high, turn := t.windings[0], 1
	if t.windings[1].kv > high.kv {
		high = t.windings[1]
	}
	if t.windings[0].delta != t.windings[1].delta && high.delta != t.lowSideLeads {
		turn = -1
	}
	corners := max(t.phases, 3)
	return [2]int{phase, (phase + turn + corners) % corners}
}

// coupling returns the admittances between the coils of one phase, each taken as rated at 1 V.
func (t *transformer) coupling() (circuit.Matrix, bool) {
	va := 1000 * t.windings[0].kva / float64(t.phases)
	shorted := func(i, j int) complex128 { // the impedance between two windings
		if i == j {
			return 0
		}
		return complex((t.windings[i].percentR+t.windings[j].percentR)/100/va, t.percentX[min(i, j)][max(i, j)]/100/va)
	}
	// The other windings are ports against the first, whose current balances theirs.
	ports, ok := circuit.NewMatrix(t.count-1, func(i, j int) complex128 {
		return (shorted(0, i+1) + shorted(0, j+1) - shorted(i+1, j+1)) / 2
	}).Inverse()
	y := make(circuit.Matrix, t.count*t.count)
	for i := 1; i < t.count; i++ {
		for j := 1; j < t.count; j++ {
			entry := ports.At(i-1, j-1)
			y[i*t.count+j], y[i*t.count], y[j], y[0] = entry, y[i*t.count]-entry, y[j]-entry, y[0]+entry
		}
	}
	y[t.count+1] += complex(t.percentCore*va/100, -t.percentMagnetising*va/100) // OpenDSS has the core on winding 2
	return y, ok
}

func (b *builder) addTransformer(e *element, t *transformer) {
	if i := slices.IndexFunc(t.windings[:t.count], func(w winding) bool { return w.end.bus == "" }); i >= 0 {
		b.fail(e, "lacks a bus for winding %d: give one with buses=[...]", i+1)
		return
	}
	coupling, ok := t.coupling()
	if !ok {
		b.fail(e, "has no impedance between its windings: give xhl and %%loadloss")
		return
	}
	if e.class == "autotrans" {
		b.warnings.add("taken as a grounded wye-wye transformer of the same rating, whose taps move the whole winding", e.String())
	}
	made := circuit.Element{Name: e.String(), Coupling: coupling}
	conductors := t.phases + 1
	toGround := make([]complex128, t.count*conductors)
	for i, w := range t.windings[:t.count] {
		first := len(made.Nodes)
		made.Nodes = append(made.Nodes, b.connect(e, i, w.end, conductors, t.phases)...)
		out := circuit.Winding{Volts: coilVolts(w.kv, t.phases, w.delta), Tap: w.tap, KVA: w.kva}
		stray := complex(0, -t.ppm*1e-6*1000*t.windings[0].kva/float64(t.phases)/(out.Volts*out.Volts)/2)
		for phase := range t.phases {
			coil := t.coil(w, phase)
			out.Coils = append(out.Coils, [2]int{first + coil[0], first + coil[1]})
			toGround[first+coil[0]] += stray
			toGround[first+coil[1]] += stray
		}
		made.Windings = append(made.Windings, out)
		if !w.delta && w.neutralR >= 0 {
			b.groundNeutral(e, made.Nodes[first+t.phases], complex(w.neutralR, w.neutralX))
		}
	}
	made.Y = diagonal(len(toGround), func(i int) complex128 { return toGround[i] })
	b.add(e, made)
}

// lineKV returns the line-to-line voltage of the system that winding i is made
// for. A single-phase winding is rated at the voltage across it.
func (t *transformer) lineKV(i int) float64 {
	w := t.windings[i]
	isPhase := func(conductor int) bool { return w.end.node(conductor, 1) >= 1 && w.end.node(conductor, 1) <= 3 }
	if t.phases > 1 || isPhase(0) && isPhase(1) || w.delta && w.end.nodes == nil {
		return w.kv
	}
	return w.kv * math.Sqrt(3)
}

// ohms returns the impedance between the first winding and winding i, seen from the first.
func (t *transformer) ohms(i int) complex128 {
	kv, first, other := t.lineKV(0), t.windings[0], t.windings[i]
	perPercent := 10 * kv * kv / first.kva
	return complex((first.percentR+other.percentR)*perPercent, t.percentX[0][i]*perPercent)
}
