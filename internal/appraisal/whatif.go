package appraisal

import (
	"cmp"
	"context"
	"slices"

	"cdasweep/model"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// maxWhatIfs is the most that whatIfs lists.
const maxWhatIfs = 3

// whatIf is a change in the market that the plant is simulated under.
type whatIf struct {
	name, event string
	setting     scenario.Setting
}

func (p *plant) whatIfs() []whatIf {
	cases := []whatIf{
		{"rival", "An equal rival arrives", p.own.Rival(p.Provider)},
		{"demand", "A fifth of demand leaves", scenario.Number("consumers.demand_scale", 0.8*p.spec.Consumers.DemandScale)},
	}
	if p.exportsPaid() {
		cases = append(cases, whatIf{"exports", "Exports go unpaid", scenario.Text("market.unsold", "none")})
	}
	return cases
}

// simulatesMore tells whether the chosen plant is worth further points.
func (c Choice) simulatesMore() bool {
	return !c.NoWhatIfs && !c.Released && c.Row.Get(c.Provider+".npv") > 0
}

func (p *plant) exportsPaid() bool { return p.spec.Market.Unsold == "export" }

// pointWith returns the plant's point with further settings.
func (p *plant) pointWith(settings ...scenario.Setting) sweep.Point {
	point := p.Row.Point
	point.Set, point.Hourly = slices.Concat(point.Set, settings), false
	return point
}

// investigate finds what the plant's own row does not tell: its feed-in
// baseline, its setbacks and its break-even network charge.
func (p *plant) investigate(ctx context.Context, ev *sweep.Evaluator) error {
	if in, err := p.own.Resolve(ctx, 0); err == nil { // it resolved for the row, so only the end of ctx fails it
		p.homes = len(in.Day(0, model.CDA).Consumers)
	}
	simulate := p.simulatesMore()
	var cases []whatIf
	if simulate {
		cases = p.whatIfs()
	}
	var points []sweep.Point
	for _, c := range cases {
		points = append(points, p.pointWith(c.setting))
	}
	if p.FeedIn == nil {
		points = append(points, p.pointWith())
		points[len(cases)].Market = model.FIT
	}
	rows, err := ev.WhatIf(ctx, points...)
	if err != nil {
		return err
	}
	if p.FeedIn == nil {
		p.FeedIn = rows[len(cases)]
	}
	for i, c := range cases {
		if rows[i].OK() {
			p.setbacks = append(p.setbacks, sweep.Setback{Name: c.name, Event: c.event, NPV: p.projectOf(rows[i]).Table().NPV(), Simulated: true})
		}
	}
	p.setbacks = append(p.setbacks, p.adverseSwings()...)
	slices.SortStableFunc(p.setbacks, func(a, b sweep.Setback) int { return cmp.Compare(a.NPV, b.NPV) })
	p.breakEven, err = p.findBreakEven(ctx, ev, simulate)
	return err
}

func (p *plant) setbackTable() sweep.Table {
	t := sweep.Table{
		Name: "setbacks", Caption: "What could go wrong: the NPV if one thing alone does, from the first year on" + Caveat(p.spec),
		Columns: []string{"setback", "npv", "npv_change", "basis"},
	}
	for _, s := range p.setbacks {
		t.Rows = append(t.Rows, []sweep.Cell{sweep.Text(s.Event), sweep.Number(s.NPV), sweep.Number(s.NPV - p.returns.NPV), p.basisCell()})
	}
	return t
}

func (p *plant) basisCell() sweep.Cell { return sweep.Text(p.words.YearlyBasis()) }
