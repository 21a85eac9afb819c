package scenario

import (
	"cmp"
	"slices"

	"cdasweep/internal/suggest"
	"cdasweep/model"
	"cdasweep/model/feeder"
	"cdasweep/scenario/internal/dataset"
)

func (r *resolver) resolvePowerFlow() {
	f := &r.spec.Feeder
	if r.network == nil {
		return
	}
	flow := &model.PowerFlow{
		NominalKV: cmp.Or(f.NominalKV, r.network.feeder.Network().NominalKV),
		SourcePU:  cmp.Or(orZero(f.SourcePU), r.network.sourcePU), PowerFactor: f.PowerFactor,
		MinVoltagePU: orZero(f.MinVoltagePU), MaxVoltagePU: orZero(f.MaxVoltagePU), MaxLoading: orZero(f.MaxLoading), MaxReverseKW: f.MaxReverseKW,
	}
	r.resolveLoads(flow)
	if !f.PowerFlow {
		if flow.LoadKW != nil {
			r.warnf("feeder.loads changes no result without a power flow: set feeder.power_flow = true")
		}
		return
	}
	if flow.NominalKV == 0 && r.sound("feeder.nominal_kv") {
		r.errorf("feeder.nominal_kv", "the power flow needs the feeder's line-to-line voltage: set it, like nominal_kv = 11")
	}
	r.checkLines()
	r.in.flow = flow
}

// checkLines speaks up where the lines lack what the power flow or its limit goes by.
func (r *resolver) checkLines() {
	const mend = "give rating_a in a table of lines, or normamps in an OpenDSS model"
	lines, unrated := r.network.feeder.Lines(), 0
	for _, l := range lines {
		if l.RatingA == 0 {
			unrated++
		}
	}
	switch {
	case r.spec.Feeder.MaxLoading == nil:
	case unrated == len(lines):
		r.errorf("feeder.max_line_loading", "no line has a rating: remove the limit, or %s", mend)
	case unrated > 0:
		r.warnf("feeder.max_line_loading is not checked on the %d of %d lines that have no rating: %s", unrated, len(lines), mend)
	}
	if !slices.ContainsFunc(lines, func(l feeder.Line) bool { return l.XOhm != 0 }) {
		r.warnf("no line of the feeder has a reactance, so the power flow understates the voltage drop of reactive loads: add an x_ohm column")
	}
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
	case given.FromFeeder && len(grid.Network().Loads) == 0:
		r.errorf(key+".from_feeder", "the feeder has no loads of its own: give them in feeder.loads.file")
	case given.FromFeeder:
		loads = &dataset.Loads{Loads: grid.Network().Loads, Info: facts("the feeder's own loads")}
	}
	if loads == nil {
		return
	}
	r.note(key, false, loads.Info)
	flow.LoadProfile = r.series(key+".profile", &given.Profile, loadProfile)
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

func orZero(v *float64) float64 {
	if v == nil {
		return 0
	}
	return *v
}
