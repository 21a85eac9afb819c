package config

import (
	"maps"
	"reflect"
	"slices"
	"strconv"
)

// Marshaler is a type that encodes itself. It returns nil to be left out.
type Marshaler interface {
	MarshalNode() *Node
}

// Encode is the inverse of Decode for tagged structs. It leaves out empty
// strings, lists and tables, nil pointers, undecoded nodes, and numbers that
// their range rules out and that therefore mean "not given".
func Encode(v any) *Node { return encode(reflect.ValueOf(v), false) }

// EncodeGiven is like Encode, and leaves out zero numbers and false too.
func EncodeGiven(v any) *Node { return encode(reflect.ValueOf(v), true) }

func encode(v reflect.Value, dropZero bool) *Node {
	if v.IsZero() && (dropZero || v.Kind() == reflect.Pointer || v.Kind() == reflect.String) {
		return nil
	}
	switch x := v.Interface().(type) {
	case *Node:
		return nil
	case Marshaler:
		return x.MarshalNode()
	case map[string]string:
		n := &Node{}
		for _, key := range slices.Sorted(maps.Keys(x)) {
			n = n.Put(key, NewString(x[key]))
		}
		return unlessEmpty(n)
	}
	switch v.Kind() {
	case reflect.Pointer:
		return encode(v.Elem(), dropZero && v.Elem().Kind() == reflect.Struct)
	case reflect.String:
		return NewString(v.String())
	case reflect.Bool:
		return NewBool(v.Bool())
	case reflect.Float64:
		return NewNumber(v.Float())
	case reflect.Int, reflect.Int64:
		return &Node{Kind: Number, Number: float64(v.Int()), Text: strconv.FormatInt(v.Int(), 10)}
	case reflect.Slice:
		n := &Node{Kind: List}
		for i := range v.Len() {
			if item := encode(v.Index(i), false); item != nil {
				n.Items = append(n.Items, item)
			}
		}
		return unlessEmpty(n)
	case reflect.Struct:
		n, set := &Node{}, fieldsOf(v.Type())
		for i, f := range set.fields {
			item := encode(v.FieldByIndex(f.index), dropZero)
			if item != nil && (item.Kind != Number || f.rule.check(item) == "") {
				n = n.Put(set.names[i], item)
			}
		}
		return unlessEmpty(n)
	}
	return nil
}

func unlessEmpty(n *Node) *Node {
	if len(n.Items) == 0 {
		return nil
	}
	return n
}
