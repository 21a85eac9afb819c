package dataset

import (
	"context"

	"cdasweep/model/feeder"
	"cdasweep/scenario/internal/table"
)

const (
	ohms     = "ohm ohms ω"
	busNames = "busid busname node name id"
)

var (
	lineSchema = schema{
		{name: "from", aliases: "frombus busfrom bus1 fbus fromnode", required: true},
		{name: "to", aliases: "tobus busto bus2 tbus tonode", required: true},
		{name: "r_ohm", aliases: "rohms rω resistanceohm resistanceohms resistanceω", units: ohms, required: true},
		{name: "x_ohm", aliases: "xohms xω reactanceohm reactanceohms reactanceω", units: ohms},
		{name: "rating_a", aliases: "ratingamps ampacity ampacitya maxcurrenta normamps", units: "a amp amps"},
	}
	loadSchema = schema{
		{name: "bus", aliases: busNames, required: true},
		{name: "kw", aliases: "pkw loadkw", units: "kw", required: true},
		{name: "kvar", aliases: "qkvar loadkvar", units: "kvar"},
	}
	positionSchema = schema{
		{name: "bus", aliases: busNames, required: true},
		{name: "x", aliases: "easting longitude lon", required: true},
		{name: "y", aliases: "northing latitude lat", required: true},
	}
)

// Lines reads a table of from, to, r_ohm and, optionally, x_ohm and rating_a.
// A line with an empty rating has none.
func (r *Reader) Lines(ctx context.Context, f File) (*Lines, error) {
	l := &Lines{}
	err := r.readRecords(ctx, f, &l.Info, recordTable{schema: lineSchema, use: func(rec *record) {
		line := feeder.Line{From: rec.text("from"), To: rec.text("to"), ROhm: rec.number("r_ohm", nonNegative), XOhm: rec.number("x_ohm", anyNumber)}
		if !table.Missing(rec.cell("rating_a")) {
			line.RatingA = rec.number("rating_a", nonNegative)
		}
		l.Lines, l.Rows = append(l.Lines, line), append(l.Rows, rec.row.Line)
	}})
	if err != nil {
		return nil, err
	}
	if len(l.Lines) == 0 {
		return nil, noRows(f)
	}
	l.Info.fact("rows: %s", count(len(l.Lines), "line"))
	return l, nil
}

// Loads reads a table of bus, kw and, optionally, kvar.
func (r *Reader) Loads(ctx context.Context, f File) (*Loads, error) {
	l, kW := &Loads{}, 0.0
	err := r.readRecords(ctx, f, &l.Info, recordTable{schema: loadSchema, use: func(rec *record) {
		load := feeder.Load{Bus: rec.text("bus"), KW: rec.number("kw", anyNumber), KVAr: rec.number("kvar", anyNumber)}
		l.Loads, kW = append(l.Loads, load), kW+load.KW
	}})
	if err != nil {
		return nil, err
	}
	if len(l.Loads) == 0 {
		return nil, noRows(f)
	}
	l.Info.fact("total: %.6g kW in %s", kW, count(len(l.Loads), "load"))
	return l, nil
}

// Positions reads a table of bus, x and y, which needs no header.
func (r *Reader) Positions(ctx context.Context, f File) (*Positions, error) {
	p := &Positions{}
	err := r.readRecords(ctx, f, &p.Info, recordTable{schema: positionSchema, positional: true, use: func(rec *record) {
		p.Positions = append(p.Positions, feeder.Position{Bus: rec.text("bus"), X: rec.number("x", anyNumber), Y: rec.number("y", anyNumber)})
	}})
	if err != nil {
		return nil, err
	}
	if len(p.Positions) == 0 {
		return nil, noRows(f)
	}
	p.Info.fact("rows: %s", count(len(p.Positions), "position"))
	return p, nil
}
