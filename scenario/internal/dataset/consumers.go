package dataset

import (
	"context"

	"cdasweep/scenario/internal/table"
)

var consumerSchema = schema{
	{name: "id", aliases: "consumerid consumer homeid home householdid household lclid meterid meter customerid customer name", required: true},
	{name: "bus", aliases: "busid busname node"},
	{name: "ei_weight", aliases: "ei gamma", units: "t tonne tco2 pertonne pert gbpt eurt usdt gbptonne"},
	{name: "phase", exact: true},
}

var phases = map[string]int{"1": 1, "2": 2, "3": 3, "a": 1, "b": 2, "c": 3, "l1": 1, "l2": 2, "l3": 3}

// Consumers reads a table of id and, optionally, bus, ei_weight and phase. An
// identical repeated row counts once.
func (r *Reader) Consumers(ctx context.Context, f File) (*Consumers, error) {
	c := &Consumers{}
	byID, repeats := map[string]Consumer{}, 0
	var first *record
	var unknownPhases []string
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
			row := Consumer{rec.text("id"), rec.text("bus"), rec.number("ei_weight", nonNegative), rec.row.Line, 0}
			phase := rec.cell("phase")
			if row.Phase = phases[table.Fold(rec.sheet.String(phase))]; row.Phase == 0 && !table.Missing(phase) {
				unknownPhases = appendNew(unknownPhases, quote(phase))
			}
			switch earlier, seen := byID[row.ID]; {
			case rec.errs != nil:
			case !seen:
				byID[row.ID], c.Rows = row, append(c.Rows, row)
			case earlier.Bus == row.Bus && earlier.EIWeight == row.EIWeight && earlier.Phase == row.Phase:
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
	if unknownPhases != nil {
		c.Info.warn("%s: consumers with the phase %s are treated as having none; write 1, 2 or 3, or A, B or C", f.File, listFew(unknownPhases))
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
