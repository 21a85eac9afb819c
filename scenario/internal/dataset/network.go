package dataset

import (
	"context"

	"cdasweep/model/feeder"
)

const busNames = "busid busname node name id"

var (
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
