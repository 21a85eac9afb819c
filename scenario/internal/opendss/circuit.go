package opendss

import (
	"errors"
	"fmt"
	"strings"

	"cdasweep/internal/suggest"
	"cdasweep/model/feeder"
)

// circuit holds the elements that a script has defined.
type circuit struct {
	elements  []*element
	byName    map[string]*element        // by "class.name" in lower case
	positions map[string]feeder.Position // by bus key
	loadScale float64
	notes     notebook
}

func newCircuit() *circuit {
	return &circuit{byName: map[string]*element{}, positions: map[string]feeder.Position{}, loadScale: 1}
}

// element is one named object of the circuit.
type element struct {
	class, name string
	at          place  // where it was defined
	device      device // nil for a class that does not bear on the feeder
	disabled    bool
	ends        [2]terminal // bus1 and bus2
	open        [2]uint64   // at either end, bit n is set if conductor n is open
}

func (e *element) String() string { return e.class + "." + e.name }

// A device holds the properties of an element that are particular to its class.
type device interface {
	// set assigns a property, given by its full name. It ignores those it has no use for.
	set(c *circuit, property, value string) error
	clone() device
}

// class describes one kind of element.
type class struct {
	// properties are in OpenDSS's order, which decides what an abbreviation or an unnamed value means.
	properties []string
	// complete says that no other property exists, so that any other is a misspelling.
	complete bool
	defaults device
}

var classes = map[string]class{
	"line":        {lineProperties, true, newLine()},
	"linecode":    {lineCodeProperties, true, newLineCode()},
	"load":        {loadProperties, true, newLoad()},
	"transformer": {transformerProperties, false, newTransformer()},
	"autotrans":   {transformerProperties, false, newTransformer()},
	"xfmrcode":    {transformerProperties, false, newTransformer()},
	"vsource":     {strings.Fields("bus1 basekv pu angle frequency phases enabled like"), false, &source{kv: 115, pu: 1}},
	"swtcontrol":  {strings.Fields("switchedobj switchedterm action lock delay normal state enabled like"), false, &switchControl{}},
	"reactor":     {strings.Fields("bus1 bus2 phases enabled like"), false, plain{}},
	"capacitor":   {strings.Fields("bus1 bus2 phases enabled like"), false, plain{}},
}

func isModelled(fullName string) bool {
	class, _, dotted := strings.Cut(strings.ToLower(fullName), ".")
	return dotted && classes[class].defaults != nil
}

// element returns the element called "Class.name", making it if create is set.
// A name without a class is taken to be of the class last defined.
func (c *circuit) element(fullName string, create bool, at place) (*element, error) {
	class, name, dotted := strings.Cut(fullName, ".")
	if !dotted && len(c.elements) > 0 {
		class, name = c.elements[len(c.elements)-1].class, fullName
	}
	if class = strings.ToLower(class); class == "" || name == "" {
		return nil, fmt.Errorf("%q names no element: write it as Class.name", fullName)
	}
	if class == "circuit" {
		class, name = "vsource", "source"
	}
	defaults := classes[class].defaults
	if !create && defaults == nil {
		return &element{}, nil
	}
	e, err := c.find(class, name, !create)
	switch {
	case e != nil && create && defaults != nil:
		c.notes.add("defined twice, the second changing the first", e.String())
	case e == nil && create:
		e = &element{class: class, name: name, at: at}
		if defaults != nil {
			e.device = defaults.clone()
		}
		c.elements = append(c.elements, e)
		c.byName[strings.ToLower(e.String())] = e
	}
	return e, err
}

// find returns an element, or nil. Its absence is an error if it is required.
func (c *circuit) find(class, name string, required bool) (*element, error) {
	if e := c.byName[strings.ToLower(class+"."+name)]; e != nil || !required {
		return e, nil
	}
	const maxCompared = 1000
	var known []string
	for _, e := range c.elements {
		if e.class == class && len(known) < maxCompared {
			known = append(known, e.name)
		}
	}
	if len(known) == 0 {
		return nil, fmt.Errorf("there is no %s %q: define it, or redirect to its file, before this line", class, name)
	}
	return nil, fmt.Errorf("no %s %q is defined before this line: %s", class, name, suggest.Hint(name, known))
}

// edit assigns the fields in order. A value without a name goes to the property after the last one.
func (c *circuit) edit(e *element, fields []field) []error {
	if e.device == nil {
		return nil
	}
	var errs []error
	class := classes[e.class]
	i := -1
	for _, f := range fields {
		if f.name == "" {
			i++
		} else if i = lookUp(class.properties, f.name); i < 0 {
			i = len(class.properties)
		}
		switch {
		case i < len(class.properties):
			if err := c.assign(e, class.properties[i], f.value); err != nil {
				errs = append(errs, fmt.Errorf("%s: %s: %w", e, class.properties[i], err))
			}
		case class.complete && f.name != "":
			errs = append(errs, fmt.Errorf("%s: unknown property %q: %s", e, f.name, suggest.Hint(f.name, class.properties)))
		}
	}
	return errs
}

func (c *circuit) assign(e *element, property, value string) error {
	switch property {
	case "bus1":
		e.ends[0] = parseTerminal(value)
	case "bus2":
		e.ends[1] = parseTerminal(value)
	case "enabled":
		enabled, err := boolean(value)
		e.disabled = !enabled
		return err
	case "like":
		other, err := c.find(e.class, value, true)
		if err != nil {
			return err
		}
		if t, ok := e.device.(*transformer); ok {
			t.copyRatings(other.device.(*transformer))
		} else {
			e.device = other.device.clone()
		}
	default:
		return e.device.set(c, property, value)
	}
	return nil
}

// operate runs Open or Close, whose arguments are a terminal and a conductor; conductor 0 means all.
func (e *element) operate(open bool, args []field) error {
	numbers := [2]int{1, 0}
	for i, f := range args[:min(len(args), 2)] {
		if startsWith(f.name, "c") {
			i = 1
		}
		var err error
		if numbers[i], err = whole(f.value, 0, maxConductors); err != nil {
			return errors.New("give the terminal and the conductor as numbers, as in Open Line.a 1")
		}
	}
	end, conductors := min(max(numbers[0], 1), 2)-1, ^uint64(0)
	if numbers[1] > 0 {
		conductors = 1 << numbers[1]
	}
	if open {
		e.open[end] |= conductors
	} else {
		e.open[end] &^= conductors
	}
	return nil
}

// isOpen reports whether no phase of the element conducts.
func (e *element) isOpen(phases int) bool {
	all := firstNodes(phases)
	return (e.open[0]|e.open[1])&all == all
}

// firstNodes has the bits 1 to n set.
func firstNodes(n int) uint64 { return 1<<(n+1) - 2 }

// plain is a device of which only the buses matter.
type plain struct{}

func (plain) set(*circuit, string, string) error { return nil }
func (plain) clone() device                      { return plain{} }

// source is the circuit's connection to the grid.
type source struct{ kv, pu float64 }

func (s source) clone() device { return &s }

func (s *source) set(_ *circuit, property, value string) (err error) {
	switch property {
	case "basekv":
		s.kv, err = positive(value)
	case "pu":
		s.pu, err = positive(value)
	}
	return err
}

// switchControl holds another element open or closed.
type switchControl struct {
	switched      string
	state, normal string // each starts with o or c; the state prevails
}

func (s switchControl) clone() device { return &s }

func (s *switchControl) set(_ *circuit, property, value string) error {
	switch property {
	case "switchedobj":
		s.switched = strings.ToLower(value)
	case "action", "state":
		s.state = value
	case "normal":
		s.normal = value
	}
	return nil
}
