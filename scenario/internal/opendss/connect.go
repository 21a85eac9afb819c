package opendss

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"cdasweep/model/feeder/circuit"
)

// strayShare is how much of a model's power may be connected to nothing before
// the model is refused. Utilities' exports often have a few such loads.
const strayShare = 0.01

// connected is a load or generator.
type connected struct {
	form
	circuit.Load            // all phases together, without its nodes
	served       complex128 // the part of its power that is on live phases
	loads        []int      // of the description
}

func (b *builder) addDevice(f form, power complex128, r circuit.Response, generation bool) {
	if b.impedanceLoads {
		r = circuit.Response{Law: circuit.ConstantImpedance}
	}
	volts := coilVolts(read(f, "kv", 12.47, kilovolts), f.phases(), isDelta(f.text("conn")))
	b.devices = append(b.devices, connected{form: f, Load: circuit.Load{KW: real(power), KVAr: imag(power), Volts: volts, Generation: generation, Response: r}})
}

// connectDevices puts each phase of the loads and generators on its nodes, and names those that have none.
func (b *builder) connectDevices(r reach) {
	var totalKW, strayKW float64
	var strays []error
	for i := range b.devices {
		d := &b.devices[i]
		totalKW += math.Abs(d.KW)
		kw, why := b.connectDevice(d, r)
		if why != "" {
			strayKW += math.Abs(kw)
			strays = append(strays, d.at.errorf("%s (%.6g kW) %s", d.element, math.Abs(kw), why))
			b.warnings.addKW("left out, as no line brings their bus or phase to the source", d.String(), kw)
		}
	}
	if strayKW > strayShare*totalKW {
		b.problems = append(b.problems, strays...)
	}
}

// connectDevice returns the kW that a mistake in the model leaves unconnected, and the mistake.
func (b *builder) connectDevice(d *connected, r reach) (strayKW float64, why string) {
	phases, end, delta := d.phases(), d.ends[0], isDelta(d.text("conn"))
	each := d.Load
	each.KW, each.KVAr = d.KW/float64(phases), d.KVAr/float64(phases)
	for i := range phases {
		back := phases
		if delta {
			back = (i + 1) % deltaConductors(phases)
		}
		from, to := end.node(i, phases), end.node(back, phases)
		isStarPoint := !delta && (phases > 1 || to > 3)
		missing := slices.DeleteFunc([]int{from, to}, func(number int) bool {
			node, known := b.nodes[nodeKey{end.key(), number}]
			return number == 0 || known && !b.Nodes[node].Dead || number == to && from != to && (isStarPoint || known && !delta)
		})
		_, written := r.written[nodeKey{end.key(), append(missing, 0)[0]}]
		switch _, liveBus := b.buses[end.key()]; {
		case b.isOpen(d.element, 0, i):
			b.notes.add("open", d.String())
		case from == to:
			strayKW, why = strayKW+each.KW, fmt.Sprintf("has both ends of a phase on node %d: check its phases and bus1", from)
		case len(missing) == 0 && liveBus:
			each.From, each.To = b.node(end, from), b.node(end, to)
			d.served, d.loads = d.served+complex(each.KW, each.KVAr), append(d.loads, len(b.Loads))
			b.Loads = append(b.Loads, each)
		case !r.joined[end.key()] && slices.ContainsFunc([]int{1, 2, 3}, func(n int) bool { return r.written[nodeKey{end.key(), n}] != 0 }):
			strayKW, why = strayKW+each.KW, fmt.Sprintf("is at bus %s, on an island with no path to the source: add the missing line", end.bus)
		case !r.joined[end.key()]:
			strayKW, why = strayKW+each.KW, fmt.Sprintf("is at bus %q, which no line reaches: correct its bus1", end.bus)
		case liveBus && (!written || b.notes.names["open"] == nil):
			strayKW, why = strayKW+each.KW, fmt.Sprintf("is on phase %d of bus %s, which has %s: correct its bus1 or its phases", missing[0], end.bus, b.livePhases(end))
		default:
			b.warnings.addKW("left out, as open or disabled elements cut them off", d.String(), each.KW)
		}
	}
	if rneut := d.number("rneut", -1); d.loads != nil && !delta && rneut >= 0 {
		b.groundNeutral(d.element, b.Loads[d.loads[0]].To, complex(rneut, d.number("xneut", 0)))
	}
	return strayKW, why
}

func (b *builder) livePhases(t terminal) string {
	numbers := map[int]bool{}
	for _, node := range b.Nodes[1:] {
		if node.Bus == b.buses[t.key()] && !node.Dead {
			numbers[node.Number] = true
		}
	}
	return "only " + strings.Trim(fmt.Sprint(slices.Sorted(maps.Keys(numbers))), "[]")
}
