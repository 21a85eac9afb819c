package model

import (
	"fmt"
	"math"
)

// Breach is an hour in which the feeder breaks a limit, or its power flow has no solution.
type Breach struct {
	Hour    int     // of the day, counting from 0
	Limit   string  // the key under [feeder], such as "max_voltage_pu"; empty for an unsolved hour
	Element string  // where, such as "bus 712" or "line 701-702"
	Value   float64 // what was found there
	Bound   float64 // what the limit allows

	// Existing says that the feeder does this with no provider. Any other
	// breach is one that the providers cause or worsen.
	Existing bool `json:",omitempty"`
}

// WorseThan orders breaches: one that the providers answer for is worse than an
// existing one. Then an unsolved hour is the worst, and then the larger excess
// as a share of its limit. Any breach is worse than none.
func (b *Breach) WorseThan(other *Breach) bool {
	if b != nil && other != nil && b.Existing != other.Existing {
		return other.Existing
	}
	return b != nil && (other == nil || b.excess() > other.excess())
}

func (b *Breach) excess() float64 {
	if b.Limit == "" {
		return math.Inf(1)
	}
	return math.Abs(b.Value-b.Bound) / max(math.Abs(b.Bound), 1e-9)
}

// String says which limit is broken, where and by how much.
func (b *Breach) String() string {
	lead := ""
	if b.Existing {
		lead = "with no provider, "
	}
	if b.Limit == "" {
		return lead + "the power flow has no solution"
	}
	return lead + fmt.Sprintf("%s reaches %.5g, beyond feeder.%s = %g", b.Element, b.Value, b.Limit, b.Bound)
}
