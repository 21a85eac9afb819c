package dataset

import (
	"context"

	"cdasweep/scenario/internal/table"
)

var consumerSchema = schema{
	{name: "id", aliases: "consumerid consumer homeid home householdid household lclid meterid meter customerid customer name", required: true},
	{name: "bus", aliases: "busid busname node"},
	{name: "ei_weight", aliases: "ei gamma", units: "t tonne tco2 pertonne pert gbpt eurt usdt gbptonne"},
}

// Consumers reads a table of id and, optionally, bus and ei_weight. An identical
// repeated row counts once.
func (r *Reader) Consumers(ctx context.Context, f File) (*Consumers, error) {
	c := &Consumers{}
	byID, repeats := map[string]Consumer{}, 0
	var first *record
	err := r.readRecords(ctx, f, &c.Info, recordTable{
		schema: consumerSchema,
		start: func(_ *tables, rec *record) error {
			if first == nil {
				first, c.HasWeights = rec, rec.has("ei_weight")
			}
			if rec.has("bus") != first.has("bus") || rec.has("ei_weight") != c.HasWeights {
				return rec.sheet.Errorf(rec.sheet.HeaderLine(), "its columns differ from those of %s; give all the files the same", first.sheet.Name)
			}
			return nil
		},
		use: func(rec *record) {
			row := Consumer{rec.text("id"), rec.text("bus"), rec.number("ei_weight", nonNegative), rec.row.Line}
			switch earlier, seen := byID[row.ID]; {
			case rec.errs != nil:
			case !seen:
				byID[row.ID], c.Rows = row, append(c.Rows, row)
			case earlier.Bus == row.Bus && earlier.EIWeight == row.EIWeight:
				repeats++
			default:
				rec.fail("consumer %q is also on line %d, with other values; remove one", table.Shorten(row.ID), earlier.Line)
			}
		},
	})
	if err != nil {
		return nil, err
	}
	if len(c.Rows) == 0 {
		return nil, noRows(f)
	}
	c.Info.fact("rows: %s", count(len(c.Rows), "consumer"))
	describeRepeats(&c.Info, repeats)
	return c, nil
}

func describeRepeats(info *Info, repeats int) {
	if repeats > 0 {
		info.fact("repairs: %s counted once", count(repeats, "repeated row"))
	}
}
