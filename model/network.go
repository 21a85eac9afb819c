package model

import (
	"math"
	"slices"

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
}

func (n *network) reset(d *Day) {
	n.low, n.high = nil, nil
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
		row[colViolations], row[colUnsolved] = 0, 1
		return
	}
	row[colFeederLosses] = n.flow.LossesKW
	row[colMinVoltage], row[colMaxVoltage] = slices.Min(n.flow.VoltagePU), slices.Max(n.flow.VoltagePU)
	row[colReverse] = max(-n.flow.SourceKW, 0)
	row[colPeakReverse] = row[colReverse]
	row[colMaxLoading] = math.NaN()
	for i, line := range f.Lines() {
		if line.RatingA > 0 {
			row[colMaxLoading] = highest.add(row[colMaxLoading], n.flow.CurrentA[i]/line.RatingA)
		}
	}
	if p.brokenBy(row) {
		row[colViolations] = 1
	}
	for bus := range n.low {
		n.low[bus] = lowest.add(n.low[bus], n.flow.VoltagePU[bus])
		n.high[bus] = highest.add(n.high[bus], n.flow.VoltagePU[bus])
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

func (p *PowerFlow) brokenBy(row []float64) bool {
	return row[colMinVoltage] < p.MinVoltagePU ||
		p.MaxVoltagePU > 0 && row[colMaxVoltage] > p.MaxVoltagePU ||
		p.MaxLoading > 0 && row[colMaxLoading] > p.MaxLoading ||
		p.MaxReverseKW != nil && row[colReverse] > *p.MaxReverseKW
}
