package opendss

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"cdasweep/model/feeder"
	"cdasweep/model/feeder/circuit"
)

var mutations = flag.Int("mutations", 500, "how many scripts TestOddValues tries")

// TestOddValues gives sound scripts a few more properties with odd values, which
// blind fuzzing is slow to find. Each must be refused, or give a sound circuit.
func TestOddValues(t *testing.T) {
	values := strings.Fields(`0 1 2 3 4 9 -1 .5 1e-30 1e30 yes delta open max none a s a.0 a.1.1 a.2.4 a.0.0.0 b.3 z r c k t g x Line.a Capacitor.c
		Transformer.r Load.x pole cn ts phase [] [1] [0,0] [1,2,3] [a,b] [a.1.2,s.0.3] [1|1,1] [phase,cn] [cn,cn,cn]`)
	var scripts []string
	for _, test := range circuits {
		scripts = append(scripts, test.script)
	}
	for _, test := range geometries {
		scripts = append(scripts, conductors+test.script)
	}
	names := slices.Sorted(maps.Keys(classes))
	for seed := range *mutations {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		pick := func(from []string) string { return from[r.IntN(len(from))] }
		lines := strings.Split(preamble+pick(scripts), "\n")
		lines = append(lines, pick([]string{"", "Solve", "Open Line.a 2 1", "Open Vsource.source 1", "Set year=3", "New " + pick(names) + ".n bus1=a"}))
		for range 1 + r.IntN(3) {
			line := &lines[r.IntN(len(lines))]
			class, _, _ := strings.Cut(strings.ToLower(append(strings.Fields(*line), "", "")[1]), ".")
			if properties := classes[class].properties; properties != nil {
				*line += fmt.Sprintf(" %s=%s", pick(properties), pick(values))
			}
		}
		var commands []Command
		for _, line := range slices.DeleteFunc(lines, func(line string) bool { return line == "" }) {
			commands = append(commands, Command{Text: strings.Replace(line, "~", "more", 1)})
		}
		func() {
			defer func() {
				if fault := recover(); fault != nil {
					t.Errorf("%v\n%s\n%v", fault, debug.Stack(), commands)
				}
			}()
			if m, err := Run("m.dss", commands); err == nil {
				checkSound(m)
			}
		}()
	}
}

// checkSound panics unless the model's power flow is unsolved or has numbers throughout.
func checkSound(m *Model) {
	grid, err := feeder.New(m.Network)
	if err != nil {
		panic(err)
	}
	c, err := circuit.New(m.Circuit)
	if err != nil {
		panic(err)
	}
	for _, name := range grid.Buses() {
		if _, ok := c.Bus(name); !ok {
			panic("the circuit lacks bus " + name)
		}
	}
	if _, err := json.Marshal(m); err != nil {
		panic(err)
	}
	if flow := c.NewSolver().Solve(ownLoads); flow.Solved && slices.ContainsFunc(slices.Concat(flow.VoltagePU, flow.Loading), math.IsNaN) {
		panic(fmt.Sprintf("solved as %+v", flow))
	}
}
