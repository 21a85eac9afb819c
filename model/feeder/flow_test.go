package feeder

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// baranWu returns the 33-bus feeder and its loads times scale.
func baranWu(tb testing.TB, scale float64) (f *Feeder, kw, kvar []float64) {
	f = mustNew(tb, ieee33())
	kw, kvar = make([]float64, 33), make([]float64, 33)
	for _, l := range f.Network().Loads {
		kw[f.index[l.Bus]], kvar[f.index[l.Bus]] = scale*l.KW, scale*l.KVAr
	}
	return f, kw, kvar
}

func TestPowerFlowMatchesPublishedResults(t *testing.T) {
	for _, test := range []struct{ atBus6, lossesKW, lowestPU float64 }{{0, 202.677, 0.913090}, {2575.3, 103.966, 0.951053}} {
		f, kw, kvar := baranWu(t, 1)
		kw[f.index["6"]] -= test.atBus6
		var flow Flow
		f.PowerFlow(&flow, 12.66, 1, kw, kvar)
		lowest := slices.Min(flow.VoltagePU)
		if !flow.Solved || math.Abs(flow.LossesKW-test.lossesKW) > 5e-4 || math.Abs(lowest-test.lowestPU) > 1e-6 {
			t.Errorf("got %v kW and %v pu, want %+v", flow.LossesKW, lowest, test)
		}
	}
}

func TestBestBusForOneMegawatt(t *testing.T) {
	f, kw, kvar := baranWu(t, 1)
	var flow Flow
	var losses []float64
	for b := range kw {
		kw[b] -= 1000
		f.PowerFlow(&flow, 12.66, 1, kw, kvar)
		kw[b] += 1000
		losses = append(losses, flow.LossesKW)
	}
	least := slices.Min(losses)
	if bus := f.Buses()[slices.Index(losses, least)]; bus != "30" || math.Abs(least-127.281) > 5e-4 {
		t.Errorf("got bus %s at %v kW, want bus 30 at 127.281", bus, least)
	}
}

func TestOverloadIsUnsolved(t *testing.T) {
	var flow Flow // reused, so that a failure must leave nothing behind
	for _, test := range []struct {
		scale  float64
		solved bool
	}{{20, false}, {3.6, true}, {3.7, false}, {math.NaN(), false}, {1e300, false}, {0, true}} {
		f, kw, kvar := baranWu(t, test.scale)
		f.PowerFlow(&flow, 12.66, 1, kw, kvar)
		if flow.Solved != test.solved || math.IsNaN(flow.LossesKW) == test.solved || math.IsNaN(flow.VoltagePU[17]) == test.solved {
			t.Errorf("load times %v: solved %v, %v kW lost, %v pu", test.scale, flow.Solved, flow.LossesKW, flow.VoltagePU[17])
		}
	}
}

// On one resistive line the receiving voltage solves V² − V₀V + PR = 0.
func TestOneLineAgainstItsClosedForm(t *testing.T) {
	f := mustNew(t, Network{Lines: []Line{{From: "a", To: "b", ROhm: 0.2}}})
	for _, kw := range []float64{50, -50} {
		var flow Flow
		f.PowerFlow(&flow, 0.4, 1.05, []float64{0, kw}, nil)
		volts := (420 + math.Sqrt(420*420-4*kw*1000*0.2)) / 2
		amps := math.Abs(kw) * 1000 / (math.Sqrt(3) * volts)
		if math.Abs(flow.VoltagePU[1]-volts/400) > 1e-9 || math.Abs(flow.CurrentA[0]-amps) > 1e-6 || flow.SourceKW*kw <= 0 {
			t.Errorf("%v kW: got %+v, want %v pu and %v A", kw, flow, volts/400, amps)
		}
	}
}

func TestSourceSuppliesLoadsAndLosses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := mustNew(t, trees.Draw(t, "network"))
		loads := rapid.SliceOfN(rapid.Float64Range(-30, 30), len(f.Buses()), len(f.Buses()))
		kw, kvar := loads.Draw(t, "kw"), loads.Draw(t, "kvar")
		var flow Flow
		f.PowerFlow(&flow, 11, 1.02, kw, kvar)
		want := flow.LossesKW
		for _, p := range kw {
			want += p
		}
		if !flow.Solved || math.Abs(flow.SourceKW-want) > 1e-6 {
			t.Fatalf("the source gives %v kW, want %v", flow.SourceKW, want)
		}
	})
}

func TestPowerFlowReusesItsMemory(t *testing.T) {
	f, kw, kvar := baranWu(t, 1)
	var flow Flow
	if n := testing.AllocsPerRun(5, func() { f.PowerFlow(&flow, 12.66, 1, kw, kvar) }); n != 0 {
		t.Errorf("%v allocations a call, want 0", n)
	}
}

func BenchmarkPowerFlow(b *testing.B) {
	f, kw, kvar := baranWu(b, 1)
	var flow Flow
	for b.Loop() {
		f.PowerFlow(&flow, 12.66, 1, kw, kvar)
	}
}
