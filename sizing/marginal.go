package sizing

import "math"

// flatShare is the share of its earlier slope below which a curve has flattened.
const flatShare = 0.75

// marginal returns the revenue that each unit adds in the step up to a place of
// the grid. It is NaN at the first value, and beside a hole.
func (f *findings) marginal(p place, d dimension) float64 {
	if p[d] == 0 {
		return math.NaN()
	}
	upper := f.candidates[f.grid.index(p)]
	p[d]--
	lower, revenue := f.candidates[f.grid.index(p)], f.metric("revenue")
	return (upper.row.Get(revenue) - lower.row.Get(revenue)) / (upper.size[d] - lower.size[d])
}

// step is the marginal revenue between two neighbouring values.
type step struct {
	From    float64 `json:"from"`
	To      float64 `json:"to"`
	Revenue float64 `json:"revenue_per_unit"`
}

// slope is how revenue grows along one dimension, with the others held.
type slope struct {
	dimension dimension
	held      size
	steps     []step // those without a hole at either end
}

// slopes follows each varying dimension through the grid's place nearest the
// scenario's own size or, in an appraisal, the best size. It leaves out those
// that have no step with results.
func (f *findings) slopes() (slopes []slope) {
	through := f.grid.own
	if f.investment != nil && f.lead != nil {
		through = f.lead.size
	}
	for _, d := range f.grid.varying() {
		p, values := f.grid.nearest(through), f.grid.values[d]
		// Capacity and power are each useless without the other.
		if other := capacity + power - d; d != generator && f.grid.isAxis(power) && f.grid.values[other][p[other]] == 0 {
			p[other] = min(1, len(f.grid.values[other])-1)
		}
		line := slope{dimension: d, held: f.grid.at(f.grid.index(p))}
		for p[d] = 1; p[d] < len(values); p[d]++ {
			if m := f.marginal(p, d); !math.IsNaN(m) {
				line.steps = append(line.steps, step{values[p[d]-1], values[p[d]], m})
			}
		}
		if line.steps != nil {
			slopes = append(slopes, line)
		}
	}
	return slopes
}

// knee is where a slope flattens.
type knee struct {
	at            float64
	before, after float64 // mean marginal revenue
}

// knee returns the value at which revenue stands furthest above the straight
// line between the curve's ends, if the curve is clearly flatter after it.
func (l slope) knee() (k knee, ok bool) {
	overall, height, highest := meanSlope(l.steps), 0.0, 0.0
	for i, s := range l.steps[:len(l.steps)-1] {
		if height += (s.Revenue - overall) * (s.To - s.From); height > highest {
			highest, k = height, knee{s.To, meanSlope(l.steps[:i+1]), meanSlope(l.steps[i+1:])}
		}
	}
	return k, k.before > 0 && k.after < flatShare*k.before
}

func meanSlope(steps []step) float64 {
	var gain, length float64
	for _, s := range steps {
		gain, length = gain+s.Revenue*(s.To-s.From), length+s.To-s.From
	}
	return gain / length
}
