package opendss

import (
	"encoding/csv"
	"math"
	"math/cmplx"
	"os"
	"strconv"
	"strings"
	"testing"

	"cdasweep/internal/testing/testenv"
	"cdasweep/model/feeder/circuit"
)

var ownLoads = &circuit.State{Load: 1, Generation: 1}

func compile(tb testing.TB, m *Model, err error) *circuit.Circuit {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
	c, err := circuit.New(m.Circuit)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func readCase(tb testing.TB, name string) *circuit.Circuit {
	m, err := Read(testenv.Shared(tb, "cases", "feeders", name, "feeder.dss"))
	c := compile(tb, m, err)
	for _, warning := range m.Warnings {
		tb.Errorf("a sound model is warned of: %s", warning)
	}
	return c
}

// TestEveryNodeAgreesWithOpenDSS compares phasors, so that angles count too.
func TestEveryNodeAgreesWithOpenDSS(t *testing.T) {
	for _, name := range []string{"ieee4", "ieee13", "ieee34", "ieee37", "ieee123", "european-lv", "ckt5"} {
		t.Run(name, func(t *testing.T) {
			c := readCase(t, name)
			s := c.NewSolver()
			flow := s.Solve(ownLoads)
			if !flow.Solved {
				t.Fatal("unsolved")
			}
			want, bases := readVoltages(t, name)
			got := map[nodeKey]complex128{}
			for i, node := range c.Nodes[1:] {
				got[nodeKey{strings.ToLower(c.Buses[node.Bus].Name), node.Number}] = s.Volts(i + 1)
			}
			worst := 0.0
			for i, g := range c.Gauges() {
				bus := strings.ToLower(c.Buses[g.Bus].Name)
				from, to, base := nodeKey{bus, g.Phase}, nodeKey{bus, g.Other}, bases[bus]
				if g.Other != 0 {
					base *= math.Sqrt(3)
				}
				off := max(cmplx.Abs(got[from]-got[to]-want[from]+want[to])/base, math.Abs(flow.VoltagePU[i]-cmplx.Abs(want[from]-want[to])/base))
				if worst = max(worst, off); !(off <= 2e-4) {
					t.Fatalf("%v is off by %.2g pu", from, off)
				}
			}
			if len(c.Gauges()) != len(want) {
				t.Errorf("%d voltages are read, and OpenDSS has %d", len(c.Gauges()), len(want))
			}
			t.Logf("%d nodes, at most %.2g pu off", len(want), worst)
		})
	}
}

// readVoltages returns OpenDSS's volts by node, and its bases by bus.
func readVoltages(t *testing.T, name string) (map[nodeKey]complex128, map[string]float64) {
	text, err := os.ReadFile(testenv.Shared(t, "cases", "feeders", name, "voltages.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	volts, bases := map[nodeKey]complex128{}, map[string]float64{}
	for _, row := range rows[1:] {
		var x [4]float64
		for i := range x {
			if x[i], err = strconv.ParseFloat(row[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		volts[nodeKey{row[0], int(x[0])}], bases[row[0]] = cmplx.Rect(x[1], x[2]*degree), x[1]/x[3]
	}
	return volts, bases
}

// BenchmarkHour times one hour's power flow, with every voltage and loading
// read. The loads go from 30% to 100%, beside a plant that gives a fifth of them.
func BenchmarkHour(b *testing.B) {
	for _, name := range []string{"ieee123", "european-lv", "ckt5"} {
		b.Run(name, func(b *testing.B) { benchmarkHour(b, readCase(b, name)) })
	}
	b.Run("ieee123-regulated", func(b *testing.B) {
		m, err := Read(testenv.Shared(b, "data", "opendss", "123Bus", "IEEE123Master.dss"))
		benchmarkHour(b, compile(b, m, err))
	})
}

func benchmarkHour(b *testing.B, c *circuit.Circuit) {
	s := c.NewSolver()
	b.ReportAllocs()
	plant := circuit.Draw{Bus: c.Gauges()[len(c.Gauges())/8].Bus}
	for len(c.Phases(plant.Bus)) < 3 {
		plant.Bus--
	}
	for _, l := range c.Loads {
		plant.KW -= l.KW / 5
	}
	state := &circuit.State{Draws: []circuit.Draw{plant}}
	for hour := 0; b.Loop(); hour++ {
		if state.Load = 0.3 + 0.1*float64(hour%8); !s.Solve(state).Solved {
			b.Fatal("unsolved")
		}
	}
}
