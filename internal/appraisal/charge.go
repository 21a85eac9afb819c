package appraisal

import (
	"context"
	"math"

	"cdasweep/internal/cashflow"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

const (
	maxChargeTrials = 4
	// chargeTolerance is the share of itself by which a charge may still move when the trials end.
	chargeTolerance = 0.02
)

// breakEven is the flat network charge, per kWh sold locally and in place of
// the scenario's own, at which the NPV is zero.
type breakEven struct {
	kind   breakEvenKind
	charge float64
}

type breakEvenKind int

const (
	neverPays   breakEvenKind = iota // the plant loses money even without a charge
	alwaysPays                       // it pays without selling locally
	atCharge                         // the NPV is zero at the charge
	aboveCharge                      // the NPV is zero at the charge or above it
)

// findBreakEven solves for the charge. On the paper's plan a charge changes no
// sale, so the plant's own row gives the answer. On market dispatch the plant
// exports more as the charge rises and so loses less than that row suggests:
// each estimate is then a lower bound, and is simulated to get the next one.
func (p *plant) findBreakEven(ctx context.Context, ev *sweep.Evaluator, simulate bool) (breakEven, error) {
	found := p.breakEvenAtSalesOf(p.Row)
	if found.kind != atCharge || !p.provider.MarketDispatch() {
		return found, nil
	}
	for trial := 0; simulate && trial < maxChargeTrials; trial++ {
		tried := threeDigits(found.charge)
		rows, err := ev.WhatIf(ctx, p.pointWith(scenario.Number("market.network_charge", tried)))
		if err != nil {
			return found, err
		}
		if !rows[0].OK() {
			break
		}
		if found = p.breakEvenAtSalesOf(rows[0]); found.kind != atCharge || math.Abs(found.charge-tried) <= chargeTolerance*tried {
			return found, nil
		}
	}
	return breakEven{aboveCharge, found.charge}, nil
}

// breakEvenAtSalesOf returns the break-even if the plant sells what it does in a row.
func (p *plant) breakEvenAtSalesOf(row *sweep.Row) breakEven {
	project, sold := p.projectOf(row), p.yearly(row, "sold_kwh")
	if charges := p.yearly(row, "charges"); !math.IsNaN(charges) { // an earlier release's days have none
		project.Revenue += charges
	}
	const negligibleKWh = 1e-6
	switch {
	case project.Table().NPV() <= 0:
		return breakEven{kind: neverPays}
	case sold < negligibleKWh:
		return breakEven{kind: alwaysPays}
	}
	spare := spareRevenue(project)
	if math.IsInf(spare, 1) {
		return breakEven{kind: alwaysPays}
	}
	return breakEven{atCharge, spare / sold}
}

// spareRevenue returns by how much the first year's revenue of a project that
// pays can fall before its NPV is zero. It is +Inf if no fall does that.
func spareRevenue(p cashflow.Project) float64 {
	const steps = 60
	pays := func(fall float64) bool {
		poorer := p
		poorer.Revenue -= fall
		return poorer.Table().NPV() > 0
	}
	low, high := 0.0, max(math.Abs(p.Revenue), 1)
	for doubled := 0; pays(high); doubled++ {
		if doubled == steps {
			return math.Inf(1)
		}
		low, high = high, 2*high
	}
	for range steps {
		if middle := (low + high) / 2; pays(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// threeDigits rounds a positive charge, so that the days simulated for it are
// found again on a machine whose last digits differ.
func threeDigits(charge float64) float64 {
	scale := math.Pow(10, 2-math.Floor(math.Log10(charge)))
	return math.Round(charge*scale) / scale
}

// breakEvenFact words the break-even.
func (p *plant) breakEvenFact() sweep.Fact {
	f := sweep.Fact{Label: "Break-even network charge", Value: p.words.PerKWh(p.breakEven.charge),
		Note: "The charge for use of the network, on each kWh sold locally, that would bring the NPV to zero."}
	switch p.breakEven.kind {
	case neverPays:
		f.Value, f.Note = "none", "The plant does not pay even with no charge for use of the network."
	case alwaysPays:
		f.Value, f.Note = "none", "The plant pays whatever the network charges on local sales, because it can do without them."
	case aboveCharge:
		f.Value = "at least " + f.Value
	case atCharge:
	}
	return f
}
