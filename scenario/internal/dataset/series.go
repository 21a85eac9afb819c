package dataset

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/units"
	"cdasweep/scenario/internal/vocab"
)

// Series reads one series as hourly values over a window. It leaves the
// question of their size to [Implausible], which is asked after any scaling.
func (r *Reader) Series(ctx context.Context, src SeriesSource, q Quantity, w Window) (*Series, error) {
	if err := checkSource(src, q, false, w); err != nil {
		return nil, err
	}
	sc, err := r.scanned(ctx, func() *scan {
		return &scan{src: src, quantity: q, period: w.Start.Location(), spans: []span{spanFor(w, src)}}
	})
	if err != nil {
		return nil, err
	}
	c := sc.converter(w)
	values, err := c.hourly(sc.tracks[""])
	if err != nil {
		return nil, err
	}
	info, sum := c.finish(nil), total(values)
	if q == Profile || q == Energy {
		info.fact("total: %.6g %s in %s, at most %.4g in one", sum, map[Quantity]string{Profile: "kWh per kW", Energy: "kWh"}[q], count(w.Hours, "hour"), slices.Max(values))
	} else {
		info.fact("values: mean %.6g %s over %s, from %.6g to %.6g", sum/float64(w.Hours), units.Default(q).Name, count(w.Hours, "hour"), slices.Min(values), slices.Max(values))
	}
	column := sc.tracks[""].column
	return &Series{values, info, column.unit.Assumed, src.Column == nil && column.name.Has(vocab.Other)}, nil
}

// checkSource finds what is wrong with the keys themselves. homes says whether they describe demand.
func checkSource(src SeriesSource, q Quantity, homes bool, w Window) error {
	errs := []error{checkDates(src.Dates, src.File)}
	refuse := func(wrong bool, key, why string) {
		if wrong {
			errs = append(errs, fmt.Errorf("%s %s", src.KeyOf(key), why))
		}
	}
	wrap := func(key string, err error) {
		if err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", src.KeyOf(key), err))
		}
	}
	if src.Unit != "" {
		_, err := units.Parse(src.Unit, q)
		wrap("unit", err)
	}
	_, err := optionalLength(src.FillGaps)
	wrap("fill_gaps", err)
	for _, text := range src.Interval {
		interval, err := optionalLength(text)
		wrap("interval", err)
		refuse(err == nil && (interval == 0 || stamp.Day%interval != 0), "interval", `must divide a day, as "10min", "30min" and "1h" do`)
	}
	refuse(len(src.DateColumn) > 3, "date_column", "is one column, or a list of year, month and day, or of month and day")
	refuse(len(src.TimeColumn) > 2, "time_column", "is one column, or a list of hour and minute")
	refuse(len(src.PeriodColumn) > 2, "period_column", "is one column, or a list of the hour and the period of that hour")
	refuse(src.DayColumns != nil && len(src.DayColumns) != 2, "day_columns", `lists the first and the last of a day's columns, such as ["00:30", "24:00"]`)
	refuse(src.DayColumns != nil && src.Column != nil, "day_columns", "and column both name the readings; remove one")
	refuse(src.Cumulative != nil && *src.Cumulative && (q == Price || q == Emissions), "cumulative", "is for a meter's register of energy; remove it")
	refuse(len(src.Columns) > 0, "columns", "is for tables of consumers, vehicles and lines; here use column, id_column and time_column")
	refuse(q != Profile && src.CapacityKW != 0, "capacity_kw", "is for a generator's profile; remove it")
	refuse(q != Profile && src.CapacityColumn != "", "capacity_column", "is for a generator's profile; remove it")
	refuse(src.CapacityKW != 0 && src.CapacityColumn != "", "capacity_kw", "and capacity_column both give the size; remove one")
	refuse(q == Price && src.ClipNegative, "clip_negative", "is not for prices, which may be negative; remove it")
	refuse(!homes && src.DropIncomplete, "drop_incomplete", "is for the homes' demand; here use fill_gaps")
	refuse(!homes && src.IDColumn != "", "id_column", "is for the homes' demand; here choose rows with where")
	refuse(!homes && src.Layout == "file-per-home", "layout", `cannot be "file-per-home" for a single series; remove it`)
	refuse(homes && src.IDColumn != "" && src.Layout != "" && src.Layout != "long", "id_column", `needs layout = "long"; remove one of the two`)
	return errors.Join(append(errs, w.check())...)
}

func (w Window) check() error {
	if w.Hours < 1 {
		return errors.New("the period has no hours; set period.days to 1 or more")
	}
	return nil
}
