package model

import (
	"math"
	"slices"

	"cdasweep/internal/metric"
)

// network runs the hourly power flows of a day, and keeps their accounts.
type network struct {
	flows
	netKW     []float64
	now, base reading
	breached  *Breach // the worst

	// The extremes of a day with Detail.
	low, high []float64 // by bus
	loading   []float64 // by element
}

func (n *network) reset(d *Day) {
	n.low, n.high, n.loading, n.breached = nil, nil, nil, nil
	if d.PowerFlow == nil {
		return
	}
	if n.flows.reset(d); d.Detail {
		n.low = slices.Repeat([]float64{math.NaN()}, len(d.Feeder.Buses()))
		n.high, n.loading = slices.Clone(n.low), slices.Repeat([]float64{math.NaN()}, len(n.elements))
	}
}

// post runs one hour, once it has traded, and fills the power-flow columns of its row.
func (n *network) post(m *hourMarket, row []float64) {
	n.netKW = n.netKW[:0]
	for j := range m.day.Providers {
		out, in := m.physical(j)
		n.netKW = append(n.netKW, in-out)
	}
	r := n.solve(m.hour, n.netKW)
	for i := range row {
		row[i] = math.NaN()
	}
	row[metric.ViolationHours], row[metric.CausedHours], row[metric.UnsolvedHours] = 0, 0, 0
	if r.solved {
		n.measure(r, row)
	}
	switch n.worst(r) {
	case noCheck:
	case unsolved:
		row[metric.UnsolvedHours] = 1
		n.note(&Breach{Hour: m.hour, Existing: !n.solve(m.hour, nil).solved})
	default:
		row[metric.ViolationHours] = 1
		if n.blame(m.hour, r) {
			row[metric.CausedHours] = 1
		}
	}
}

func (n *network) measure(r *reading, row []float64) {
	row[metric.FeederLosses] = r.lossesKW
	row[metric.ReverseFlow] = max(-r.sourceKW, 0)
	row[metric.PeakReverse] = row[metric.ReverseFlow]
	for i, pu := range r.pu {
		row[metric.MinVoltage], row[metric.MaxVoltage] = metric.Lowest.Add(row[metric.MinVoltage], pu), metric.Highest.Add(row[metric.MaxVoltage], pu)
		if bus := n.gaugeBus[i]; n.low != nil && bus >= 0 {
			n.low[bus], n.high[bus] = metric.Lowest.Add(n.low[bus], pu), metric.Highest.Add(n.high[bus], pu)
		}
	}
	for i, loading := range r.loading {
		column := metric.MaxLineLoading
		if n.elements[i].Transformer {
			column = metric.MaxTransformerLoading
		}
		row[column] = metric.Highest.Add(row[column], loading)
		if n.loading != nil {
			n.loading[i] = metric.Highest.Add(n.loading[i], loading)
		}
	}
}

// blame compares an hour that breaks a limit with the same hour without
// providers. It tells whether they cause or worsen a breach.
func (n *network) blame(hour int, r *reading) bool {
	n.now.copy(r)
	base := r
	if slices.ContainsFunc(n.netKW, func(kw float64) bool { return kw != 0 }) {
		base = n.solve(hour, nil)
	}
	if c := n.worst(&n.now, base); c != noCheck {
		n.note(n.breach(hour, c, &n.now))
		return true
	}
	b := n.breach(hour, n.worst(base), base)
	b.Existing = true
	n.note(b)
	return false
}

func (n *network) note(b *Breach) {
	if b.WorseThan(n.breached) {
		n.breached = b
	}
}
