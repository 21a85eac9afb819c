package model

import "math"

// By how much a provider must add to a breach that the feeder already has
// before it is said to worsen it. Through the source's impedance every provider
// moves every voltage a little.
const (
	noticeablePU      = 1e-4
	noticeableLoading = 1e-3
	noticeableKW      = 0.01
)

// A check is one limit at one place. The checks of a feeder are numbered: each
// gauge's lowest voltage, each gauge's highest, each element's loading, and the
// reverse flow.
type check int

const (
	noCheck  check = -1
	unsolved check = -2 // stands for a state that has no solution
)

// level is a check's value in a reading, with its bound. Both are negated for a
// lower limit, so that more is always worse.
type level struct{ value, bound, noticeable float64 }

func (f *flows) level(c check, r *reading) level {
	p, i, gauges := f.day.PowerFlow, int(c), len(r.pu)
	switch {
	case i < gauges:
		return level{-r.pu[i], -p.MinVoltagePU, noticeablePU}
	case i < 2*gauges:
		return level{r.pu[i-gauges], upTo(p.MaxVoltagePU), noticeablePU}
	case i < 2*gauges+len(r.loading):
		return level{r.loading[i-2*gauges], upTo(f.loadingLimit(i - 2*gauges)), noticeableLoading}
	}
	return level{-r.sourceKW, limitOf(p.MaxReverseKW), noticeableKW}
}

func upTo(limit float64) float64 {
	if limit == 0 {
		return math.Inf(1)
	}
	return limit
}

func (f *flows) loadingLimit(element int) float64 {
	if p := f.day.PowerFlow; f.elements[element].Transformer && p.MaxTransformerLoading > 0 {
		return p.MaxTransformerLoading
	}
	return f.day.PowerFlow.MaxLoading
}

// beyond returns how far a check is past what it is allowed, as a share of its
// bound. It is allowed its bound or, where a base is already past that, what the base has.
func (f *flows) beyond(c check, r *reading, bases ...*reading) float64 {
	l := f.level(c, r)
	allowed := l.bound
	for _, base := range bases {
		if base.solved && f.level(c, base).value > l.bound {
			before := f.level(c, base).value
			allowed = max(allowed, before+l.noticeable)
			if l.value > allowed && f.circuit != nil && int(c) >= 2*len(r.pu) && int(c) < 2*len(r.pu)+len(r.loading) {
				allowed += before * loadsResponse(r, base)
			}
		}
	}
	if l.value <= allowed {
		return 0
	}
	return (l.value - l.bound) / max(math.Abs(l.bound), 1e-9)
}

// loadsResponse is the most, as a share, by which a circuit's loads may draw
// more because the voltage has risen from the base. An impedance draws as its
// square. That part of an overload is no power of the provider's.
func loadsResponse(r, base *reading) float64 {
	rise := 0.0
	for i, pu := range r.pu {
		if pu-base.pu[i] > rise {
			rise = pu - base.pu[i]
		}
	}
	return 2 * rise
}

// worst returns the check that is furthest beyond what it is allowed, or noCheck.
func (f *flows) worst(r *reading, bases ...*reading) check {
	if !r.solved {
		return unsolved
	}
	p, found, furthest := f.day.PowerFlow, noCheck, 0.0
	try := func(i int) {
		if excess := f.beyond(check(i), r, bases...); excess > furthest {
			found, furthest = check(i), excess
		}
	}
	for i, highest := 0, upTo(p.MaxVoltagePU); i < len(r.pu); i++ {
		if r.pu[i] < p.MinVoltagePU {
			try(i)
		} else if r.pu[i] > highest {
			try(len(r.pu) + i)
		}
	}
	lowest := min(upTo(p.MaxLoading), upTo(p.MaxTransformerLoading))
	for i, loading := range r.loading {
		if loading > lowest {
			try(2*len(r.pu) + i)
		}
	}
	try(2*len(r.pu) + len(r.loading))
	return found
}

// names returns the key of a check's limit, and where it applies.
func (f *flows) names(c check) (limit, element string) {
	i, gauges := int(c), len(f.gaugeBus)
	switch {
	case c < 0:
		return "", ""
	case i < gauges:
		return "min_voltage_pu", f.gaugeName(i)
	case i < 2*gauges:
		return "max_voltage_pu", f.gaugeName(i - gauges)
	case i == 2*gauges+len(f.elements):
		return "max_reverse_kw", "the flow back into the source"
	}
	e := f.elements[i-2*gauges]
	if e.Transformer && f.day.PowerFlow.MaxTransformerLoading > 0 {
		return "max_transformer_loading", e.Name
	}
	return "max_line_loading", e.Name
}

// breach describes a check of a reading.
func (f *flows) breach(hour int, c check, r *reading) *Breach {
	b := &Breach{Hour: hour}
	if c != unsolved {
		l := f.level(c, r)
		b.Limit, b.Element = f.names(c)
		b.Value, b.Bound = math.Abs(l.value), math.Abs(l.bound)
	}
	return b
}
