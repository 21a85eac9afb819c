// Package circuit solves a distribution network phase by phase.
//
// A [Description] lists the nodes and what connects them. [New] assembles and
// factors its admittance matrix, once. A [Solver] then finds one steady state
// after another: it injects the loads' currents, solves for the voltages, and
// repeats until they stand still; then regulators and capacitor controls act,
// and it solves again. Loops need no special care. Voltages are in volts,
// currents in amperes and admittances in siemens, unless a name says otherwise.
package circuit

// Ground is the number of the reference node.
const Ground = 0

// Description is a network before it is factored. It survives a round trip
// through JSON. Its indices must lie within its own lists.
type Description struct {
	Buses      []Bus
	Nodes      []Node // the first stands for Ground
	Sources    []Source
	Elements   []Element
	Loads      []Load
	Regulators []Regulator
	Switchers  []Switcher

	// Balanced says that the network was given as a single line, so whatever is
	// connected to it should take all phases alike.
	Balanced bool `json:",omitempty"`
}

// Bus is a place where nodes lie together.
type Bus struct {
	Name   string  // empty for the loose end of an open conductor
	BaseKV float64 // 1 per unit, line to line
}

// Node is one conductor of a bus.
type Node struct {
	Bus, Number int
	Dead        bool `json:",omitempty"` // no conductor or winding leads from it to a source
}

// Source is a set of voltages behind an impedance.
type Source struct {
	From, To []int     // each phase's nodes; To is usually Ground
	Y        Matrix    // the inverse of the impedance
	Volts    float64   // of each phase at 1 per unit
	Degrees  []float64 // by phase
	PU       float64
}

// Element is a linear part of the network: a line, transformer, reactor or a step of a capacitor.
type Element struct {
	Name    string
	Nodes   []int   // terminal by terminal; all terminals have the same number of conductors
	Y       Matrix  // between the Nodes; a transformer's windings come on top of it
	Series  bool    `json:",omitempty"` // conductor i of its first terminal runs to conductor i of its second
	RatingA float64 `json:",omitempty"` // 0 for none
	Off     bool    `json:",omitempty"` // until a Switcher turns it on

	Windings []Winding `json:",omitempty"` // one for each terminal of a transformer
	Coupling Matrix    `json:",omitempty"` // between the coils of one phase, as if each were rated at 1 V
}

// Winding is one side of a transformer.
type Winding struct {
	Coils      [][2]int // by phase: the coil's ends, as indices into the element's Nodes
	Volts, Tap float64  // a coil's rated voltage, and its tap in per unit
	KVA        float64  // the rating of all phases together
}

// Load draws power between two nodes. One that has several phases is listed once for each.
type Load struct {
	From, To   int
	KW, KVAr   float64 // at the rated voltage; negative for a generator's output
	Volts      float64 // rated
	Generation bool    `json:",omitempty"` // it follows State.Generation and not State.Load
	Response
}

// The values of a control's Phase that pick no single phase. Phases count from 0.
const (
	HighestPhase = -1 - iota
	LowestPhase
	MeanPhase
)

// Regulator moves a transformer's taps to hold a voltage within a band.
type Regulator struct {
	Element              int
	Winding, TapWinding  int // the one that it watches and the one that it moves
	Phase                int
	Remote               [2]int  // the nodes that it watches instead, unless both are Ground
	PTRatio, RemoteRatio float64 // from the network's volts to the control's
	CTAmps               float64 // the current at which the compensator's drop is R + jX
	LimitVolts           float64 // the most at the winding itself; 0 for none

	Forward, Reverse Setting
	OnReverse        ReverseMode
	ReverseKW        float64 // the backward flow that counts as reversed

	MinTap, MaxTap, Step float64 // per unit
	MaxSteps             int     // in one move
	Delay                float64 // the controls with the least act first
}

// Setting is what a regulator aims at, in the control's volts.
type Setting struct {
	Volts, Band float64
	R, X, Z     float64 // the line drop compensator; Z, if set, is a drop that ignores the angle
}

// ReverseMode is what a regulator does when power flows backwards.
type ReverseMode int

// The reverse modes.
const (
	IgnoreReverse  ReverseMode = iota
	Cogeneration               // it takes the Reverse setting, and watches the same side
	WatchOtherSide             // it takes the Reverse setting, and watches its other side
	GoNeutral                  // it returns to a tap of 1
)

// Switcher switches the steps of a capacitor by what it measures at an element's terminal.
type Switcher struct {
	Steps     []int    // elements, in the order in which they come on
	Element   int      // where it measures
	Terminals []int    // the phase conductors there, as indices into that element's Nodes
	Across    [][2]int // the nodes between which it measures each phase's voltage
	Override  [][2]int // likewise for MinVolts and MaxVolts; nil if they do not apply

	Watch              Quantity
	On, Off            float64
	MinKVAr            float64 // PowerFactor: the least reactive flow at which a step comes on
	MinVolts, MaxVolts float64
	PTRatio, CTRatio   float64
	PTPhase, CTPhase   int
	OnDelay, OffDelay  float64
}

// Quantity is what a Switcher goes by.
type Quantity int

// The quantities. A power factor runs from 0 (lagging) through 1 to 2 (leading).
const (
	Current Quantity = iota
	Voltage
	ReactivePower
	PowerFactor
)
