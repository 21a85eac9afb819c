package model

import (
	"math"
	"slices"

	"cdasweep/internal/metric"
	"cdasweep/model/feeder"
)

// PowerFlow asks for a balanced AC power flow in each hour. Providers run at
// unity power factor. A limit of 0 is not checked.
type PowerFlow struct {
	NominalKV   float64 // line to line; apart from eq. 7's voltage
	SourcePU    float64 // held at the root
	PowerFactor float64 // of the consumers, lagging

	LoadKW, LoadKVAr []float64 // other loads, by bus; nil for none
	LoadProfile      []float64 // multiplies them each hour

	MinVoltagePU, MaxVoltagePU float64
	MaxLoading                 float64  // share of a line's rating
	MaxReverseKW               *float64 // through the root; nil for no limit
}

// network runs the hourly power flows of a day.
type network struct {
	kw, kvar  []float64
	flow      feeder.Flow
	low, high []float64 // each bus's extreme voltages, kept for a day with Detail
	worst     *Breach
}

func (n *network) reset(d *Day) {
	n.low, n.high, n.worst = nil, nil, nil
	if d.PowerFlow != nil && d.Detail {
		n.low = slices.Repeat([]float64{math.NaN()}, len(d.Feeder.Buses()))
		n.high = slices.Clone(n.low)
	}
}

// solve runs one hour and fills the power-flow columns of its row.
func (n *network) solve(m *hourMarket, row []float64) {
	f, p := m.day.Feeder, m.day.PowerFlow
	n.gatherLoads(m)
	f.PowerFlow(&n.flow, p.NominalKV, p.SourcePU, n.kw, n.kvar)
	if !n.flow.Solved {
		for i := range row {
			row[i] = math.NaN()
		}
		row[metric.ViolationHours], row[metric.UnsolvedHours] = 0, 1
		n.note(Breach{Hour: m.hour})
		return
	}
	row[metric.FeederLosses] = n.flow.LossesKW
	row[metric.MinVoltage], row[metric.MaxVoltage] = slices.Min(n.flow.VoltagePU), slices.Max(n.flow.VoltagePU)
	row[metric.ReverseFlow] = max(-n.flow.SourceKW, 0)
	row[metric.PeakReverse] = row[metric.ReverseFlow]
	row[metric.MaxLineLoading] = math.NaN()
	var fullest feeder.Line
	for i, line := range f.Lines() {
		if loading := n.flow.CurrentA[i] / line.RatingA; line.RatingA > 0 && !(loading <= row[metric.MaxLineLoading]) {
			row[metric.MaxLineLoading], fullest = loading, line
		}
	}
	n.checkLimits(m, row, fullest)
	for bus := range n.low {
		n.low[bus] = metric.Lowest.Add(n.low[bus], n.flow.VoltagePU[bus])
		n.high[bus] = metric.Highest.Add(n.high[bus], n.flow.VoltagePU[bus])
	}
}

func (n *network) gatherLoads(m *hourMarket) {
	d, p := m.day, m.day.PowerFlow
	buses := len(d.Feeder.Buses())
	n.kw, n.kvar = zeroed(n.kw, buses), zeroed(n.kvar, buses)
	for bus := range p.LoadKW {
		n.kw[bus], n.kvar[bus] = p.LoadKW[bus]*p.LoadProfile[m.hour], p.LoadKVAr[bus]*p.LoadProfile[m.hour]
	}
	kvarPerKW := math.Tan(math.Acos(p.PowerFactor))
	for i, kwh := range m.demand {
		n.kw[d.Consumers[i].Bus] += kwh
		n.kvar[d.Consumers[i].Bus] += kwh * kvarPerKW
	}
	for j := range d.Providers {
		out, in := m.physical(j)
		n.kw[d.Providers[j].Bus] += in - out
	}
}

// checkLimits counts the hour if it breaks a limit, and notes where.
func (n *network) checkLimits(m *hourMarket, row []float64, fullest feeder.Line) {
	p := m.day.PowerFlow
	breach := func(limit, element string, value, bound float64) {
		row[metric.ViolationHours] = 1
		n.note(Breach{m.hour, limit, element, value, bound})
	}
	busAt := func(pu float64) string { return "bus " + m.day.Feeder.Buses()[slices.Index(n.flow.VoltagePU, pu)] }
	if pu := row[metric.MinVoltage]; pu < p.MinVoltagePU {
		breach("min_voltage_pu", busAt(pu), pu, p.MinVoltagePU)
	}
	if pu := row[metric.MaxVoltage]; p.MaxVoltagePU > 0 && pu > p.MaxVoltagePU {
		breach("max_voltage_pu", busAt(pu), pu, p.MaxVoltagePU)
	}
	if loading := row[metric.MaxLineLoading]; p.MaxLoading > 0 && loading > p.MaxLoading {
		breach("max_line_loading", "line "+fullest.From+"-"+fullest.To, loading, p.MaxLoading)
	}
	if kw := row[metric.ReverseFlow]; p.MaxReverseKW != nil && kw > *p.MaxReverseKW {
		breach("max_reverse_kw", "the flow back into the source", kw, *p.MaxReverseKW)
	}
}

func (n *network) note(b Breach) {
	if b.WorseThan(n.worst) {
		n.worst = &b
	}
}
