package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/BurntSushi/toml"
)

// Parse reads one TOML document. The name is used in messages.
func Parse(name, text string) (*Node, error) {
	var top map[string]toml.Primitive
	meta, err := toml.Decode(text, &top)
	if err != nil {
		var syntax toml.ParseError
		if errors.As(err, &syntax) {
			return nil, Problem{Origin: Origin{name, syntax.Position.Line}, Message: "not valid TOML: " + syntax.Message}
		}
		return nil, Problem{Origin: Origin{File: name}, Message: err.Error()}
	}
	p := parser{meta: meta, order: map[string]int{}}
	for i, key := range slices.Backward(meta.Keys()) {
		for end := range key {
			p.order[Key(key[:end+1]...)] = i
		}
	}
	return p.table("", top, Origin{File: name})
}

type parser struct {
	meta  toml.MetaData
	order map[string]int // where each dotted key first appears
}

func (p *parser) table(key string, fields map[string]toml.Primitive, at Origin) (*Node, error) {
	n := &Node{Origin: at}
	n.Keys = slices.SortedFunc(maps.Keys(fields), func(a, b string) int {
		return cmp.Or(p.order[Join(key, a)]-p.order[Join(key, b)], strings.Compare(a, b))
	})
	for _, name := range n.Keys {
		item, err := p.value(Join(key, name), fields[name], at)
		if err != nil {
			return nil, err
		}
		n.Items = append(n.Items, item)
	}
	return n, nil
}

func (p *parser) value(key string, prim toml.Primitive, at Origin) (*Node, error) {
	// The library tells a key's line only in an error, so the probe raises one.
	var raw probe
	var where toml.ParseError
	if errors.As(p.meta.PrimitiveDecode(prim, &raw), &where) && where.Position.Line > 0 {
		at.Line = where.Position.Line
	}
	if _, isTable := raw.value.(map[string]any); !isTable {
		return fromValue(raw.value, at), nil
	}
	var fields map[string]toml.Primitive
	if err := p.meta.PrimitiveDecode(prim, &fields); err != nil {
		return nil, Problem{at, key, err.Error()}
	}
	return p.table(key, fields, at)
}

type probe struct{ value any }

var errProbe = errors.New("probe")

func (p *probe) UnmarshalTOML(v any) error {
	p.value = v
	return errProbe
}

// fromValue converts what the TOML library decodes.
func fromValue(value any, at Origin) *Node {
	n := &Node{}
	switch v := value.(type) {
	case bool:
		n = NewBool(v)
	case int64:
		n = &Node{Kind: Number, Number: float64(v), Text: strconv.FormatInt(v, 10)}
	case float64:
		n = NewNumber(v)
		if size := math.Abs(v); v != 0 && !(size > 1e-15 && size < 1e15) { // too many zeros, or not finite
			n.Text = strings.ToLower(strconv.FormatFloat(v, 'e', -1, 64))
		}
	case time.Time:
		n = NewString(strings.TrimSuffix(v.Format("2006-01-02T15:04:05"), "T00:00:00"))
	case []any:
		n = listOf(v, at)
	case []map[string]any:
		n = listOf(v, at)
	case map[string]any:
		n.Keys = slices.Sorted(maps.Keys(v))
		for _, key := range n.Keys {
			n.Items = append(n.Items, fromValue(v[key], at))
		}
	default:
		n = NewString(fmt.Sprint(v))
	}
	n.Origin = at
	return n
}

func listOf[T any](items []T, at Origin) *Node {
	n := &Node{Kind: List}
	for _, item := range items {
		n.Items = append(n.Items, fromValue(item, at))
	}
	return n
}
