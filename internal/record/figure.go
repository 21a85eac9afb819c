package record

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"reflect"

	"cdasweep/figures"
	"cdasweep/sweep"
)

// Figure is a drawing of a study, with its place in the output.
type Figure struct {
	Name    string // of the files, without their extensions
	Caption string
	Drawing sweep.Drawing
	Note    string // in small print below the drawing
}

// drawings lists the types that are stored as their data, under their own names.
// Their names and their fields' names are therefore part of the record's format.
var drawings = []reflect.Type{
	reflect.TypeFor[figures.Bars](),
	reflect.TypeFor[figures.Chart](),
	reflect.TypeFor[figures.FeederMap](),
	reflect.TypeFor[figures.HeatMap](),
	reflect.TypeFor[figures.Panels](),
	reflect.TypeFor[figures.Tornado](),
}

// Picture is a figure whose data is not known: its files, by format.
type Picture map[string][]byte

// Render writes the picture as it was drawn, with the note that it had then.
func (p Picture) Render(w io.Writer, format, _ string) error {
	if p[format] == nil {
		return fmt.Errorf("the figure was not kept as %s", format)
	}
	_, err := w.Write(p[format])
	return err
}

// Storable returns a drawing in a form that a record can hold. One of another
// program's own type is drawn now, in every format, and kept as a Picture.
func Storable(d sweep.Drawing, note string) (sweep.Drawing, error) {
	if drawingType(reflect.TypeOf(d).Name()) == reflect.TypeOf(d) {
		return d, nil
	}
	p := Picture{}
	for _, format := range []string{"png", "svg", "pdf"} {
		var file bytes.Buffer
		if err := d.Render(&file, format, note); err != nil {
			return nil, err
		}
		p[format] = file.Bytes()
	}
	return p, nil
}

func drawingType(name string) reflect.Type {
	for _, t := range drawings {
		if t.Name() == name {
			return t
		}
	}
	return nil
}

type storedFigure struct {
	Name    string          `json:"name"`
	Caption string          `json:"caption"`
	Note    string          `json:"note,omitempty"`
	Drawing json.RawMessage `json:"drawing,omitempty"`
	Picture Picture         `json:"picture,omitempty"`
}

func writeFigures(w io.Writer, list []Figure) error {
	for _, f := range list {
		stored := storedFigure{Name: f.Name, Caption: f.Caption, Note: f.Note}
		var err error
		if p, ok := f.Drawing.(Picture); ok {
			stored.Picture = p
		} else if stored.Drawing, err = appendData(nil, reflect.ValueOf(&f.Drawing).Elem()); err != nil {
			return fmt.Errorf("figure %s: %w", f.Name, err)
		}
		if err := json.NewEncoder(w).Encode(stored); err != nil {
			return err
		}
	}
	return nil
}

func readFigures(lines iter.Seq2[storedFigure, error]) ([]Figure, error) {
	var list []Figure
	for stored, err := range lines {
		if err != nil {
			return nil, err
		}
		if !plainName(stored.Name) {
			return nil, fmt.Errorf("%q is not the name of a figure", stored.Name)
		}
		f := Figure{stored.Name, stored.Caption, stored.Picture, stored.Note}
		if stored.Drawing != nil {
			if err := setData(reflect.ValueOf(&f.Drawing).Elem(), stored.Drawing); err != nil {
				return nil, fmt.Errorf("figure %s: %w", f.Name, err)
			}
		}
		list = append(list, f)
	}
	return list, nil
}
