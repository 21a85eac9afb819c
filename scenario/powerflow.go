package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cdasweep/internal/suggest"
	"cdasweep/model"
	"cdasweep/model/feeder"
	"cdasweep/scenario/internal/dataset"
)

// highestFeederKV is above the voltage of any distribution feeder, and below 230 V mistaken for kV.
const highestFeederKV = 170

func (r *resolver) resolvePowerFlow() {
	f := &r.spec.Feeder
	if r.network == nil {
		return
	}
	if f.VoltageKV > highestFeederKV {
		r.warnf("feeder.voltage_kv = %g leaves next to no delivery losses: if %[1]g V was meant, write %g", f.VoltageKV, f.VoltageKV/1000)
	}
	flow := &model.PowerFlow{
		SourcePU: cmp.Or(orZero(f.SourcePU), r.network.sourcePU), PowerFactor: f.PowerFactor,
		MinVoltagePU: orZero(f.MinVoltagePU), MaxVoltagePU: orZero(f.MaxVoltagePU), MaxLoading: orZero(f.MaxLoading), MaxReverseKW: f.MaxReverseKW,
		MaxTransformerLoading: orZero(f.MaxTransformerLoading), Curtail: f.Curtail,
	}
	if r.threePhase() {
		flow.Circuit = r.network.circuit
	}
	r.resolveLoads(flow)
	if !f.PowerFlow {
		if flow.LoadProfile != nil {
			r.warnf("feeder.loads changes no result without a power flow: set feeder.power_flow = true")
		}
		return
	}
	if flow.Circuit != nil {
		r.resolvePhases(flow)
		r.note("feeder.flow", false, facts(describeCircuit(flow.Circuit)))
	} else {
		r.resolveBalanced(flow)
	}
	r.checkRatings((&model.Day{Feeder: r.network.feeder, PowerFlow: flow}).Elements())
	r.warnOfUnusedLoads()
	r.in.flow = flow
}

func (r *resolver) threePhase() bool {
	return r.network.circuit != nil && r.spec.Feeder.Flow != "balanced"
}

// ownLoads tells whether the power flow carries the feeder's own loads and
// generators. Those of a MATPOWER case are part of it, unless the experiment says otherwise.
func (r *resolver) ownLoads() bool {
	f := &r.spec.Feeder
	isCase := r.network.circuit != nil && r.network.circuit.Balanced
	return f.Loads.FromFeeder || isCase && f.PowerFlow && f.Loads.File.File == "" && r.tree.Get("feeder", "loads", "from_feeder") == nil
}

// resolveBalanced checks that the feeder suits the balanced power flow, and says what that leaves out.
func (r *resolver) resolveBalanced(flow *model.PowerFlow) {
	f, grid := &r.spec.Feeder, r.network.feeder.Network()
	flow.NominalKV = cmp.Or(f.NominalKV, grid.NominalKV)
	switch {
	case flow.NominalKV == 0 && r.sound("feeder.nominal_kv"):
		r.errorf("feeder.nominal_kv", "the power flow needs the feeder's line-to-line voltage: set it, like nominal_kv = 11")
	case f.NominalKV > highestFeederKV && r.sound("feeder.nominal_kv"):
		r.warnf("feeder.nominal_kv = %g is a transmission voltage, at which the lines drop next to nothing: if %[1]g V was meant, write %g", f.NominalKV, f.NominalKV/1000)
	}
	switch {
	case f.Flow == "three-phase":
		r.errorf("feeder.flow", "this feeder is known only as a single line: remove the key, or give an OpenDSS model")
	case grid.Ties != nil:
		r.errorf("feeder.flow", "line %s-%s closes a loop, which the balanced power flow cannot solve: remove the key, or open the line", grid.Ties[0].From, grid.Ties[0].To)
	case r.network.circuit != nil:
		r.warnf(`feeder.flow = "balanced" merges the phases, and leaves out the source's and substation's impedance, taps, regulators, capacitors, ` +
			"line charging and transformer ratings: it can pass a site that the feeder cannot carry")
	}
	for _, p := range r.spec.Providers {
		if p.Phases != nil {
			r.errorf(p.Key("phases"), "the balanced power flow cannot tell phases apart: remove the key, or solve an OpenDSS model phase by phase")
		}
	}
	if !slices.ContainsFunc(grid.Lines, func(l feeder.Line) bool { return l.XOhm != 0 }) {
		r.warnf("no line of the feeder has a reactance, so the power flow understates the voltage drop of reactive loads: add an x_ohm column")
	}
}

// checkRatings speaks up where the feeder lacks what a limit on loading goes by.
func (r *resolver) checkRatings(rated []model.Element) {
	const mend = "give rating_a in a table of lines, normamps in an OpenDSS model, or rateA in a MATPOWER case"
	f, lines, ratedLines, transformers := &r.spec.Feeder, len(r.network.feeder.Lines()), 0, 0
	for _, e := range rated {
		if e.Transformer {
			transformers++
		} else if strings.HasPrefix(e.Name, "line ") {
			ratedLines++
		}
	}
	if r.threePhase() {
		lines = 0
		for _, e := range r.network.circuit.Elements {
			if strings.HasPrefix(e.Name, "line.") {
				lines++
			}
		}
	}
	switch {
	case f.MaxLoading == nil:
	case len(rated) == 0:
		r.errorf("feeder.max_line_loading", "no line has a rating: remove the limit, or %s", mend)
	case ratedLines < lines:
		r.warnf("feeder.max_line_loading is not checked on the %d of %d lines that have no rating: %s", lines-ratedLines, lines, mend)
	}
	if f.MaxTransformerLoading != nil && transformers == 0 {
		r.errorf("feeder.max_transformer_loading", "the power flow has no transformer with a rating: remove the limit")
	}
}

// warnOfUnusedLoads names what a model's power flow is run without.
func (r *resolver) warnOfUnusedLoads() {
	f, loadKW, generationKW := &r.spec.Feeder, totalKW(r.network.feeder.Network().Loads), totalKW(r.network.generation)
	switch {
	case r.network.circuit == nil || r.ownLoads():
	case generationKW != 0:
		r.warnf("the power flow leaves out the model's own %.6g kW of load and %.6g kW of generation: set feeder.loads.from_feeder = true", loadKW, generationKW)
	case loadKW != 0 && f.Loads.File.File == "":
		r.warnf("the power flow leaves out the model's own %.6g kW of load: set feeder.loads.from_feeder = true", loadKW)
	}
	if r.tree.Get("feeder", "generation", "profile") != nil && (!r.ownLoads() || r.network.generation == nil) {
		r.warnf("feeder.generation.profile changes no result: it multiplies the generators that feeder.loads.from_feeder brings, and there are none")
	}
}

func totalKW(loads []feeder.Load) (kw float64) {
	for _, l := range loads {
		kw += l.KW
	}
	return kw
}

// resolveLoads adds what the feeder carries beside the community.
func (r *resolver) resolveLoads(flow *model.PowerFlow) {
	const key = "feeder.loads"
	given, grid := &r.spec.Feeder.Loads, r.network.feeder
	var loads *dataset.Loads
	switch {
	case !r.sound(key):
	case given.File.File != "":
		loads = readFiles(r, key, request(key, given.File), func() (*dataset.Loads, error) { return r.reader.Loads(r.ctx, given.File) })
	case given.FromFeeder && len(grid.Network().Loads)+len(r.network.generation) == 0:
		r.errorf(key+".from_feeder", "the feeder has no loads of its own: give them in feeder.loads.file")
	case r.ownLoads():
		loads = &dataset.Loads{Loads: grid.Network().Loads, Info: facts(fmt.Sprintf("the feeder's own loads, %.6g kW", totalKW(grid.Network().Loads)))}
		r.resolveGeneration(flow)
	}
	if loads == nil {
		return
	}
	r.note(key, false, loads.Info)
	flow.LoadProfile = r.series(key+".profile", &given.Profile, loadProfile)
	if r.ownLoads() && flow.Circuit != nil {
		flow.CircuitLoads = given.Scale
		return
	}
	flow.LoadKW, flow.LoadKVAr = make([]float64, len(grid.Buses())), make([]float64, len(grid.Buses()))
	for _, load := range loads.Loads {
		bus, ok := grid.Index(load.Bus)
		if !ok {
			r.errorf(key, "%s has a load at bus %q, which the feeder lacks: %s", given.File.File, load.Bus, suggest.Hint(load.Bus, grid.Buses()))
			continue
		}
		flow.LoadKW[bus] += load.KW * given.Scale
		flow.LoadKVAr[bus] += load.KVAr * given.Scale
	}
}

// resolveGeneration adds the generators of the feeder's own model.
func (r *resolver) resolveGeneration(flow *model.PowerFlow) {
	const key = "feeder.generation"
	if r.network.generation == nil {
		return
	}
	r.note(key, false, facts(fmt.Sprintf("the feeder's own generators, %.6g kW", totalKW(r.network.generation))))
	flow.GenerationProfile = r.series(key+".profile", &r.spec.Feeder.Generation.Profile, loadProfile)
	if flow.Circuit != nil {
		return
	}
	grid := r.network.feeder
	flow.GenerationKW, flow.GenerationKVAr = make([]float64, len(grid.Buses())), make([]float64, len(grid.Buses()))
	for _, g := range r.network.generation {
		bus, _ := grid.Index(g.Bus)
		flow.GenerationKW[bus] += g.KW
		flow.GenerationKVAr[bus] += g.KVAr
	}
}

func orZero(v *float64) float64 {
	if v == nil {
		return 0
	}
	return *v
}
