// Package pricing is the study of what a provider should charge: its revenue
// at each price in communities that weigh emissions more or less, as in the
// paper's Fig. 7.
//
// The study simulates every price in every community. It names each
// community's best price and then, for a provider unsure which community it
// faces, the price with the best expected revenue, the safest price and the
// regret of each. It warns where one of the provider's resources takes the
// bids that its other resource needed.
package pricing

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"cdasweep/internal/config"
	"cdasweep/internal/label"
	"cdasweep/internal/objective"
	"cdasweep/internal/risk"
	"cdasweep/internal/spec"
	"cdasweep/scenario"
	"cdasweep/sweep"
)

// The options that are axes, which are also the first columns of the results.
const (
	renewableKey    = "renewable_price_ratio"
	storageKey      = "storage_price_ratio"
	meanKey         = "ei_weight_mean"
	distributionKey = "distributions"
)

type options struct {
	Provider      string       `toml:"provider"`
	Renewable     config.Range `toml:"renewable_price_ratio" range:"[0,inf)"`
	Storage       config.Range `toml:"storage_price_ratio" range:"[0,inf)"`
	Means         config.Range `toml:"ei_weight_mean" range:"[0,inf)"`
	Distributions []string     `toml:"distributions" oneof:"uniform|constant|lognormal|exponential|two-group|file"`

	Probabilities             probabilities `toml:"probabilities"`
	DistributionProbabilities []float64     `toml:"distribution_probabilities" range:"[0,1]"`

	risk.Options
}

// price is what the provider asks for its two resources, as ratios of the grid's price.
type price struct{ renewable, storage float64 }

// community is one guess at how the consumers weigh emissions.
type community struct {
	mean         float64 // per tonne; NaN for the scenario's own
	distribution string  // empty for the scenario's own
	probability  float64
}

type study struct {
	scenario *scenario.Scenario
	provider *spec.Provider
	risk     *risk.Plan
	axes     []string // the options that were given

	renewable, storage []float64   // ascending; a price is a pair, storage changing fastest
	distributions      int         // how many there are for each mean
	communities        []community // by ascending mean, then distribution
	believed           bool        // the probabilities were given, not taken as equal
}

// New is the [sweep.Kind] of pricing studies. Their keys are provider,
// renewable_price_ratio, storage_price_ratio, ei_weight_mean, distributions,
// probabilities, distribution_probabilities and uncertain.
func New(_ context.Context, def *sweep.Definition) sweep.Study {
	var o options
	def.Decode(&o)
	plan := risk.NewPlan(def, o.Options)
	s := &study{
		risk:     plan,
		scenario: def.Scenario,
		provider: def.Provider("provider", o.Provider),
		believed: def.Has("probabilities") || def.Has("distribution_probabilities"),
	}
	if !def.Has(renewableKey) && !def.Has(storageKey) {
		o.Renewable = config.NewRange(1, 1.1, 1.2, 1.3, 1.4) // the paper's
	}
	checkDistributions(def, o.Distributions)
	lengths := []int{o.Renewable.Len(), o.Storage.Len(), o.Means.Len(), len(o.Distributions)}
	for i, key := range []string{renewableKey, storageKey, meanKey, distributionKey} {
		if lengths[i] > 0 {
			s.axes = append(s.axes, key)
		}
		lengths[i] = max(lengths[i], 1)
	}
	if _, ok := def.Size(lengths...); !ok {
		return nil
	}
	s.distributions, s.communities = lengths[3], communities(def, o)
	if s.provider == nil || !def.Sound() {
		return nil
	}
	s.renewable = ascending(o.Renewable, s.provider.RenewablePriceRatio)
	s.storage = ascending(o.Storage, s.provider.StoragePriceRatio)
	plan.Exclude(def, risk.KeysOf(s.Design().At(0))...)
	return plan.Wrap(s, risk.Finalists*len(s.communities))
}

func checkDistributions(def *sweep.Definition, names []string) {
	if def.Has(distributionKey) && len(names) == 0 {
		def.Errorf(distributionKey, "the list is empty: name at least one, or remove the key")
	}
	for i, name := range names {
		if name != "" && slices.Contains(names[:i], name) {
			def.Errorf(distributionKey, "%q is listed twice: remove one", name)
		}
	}
}

// ascending returns the range's values in order, or else the provider's own.
func ascending(r config.Range, own float64) []float64 {
	if r.Len() == 0 {
		return []float64{own}
	}
	return slices.Sorted(slices.Values(r.Values()))
}

func (s *study) prices() int { return len(s.renewable) * len(s.storage) }

func (s *study) price(p int) price {
	return price{s.renewable[p/len(s.storage)], s.storage[p%len(s.storage)]}
}

// Design runs through the communities at each price in turn, so that
// neighbouring points share the provider's plan.
func (s *study) Design() sweep.Design {
	return sweep.Design{Len: s.prices() * len(s.communities), At: func(i int) sweep.Point {
		p, c := s.price(i/len(s.communities)), s.communities[i%len(s.communities)]
		set := make([]scenario.Setting, len(s.axes))
		for at, axis := range s.axes {
			switch axis {
			case renewableKey:
				set[at] = scenario.Number(s.provider.Key(axis), p.renewable)
			case storageKey:
				set[at] = scenario.Number(s.provider.Key(axis), p.storage)
			case meanKey:
				set[at] = scenario.Number("consumers.ei_weight.mean", c.mean)
			case distributionKey:
				set[at] = scenario.Text("consumers.ei_weight.distribution", c.distribution)
			}
		}
		return sweep.Point{Set: set}
	}}
}

// outcome is the study with its results.
type outcome struct {
	*study
	*decision
	rows  []*sweep.Row
	words label.Words
}

func (s *study) metric(name string) string { return s.provider.Name + "." + name }

func (o outcome) row(price, community int) *sweep.Row {
	return o.rows[price*len(o.communities)+community]
}

func (s *study) Conclude(ctx context.Context, ev *sweep.Evaluator) (*sweep.Conclusion, error) {
	rows, err := ev.Evaluate(ctx, s.Design())
	if err != nil {
		return nil, err
	}
	o := outcome{study: s, rows: rows, words: label.For(s.scenario.Spec())}
	chances := make([]float64, len(s.communities))
	for c := range chances {
		chances[c] = s.communities[c].probability
	}
	o.decision = decide(s.prices(), chances, func(p, c int) []float64 { return objective.Samples(o.row(p, c), s.metric("revenue")) })
	assessment, err := s.risk.Assess(ctx, ev, s.aim(), o.finalists())
	if err != nil {
		return nil, err
	}
	crowding := o.crowding()
	c := &sweep.Conclusion{Answer: o.answer(), Summary: o.summary(crowding, assessment), Tables: o.tables(), Figures: o.figures()}
	for _, crowded := range crowding {
		c.Warnings = append(c.Warnings, o.warning(crowded))
	}
	c.Warnings = append(c.Warnings, s.fixedPriceWarnings()...)
	o.addResults(c)
	assessment.AddTo(c)
	if p := o.bestExpected; p != none {
		likeliest := slices.Index(chances, slices.Max(chances))
		c.Monthly = &sweep.Monthly{
			Row: o.row(p, likeliest), Metrics: []string{s.metric("revenue")},
			Label: fmt.Sprintf("%s, %s", o.priceWords(p), o.communityWords(likeliest)),
		}
	}
	return c, nil
}

// fixedPriceWarnings says what became of the provider's fixed prices, since the study speaks only of ratios.
func (s *study) fixedPriceWarnings() (warnings []string) {
	note := func(ratioKey string, fixed *spec.Series) {
		priceKey := s.provider.Key(strings.TrimSuffix(ratioKey, "_ratio"))
		switch {
		case fixed == nil:
		case slices.Contains(s.axes, ratioKey):
			warnings = append(warnings, "the study's ratios replace "+priceKey+": to compare fixed prices, vary that key in a grid study")
		default:
			warnings = append(warnings, priceKey+" holds throughout, so the "+ratioKey+" shown does not apply")
		}
	}
	note(renewableKey, s.provider.RenewablePrice)
	note(storageKey, s.provider.StoragePrice)
	return warnings
}

// aim is the provider's revenue.
func (s *study) aim() objective.Objective {
	revenue := s.metric("revenue")
	return objective.Objective{Metric: revenue, Quantity: label.For(s.scenario.Spec()).Metric(revenue)}
}

// finalists returns the prices with the greatest expected revenue, once every
// point has been simulated. Each has its row in every possible community.
func (o outcome) finalists() (finalists []risk.Finalist) {
	if slices.ContainsFunc(o.rows, func(r *sweep.Row) bool { return r.Status == sweep.Missing }) {
		return nil
	}
	expected := o.expected()
	for range risk.Finalists {
		p := greatest(len(expected), func(p int) float64 { return expected[p] })
		if p == none {
			break
		}
		f := risk.Finalist{Name: o.priceWords(p)}
		for c, com := range o.communities {
			if com.probability > 0 {
				f.Rows, f.Weights = append(f.Rows, o.row(p, c)), append(f.Weights, com.probability)
			}
		}
		finalists, expected[p] = append(finalists, f), math.NaN()
	}
	return finalists
}

// addResults lists every point, and ranks those that may win by revenue.
func (o outcome) addResults(c *sweep.Conclusion) {
	c.Axes, c.Extra = o.axes, []string{"regret"}
	if o.replicated() {
		c.Extra = append(c.Extra, risk.Columns("revenue")...)
	}
	for i, row := range o.rows {
		p, k := i/len(o.communities), i%len(o.communities)
		r := sweep.Result{Row: row, Extra: []sweep.Cell{sweep.Number(o.regret(p, k))}}
		for _, setting := range row.Set {
			r.Axes = append(r.Axes, sweep.CellOf(setting))
		}
		if o.replicated() {
			r.Extra = append(r.Extra, o.revenue[k][p].Cells()...)
		}
		c.Results = append(c.Results, r)
	}
	c.Ranking = o.aim().Rank(o.rows)
}

func (s *study) replicated() bool { return s.scenario.Spec().Replicates > 1 }
