package matpower

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cdasweep/model/feeder"
	"cdasweep/model/feeder/circuit"
	"cdasweep/scenario/internal/opendss"
)

func read(t *testing.T, text string) (*opendss.Model, error) {
	path := filepath.Join(t.TempDir(), "case.m")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func solve(t *testing.T, text string) *circuit.Flow {
	t.Helper()
	m, err := read(t, text)
	if err != nil {
		t.Fatal(err)
	}
	c, err := circuit.New(m.Circuit)
	if err != nil {
		t.Fatal(err)
	}
	return c.NewSolver().Solve(&circuit.State{Load: 1, Generation: 1})
}

// TestOhmsAndKilowatts writes Baran and Wu's feeder in the way of MATPOWER's distribution cases.
func TestOhmsAndKilowatts(t *testing.T) {
	n, _ := feeder.Builtin("ieee33")
	text := "function mpc = c\r\nmpc.baseMVA = 10;\r\nmpc.bus = [ %% in kW\n1 3 0 0 0 0 1 1 0 12.66 1 1 1;\n"
	for _, l := range n.Loads {
		text += fmt.Sprintf("%s, 1, %v, %v, 0 0 ...\n 1 1 0 12.66\n", l.Bus, l.KW, l.KVAr)
	}
	text += "];\nmpc.branch = [\n18 33 0.5 0.5 0 0 0 0 0 0 0 -360 360;\n"
	for _, l := range n.Lines {
		text += fmt.Sprintf("%s %s %v %v 0 0 0 0 0 0 1; ", l.From, l.To, l.ROhm, l.XOhm)
	}
	flow := solve(t, text+`];
[F_BUS, T_BUS, BR_R, ...
   BR_X] = idx_brch;
Vbase = mpc.bus(1, BASE_KV) * 1e3;      %% in Volts
Sbase = mpc.baseMVA * 1e6;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase);
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;`)
	if math.Abs(flow.LossesKW-202.677) > 0.005 || math.Abs(slices.Min(flow.VoltagePU)-0.91309) > 1e-5 {
		t.Errorf("got %v kW and %v pu, want 202.677 and 0.91309", flow.LossesKW, slices.Min(flow.VoltagePU))
	}
}

// twoBuses has a source at 11 kV, and takes the second bus's columns and the branches.
func twoBuses(bus, branches string) string {
	return "mpc.baseMVA = 1;\nmpc.gen = [1 0 0 0 0 1 1 1];\nmpc.bus = [1 3 0 0 0 0 1 1 0 11\n" + bus + "];\nmpc.branch = [" + branches + "];\n"
}

func TestPartsOfABranchAndABus(t *testing.T) {
	const plain, line = "2 1 0 0 0 0 1 1 0 11", "1 2 0 0.1 0 0 0 0 0 0 1"
	for name, test := range map[string]struct {
		text string
		pu   float64 // at the second bus
	}{
		"charging":    {twoBuses(plain, "1 2 0 0.1 2 0 0 0 0 0 1"), 1 / 0.9},
		"capacitor":   {twoBuses("2 1 0 0 0 1 1 1 0 11", line), 1 / 0.9},
		"parallel":    {twoBuses("2 1 0 0 0 1 1 1 0 11", line+";"+line), 1 / 0.95},
		"tap":         {twoBuses(plain, "1 2 0 0.1 0 0 0 0 0.95 0 1"), 1 / 0.95},
		"transformer": {twoBuses("2 1 0 0 0 -1 1 1 0 0.4", "1 2 0 0.1 0 2 0 0 0 30 1"), 1 / 1.1},
		"unrated":     {twoBuses("2 1 0 0 0 -1 1 1 0 0.4", line), 1 / 1.1},
		"source":      {strings.Replace(twoBuses(plain, line), "0 1 1 1]", "0 1.03 1 1]", 1), 1.03},
	} {
		if got := solve(t, test.text).VoltagePU[3]; math.Abs(got-test.pu) > 1e-5 {
			t.Errorf("%s: got %v pu, want %v", name, got, test.pu)
		}
	}
}

func TestProblemsNameTheirLines(t *testing.T) {
	const bus, line = "2 1 1 0 0 0 1 1 0 11", "1 2 0 0.1 0 0 0 0 0 0 1"
	for text, want := range map[string]string{
		twoBuses(bus, line) + "mpc.bus(:, PD) = 2 * mpc.bus(:, PD);": "case.m:6: this statement changes the case",
		twoBuses(bus, "1 3 0 0.1 0 0 0 0 0 0 1"):                     "case.m:5: bus 3 is not in mpc.bus",
		twoBuses(bus, "1 2 0 0.1"):                                   "case.m:5: this row of mpc.branch has 4 columns",
		twoBuses("2 1 1 0 0 0 1 1 0 0", line):                        "case.m:4: bus 2 has no voltage",
		twoBuses("2 1 1 0 0 0 1 1 0 11000", line):                    "looks like volts",
		twoBuses("2 1 x 0 0 0 1 1 0 11", line):                       `case.m:4: "x" in mpc.bus is not a number`,
		twoBuses(bus+"\n3 1 1 0 0 0 1 1 0 11", line):                 `case.m:5: load.3 (1000 kW) is at bus "3", which no line reaches`,
		"mpc.bus = [1 3 0 0 0 0 1 1 0 11":                            "never closed",
		"disp('hello')":                                              "is no MATPOWER case",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(twoBuses("2 2 1 0 1 1 1 1 0 0.4", "1 2 0 0.1 1 1 0 0 0.9 0 1") + "pf = 0.8;\nmpc.bus(:, PD) = mpc.bus(:, PD) * pf;")
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := read(t, text); err == nil {
			if _, err := circuit.New(m.Circuit); err != nil {
				t.Fatal(err)
			}
		}
	})
}
