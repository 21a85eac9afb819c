package opendss

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"cdasweep/model/feeder/circuit"
)

const stiff = "Edit Vsource.source r1=0 x1=1e-6 r0=0 x0=1e-6\n"

// solved is a script's circuit at its own loads.
type solved struct {
	*circuit.Circuit
	*circuit.Flow
	solver *circuit.Solver
}

func (s solved) volts(bus string, number int) complex128 {
	at, _ := s.Bus(bus)
	return s.solver.Volts(1 + slices.IndexFunc(s.Nodes[1:], func(n circuit.Node) bool { return n.Bus == at && n.Number == number }))
}

func (s solved) position(name string) ([]float64, bool) {
	return s.solver.Position(slices.IndexFunc(s.Elements, func(e circuit.Element) bool { return e.Name == name }))
}

func sourceKW(s solved) float64 { return s.SourceKW }
func lowestPU(s solved) float64 { return slices.Min(s.VoltagePU) }
func fullest(s solved) float64  { return slices.Max(s.Loading) }

func puAt(bus string) func(solved) float64 {
	return func(s solved) float64 { return cmplx.Abs(s.volts(bus, 1)) / (11000 / math.Sqrt(3)) }
}

// lag is by how many degrees the voltage from phase 1 to phase 2 at bus a lags the source's.
func lag(s solved) float64 {
	return cmplx.Phase((s.volts("s", 1)-s.volts("s", 2))/(s.volts("a", 1)-s.volts("a", 2))) / degree
}

func tapOf(s solved) float64 {
	taps, _ := s.position("transformer.r")
	return taps[1]
}

func bankIsOn(s solved) float64 {
	if _, off := s.position("capacitor.c"); off {
		return 0
	}
	return 1
}

const (
	wire0     = stiff + "New Line.a s a r1=1e-6 x1=0 r0=1e-6 x0=0 c1=0 c0=0\n"
	reactive  = stiff + "New Line.a s a r1=0 x1=12.1 r0=0 x0=12.1 c1=0 c0=0\n" // 0.1 pu on 1 MVA
	stepDown  = stiff + "New Transformer.t buses=[s a] kvs=[11 .4] "
	regulated = stiff + "New Transformer.r buses=[s a] kvs=[11 11] xhl=.001 %loadloss=0\nNew RegControl.r r 2 ptratio=52.924 band=.8 " // 120 V is 1 pu
	switched  = reactive + "New Load.x bus1=a kv=11 kw=100 kvar=400\nNew Capacitor.c a kv=11 kvar=300 states=0\nNew CapControl.c Line.a 2 c ptratio=52.924 "
)

// circuits have answers that can be worked out by hand.
var circuits = []struct {
	name, script string
	read         func(solved) float64
	want         float64
}{
	{"delta to wye", stepDown + "conns=[delta wye]", lag, 30},
	{"wye to delta", stepDown + "conns=[wye delta]", lag, 30},
	{"Dy11", stepDown + "conns=[delta wye] leadlag=euro", lag, -30},
	{"stepping up", stiff + "New Transformer.t buses=[s a] kvs=[11 33] conns=[delta wye]", lag, -30},
	{"delta to delta, read line to line", stepDown + "conns=[delta delta]\nNew Line.b a.1 b.1 phases=1 c1=9000\nNew Line.c a.2 b.2 phases=1", lowestPU, 1},
	{"open wye to open delta", stiff + "New Transformer.t phases=1 buses=[s.1 a.1.2] kvs=[6.350853 .4]\nNew Transformer.u like=t buses=[s.2 a.2.3]", lowestPU, 1},
	{"core loss", stepDown + "kva=1000 %noloadloss=.5", sourceKW, 5},
	{"one coil of three is full", stepDown + "kva=300 xhl=.001 %loadloss=0\nNew Load.x bus1=a.1 phases=1 kv=.231 kw=100 pf=1", fullest, 1},
	{"a tertiary has its own rating", stiff + "New Transformer.t windings=3 buses=[s a b] kvs=[11 .4 .4] kvas=[900 900 100] xscarray=[.01 .01 .01] %rs=[0 0 0]\n" +
		"New Load.x bus1=b kv=.4 kw=50 pf=1", fullest, 0.5},

	{"constant impedance", wire0 + "New Load.x bus1=a kv=10 kw=100 model=2", sourceKW, 121},
	{"constant current", wire0 + "New Load.x bus1=a kv=10 kw=100 model=5 vmaxpu=2", sourceKW, 110},
	{"above its range", wire0 + "New Load.x bus1=a kv=10 kw=110.25", sourceKW, 121},
	{"exponential", wire0 + "New Load.x bus1=a kv=10 kw=100 model=4 cvrwatts=3 vmaxpu=2", sourceKW, 133.1},
	{"ZIP", wire0 + "New Load.x bus1=a kv=10 kw=100 model=8 zipv=[.5 .3 .2 1 0 0 .6] vmaxpu=2", sourceKW, 113.5},
	{"floating star point", wire0 + "New Load.x bus1=a.1.4 phases=1 kv=5.5 kw=50 pf=1 model=2\nNew Load.y like=x bus1=a.2.4", sourceKW, 100},
	{"an open phase", wire0 + "New Load.x bus1=a kv=11 kw=90\nOpen Line.a 1 2", sourceKW, 60},
	{"generator", wire0 + "New Generator.g bus1=a kv=11 kw=100\nSet GenMult=.5", sourceKW, -50},
	{"PV through its inverter", wire0 + "New XYCurve.e xarray=[0 1] yarray=[.8 1]\nNew PVSystem.p bus1=a kv=11 pmpp=100 kva=100 irradiance=.5 effcurve=e", sourceKW, -45},
	{"PV gives way to vars", wire0 + "New PVSystem.p bus1=a kv=11 pmpp=100 kva=100 kvar=60", sourceKW, -80},
	{"idle storage", wire0 + "New Storage.b bus1=a kv=11 kwrated=200", sourceKW, 2},

	{"shunt reactor", reactive + "New Reactor.r a kv=11 kvar=1000", puAt("a"), 1 / 1.1},
	{"delta capacitor", reactive + "New Capacitor.c a kv=11 kvar=1000 conn=delta", puAt("a"), 1 / 0.9},
	{"one step of two", reactive + "New Capacitor.c a kv=11 kvar=1000 numsteps=2 states=[1 0]", puAt("a"), 1 / 0.95},
	{"ungrounded bank", reactive + "New Capacitor.c a a.4.4.4 kv=11 kvar=1000", lowestPU, 1},
	{"series capacitor", reactive + "New Capacitor.c a b kv=11 kvar=10000\nNew Reactor.r b kv=11 kvar=1000", puAt("b"), 1},
	{"a loop", reactive + "New Line.b s b like=a\nNew Line.c b a like=a\nNew Reactor.r a kv=11 kvar=1500", puAt("a"), 1 / 1.1},
	{"two sources", reactive + "New Vsource.v a 11 pu=1.1 z1=[0 12.1]", puAt("a"), 1.05},

	{"regulator", regulated + "vreg=126", tapOf, 1.05},
	{"regulator at its end", regulated + "vreg=140", tapOf, 1.1},
	{"line drop compensator", regulated + "vreg=120 ctprim=50 r=6\nNew Load.x bus1=a kv=11 kw=1000.26 pf=1 vmaxpu=2", tapOf, 1.05},
	{"first-house limit", regulated + "vreg=130 vlimit=123", tapOf, 1.025},
	{"cogeneration", regulated + "vreg=126 cogen=y revvreg=117 revband=.8\nNew Generator.g bus1=a kv=11", tapOf, 0.975},
	{"neutral in reverse", regulated + "vreg=126 tapnum=4 reversible=y revneutral=y\nNew Generator.g bus1=a kv=11", tapOf, 1},
	{"frozen after Solve", regulated + "vreg=126\nSolve\nSet ControlMode=off", tapOf, 1.05},
	{"frozen", regulated + "vreg=126 tapnum=-4\nSet ControlMode=off", tapOf, 0.975},

	{"low voltage", switched + "type=voltage on=118 off=125", bankIsOn, 1},
	{"voltage high enough", switched + "type=voltage on=110 off=125", bankIsOn, 0},
	{"kvar", switched + "terminal=1 type=kvar on=300 off=-100", bankIsOn, 1},
	{"kvar at the far terminal", switched + "type=kvar on=300 off=-100", bankIsOn, 0},
	{"current", switched + "ctratio=1 on=20 off=5", bankIsOn, 1},
	{"power factor", switched + "terminal=1 type=pf on=.9 off=-.9", bankIsOn, 1},
	{"override", switched + "type=kvar on=900 off=-900 voltoverride=y vmin=118", bankIsOn, 1},
}

func solve(t *testing.T, script string) solved {
	t.Helper()
	m, err := readFiles(t, "m.dss", preamble+script)
	c := compile(t, m, err)
	s := c.NewSolver()
	return solved{c, s.Solve(ownLoads), s}
}

func TestCircuitsWithKnownAnswers(t *testing.T) {
	for _, test := range circuits {
		t.Run(test.name, func(t *testing.T) {
			s := solve(t, test.script)
			if got := test.read(s); !s.Solved || !(math.Abs(got-test.want) <= 2e-4*math.Abs(test.want)) {
				t.Errorf("got %v, want %v; solved is %v", got, test.want, s.Solved)
			}
		})
	}
}

func TestNoSteadyStateIsUnsolved(t *testing.T) {
	for name, script := range map[string]string{
		"collapse": reactive + "New Load.x bus1=a kv=11 kw=6000 pf=1 vminpu=0 vlowpu=0",
		"hunting":  switched + "type=voltage on=117 off=118",
	} {
		if solve(t, script).Solved {
			t.Errorf("%s is solved", name)
		}
	}
}

func TestAnHourDoesNotDependOnTheOneBefore(t *testing.T) {
	s := solve(t, switched+"type=voltage on=118 off=125\nNew Transformer.r buses=[a b] kvs=[11 11]\nNew RegControl.r r 2 ptratio=52.924 vreg=124")
	want := slices.Clone(s.VoltagePU)
	bus, _ := s.Bus("b")
	for _, kw := range []float64{-2000, 1e6, 300} {
		s.solver.Solve(&circuit.State{Draws: []circuit.Draw{{Bus: bus, KW: kw}}})
		if got := s.solver.Solve(ownLoads); !slices.Equal(got.VoltagePU, want) {
			t.Errorf("after %v kW got %v, want %v", kw, got.VoltagePU, want)
		}
	}
}

// The conductors and spacings of the IEEE 13-node test feeder.
const conductors = `Set EarthModel=Carson
New WireData.phase runits=mi radunits=in gmrunits=ft rac=.1859 gmrac=.0313 diam=.927
New WireData.neutral like=phase rac=.592 gmrac=.00814 diam=.563
New WireData.copper like=phase rac=.607 gmrac=.01113 diam=.368
New CNData.cn runits=mi radunits=in gmrunits=ft rac=.41 gmrac=.0171 diam=.567
~ k=13 diastrand=.0641 gmrstrand=.00208 rstrand=14.8722 diacable=1.29 diains=1.06 inslayer=.22
New TSData.ts runits=mi radunits=in gmrunits=ft rac=.97 gmrac=.0111 diam=.368
~ diashield=.88 tapelayer=.005 tapelap=50 diains=.82 inslayer=.22
New LineSpacing.pole nconds=4 nphases=3 x=[2.5 0 7 4] h=[28 28 28 24]
New LineSpacing.trench nconds=3 nphases=3 x=[0 6 12] h=[-48 -48 -48] units=in
`

// geometries have the ohms per mile that the feeder's data sheet gives for its configurations 601, 606 and 607.
var geometries = []struct {
	script       string
	self, mutual complex128 // of the first phase, and from it to the second
	within       float64
}{
	{"New Line.a s a spacing=pole wires=[phase phase phase neutral]", 0.3465 + 1.0179i, 0.1560 + 0.5017i, 3e-4},
	{"New Line.a s a spacing=pole wires=[phase phase phase neutral] earthmodel=fullcarson", 0.3465 + 1.0179i, 0.1560 + 0.5017i, 3e-3},
	{"New LineGeometry.g nconds=3 nphases=3 spacing=trench cncables=[cn cn cn]\nNew Line.a s a geometry=g", 0.7982 + 0.4463i, 0.3192 + 0.0328i, 3e-4},
	{"New LineGeometry.g 2 1 reduce=y\n~ cond=1 tscable=ts x=0 h=-4\n~ cond=2 wire=copper x=.0833 h=-4\nNew Line.a s a geometry=g", 1.3425 + 0.5124i, 0, 0.02},
}

func TestLineConstants(t *testing.T) {
	for _, test := range geometries {
		s := solve(t, conductors+test.script+" length=1 units=mi")
		y, n := s.Elements[0].Y, len(s.Elements[0].Nodes)/2
		z, _ := circuit.NewMatrix(n, func(i, j int) complex128 { return -y.At(i, n+j) }).Inverse()
		if cmplx.Abs(z[0]-test.self) > test.within || n > 1 && cmplx.Abs(z[1]-test.mutual) > test.within {
			t.Errorf("%s\ngot %.4f, want %v and %v", strings.Split(test.script, "\n")[0], z[:n], test.self, test.mutual)
		}
	}
}
