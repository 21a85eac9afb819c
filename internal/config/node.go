// Package config holds an experiment as a tree that remembers where each
// value was written. Load follows `extends`, With overrides a key, and a
// Decoder fills typed structs while collecting every problem it meets.
package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Kind is the TOML type of a Node. Dates and times are held as strings.
type Kind uint8

// The kinds of Node.
const (
	Table Kind = iota
	List
	String
	Number
	Bool
)

// Origin is where a value was written: a file and line, or a flag.
type Origin struct {
	File string
	Line int
}

func (o Origin) String() string {
	if o.Line == 0 {
		return o.File
	}
	return fmt.Sprintf("%s:%d", o.File, o.Line)
}

// Node is one TOML value. Nodes are never changed once built, so trees share them.
type Node struct {
	Kind   Kind
	Text   string   // a String; or the spelling of a Number or Bool
	Number float64  // a Number
	Keys   []string // a Table's keys, in the order written
	Items  []*Node  // a Table's values or a List's elements
	Origin Origin
}

// NewNumber returns a Number node.
func NewNumber(v float64) *Node {
	return &Node{Kind: Number, Number: v, Text: strconv.FormatFloat(v, 'f', -1, 64)}
}

// NewString returns a String node.
func NewString(s string) *Node { return &Node{Kind: String, Text: s} }

// NewBool returns a Bool node.
func NewBool(b bool) *Node { return &Node{Kind: Bool, Text: strconv.FormatBool(b)} }

// Get returns the node at a path of keys, or nil. A nil node has no keys.
func (n *Node) Get(path ...string) *Node {
	for _, key := range path {
		if n == nil {
			return nil
		}
		i := slices.Index(n.Keys, key)
		if i < 0 {
			return nil
		}
		n = n.Items[i]
	}
	return n
}

// Without returns the table less the given keys.
func (n *Node) Without(keys ...string) *Node {
	out := &Node{Origin: n.Origin}
	for i, key := range n.Keys {
		if !slices.Contains(keys, key) {
			out.Keys, out.Items = append(out.Keys, key), append(out.Items, n.Items[i])
		}
	}
	return out
}

// Put returns the table with one key set.
func (n *Node) Put(key string, value *Node) *Node {
	out := *n
	if i := slices.Index(n.Keys, key); i >= 0 {
		out.Items = slices.Clone(n.Items)
		out.Items[i] = value
	} else {
		out.Keys = append(slices.Clip(n.Keys), key)
		out.Items = append(slices.Clip(n.Items), value)
	}
	return &out
}

// displaces lists, for a key, those that say the same thing in another way.
var displaces = map[string][]string{
	"renewable_price": {"renewable_price_ratio"}, "renewable_price_ratio": {"renewable_price"},
	"storage_price": {"storage_price_ratio"}, "storage_price_ratio": {"storage_price"},
	"file": {"weekday", "weekend"},
}

// merge lays over on base: tables merge and other values replace. What over
// says in one way replaces what base says in another.
func merge(base, over *Node) *Node {
	if base == nil || base.Kind != Table || over.Kind != Table {
		return over
	}
	if base.Get("file") != nil && (over.Get("weekday") != nil || over.Get("weekend") != nil) {
		return over // the keys that describe the file go with it
	}
	for _, key := range over.Keys {
		if others := displaces[key]; others != nil {
			base = base.Without(others...)
		}
	}
	for i, key := range over.Keys {
		base = base.Put(key, merge(base.Get(key), over.Items[i]))
	}
	return base
}

// String returns the value as inline TOML. A nil node gives "".
func (n *Node) String() string {
	if n == nil {
		return ""
	}
	var b strings.Builder
	n.write(&b)
	return b.String()
}

// Plain is like String, but leaves a string unquoted.
func (n *Node) Plain() string {
	if n.Kind == String {
		return n.Text
	}
	return n.String()
}

func (n *Node) write(b *strings.Builder) {
	switch n.Kind {
	case String:
		b.WriteString(quote(n.Text))
	case Number, Bool:
		b.WriteString(n.Text)
	case List, Table:
		brackets := "[]"
		if n.Kind == Table {
			brackets = "{}"
		}
		b.WriteByte(brackets[0])
		for i, item := range n.Items {
			if i > 0 {
				b.WriteString(", ")
			}
			if n.Kind == Table {
				b.WriteString(Key(n.Keys[i]) + " = ")
			}
			item.write(b)
		}
		b.WriteByte(brackets[1])
	}
}

// Lines returns a table as a TOML document with one dotted key a line.
func (n *Node) Lines() []string { return n.lines("", nil) }

func (n *Node) lines(prefix string, out []string) []string {
	for i, item := range n.Items {
		key := Join(prefix, n.Keys[i])
		if item.Kind == Table && len(item.Keys) > 0 {
			out = item.lines(key, out)
		} else {
			out = append(out, key+" = "+item.String())
		}
	}
	return out
}
