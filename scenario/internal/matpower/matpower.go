// Package matpower reads a MATPOWER case file.
//
// A case is a balanced network in per unit. It is put into OpenDSS's commands,
// so that one reader builds the circuit for both formats.
package matpower

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"cdasweep/internal/text"
	"cdasweep/scenario/internal/dataset"
	"cdasweep/scenario/internal/opendss"
)

// The types of bus.
const (
	voltageHeld = 2
	reference   = 3
	isolated    = 4
)

const (
	// constantPower keeps a load or generator at its power, whatever its voltage.
	constantPower = "vminpu=0 vmaxpu=0"
	// unratedKVA is the rating of a transformer that has none, so that it never binds.
	unratedKVA = 1e9
)

// Read returns the feeder in a case file, or the problems found, each with its line.
func Read(path string) (*opendss.Model, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the MATPOWER case: %w", err)
	}
	source, err := text.Decode(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	c := &caseFile{path: path, matrices: map[string][]row{}, scalars: map[string]float64{}}
	if err := c.parse(source); err != nil {
		return nil, err
	}
	if len(c.matrices["bus"]) == 0 || len(c.matrices["branch"]) == 0 || !(c.scalars["baseMVA"] > 0) {
		return nil, fmt.Errorf("%s is no MATPOWER case: it needs mpc.baseMVA, mpc.bus and mpc.branch", path)
	}
	t := &translation{caseFile: c, buses: map[float64]row{}}
	t.translate()
	if err := errors.Join(t.problems...); err != nil {
		return nil, err
	}
	m, err := opendss.Run(path, t.commands)
	if err != nil {
		return nil, err
	}
	if t.shifted != nil && m.Network.Ties != nil { // on a tree a shift changes no magnitude
		return nil, c.errorf(t.shifted[0].line, "a phase shift in a network with loops is not supported: set the angle to 0, or open the loops")
	}
	m.Circuit.Balanced, m.Notes = true, append(c.notes, m.Notes...)
	m.Files = []dataset.FileHash{{Path: path, SHA256: fmt.Sprintf("%x", sha256.Sum256(raw))}}
	return m, nil
}

type translation struct {
	*caseFile
	buses    map[float64]row // by number
	names    map[string]int  // how often each branch's name has been used
	shifted  []row           // branches that shift the phase
	commands []opendss.Command
	problems []error
}

func (t *translation) add(r row, format string, args ...any) {
	for i, arg := range args {
		if x, ok := arg.(float64); ok {
			args[i] = strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	t.commands = append(t.commands, opendss.Command{Line: r.line, Text: fmt.Sprintf(format, args...)})
}

func (t *translation) fail(r row, format string, args ...any) {
	t.problems = append(t.problems, t.errorf(r.line, format, args...))
}

func (t *translation) translate() {
	t.names = map[string]int{}
	for _, r := range t.matrices["bus"] {
		switch _, twice := t.buses[r.values[busNumber]]; {
		case twice:
			t.fail(r, "bus %g is listed twice: remove one", r.values[busNumber])
		case !(r.values[busBaseKV] > 0):
			t.fail(r, "bus %g has no voltage: give its baseKV, in column %d", r.values[busNumber], busBaseKV+1)
			return // a case that lacks one usually lacks them all
		}
		t.buses[r.values[busNumber]] = r
	}
	if !t.addSources() {
		t.problems = append(t.problems, fmt.Errorf("%s has no reference bus: give the substation's bus type 3", t.path))
	}
	for _, r := range t.matrices["branch"] {
		t.addBranch(r)
	}
	for _, r := range t.matrices["bus"] {
		t.addBus(r)
	}
	for i, r := range t.matrices["gen"] {
		v := r.values
		bus, ok := t.bus(r, v[genBus])
		if kind := bus[busType]; ok && v[genStatus] > 0 && kind != reference && kind != isolated {
			model := 1
			if kind == voltageHeld {
				model = 3
			}
			t.add(r, "New Generator.%v bus1=%v kv=%v kw=%v kvar=%v model=%v %v", i+1, v[genBus], bus[busBaseKV], 1000*v[genPG], 1000*v[genQG], model, constantPower)
		}
	}
}

// bus returns the values of the bus that a row names.
func (t *translation) bus(r row, number float64) ([]float64, bool) {
	bus, ok := t.buses[number]
	if !ok {
		t.fail(r, "bus %g is not in mpc.bus: correct the number", number)
		return make([]float64, leastColumns["bus"]), false
	}
	return bus.values, true
}

// addSources holds each reference bus at its generator's voltage. It tells whether there is one.
func (t *translation) addSources() (found bool) {
	for _, r := range t.matrices["bus"] {
		if r.values[busType] != reference {
			continue
		}
		number, pu, name := r.values[busNumber], 1.0, "Circuit.case"
		for _, gen := range t.matrices["gen"] {
			if gen.values[genBus] == number && gen.values[genStatus] > 0 {
				pu = gen.values[genVG]
			}
		}
		if found {
			name = fmt.Sprintf("Vsource.%g", number)
		}
		t.add(r, "New %v bus1=%v basekv=%v pu=%v puz1=[0 1e-7]", name, number, r.values[busBaseKV], pu)
		found = true
	}
	return found
}

func (t *translation) addBus(r row) {
	v := r.values
	if v[busType] == isolated {
		return
	}
	t.add(r, "SetkVBase bus=%v kvll=%v", v[busNumber], v[busBaseKV])
	if v[busPD] != 0 || v[busQD] != 0 {
		t.add(r, "New Load.%v bus1=%[1]v kv=%v kw=%v kvar=%v vlowpu=0 %v", v[busNumber], v[busBaseKV], 1000*v[busPD], 1000*v[busQD], constantPower)
	}
	t.addShunt(r, fmt.Sprint(v[busNumber]), v, complex(v[busGS], v[busBS]))
}

// addShunt adds an admittance that takes the conjugate of mva at the bus's base voltage.
func (t *translation) addShunt(r row, name string, bus []float64, mva complex128) {
	if mva != 0 {
		ohms := complex(bus[busBaseKV]*bus[busBaseKV], 0) / mva
		t.add(r, "New Reactor.shunt-%v bus1=%v r=%v x=%v", name, bus[busNumber], real(ohms), imag(ohms))
	}
}

func (t *translation) addBranch(r row) {
	v, baseMVA := r.values, t.scalars["baseMVA"]
	from, okFrom := t.bus(r, v[branchFrom])
	to, okTo := t.bus(r, v[branchTo])
	if !okFrom || !okTo {
		return
	}
	name := fmt.Sprintf("%.0f-%.0f", v[branchFrom], v[branchTo])
	if t.names[name]++; t.names[name] > 1 {
		name += strings.Repeat("+", t.names[name]-1)
	}
	enabled := v[branchStatus] > 0 && from[busType] != isolated && to[busType] != isolated
	kv, tap := from[busBaseKV], cmp.Or(v[branchTap], 1)
	if v[branchShift] != 0 && enabled {
		t.shifted = append(t.shifted, r)
	}
	if tap == 1 && kv == to[busBaseKV] {
		ohms := kv * kv / baseMVA
		t.add(r, "New Line.%v bus1=%v bus2=%v r1=%v r0=%[4]v x1=%v x0=%[5]v b1=%v b0=%[6]v normamps=%v enabled=%v", name, v[branchFrom], v[branchTo],
			v[branchR]*ohms, v[branchX]*ohms, 1e6*v[branchB]/ohms, 1000*v[branchRate]/(math.Sqrt(3)*kv), enabled)
		return
	}
	kva := cmp.Or(1000*v[branchRate], unratedKVA)
	percent := 100 * kva / (1000 * baseMVA)
	t.add(r, "New Transformer.%v buses=[%v %v] kvs=[%v %v] kva=%v taps=[%v 1] %%loadloss=%v xhl=%v ppm=0 enabled=%v", name, v[branchFrom], v[branchTo],
		kv, to[busBaseKV], kva, tap, v[branchR]*percent, v[branchX]*percent, enabled)
	if enabled {
		t.addShunt(r, name+"-from", from, complex(0, v[branchB]*baseMVA/(2*tap*tap)))
		t.addShunt(r, name+"-to", to, complex(0, v[branchB]*baseMVA/2))
	}
}
