// Package digest hashes plain Go values by content.
//
// A struct contributes its exported, non-zero fields under their names. So a
// new field is covered without anyone remembering to add it, and leaves
// earlier digests unchanged for as long as it is zero. Renaming or reordering
// fields changes digests. Fields tagged `digest:"-"` are left out.
package digest

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"reflect"
	"sync"
)

// Sum is the first half of a SHA-256.
type Sum [16]byte

func (s Sum) String() string { return hex.EncodeToString(s[:]) }

// MarshalText writes the sum in hexadecimal.
func (s Sum) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, s[:]), nil }

// UnmarshalText is the inverse of MarshalText.
func (s *Sum) UnmarshalText(text []byte) error {
	if len(text) != 2*len(s) {
		return fmt.Errorf("%q is not a digest", text)
	}
	_, err := hex.Decode(s[:], text)
	return err
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Of returns the digest of the values: structs, pointers, slices, strings, bools and numbers.
func Of(values ...any) Sum {
	buf := buffers.Get().(*[]byte)
	defer buffers.Put(buf)
	*buf = (*buf)[:0]
	for _, v := range values {
		*buf = appendValue(*buf, reflect.ValueOf(v))
	}
	full := sha256.Sum256(*buf)
	return Sum(full[:len(Sum{})])
}

var floatsType = reflect.TypeFor[[]float64]()

func appendValue(b []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.Float64:
		return binary.LittleEndian.AppendUint64(b, math.Float64bits(v.Float()))
	case reflect.Int, reflect.Int64:
		return binary.AppendVarint(b, v.Int())
	case reflect.Uint8, reflect.Uint64:
		return binary.AppendUvarint(b, v.Uint())
	case reflect.String:
		return append(binary.AppendUvarint(b, uint64(v.Len())), v.String()...)
	case reflect.Bool:
		if v.Bool() {
			return append(b, 1)
		}
		return append(b, 0)
	case reflect.Pointer:
		if v.IsNil() {
			return append(b, 0)
		}
		return appendValue(append(b, 1), v.Elem())
	case reflect.Slice, reflect.Array:
		return appendList(binary.AppendUvarint(b, uint64(v.Len())), v)
	case reflect.Struct:
		for _, f := range fieldsOf(v.Type()) {
			if value := v.Field(f.index); !empty(value) {
				b = appendValue(append(b, f.label...), value)
			}
		}
		return append(b, 0)
	}
	panic("digest: cannot hash a " + v.Type().String())
}

func appendList(b []byte, v reflect.Value) []byte {
	if v.Type() == floatsType {
		floats, _ := reflect.TypeAssert[[]float64](v)
		for _, f := range floats {
			b = binary.LittleEndian.AppendUint64(b, math.Float64bits(f))
		}
		return b
	}
	for i := range v.Len() {
		b = appendValue(b, v.Index(i))
	}
	return b
}

func empty(v reflect.Value) bool {
	return v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0
}

type field struct {
	index int
	label string // the name, closed by a byte that no name holds
}

var structFields sync.Map // reflect.Type → []field

func fieldsOf(t reflect.Type) []field {
	if known, ok := structFields.Load(t); ok {
		return known.([]field)
	}
	var fields []field
	for i := range t.NumField() {
		f := t.Field(i)
		if f.Tag.Get("digest") == "-" {
			continue
		}
		if !f.IsExported() {
			panic("digest: " + t.String() + " hides its field " + f.Name)
		}
		fields = append(fields, field{i, f.Name + "="})
	}
	structFields.Store(t, fields)
	return fields
}
