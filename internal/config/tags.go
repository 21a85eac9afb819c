package config

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// maxMagnitude keeps products of inputs far from overflow.
const maxMagnitude = 1e19

// rule is what a field's tags demand of its value.
type rule struct {
	oneOf             []string
	bounded           bool
	low, high         float64
	openLow, openHigh bool
}

func parseRule(tag reflect.StructTag) rule {
	var r rule
	if list := tag.Get("oneof"); list != "" {
		r.oneOf = strings.Split(list, "|")
	}
	if span := tag.Get("range"); span != "" {
		low, high, _ := strings.Cut(span[1:len(span)-1], ",")
		r.bounded, r.openLow, r.openHigh = true, span[0] == '(', span[len(span)-1] == ')'
		r.low, r.high = mustFloat(low), mustFloat(high)
	}
	return r
}

func mustFloat(s string) float64 {
	v, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil {
		panic("config: bad range tag: " + err.Error())
	}
	return v
}

// check returns what is wrong with n as a number under the rule.
func (r *rule) check(n *Node) string {
	v := n.Number
	switch {
	case n.Kind != Number:
		return fmt.Sprintf("%s is not a number: write one without quotes or a unit, with a point for decimals", n)
	case math.IsNaN(v) || math.IsInf(v, 0):
		return fmt.Sprintf("%s is not a finite number: give an ordinary one", n)
	case math.Abs(v) > maxMagnitude:
		return fmt.Sprintf("%s is too large: check its unit", n)
	case r.bounded && (v < r.low || v > r.high || r.openLow && v == r.low || r.openHigh && v == r.high):
		return fmt.Sprintf("%s is out of range: it must be %s", n, r.span())
	}
	return ""
}

func (r *rule) span() string {
	var parts []string
	add := func(v float64, open bool, strict, loose string) {
		if !open {
			strict = loose
		}
		if !math.IsInf(v, 0) {
			parts = append(parts, strict+" "+NewNumber(v).Text)
		}
	}
	add(r.low, r.openLow, "above", "at least")
	add(r.high, r.openHigh, "below", "at most")
	return strings.Join(parts, " and ")
}

type field struct {
	index []int
	rule  rule
}

// fieldSet is the keys of one struct type.
type fieldSet struct {
	names  []string
	fields []field
}

var fieldSets sync.Map // reflect.Type → *fieldSet

func fieldsOf(t reflect.Type) *fieldSet {
	if known, ok := fieldSets.Load(t); ok {
		return known.(*fieldSet)
	}
	set := &fieldSet{}
	set.add(t, nil)
	fieldSets.Store(t, set)
	return set
}

func (s *fieldSet) add(t reflect.Type, above []int) {
	for i := range t.NumField() {
		f := t.Field(i)
		index := slices.Concat(above, []int{i})
		switch name := f.Tag.Get("toml"); {
		case name == "" && f.Anonymous:
			s.add(f.Type, index)
		case name != "" && name != "-":
			s.names = append(s.names, name)
			s.fields = append(s.fields, field{index, parseRule(f.Tag)})
		}
	}
}
