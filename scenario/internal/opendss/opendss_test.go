package opendss

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cdasweep/internal/testing/testenv"
	"cdasweep/model/feeder"
)

const preamble = `New Circuit.test basekv=11 bus1=S
New Linecode.k r1=1 x1=2 units=km normamps=100
`

// readFiles writes name and text pairs into a fresh folder and reads the first.
func readFiles(t *testing.T, pairs ...string) (*Model, error) {
	dir := t.TempDir()
	for i := 0; i < len(pairs); i += 2 {
		path := filepath.Join(dir, pairs[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(pairs[i+1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return Read(filepath.Join(dir, pairs[0]))
}

// describe prints a network to 5 significant figures, as "11kV S-a 1+2j 100A; a 10+5j".
func describe(n feeder.Network) string {
	var parts []string
	for _, l := range slices.Concat(n.Lines, n.Ties) {
		parts = append(parts, strings.TrimSuffix(fmt.Sprintf("%s-%s %.5g%+.5gj %.5gA", l.From, l.To, l.ROhm, l.XOhm, l.RatingA), " 0A"))
	}
	for _, l := range n.Loads {
		parts = append(parts, fmt.Sprintf("%s %.5g%+.5gj", l.Bus, l.KW, l.KVAr))
	}
	return fmt.Sprintf("%gkV %s", n.NominalKV, strings.Join(parts, "; "))
}

func TestScripts(t *testing.T) {
	const (
		a      = "New Line.a bus1=S bus2=a "
		sa     = a + "r1=1 x1=0\n"
		ring   = sa + "New Line.b a b r1=1 x1=0\nNew Line.tie b S switch=y\n"
		radial = "11kV S-a 1+0j; a-b 1+0j"
	)
	tests := []struct{ name, script, want, note string }{
		{"units", a + "linecode=k length=500 units=m", "11kV S-a 0.5+1j 100A", ""},
		{"units first", a + "units=kft length=2 linecode=K", "11kV S-a 0.6096+1.2192j 100A", ""},
		{"no unit on the line", a + "linecode=k length=2", "11kV S-a 2+4j 100A", ""},
		{"own impedance", a + "r1=0.1 x1=0.2 length=5 units=m normamps=7", "11kV S-a 0.5+1j 7A", ""},
		{"defaults", a, "11kV S-a 0.058+0.1206j", "default of 0.058"},
		{"triangle", a + "rmatrix=[3|1 3|1 1 6] xmatrix=(2 | 1 2 | 1 1 2)", "11kV S-a 3+1j", ""},
		{"flat matrices", a + `phases=2 rmatrix="3 1 3" xmatrix={2, 1, 1, 2}`, "11kV S-a 2+1j", ""},
		{"neutral", a + "phases=4 rmatrix=[3|1 3|1 1 3|1 1 1 9] xmatrix=[0|0 0|0 0 0|0 0 0 0]", "11kV S-a 2+0j", ""},
		{"unnamed and abbreviated", "n object=line.a s A k 2 UN = km", "11kV S-A 2+4j 100A", ""},
		{"arithmetic", a + "r1=(8 1000 /) x1=(9 sqrt 1 -)", "11kV S-a 0.008+2j", ""},
		{"variables", "var @len=3 @bus=x\nNew Line.a S @bus.1.2.3 k @LEN", "11kV S-x 3+6j 100A", ""},
		{"comments", a + "! r1=9\n/* ~ r1=8\n~ r1=7 */\n\n~r1=2// r1=6\nmore x1=3\n/* one line */\nm length=2", "11kV S-a 4+6j", ""},
		{"edit", sa + "New Loadshape.x mult=(file=absent.csv)\n~ r1=9\nEdit LINE.A length=2\nline.a.x1=4", "11kV S-a 2+8j", ""},
		{"like", a + "k 500 units=m\nNew Line.b bus1=a bus2=b like=a length=100", "11kV S-a 0.5+1j 100A; a-b 0.1+0.2j 100A", ""},
		{"batch", sa + "New Line.b a b r1=1 x1=0\nBatchEdit Line.^b length=3", "11kV S-a 1+0j; a-b 3+0j", ""},
		{"clear", sa + "Clear\nNew Circuit.c basekv=4\nNew Line.a SourceBus z r1=1 x1=1", "4kV sourcebus-z 1+1j", ""},
		{"switch", a + "linecode=k length=9 switch=yes", "11kV S-a 0.001+0.001j 100A", ""},
		{"opened", ring + "Open Line.tie term=2", radial, "open: line.tie"},
		{"disabled", ring + "Disable Line.tie", radial, "line.tie"},
		{"not enabled", ring + "~ enabled=false", radial, "line.tie"},
		{"switch control", ring + "New SwtControl.c SwitchedObj=Line.tie Normal=Open", radial, "line.tie"},
		{"closed again", ring + "Open Line.tie 1\nOpen Line.b 1\nClose Line.b 1", radial, ""},
		{"cut off", sa + "New Line.b a b enabled=no\nNew Line.c b c\nNew Load.c bus1=c", "11kV S-a 1+0j", "cut them off: bus b, bus c"},
		{"phases", "New Line.a S.1 a.1 phases=1 r1=1 x1=0\nNew Line.b a.2.3 s.2.3 phases=2 r1=4 x1=0", "11kV S-a 3+0j", ""},
		{"loads", sa + "New Load.x bus1=A.1 kw=8 pf=0.8\nNew Load.y bus1=a.2 phases=1 kw=2 kvar=1\nNew Load.z like=x bus1=s pf=-0.8", "11kV S-a 1+0j; S 8-6j; a 10+7j", ""},
		{"load edited", sa + "New Load.x bus1=a kw=4 kvar=3\nEdit Load.x kw=8", "11kV S-a 1+0j; a 8+6j", ""},
		{"load in kVA", sa + "New Load.x bus1=a kva=10 pf=.8\nSet LoadMult=2", "11kV S-a 1+0j; a 16+12j", ""},
		{"load allocated", sa + "New Load.x bus1=a pf=1 xfkva=20\nNew Load.y bus1=s kwh=720 pf=1", "11kV S-a 1+0j; S 4+0j; a 10+0j", ""},
		{"parallel", a + "k\nNew Line.b a S k", "11kV S-a 0.5+1j 200A", ""},
		{"loop", ring, "11kV S-a 1+0j; S-b 0.001+0.001j; a-b 1+0j", ""},
		{"fuse", ring + "New Fuse.f Line.tie state=[open open open]", radial, "open: line.tie"},
		{"fuse curve", sa + "New Fuse.f Line.a 1 Line.a 1 tlink 65", "11kV S-a 1+0j", ""},
		{"island", sa + "New Line.x x y k", "11kV S-a 1+0j", "island with no path to the source: bus x, bus y"},
		{"cut off load", sa + "New Line.b a b\nOpen Line.b 1\nNew Load.b bus1=b kw=70", "11kV S-a 1+0j", "cut them off: load.b (70 kW)"},
		{"a little astray", sa + "New Load.a bus1=a kw=900 pf=1\nNew Load.b bus1=b kw=2", "11kV S-a 1+0j; a 900+0j", "to the source: load.b (2 kW)"},
		{"kvar first", sa + "New Load.x bus1=a pf=1 kvar=1 kw=2", "11kV S-a 1+0j; a 2+0j", "kvar written before kW"},
		{"pf last", sa + "New Load.x bus1=a xfkva=20 pf=1", "11kV S-a 1+0j; a 8.8+0j", "write it before them: load.x (8.8 kW)"},
		{"growth", sa + "New Growthshape.g year=[1 3] mult=[2 1.5]\nNew Load.x bus1=a kw=1 pf=1 growth=g\nSet year=4", "11kV S-a 1+0j; a 6+0j", ""},
		{"machine", sa + "New IndMach012.m bus1=a kw=1200", "11kV S-a 1+0j", "not modelled: indmach012.m (1200 kW)"},
		{"volt-var", sa + "New PVSystem.p bus1=a kv=11 pmpp=300\nNew InvControl.i mode=voltvar", "11kV S-a 1+0j", "invcontrol.i (300 kW)"},
		{"allocation", sa + "New Load.x bus1=a pf=1 xfkva=20\nAllocateLoads", "11kV S-a 1+0j; a 10+0j", "Export AllocationFactors: load.x (10 kW)"},
		{"no ground", "New Transformer.t buses=[s a] conns=[delta delta] kvs=[11 .4]\nNew Load.x bus1=a kv=.4 kw=5 pf=1", "11kV S-a 0.484+8.47j; a 5+0j", "has no ground"},
		{"no base", sa + "Set VoltageBases=[11000]", "11kV S-a 1+0j", "no voltage base is near 11 kV"},
		{"regulator", "New Transformer.r buses=[s r] kvs=[11 11]\nNew Line.a r a k", "11kV S-r 0+0j; r-a 1+2j 100A", ""},
		{"series reactor", "New Reactor.r bus1=s bus2=r x=1\nNew Line.a r a k\nNew Capacitor.c bus1=a", "11kV S-r 0+0j; r-a 1+2j 100A", ""},
		{"substation", "New Transformer.t buses=[lv s] kvs=[.4 11]\nNew Line.a lv a k", "0.4kV S-lv 0+0j; lv-a 1+2j 100A", ""},
		{
			"lines behind a transformer", // 1.1 kV: ohms times 100, amps over 10; the transformer's base is 121 ohm
			sa + "New XfmrCode.c kvs=[11 1.1] kvas=[1000 1000] %loadloss=1 xhl=5\nNew Transformer.t buses=[a b] xfmrcode=c\nNew Line.c b c k",
			"11kV S-a 1+0j; a-b 1.21+6.05j; b-c 100+200j 10A", "",
		},
		{
			"mostly low voltage",
			sa + "New Transformer.t buses=[a b] kvs=[11 1.1] %rs=[.5 .5] xhl=5\nNew Line.c b c k\nNew Line.d c d k",
			"1.1kV S-a 0.01+0j; a-b 0.0121+0.0605j; b-c 1+2j 100A; c-d 1+2j 100A", "",
		},
		{
			"bank",
			sa + "New Transformer.t phases=1 buses=[a.1.2 b.1] kvs=[11 .23] kvas=[500 500] %loadloss=1 xhl=5\n" +
				"New Transformer.u like=t buses=[a.2.3 b.2]\nNew Load.b bus1=b phases=2 kw=1 kvar=0",
			"11kV S-a 1+0j; a-b 1.21+6.05j; b 1+0j", "",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			m, err := readFiles(t, "m.dss", preamble+test.script)
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(m.Network); got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
			if notes := strings.Join(slices.Concat(m.Notes, m.Warnings), "\n"); !strings.Contains(notes, test.note) {
				t.Errorf("no %q in the notes:\n%s", test.note, notes)
			}
		})
	}
}

func TestProblemsNameTheirLines(t *testing.T) {
	const sa = "New Line.a S a k\n"
	tests := map[string][]string{
		sa + "New Line.x x y k\nNew Load.y bus1=y":                                       {"m.dss:5: load.y (10 kW) is at bus y, on an island"},
		sa + "New Load.x bus1=b":                                                         {`m.dss:4: load.x (10 kW) is at bus "b"`},
		sa + "New Line.b a.2 b.2 phases=1\nNew Load.x bus1=b.1 phases=1":                 {"m.dss:5: load.x (10 kW) is on phase 1 of bus b, which has only 2"},
		sa + "New Line.b a.1 b.1 phases=1\nNew Line.c b c\nNew Load.x bus1=c.3 phases=1": {"is on phase 3 of bus c, which has only 1"},
		sa + "New Load.x bus1=a kv=11000":                                                {"m.dss:4: load.x: kv: 11000 kV is more than any grid has, and looks like volts: write 11"},
		sa + "New Transformer.t buses=[a b] kvs=[11 .4]\nNew Load.x bus1=b kv=400":       {"m.dss:5: load.x is rated at 230.9 kV a phase but gets 0.2309 kV"},
		sa + "New Lod.x bus1=a":                                                          {`m.dss:4: "lod" is no class of element: did you mean "load"?`},
		sa + "New UPFC.x bus1=a":                                                         {"m.dss:4: upfc.x is not supported"},
		sa + "New Load.x bus1=a model=8":                                                 {"needs the seven numbers of ZIPV"},
		sa + "New RegControl.r transformer=t":                                            {`m.dss:4: regcontrol.r controls the transformer "t"`},
		sa + "New Capacitor.c bus1=a\n~ kvar=lots":                                       {`m.dss:5: capacitor.c: kvar: "lots" is not a number`},
		sa + "Set CktModel=Positive":                                                     {"m.dss:4: cktmodel: a positive-sequence model is not supported"},
		sa + "~ lngth=2 units=yd\n~ r1=nan":                                              {`m.dss:4: line.a: unknown property "lngth": did you mean "length"?`, "m.dss:4: line.a: units", "m.dss:5: line.a: r1"},
		sa + "Edit Line.b r1=1\n~ x1=1":                                                  {`m.dss:4: no line "b"`},
		sa + "Nwe Line.b bus1=a bus2=b":                                                  {`m.dss:4: unknown command "Nwe"`},
		sa + "Redirect absent.dss\nRedirect M.DSS":                                       {"m.dss:4: cannot find absent.dss", "round in a circle"},
		sa + "New Load.x bus1=a pf=2":                                                    {"no power factor"},
		sa + "New Transformer.t bus=a":                                                   {"m.dss:4: transformer.t lacks a bus for winding 2"},
		sa + "Remove Line.a":                                                             {"not supported"},
		"New Line.a S a kk -1":                                                           {`did you mean "k"?`, "length: -1 is negative"},
		"New Line.a S a rmatrix=[1|2]":                                                   {"row 2 of the matrix"},
		"New Line.a S a phases=2 rmatrix=[1|2 1]":                                        {"resistance of -1"},
		"New LineGeometry.g\nNew Line.a S a geometry=g":                                  {"m.dss:4: line.a has no wire for conductor 1"},
		"New Line.a S":                                                                   {"lacks a bus"},
		"New Line.a x y":                                                                 {`m.dss:1: the source feeds no line at its bus "S"`},
		"New Line.a S a enabled=no":                                                      {"the source feeds no line"},
		"Clear\n~ r1=1":                                                                  {"continues nothing"},
		"Clear\n" + "New Line.a S a":                                                     {"no circuit is defined"},
	}
	for script, want := range tests {
		_, err := readFiles(t, "m.dss", preamble+script)
		if err == nil || !slices.EqualFunc(strings.Split(err.Error(), "\n"), want, strings.Contains) {
			t.Errorf("%s\ngot %v\nwant one line for each of %q", script, err, want)
		}
	}
}

func TestFilesAreFoundAsOnWindows(t *testing.T) {
	m, err := readFiles(t,
		"Master.dss", "\ufeff"+preamble+`Redirect "my parts\LINES"`+"\r\n"+`Compile (C:\Users\x\My Parts\loads.dss)`+"\r\nBusCoords xy.csv\r\nSetBusXY bus=b x=5 y=6",
		"My Parts/Lines.DSS", "New Line.a S a k\r\nRedirect ..\\more.txt",
		"more.txt", "New Line.b a b k",
		"My Parts/Loads.dss", "New Load.b bus1=b kw=1 kvar=0",
		"My Parts/XY.csv", "bus,x,y\ns, 1, 2\n// none for a\n")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := describe(m.Network), "11kV S-a 1+2j 100A; a-b 1+2j 100A; b 1+0j"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if want := []feeder.Position{{Bus: "S", X: 1, Y: 2}, {Bus: "b", X: 5, Y: 6}}; !slices.Equal(m.Network.Positions, want) {
		t.Errorf("got positions %v, want %v", m.Network.Positions, want)
	}
	if len(m.Files) != 5 {
		t.Errorf("got files %q, want all five", m.Files)
	}
}

func readPublished(t *testing.T, folder, name string) (*Model, *feeder.Feeder) {
	m, err := Read(testenv.Shared(t, "data", "opendss", folder, name))
	if err != nil {
		t.Fatal(err)
	}
	f, err := feeder.New(m.Network)
	if err != nil {
		t.Fatal(err)
	}
	t.Log(strings.Join(m.Notes, "\n"))
	return m, f
}

func TestPublishedModels(t *testing.T) {
	for _, test := range []struct {
		folder, name string
		buses        int
		kv, pu, kw   float64
	}{
		{"13Bus", "IEEE13Nodeckt.dss", 16, 4.16, 1.0001, 3466},
		{"37Bus", "ieee37.dss", 39, 4.8, 1, 2457},
		{"LVTestCase", "Master.dss", 907, 0.416, 1.05, 55},
	} {
		m, f := readPublished(t, test.folder, test.name)
		n, kw := f.Network(), 0.0
		for _, l := range n.Loads {
			kw += l.KW
		}
		if len(f.Buses()) != test.buses || n.NominalKV != test.kv || m.SourcePU != test.pu || math.Abs(kw-test.kw) > 1e-9 {
			t.Errorf("got %d buses, %v kV, %v pu and %v kW; want %+v", len(f.Buses()), n.NominalKV, m.SourcePU, kw, test)
		}
	}
}

func TestPublished37BusIsTheBuiltinFeeder(t *testing.T) {
	m, got := readPublished(t, "37Bus", "ieee37.dss")
	n, _ := feeder.Builtin("ieee37")
	want, err := feeder.New(n)
	if err != nil {
		t.Fatal(err)
	}
	from, _ := got.Index("799")
	ohms := got.Resistances(from, nil)
	for bus, wantOhms := range want.Resistances(0, nil) {
		if at, ok := got.Index(want.Buses()[bus]); !ok || math.Abs(ohms[at]-wantOhms) > 1e-5 {
			t.Errorf("bus %s is %v ohm from 799, want %v", want.Buses()[bus], ohms[at], wantOhms)
		}
	}
	var loaded []string
	for _, l := range want.Network().Loads {
		loaded = append(loaded, l.Bus)
	}
	if !slices.Equal(m.LoadBuses, loaded) {
		t.Errorf("consumers are drawn onto %v, want %v", m.LoadBuses, loaded)
	}
}

// FuzzRead checks that any script gives an error, or a feeder whose power flow is unsolved or finite.
func FuzzRead(f *testing.F) {
	f.Add("New Line.a S a k 2 units=m\n~ rmatrix=[1|0 1|0 0 1]\nNew Load.x bus1=a.1 kw=(1 2 +)\nOpen Line.a 1 1")
	f.Add("New Transformer.t windings=3 buses=[s a b] kvs='11 11 .4' conns=[d w d]\nNew Line.a b c\nBatchEdit Line..* phases=1")
	f.Add("var @x=1\nNew Reactor.r s a\nNew Line.a a b switch=y\nNew SwtControl.s Line.a 1 c\nline.a.length=@x\nSetBusXY b 1 2")
	f.Add("New Loadshape.s mult=[1 2] useactual=y\nNew XYCurve.e points=[0 1 1 .9]\nNew Line.a s a\nNew Generator.g bus1=a daily=s kvar=1\n" +
		"New PVSystem.p bus1=a.1 phases=1 effcurve=e pf=.9\nNew Storage.b bus1=a state=d\nNew Vsource.v a 11 isc3=900 isc1=800\nNew Fault.f a r=900")
	for _, test := range circuits {
		f.Add(test.script)
	}
	for _, test := range geometries {
		f.Add(conductors + test.script)
	}
	f.Fuzz(func(t *testing.T, script string) {
		if strings.ContainsAny(script, `/\`) || strings.Contains(strings.ReplaceAll(script, "..*", ""), "..") {
			t.Skip("a path could leave the test's folder")
		}
		if m, err := readFiles(t, "m.dss", preamble+script); err == nil {
			checkSound(m)
		}
	})
}
