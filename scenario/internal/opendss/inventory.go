package opendss

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"cdasweep/internal/suggest"
	"cdasweep/model/feeder"
)

// inventory holds the elements and options that a script has defined.
type inventory struct {
	elements  []*element
	byName    map[string]*element        // by "class.name" in lower case
	positions map[string]feeder.Position // by bus key
	options
	script   *script
	notes    notebook // what was understood in a certain way
	warnings notebook // what bears on the result and is not modelled as written
}

func newInventory(s *script) *inventory {
	return &inventory{byName: map[string]*element{}, positions: map[string]feeder.Position{}, options: defaultOptions(), script: s}
}

// element is one named object of the circuit.
type element struct {
	class, name string
	at          place  // where it was defined
	device      device // nil for a class that does not bear on the feeder
	disabled    bool
	ends        [2]terminal         // bus1 and bus2
	open        [maxWindings]uint64 // at each terminal, bit n is set if conductor n is open
}

func (e *element) String() string { return e.class + "." + e.name }

// A device holds the properties of an element that are particular to its class.
type device interface {
	// set assigns a property, given by its full name. It ignores those it has no use for.
	set(c *inventory, property, value string) error
	clone() device
}

func isModelled(fullName string) bool {
	class, _, dotted := strings.Cut(strings.ToLower(fullName), ".")
	return dotted && classes[class].defaults != nil
}

// element returns the element called "Class.name", making it if create is set.
// A name without a class is taken to be of the class last defined.
func (c *inventory) element(fullName string, create bool, at place) (*element, error) {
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
	kind, known := classes[class]
	if !known {
		return nil, fmt.Errorf("%q is no class of element: %s", class, suggest.Hint(class, slices.Sorted(maps.Keys(classes))))
	}
	defaults := kind.defaults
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
		if l, ok := e.device.(*line); ok {
			l.earth = c.earth
		}
		c.elements = append(c.elements, e)
		c.byName[strings.ToLower(e.String())] = e
	}
	return e, err
}

// find returns an element, or nil. Its absence is an error if it is required.
func (c *inventory) find(class, name string, required bool) (*element, error) {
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
func (c *inventory) edit(e *element, fields []field) []error {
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
		case f.value == "": // OpenDSS passes over an empty value
		case i < len(class.properties):
			if err := c.assign(e, class.properties[i], f.value); err != nil {
				errs = append(errs, fmt.Errorf("%s: %s: %w", e, class.properties[i], err))
			}
		case class.complete && f.name != "":
			errs = append(errs, fmt.Errorf("%s: unknown property %q: %s", e, f.name, suggest.Hint(f.name, class.properties)))
		}
	}
	if l, ok := e.device.(*load); ok {
		l.settle()
	}
	return errs
}

func (c *inventory) assign(e *element, property, value string) (err error) {
	switch property {
	case "bus1":
		e.ends[0], err = parseTerminal(value)
	case "bus2":
		e.ends[1], err = parseTerminal(value)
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
	return err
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
	conductors := allConductors
	if numbers[1] > 0 {
		conductors = 1 << numbers[1]
	}
	e.setOpen(numbers[0], conductors, open)
	return nil
}

const allConductors = ^uint64(0)

// setOpen opens or closes some conductors of a terminal, which counts from 1.
func (e *element) setOpen(terminal int, conductors uint64, open bool) {
	end := &e.open[min(max(terminal, 1), len(e.open))-1]
	if open {
		*end |= conductors
	} else {
		*end &^= conductors
	}
}
