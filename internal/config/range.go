package config

import (
	"math"
	"strconv"
	"strings"
)

// maxRangeLen caps Len, so that an absurd range is refused by its size and cannot overflow.
const maxRangeLen = 1 << 53

// Range is the numbers of an axis: one number, a list, or { from, to } with
// a step or a count. Both ends are included. It is not expanded until asked.
// The zero Range is empty.
type Range struct {
	list           []float64
	from, to, step float64
	count          int
	decimals       int
}

// NewRange returns the range of the listed numbers.
func NewRange(values ...float64) Range { return Range{list: values, count: len(values)} }

// Len returns how many numbers there are.
func (r Range) Len() int { return r.count }

// At returns the i-th number, free of floating-point dust.
func (r Range) At(i int) float64 {
	switch {
	case r.list != nil:
		return r.list[i]
	case i == r.count-1:
		return r.to
	}
	v, _ := strconv.ParseFloat(strconv.FormatFloat(r.from+float64(i)*r.step, 'f', r.decimals, 64), 64)
	return v + 0 // turns -0 into 0
}

// Values expands the range. Check Len against the design limit first.
func (r Range) Values() []float64 {
	out := make([]float64, r.count)
	for i := range out {
		out[i] = r.At(i)
	}
	return out
}

func (r *Range) decode(d *Decoder, key string, n *Node, bounds *rule) {
	before := len(d.Problems)
	switch n.Kind {
	case Table:
		r.decodeSpan(d, key, n, bounds)
	case List:
		r.decodeList(d, key, n.Items, bounds)
	default:
		r.decodeList(d, key, []*Node{n}, bounds)
	}
	if len(d.Problems) > before {
		*r = Range{}
	}
}

func (r *Range) decodeList(d *Decoder, key string, items []*Node, bounds *rule) {
	if len(items) == 0 {
		d.Errorf(key, "the list is empty: give at least one value")
	}
	values, seen := make([]float64, len(items)), map[float64]bool{}
	for i, item := range items {
		if problem := bounds.check(item); problem != "" {
			d.Errorf(key, "%s", problem)
		} else if seen[item.Number] {
			d.Errorf(key, "%s is listed twice: remove one", item)
		}
		values[i], seen[item.Number] = item.Number, true
	}
	*r = NewRange(values...)
}

func (r *Range) decodeSpan(d *Decoder, key string, n *Node, bounds *rule) {
	var span struct {
		From  *float64 `toml:"from"`
		To    *float64 `toml:"to"`
		Step  *float64 `toml:"step"`
		Count int      `toml:"count" range:"[2,1e15]"`
	}
	before := len(d.Problems)
	if d.Decode(key, n, &span); len(d.Problems) > before {
		return
	}
	if span.From == nil || span.To == nil || (span.Step == nil) == (span.Count == 0) {
		d.Errorf(key, "a range needs from, to and one of step or count, like { from = 0, to = 1, step = 0.25 }")
		return
	}
	for _, end := range []string{"from", "to"} {
		if problem := bounds.check(n.Get(end)); problem != "" {
			d.Errorf(Join(key, end), "%s", problem)
		}
	}
	*r = Range{from: *span.From, to: *span.To, count: span.Count}
	switch {
	case r.from == r.to:
		r.count = 1
	case span.Step == nil:
		r.step = (r.to - r.from) / float64(r.count-1)
		r.decimals = max(decimals(r.from), 6-int(math.Floor(math.Log10(math.Abs(r.step)))))
	case *span.Step == 0 || (r.to-r.from) / *span.Step < 0:
		d.Errorf(Join(key, "step"), "a step of %v never gets from %v to %v: change the step or swap the ends", *span.Step, r.from, r.to)
	default:
		r.step = *span.Step
		r.decimals = max(decimals(r.from), decimals(r.step))
		steps := math.Ceil((r.to-r.from)/r.step - 1e-9) // a last, shorter step reaches the end
		r.count = int(min(max(steps, 1), maxRangeLen)) + 1
	}
}

func decimals(v float64) int {
	_, fraction, _ := strings.Cut(NewNumber(v).Text, ".")
	return len(fraction)
}
