package opendss

import (
	"fmt"
	"slices"
)

// settings is a device whose properties are kept as written, and read when the
// circuit is built. It serves the classes in which no property has side effects.
type settings struct{ given []setting }

type setting struct {
	property, value string
	at              place
	dir             string // where a file that it names is looked for
}

func (s *settings) clone() device { return &settings{slices.Clone(s.given)} }

func (s *settings) set(c *inventory, property, value string) error {
	s.given = append(s.given, setting{property, value, c.script.at, c.script.dir})
	return nil
}

func (s *settings) list() []setting { return s.given }

// form reads an element's settings. A bad value is added to problems, and its default used.
type form struct {
	*element
	given    []setting
	script   *script
	problems *[]error
}

func (c *inventory) form(e *element, problems *[]error) form {
	f := form{element: e, script: c.script, problems: problems}
	if d, ok := e.device.(interface{ list() []setting }); ok {
		f.given = d.list()
	}
	return f
}

// last returns the latest setting of any of the properties, or the zero setting.
func (f form) last(properties ...string) setting {
	for _, s := range slices.Backward(f.given) {
		if slices.Contains(properties, s.property) {
			return s
		}
	}
	return setting{}
}

func (f form) text(property string) string { return f.last(property).value }

func (f form) has(properties ...string) bool { return f.last(properties...).value != "" }

// fail records a problem with the element as a whole.
func (f form) fail(format string, args ...any) {
	*f.problems = append(*f.problems, f.at.errorf("%s %w", f.element, fmt.Errorf(format, args...)))
}

func read[T any](f form, property string, otherwise T, parse func(string) (T, error)) T {
	s := f.last(property)
	if s.value == "" {
		return otherwise
	}
	value, err := parse(s.value)
	if err != nil {
		*f.problems = append(*f.problems, s.at.errorf("%s: %s: %w", f.element, property, err))
		return otherwise
	}
	return value
}

func (f form) number(property string, otherwise float64) float64 {
	return read(f, property, otherwise, number)
}

func (f form) positive(property string, otherwise float64) float64 {
	return read(f, property, otherwise, positive)
}

func (f form) whole(property string, otherwise, least, most int) int {
	return read(f, property, otherwise, func(value string) (int, error) { return whole(value, least, most) })
}

func (f form) flag(property string) bool { return read(f, property, false, boolean) }

func (f form) phases() int { return f.whole("phases", 3, 1, maxConductors) }

func (f form) array(property string) []float64 {
	return read(f, property, nil, func(value string) ([]float64, error) { return f.script.readArray(value, f.last(property).dir) })
}

// complex reads a pair such as [1, 2].
func (f form) complex(property string, otherwise complex128) complex128 {
	if parts := f.array(property); len(parts) > 0 {
		return complex(parts[0], append(parts, 0)[1])
	}
	return otherwise
}

// named returns the form of the element of a class that a property names, if it names one.
func (f form) named(property, class string) (form, bool) {
	c := f.script.inventory
	e := read(f, property, nil, func(name string) (*element, error) {
		if isNone(name) {
			return nil, nil
		}
		return c.find(class, name, true)
	})
	if e == nil {
		return form{}, false
	}
	return c.form(e, f.problems), true
}
