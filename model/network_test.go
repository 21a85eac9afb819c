package model_test

import (
	"math"
	"slices"
	"testing"

	"cdasweep/model"
	"cdasweep/model/feeder"
	"cdasweep/model/provider"
)

// The buses of forkDay's feeder: two lines of 0.1 pu on 1 MVA leave the source.
const (
	left = 1 + iota
	right
)

// mostAt105 is the kW that lift a bus to 1.05 pu: V·(V − 1)/R.
const mostAt105 = 1000 * 1.05 * 0.05 / 0.1

// forkDay is two hours, the first at half the output, in which all that is fed in earns 0.1.
func forkDay(t *testing.T, plants ...[2]float64) *model.Day {
	f, err := feeder.New(feeder.Network{Lines: []feeder.Line{{From: "s", To: "l", ROhm: 12.1}, {From: "s", To: "r", ROhm: 12.1, RatingA: 100}}})
	if err != nil {
		t.Fatal(err)
	}
	d := &model.Day{
		Grid: provider.Grid{Price: []float64{0.2, 0.2}, Emissions: []float64{400, 400}}, FeedInTariff: 0.1, ExportUnsold: true, Feeder: f, VoltageKV: 11,
		PowerFlow: &model.PowerFlow{NominalKV: 11, SourcePU: 1, PowerFactor: 1, MaxVoltagePU: 1.05},
	}
	for j, plant := range plants {
		d.Providers = append(d.Providers, model.Provider{Name: string(rune('a' + j)), Bus: int(plant[0]), Provider: provider.Provider{
			Kind: provider.PVBattery, GeneratorKW: plant[1], Profile: []float64{0.5, 1}, InverterEfficiency: 1, RenewablePriceRatio: 0.9,
			Battery: provider.Battery{RoundTripEfficiency: 1, SoCMax: 1},
		}})
	}
	return d
}

// withGeneration puts a generator that is no provider at the left bus.
func withGeneration(d *model.Day, kw float64) *model.Day {
	d.PowerFlow.GenerationKW, d.PowerFlow.GenerationKVAr, d.PowerFlow.GenerationProfile = []float64{left: kw, right: 0}, make([]float64, 3), []float64{1, 1}
	return d
}

func outcomeOf(t *testing.T, d *model.Day) *model.Outcome {
	t.Helper()
	out, err := model.Simulate(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestProvidersAnswerOnlyForWhatTheyCauseOrWorsen(t *testing.T) {
	for name, test := range map[string]struct {
		plant  [2]float64
		caused float64
		where  string
	}{
		"elsewhere":                     {[2]float64{right, 100}, 0, "bus l"},
		"adding to it":                  {[2]float64{left, 100}, 2, "bus l"},
		"a smaller breach of their own": {[2]float64{right, 600}, 1, "bus r"},
	} {
		out := outcomeOf(t, withGeneration(forkDay(t, test.plant), 900))
		if m := out.Metrics; m.Get("violation_hours") != 2 || m.Get("caused_violation_hours") != test.caused || out.Breach.Existing != (test.caused == 0) || out.Breach.Element != test.where {
			t.Errorf("%s: %v hours are caused, and the worst is %v", name, m.Get("caused_violation_hours"), out.Breach)
		}
	}
}

func TestCurtailmentCutsThoseWhoCauseABreachInProportion(t *testing.T) {
	for name, test := range map[string]struct {
		day  *model.Day
		want []float64 // kWh cut from each
	}{
		"two of three":   {forkDay(t, [2]float64{left, 600}, [2]float64{left, 300}, [2]float64{right, 400}), []float64{250, 125, 0}},
		"two breaches":   {forkDay(t, [2]float64{left, 600}, [2]float64{right, 1000}), []float64{600 - mostAt105, 1000 - mostAt105}},
		"a collapse":     {forkDay(t, [2]float64{left, 1e7}), []float64{1.5e7 - 2*mostAt105}},
		"not its breach": {withGeneration(forkDay(t, [2]float64{right, 400}), 900), []float64{0}},
	} {
		test.day.PowerFlow.Curtail = true
		m := outcomeOf(t, test.day).Metrics
		for j, want := range test.want {
			p := test.day.Providers[j].Name
			cut, cost := m.Get(p+".feeder_curtailed_kwh"), m.Get(p+".curtailment_cost")
			if math.Abs(cut-want) > 0.1 || math.Abs(cost-0.1*cut) > 1e-6 || m.Get(p+".curtailed_kwh") != cut || m.Get("caused_violation_hours") != 0 {
				t.Errorf("%s: %s loses %v kWh and %v, want %v kWh; %v hours remain", name, p, cut, cost, want, m.Get("caused_violation_hours"))
			}
		}
	}
}

func TestHostingCapacity(t *testing.T) {
	thermal := forkDay(t, [2]float64{left, 0})
	thermal.PowerFlow.MaxLoading = 0.1
	for name, test := range map[string]struct {
		day     *model.Day
		bus     int
		kw      float64
		element string
	}{
		"voltage":            {forkDay(t, [2]float64{left, 0}), right, mostAt105, "bus r"},
		"beside another":     {forkDay(t, [2]float64{left, 0}, [2]float64{right, 125}), right, mostAt105 - 125, "bus r"},
		"away from a breach": {withGeneration(forkDay(t, [2]float64{left, 0}), 900), right, mostAt105, "bus r"},
		"current":            {thermal, right, 3 * 10 * (11/math.Sqrt(3) + 0.121), "line s-r"},
	} {
		h, err := model.NewHosting(slices.Repeat([]*model.Day{test.day}, 3), 0)
		if err != nil {
			t.Fatal(err)
		}
		got, err := h.At(t.Context(), test.bus, 1e4)
		if _, element := h.Describe()(got); err != nil || got.KW > test.kw*(1+1e-9) || got.KW < 0.999*test.kw || element != test.element || got.Hour != 1 {
			t.Errorf("%s: got %+v at %s, want %v kW; %v", name, got, element, test.kw, err)
		}
		if source, err := h.At(t.Context(), 0, 1e4); err != nil || source.Bound || source.KW != 1e4 {
			t.Errorf("%s: the source takes %+v; %v", name, source, err)
		}
	}
}
