package circuit

import "math"

// Response says how a load's power varies with its voltage, in per unit of the rated one.
//
// Between MinPU and MaxPU it follows its Law. Above, it is the impedance that
// it has at MaxPU. Below LowPU it is the impedance that it has at the rated
// voltage, and between LowPU and MinPU its current runs straight from the one
// to the other. The zero Response is constant power at any voltage.
type Response struct {
	Law                 Law       `json:",omitempty"`
	LowPU, MinPU, MaxPU float64   `json:",omitempty"` // a MaxPU of 0 is none
	Terms               []float64 `json:",omitempty"` // see Law
}

// Law is the shape of a Response.
type Law int

// The laws.
const (
	ConstantPower Law = iota
	ConstantImpedance
	ConstantCurrent
	// Exponential raises the voltage to Terms[0] for active and Terms[1] for
	// reactive power. Outside its range it acts as ConstantPower does.
	Exponential
	// Polynomial has seven Terms: the shares of constant impedance, current and
	// power in the active power, the same for the reactive, and the voltage
	// below which the load drops out.
	Polynomial
	// FixedReactive is constant power, whose reactive part is the rated impedance outside its range.
	FixedReactive
	// FixedReactance is constant active power beside a constant reactance.
	FixedReactance
	// LimitedCurrent is constant power down to MinPU, and constant current below.
	LimitedCurrent
)

// admittance returns the load's conductance and susceptance, as multiples of
// those at the rated voltage. v2 is the square of the voltage in per unit.
func (r *Response) admittance(v2 float64) (g, b float64) {
	above, below := r.MaxPU > 0 && v2 > r.MaxPU*r.MaxPU, v2 <= r.MinPU*r.MinPU
	switch {
	case r.Law == ConstantImpedance || v2 <= r.LowPU*r.LowPU:
		return 1, 1
	case !above && !below || above && r.Law == LimitedCurrent:
		return r.inRange(v2)
	case r.Law == LimitedCurrent:
		g = 1 / (r.MinPU * math.Sqrt(v2))
		return g, g
	}
	edge := r.MaxPU
	if below {
		edge = r.MinPU
	}
	switch g = 1 / (edge * edge); r.Law {
	case FixedReactive, FixedReactance:
		return g, 1
	case Exponential:
		b = g
	default:
		g, b = r.inRange(edge * edge)
	}
	if below {
		v := math.Sqrt(v2)
		along := (v - r.LowPU) / (edge - r.LowPU)
		g, b = (r.LowPU+along*(g*edge-r.LowPU))/v, (r.LowPU+along*(b*edge-r.LowPU))/v
	}
	if below && r.Law == Polynomial {
		share := r.connected(math.Sqrt(v2))
		return g * share, b * share
	}
	return g, b
}

func (r *Response) inRange(v2 float64) (g, b float64) {
	switch r.Law {
	case ConstantCurrent:
		g = 1 / math.Sqrt(v2)
		return g, g
	case Exponential:
		logV := logNear1(v2) / 2
		return expNear0((r.Terms[0] - 2) * logV), expNear0((r.Terms[1] - 2) * logV)
	case Polynomial:
		v, t := math.Sqrt(v2), r.Terms
		share := r.connected(v)
		return share * (t[0] + t[1]/v + t[2]/v2), share * (t[3] + t[4]/v + t[5]/v2)
	case FixedReactance:
		return 1 / v2, 1
	}
	return 1 / v2, 1 / v2
}

// connected is the share of a Polynomial load that has not dropped out. The
// step is rounded over a few thousandths of the voltage, so that it can be solved.
func (r *Response) connected(v float64) float64 {
	const steepness = 500
	return (1 + math.Tanh(steepness*(v-r.Terms[6]))) / 2
}

// Exponential loads would spend most of a solve in math.Log and math.Exp. Near
// the rated voltage a series and a Padé fraction are good to 1e-9, and much quicker.

func logNear1(x float64) float64 {
	s := (x - 1) / (x + 1)
	if s2 := s * s; s2 < 0.01 {
		return 2 * s * (1 + s2*(1.0/3+s2*(1.0/5+s2*(1.0/7))))
	}
	return math.Log(x)
}

func expNear0(x float64) float64 {
	if x2 := x * x; x2 < 0.06 {
		even, odd := 120+12*x2, x*(60+x2)
		return (even + odd) / (even - odd)
	}
	return math.Exp(x)
}
