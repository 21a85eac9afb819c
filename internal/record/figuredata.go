package record

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// A figure's data is stored as JSON, with three additions that encoding/json lacks:
//   - NaN and the infinities, which mark holes, are the strings "NaN", "+Inf" and "-Inf";
//   - a time keeps its zone's name, which places the ticks after a clock change;
//   - a figure is an object with one key, the name of its type.

// appendData appends the JSON of v. Zero fields are left out.
func appendData(b []byte, v reflect.Value) (_ []byte, err error) {
	if t, ok := reflect.TypeAssert[time.Time](v); ok {
		return strconv.AppendQuote(b, t.Format(time.RFC3339Nano)+" "+t.Location().String()), nil
	}
	switch v.Kind() {
	case reflect.Float64:
		if f := v.Float(); math.IsNaN(f) || math.IsInf(f, 0) {
			return fmt.Appendf(b, `"%v"`, f), nil
		}
		return strconv.AppendFloat(b, v.Float(), 'g', -1, 64), nil
	case reflect.Interface:
		if v.IsNil() || drawingType(v.Elem().Type().Name()) != v.Elem().Type() {
			return nil, fmt.Errorf("a %T cannot be stored", v.Interface())
		}
		b, err = appendData(fmt.Appendf(b, "{%q:", v.Elem().Type().Name()), v.Elem())
		return append(b, '}'), err
	case reflect.Slice:
		b = append(b, '[')
		for i := 0; i < v.Len() && err == nil; i++ {
			b, err = appendData(withComma(b), v.Index(i))
		}
		return append(b, ']'), err
	case reflect.Struct:
		b = append(b, '{')
		for i := 0; i < v.NumField() && err == nil; i++ {
			if field := v.Type().Field(i); field.IsExported() && !v.Field(i).IsZero() {
				b, err = appendData(fmt.Appendf(withComma(b), "%q:", field.Name), v.Field(i))
			}
		}
		return append(b, '}'), err
	}
	plain, err := json.Marshal(v.Interface())
	return append(b, plain...), err
}

// withComma adds a comma unless a list or an object has only just been opened.
func withComma(b []byte) []byte {
	if last := b[len(b)-1]; last == '[' || last == '{' {
		return b
	}
	return append(b, ',')
}

// setData is the inverse of appendData.
func setData(v reflect.Value, data json.RawMessage) error {
	if t, ok := v.Addr().Interface().(*time.Time); ok {
		return setTime(t, strings.Trim(string(data), `"`))
	}
	switch v.Kind() {
	case reflect.Float64:
		f, err := strconv.ParseFloat(strings.Trim(string(data), `"`), 64)
		v.SetFloat(f)
		return err
	case reflect.Slice:
		var items []json.RawMessage
		err := json.Unmarshal(data, &items)
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
		for i := 0; i < len(items) && err == nil; i++ {
			err = setData(v.Index(i), items[i])
		}
		return err
	case reflect.Struct, reflect.Interface:
		var fields map[string]json.RawMessage
		if err := json.Unmarshal(data, &fields); err != nil {
			return err
		}
		for name, value := range fields {
			if err := setField(v, name, value); err != nil {
				return err
			}
		}
		return nil
	}
	return json.Unmarshal(data, v.Addr().Interface())
}

// setField sets a struct's field, or an interface to the type that name names.
// A field that a later release added is passed over.
func setField(v reflect.Value, name string, data json.RawMessage) error {
	if v.Kind() == reflect.Struct {
		if field := v.FieldByName(name); field.CanSet() {
			return setData(field, data)
		}
		return nil
	}
	t := drawingType(name)
	if t == nil {
		return fmt.Errorf("this program cannot draw a %s: install a newer sweep", name)
	}
	drawing := reflect.New(t).Elem()
	err := setData(drawing, data)
	v.Set(drawing)
	return err
}

func setTime(t *time.Time, text string) (err error) {
	instant, name, _ := strings.Cut(text, " ")
	if *t, err = time.Parse(time.RFC3339Nano, instant); err != nil {
		return err
	}
	_, offset := t.Zone()
	zone, unknown := time.LoadLocation(name)
	if unknown != nil || name == "" {
		zone = time.FixedZone(name, offset)
	}
	*t = t.In(zone)
	return nil
}
