package opendss

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"cdasweep/model/feeder"
)

// network writes the spans out, one line each, with all impedances and ratings
// referred to the voltage of the stretch that has the most lines.
func (r *reduction) network(root *bus) feeder.Network {
	main, buses := root.level, []*bus{root}
	for _, s := range r.spans {
		if s.to.level.lines > main.lines {
			main = s.to.level
		}
		if s.to.feed == s {
			buses = append(buses, s.to)
		}
	}
	n := feeder.Network{Root: root.name, NominalKV: tidy(main.kv)}
	for _, s := range r.spans {
		ratio := main.kv / s.from.kv
		n.Lines = append(n.Lines, feeder.Line{
			From: s.from.name, To: s.to.name,
			ROhm: real(s.ohms) * ratio * ratio, XOhm: imag(s.ohms) * ratio * ratio, RatingA: s.ratingA / ratio,
		})
		switch {
		case s.kind == step:
			r.notes.add(fmt.Sprintf("kept as series impedances at nominal tap, with all ohms referred to %g kV", n.NominalKV), s.element.String())
		case bits.OnesCount64(s.ends[0].nodes) < 3:
			r.notes.add("fewer than three phases but treated as three, which understates losses and voltage drop", s.element.String())
		}
	}
	for _, b := range buses {
		if b.loaded {
			n.Loads = append(n.Loads, feeder.Load{Bus: b.name, KW: real(b.load), KVAr: imag(b.load)})
		}
		if p, ok := r.positions[strings.ToLower(b.name)]; ok {
			n.Positions = append(n.Positions, feeder.Position{Bus: b.name, X: p.X, Y: p.Y})
		}
	}
	r.notes.add("phases are merged", "lines have their positive-sequence impedance, and each bus the sum of its loads")
	return n
}

// tidy drops the rounding error that transformer ratios leave in a voltage.
func tidy(kv float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(kv, 'g', 10, 64), 64) // any formatted float parses
	return rounded
}

// check adds the network's problems, such as loops, each at the element that causes it or else at fallback.
func (r *reduction) check(n feeder.Network, fallback place) {
	_, err := feeder.New(n)
	var joined interface{ Unwrap() []error }
	if !errors.As(err, &joined) {
		return
	}
	for _, problem := range joined.Unwrap() {
		if bad, ok := errors.AsType[*feeder.LineError](problem); ok {
			e := r.spans[bad.Index].element
			r.problems = append(r.problems, e.at.errorf("%s: %w", e, problem))
		} else {
			r.problems = append(r.problems, fallback.errorf("%w", problem))
		}
	}
}
