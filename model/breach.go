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
}

// WorseThan orders breaches: an unsolved hour is the worst, and then the larger
// excess as a share of its limit. Any breach is worse than none.
func (b *Breach) WorseThan(other *Breach) bool {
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
	if b.Limit == "" {
		return "the power flow has no solution"
	}
	return fmt.Sprintf("%s reaches %.5g, beyond feeder.%s = %g", b.Element, b.Value, b.Limit, b.Bound)
}
