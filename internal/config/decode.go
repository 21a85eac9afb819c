package config

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"cdasweep/internal/suggest"
)

// Decoder fills structs from nodes and collects problems as it goes. A field
// keeps the value it had when its key is absent or wrong.
//
// Fields are matched by their `toml` tag; embedded structs are flattened. A
// `range:"[0,1]"` or `range:"(0,inf)"` tag bounds numbers and `oneof:"a|b"`
// lists strings; on a list they apply to each element. A *Node field takes
// its value undecoded.
type Decoder struct {
	Root     *Node // the tree that keys are located in
	Problems Problems

	// Beside lists keys that the next struct decoded may have beside its fields.
	Beside []string
}

// Unmarshaler is a type that decodes itself.
type Unmarshaler interface {
	UnmarshalNode(d *Decoder, key string, n *Node)
}

// Errorf records a problem at a dotted key.
func (d *Decoder) Errorf(key, format string, args ...any) {
	d.Problems.Add(d.Root.Problemf(key, format, args...))
}

// Decode fills what dst points to from n, which stands at key and may be nil.
func (d *Decoder) Decode(key string, n *Node, dst any) {
	if n != nil {
		d.value(key, n, reflect.ValueOf(dst).Elem(), &rule{})
	}
}

func (d *Decoder) value(key string, n *Node, v reflect.Value, r *rule) {
	switch dst := v.Addr().Interface().(type) {
	case **Node:
		*dst = n
		return
	case *Range:
		dst.decode(d, key, n, r)
		return
	case Unmarshaler:
		dst.UnmarshalNode(d, key, n)
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		before, elem := len(d.Problems), reflect.New(v.Type().Elem())
		if d.value(key, n, elem.Elem(), r); len(d.Problems) == before {
			v.Set(elem)
		}
	case reflect.Struct:
		d.structure(key, n, v)
	case reflect.Map:
		d.mapping(key, n, v, r)
	case reflect.Slice:
		d.list(key, n, v, r)
	default:
		if problem := scalar(n, v, r); problem != "" {
			d.Errorf(key, "%s", problem)
		}
	}
}

// IsTable tells whether n is a table, and records a problem if not.
func (d *Decoder) IsTable(key string, n *Node) bool {
	if n.Kind != Table {
		d.Errorf(key, "%s is not a table: write [%s] and its keys, or { key = value }", n, key)
	}
	return n.Kind == Table
}

func (d *Decoder) structure(key string, n *Node, v reflect.Value) {
	if !d.IsTable(key, n) {
		return
	}
	fields, beside := fieldsOf(v.Type()), d.Beside
	d.Beside = nil
	for i, name := range n.Keys {
		if at := slices.Index(fields.names, name); at >= 0 {
			f := &fields.fields[at]
			d.value(Join(key, name), n.Items[i], v.FieldByIndex(f.index), &f.rule)
		} else if !slices.Contains(beside, name) {
			d.Errorf(Join(key, name), "unknown key: %s", suggest.Hint(name, slices.Concat(fields.names, beside)))
		}
	}
}

func (d *Decoder) mapping(key string, n *Node, v reflect.Value, r *rule) {
	if !d.IsTable(key, n) {
		return
	}
	v.Set(reflect.MakeMap(v.Type()))
	for i, name := range n.Keys {
		elem := reflect.New(v.Type().Elem()).Elem()
		d.value(Join(key, name), n.Items[i], elem, r)
		v.SetMapIndex(reflect.ValueOf(name), elem)
	}
}

// list decodes a list; a single value stands for a list of one.
func (d *Decoder) list(key string, n *Node, v reflect.Value, r *rule) {
	items := n.Items
	if n.Kind != List {
		items = []*Node{n}
	}
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		d.value(key, item, v.Index(i), r)
	}
}

// scalar sets a string, bool or number, or returns what is wrong.
func scalar(n *Node, v reflect.Value, r *rule) (problem string) {
	switch v.Kind() {
	case reflect.String:
		if n.Kind != String && (n.Kind != Number || n.Number != math.Trunc(n.Number)) {
			return fmt.Sprintf("%s is not text: write it in quotes", n)
		}
		if r.oneOf != nil && !slices.Contains(r.oneOf, n.Text) {
			return fmt.Sprintf("%s is not known: %s", n, choose(n.Text, r.oneOf))
		}
		v.SetString(n.Text)
	case reflect.Bool:
		if n.Kind != Bool {
			return fmt.Sprintf("%s is not a switch: write true or false", n)
		}
		v.SetBool(n.Text == "true")
	case reflect.Float64:
		if problem = r.check(n); problem == "" {
			v.SetFloat(n.Number)
		}
	default:
		if problem = r.check(n); problem != "" {
			return problem
		}
		i, err := strconv.ParseInt(n.Text, 10, 64)
		if err != nil {
			return fmt.Sprintf("%s is not a whole number: round it", n)
		}
		v.SetInt(i)
	}
	return problem
}

func choose(name string, known []string) string {
	if hint := suggest.Hint(name, known); strings.HasSuffix(hint, "?") {
		return hint + " The choices are " + strings.Join(known, ", ")
	}
	return suggest.List(known)
}
