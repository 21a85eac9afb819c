package auction

import (
	"context"
	"math"
)

// The effort of a stage, found by trial.
const (
	// The first stage has these passes and more for each offer, and a later one laterPasses.
	firstPasses, passesAnOffer, laterPasses = 1.5, 0.35, 3
	// passTolerance is the share of the gap that a pass's knapsacks may leave unproven.
	passTolerance = 0.06
	knapsackSteps = 20_000

	// At first a guide is this wide for each offer, and a proof for each square
	// root of their number. Each stage multiplies both by growth.
	guideWidth, proofWidth, growth = 5, 20, 3
	// Beyond widestGuide, reopening offers finds better allocations sooner.
	widestGuide = 600
	// mostStates limits a beam's width times its consumers, and so its memory.
	mostStates = 1 << 22

	// A stage has gained little if it leaves this share of the gap.
	littleGained = 0.88
)

// nextStage improves a branch's rents, sends a guide to find a better allocation,
// and then a beam to prove a better bound. Each stage's beams are wider than the last's.
func (v *solver) nextStage(ctx context.Context, b *branch) {
	before, passes := b.bound-v.result.Value, laterPasses
	if b.stages == 0 || b.priced-v.result.Value < b.core.margin/8 { // the core would now be far smaller
		if !v.findCore(&b.part) {
			b.bound = 0
			return
		}
		passes = int(firstPasses + passesAnOffer*float64(b.core.offers))
	}
	b.bound = v.findRents(ctx, &b.part, passes, b.bound)

	offers, grown := float64(b.core.offers), math.Pow(growth, float64(b.stages))
	widest := 1 + mostStates/float64(1+b.core.consumers())
	if !v.beats(b.bound) {
		width := min((2+guideWidth*offers)*grown, widestGuide, widest)
		v.seek(ctx, &b.part, int(width), v.focusOn(&b.part, b.bound, b.stages, true, b.contrary))
	}
	if !v.beats(b.bound) {
		width := min(1+proofWidth*math.Sqrt(offers)*grown, widest)
		v.prove(ctx, b, int(width), v.focusOn(&b.part, b.bound, b.stages, false, b.contrary))
		b.closed = b.closed || width == widest
	}
	b.stages++
	v.stages = max(v.stages, b.stages)
	if b.bound-v.result.Value > littleGained*before {
		b.contrary = !b.contrary
	}
}

// findRents gives a part's blend some passes, and returns the bound that they prove
// if it is below the one given.
func (v *solver) findRents(ctx context.Context, p *part, passes int, bound float64) float64 {
	v.master.blend = &p.blend
	for ; passes > 0 && !v.beats(bound) && ctx.Err() == nil; passes-- {
		bound = min(bound, v.master.pass(&p.core, passTolerance*(bound-v.result.Value)))
		v.master.rebalance()
	}
	return bound
}

// focusOn returns the focus for a beam through a part. The less of the price bound's
// gap the offers' own knapsacks have explained, the more goes to the pools. That
// is only a guess, so a stage that gains little is followed by a contrary one.
func (v *solver) focusOn(p *part, bound float64, stage int, guide, contrary bool) focus {
	const most, much, middling = 0.85, 0.15, 0.5
	unexplained := max(0, min(1, (p.blend.lowest-v.result.Value)/(p.priced-v.result.Value)))
	cubed := unexplained * unexplained * unexplained
	pooling := most * cubed
	if guide { // much of the gap may be the best allocation's fault, which pools would not mend
		pooling *= cubed
	}
	if contrary && pooling > much {
		pooling = 0
	} else if contrary {
		pooling = middling
	}
	return focus{bound, v.result.Value, pooling, stage, guide}
}

// seek sends a guide through a part's core, and records what it finds.
func (v *solver) seek(ctx context.Context, p *part, width int, f focus) {
	v.beam.prepare(p, f)
	v.choice = resize(v.choice, int(p.core.consumers()))
	if v.beam.guide(ctx, width, v.result.Value, v.choice) {
		v.record(&p.core.problem)
	}
}

// prove sends a beam through a branch's core to lower its bound, and closes the
// branch if the beam was wide enough for every state that mattered.
func (v *solver) prove(ctx context.Context, b *branch, width int, f focus) {
	v.beam.prepare(&b.part, f)
	v.choice = resize(v.choice, int(b.core.consumers()))
	bound, found, complete := v.beam.prove(ctx, width, v.result.Value*(1+Resolution/4), v.choice)
	if found {
		v.record(&b.core.problem)
	}
	b.bound, b.closed = min(b.bound, bound), complete
}
