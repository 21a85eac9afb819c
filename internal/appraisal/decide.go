// Package appraisal turns the plant that a study recommends into a decision:
// its returns, what could go wrong and what was assumed, in words, tables and
// figures. Package cashflow does the arithmetic.
package appraisal

import (
	"context"
	"slices"

	"cdasweep/internal/cashflow"
	"cdasweep/internal/label"
	"cdasweep/internal/spec"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// FurtherPoints is the most points that Decide evaluates: the plant on the feed-in
// tariff and hour by hour, its what-ifs, and the trials of a network charge. The
// paper's plan needs no such trials, and is compared with market dispatch instead.
const FurtherPoints = 2 + maxWhatIfs + maxChargeTrials

// DefaultSwing is the share by which each assumption is moved, unless a study says otherwise.
const DefaultSwing = 0.2

// Choice is the plant that a study recommends.
type Choice struct {
	Scenario *scenario.Scenario // the study's; the row's point varies it
	Provider string
	Row      *sweep.Row // over the whole period
	Spread   *Spread    // nil without replicates

	// The rest is optional.
	ChosenBy  string     // completes "the best by", as in "NPV within a budget of £300,000"
	FeedIn    *sweep.Row // the same plant on the feed-in tariff, if the study has it
	Swing     float64    // see DefaultSwing
	NoWhatIfs bool       // simulate the plant in no other circumstances

	// Released is set for a folder of the first release. It has only the days
	// that its studies asked for then, and its answer must stand.
	Released bool
}

// Spread is how the plant fared over replicates.
type Spread struct {
	NPVs  []float64 // one for each replicate
	Basis string    // says what varied between them and what did not
}

// plant is a choice with all that has been found out about it.
type plant struct {
	Choice
	own      *scenario.Scenario // with the point's settings
	spec     *spec.Scenario
	provider *spec.Provider
	words    label.Words
	project  cashflow.Project
	returns  cashflow.Metrics

	homes     int
	setbacks  []sweep.Setback
	breakEven breakEven
}

// Decide sets the conclusion's Decision, and adds lines to its answer, with
// warnings, tables and figures. The study words the answer's first line.
//
// It only cautions against the paper's defaults if the row has no NPV, or is no
// plant at all; for that it reads the conclusion's Results, so fill those in
// first. It simulates what-ifs only for a plant that pays.
func Decide(ctx context.Context, ev *sweep.Evaluator, c *sweep.Conclusion, choice Choice) error {
	if err := caution(ctx, ev, c, choice); err != nil {
		return err
	}
	p := newPlant(choice)
	if p == nil {
		return nil
	}
	if p.Released && len(p.returns.IRRs) > 1 {
		p.returns.IRR = nil // that release chose none of several roots
	}
	if err := p.investigate(ctx, ev); err != nil {
		return err
	}
	c.Decision = p.decision()
	c.Answer = append(c.Answer, c.Decision.Answer...)
	c.Warnings = append(c.Warnings, p.warnings()...)
	c.Tables = append(c.Tables, p.sensitivityTable(), p.cashFlowTable(), p.setbackTable())
	operation, err := p.operationFigures(ctx, ev)
	c.Figures = slices.Concat(c.Figures, []sweep.Figure{p.cashFlowFigure(), p.tornado()}, operation)
	return err
}

func newPlant(choice Choice) *plant {
	if choice.Row == nil || !choice.Row.OK() {
		return nil
	}
	p := &plant{Choice: choice, own: choice.Scenario.With(choice.Row.Set...)}
	p.spec = p.own.Spec()
	p.provider = p.spec.Providers.Find(choice.Provider)
	if !slices.Contains(cashflow.Appraised(p.spec), p.provider) || p.provider.MissingPrice() != "" ||
		cashflow.IsNothing(p.provider, cashflow.SizeOf(p.provider)) {
		return nil
	}
	if p.Swing == 0 {
		p.Swing = DefaultSwing
	}
	p.words, p.project = label.For(p.spec), p.projectOf(choice.Row)
	p.returns = p.project.Table().Metrics()
	return p
}

// projectOf returns the plant's project with the earnings of a row.
func (p *plant) projectOf(row *sweep.Row) cashflow.Project {
	return cashflow.Of(p.spec, p.provider, cashflow.SizeOf(p.provider), row.Metrics)
}

// yearly returns one of the provider's metrics in a row, as a total over a year.
func (p *plant) yearly(row *sweep.Row, name string) float64 {
	return row.Get(p.Provider+"."+name) / p.years()
}

func (p *plant) years() float64 { return cashflow.Years(p.spec.Period) }

func (p *plant) outlay() float64 { return p.project.Costs.Outlay(p.project.Size) }

func (p *plant) decision() *sweep.Decision {
	d := &sweep.Decision{
		Provider: p.Provider, Plant: p.describe(), ChosenBy: p.ChosenBy, Currency: p.spec.Currency,
		Basis: p.words.YearlyBasis(), ScaledUp: ScaledUp(p.spec.Period), ExampleCosts: p.provider.Costs.Example,
		Outlay: p.outlay(), NPV: p.returns.NPV, IRR: p.returns.IRR, P90: sweep.Optional(p.p90()),
		HouseholdSaving: sweep.Optional(p.householdSaving()),
		Headlines:       p.headlines(), Energy: p.energy(), Setbacks: p.setbacks, Assumptions: p.assumptions(),
		Answer: p.answer(), Project: p.project,
	}
	if d.P90 != nil {
		d.P90Basis = p.Spread.Basis
	}
	if p.breakEven.kind == atCharge {
		d.BreakEvenCharge = &p.breakEven.charge
	}
	return d
}
