package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"cdasweep/model/provider"
	"cdasweep/scenario/internal/stamp"
	"cdasweep/scenario/internal/table"
)

const shares = "fraction pu 01"

var vehicleSchema = schema{
	{name: "id", aliases: "vehicleid vehicle evid ev sessionid session chargingevent name"},
	{name: "arrival", aliases: "arrivaltime arrive starttime startdatetime start plugin plugintime connectiontime", required: true},
	{name: "departure", aliases: "departuretime depart endtime enddatetime end plugout plugouttime unplug disconnecttime", required: true},
	{name: "arrival_date", aliases: "startdate date"},
	{name: "departure_date", aliases: "enddate"},
	{name: "actual_departure", aliases: "actualdeparturetime"},
	{name: "energy_kwh", aliases: "totalkwh kwh kwhdelivered totalenergykwh chargedkwh", units: "kwh"},
	{name: "capacity_kwh", aliases: "batterykwh batterycapacitykwh batterysizekwh", units: "kwh"},
	{name: "soc_arrival", aliases: "arrivalsoc initialsoc startsoc", units: shares},
	{name: "soc_departure", aliases: "departuresoc targetsoc finalsoc endsoc", units: shares},
	{name: "soc_min", aliases: "minsoc", units: shares},
	{name: "soc_max", aliases: "maxsoc", units: shares},
	{name: "power_kw", aliases: "maxpowerkw maxkw", units: "kw"},
	{name: "charge_efficiency", aliases: "chargingefficiency", units: shares},
	{name: "discharge_efficiency", aliases: "dischargingefficiency", units: shares},
}

// fleetReader gathers the stays of a file of vehicles.
type fleetReader struct {
	src     FleetSource
	window  Window
	days    []span  // the local days of the window
	offset  int64   // of the window's zone in winter
	shifts  []int64 // by day, how much later it is in the data's year
	fleet   Fleet
	dates   *dateReader
	zone    *stamp.Zone // of the file in hand
	failure error       // that makes further rows pointless

	seen                       map[stay]bool
	covers                     span // the first and last dated arrival
	daily, dated, inUse        int  // rows
	repeats, dropped, enlarged int
	visited                    int
	energyKWh                  float64
}

// Fleet reads vehicles. Stays given by clock times repeat every day; dated ones
// fall on their dates. Records that give the energy charged but no battery take
// the rest from the source's numbers or from stated defaults.
func (r *Reader) Fleet(ctx context.Context, src FleetSource, w Window) (*Fleet, error) {
	if err := errors.Join(checkDates(src.Dates, src.File), w.check()); err != nil {
		return nil, err
	}
	f := &fleetReader{src: src, window: w, offset: standardOffset(w.Start), seen: map[stay]bool{}, covers: noSpan}
	zone, midnight := stamp.NewZone(w.Start.Location()), stamp.Wall(w.Start)/stamp.Day*stamp.Day
	for from := w.Start.Unix(); from < w.hour(w.Hours).Unix(); {
		midnight += stamp.Day
		to, _, _ := zone.Instants(midnight)
		f.days, from = append(f.days, span{from, to}), to
	}
	f.fleet.Days = make([][]provider.Vehicle, len(f.days))
	err := r.readRecords(ctx, src.File, &f.fleet.Info, recordTable{schema: vehicleSchema, use: f.readRow, start: func(ts *tables, rec *record) error {
		if f.dates == nil {
			f.dates = newDateReader(ctx, ts, src.Dates)
		}
		return errors.Join(f.findZone(rec), f.checkColumns(rec))
	}})
	if err = errors.Join(err, f.failure); err == nil {
		err = f.finish()
	}
	if err != nil {
		return nil, err
	}
	return &f.fleet, nil
}

func (f *fleetReader) findZone(rec *record) error {
	loc, err := givenZone(f.src.Dates, f.src.File)
	if loc == nil {
		loc, err = statedZone(rec.sheet, rec.columns["arrival"])
	}
	loc = cmp.Or(loc, f.window.Start.Location())
	f.zone, f.shifts = stamp.NewZone(loc), nil
	for _, day := range f.days {
		f.shifts = append(f.shifts, f.yearShift(day))
	}
	f.fleet.Info.fact("zone: %v, for times without an offset", loc)
	return err
}

func (f *fleetReader) readRow(rec *record) {
	if f.failure != nil {
		return
	}
	s, ok := f.readArrival(rec)
	if !ok {
		return
	}
	incomplete := f.readDeparture(rec, &s)
	if incomplete == "" && rec.has("energy_kwh") && f.byEnergy(rec) {
		if v, err := rec.sheet.Number(rec.cell("energy_kwh")); errors.Is(err, table.ErrMissing) || v < 0 {
			incomplete = "has no energy, or a negative one"
		}
	}
	visits := f.visits(s)
	switch {
	case len(visits) == 0 && s.dated: // a fault outside the period is no error
		rec.errs = nil
	case incomplete != "" && f.src.DropIncomplete:
		f.dropped++
	case incomplete != "":
		rec.fail("the record %s; mend it, or set %s = true to leave out such records", incomplete, f.src.KeyOf("drop_incomplete"))
	case rec.errs == nil:
		f.add(rec, s, visits)
	}
}

func (f *fleetReader) add(rec *record, s stay, visits []visit) {
	s.vehicle = f.readBattery(rec, float64(s.departure-s.arrival)/stamp.Hour)
	if s.vehicle.ID = rec.text("id"); !rec.has("id") {
		s.vehicle.ID = "vehicle at " + rec.sheet.String(rec.cell("arrival"))
	} else if f.seen[s] {
		f.repeats++
		return
	}
	f.seen[s] = true
	f.inUse++
	if f.visited += len(visits); f.visited > maxRecords {
		f.failure = rec.sheet.Errorf(rec.row.Line, "the period has more than the limit of %d visits; use fewer vehicles or days", maxRecords)
	}
	for _, at := range visits {
		v := s.vehicle
		hours := func(instant int64) float64 { return float64(instant-f.days[at.day].from) / stamp.Hour }
		v.Arrival, v.Departure, v.EarlyBy = hours(at.arrival), hours(at.departure), float64(at.departure-at.leaves)/stamp.Hour
		f.fleet.Days[at.day] = append(f.fleet.Days[at.day], v)
	}
	f.energyKWh += (s.vehicle.SoCDeparture - s.vehicle.SoCArrival) * s.vehicle.CapacityKWh
}

func (f *fleetReader) finish() error {
	info, file := &f.fleet.Info, f.src.File.File
	if f.daily+f.dated == 0 {
		return noRows(f.src.File)
	}
	f.dates.describe(info)
	if f.daily > 0 {
		info.fact("coverage: %s by the clock, repeated every day", count(f.daily, "stay"))
	}
	if f.dated > 0 {
		if err := f.checkCoverage(); err != nil {
			return err
		}
	}
	info.fact("total: %s in the period, asking for %.6g kWh in the batteries", count(f.inUse, "row"), f.energyKWh)
	var done []string
	if f.dropped > 0 {
		done = append(done, count(f.dropped, "incomplete record")+" dropped")
		info.warn("%s: %s", file, done[0])
	}
	if f.repeats > 0 {
		done = append(done, count(f.repeats, "repeated row")+" counted once")
	}
	if f.enlarged > 0 {
		done = append(done, count(f.enlarged, "default")+" raised to fit a record's energy")
	}
	info.fact("repairs: %s", cmp.Or(strings.Join(done, ", "), "none"))
	return nil
}

// checkCoverage refuses dated records that miss the period altogether, and warns if they miss part.
func (f *fleetReader) checkCoverage() error {
	date := func(at int64) time.Time { return time.Unix(at, 0).In(f.window.Start.Location()) }
	covered := fmt.Sprintf("%s to %s", date(f.covers.from).Format(time.DateOnly), date(f.covers.to).Format(time.DateOnly))
	f.fleet.Info.fact("coverage: %s, %s", count(f.dated, "dated record"), covered)
	if f.src.Year != 0 {
		f.fleet.Info.fact("year: the records of %d, on the same dates", f.src.Year)
	}
	outside := 0
	for i, day := range f.days {
		if from := day.from + f.shifts[i]; from > f.covers.to || from+day.to-day.from <= f.covers.from {
			outside++
		}
	}
	if outside == len(f.days) && f.inUse == 0 {
		mend := "change period.start"
		if year := date((f.covers.from + f.covers.to) / 2).Year(); year != cmp.Or(f.src.Year, f.window.Start.Year()) {
			mend += fmt.Sprintf(", or set %s = %d to use the same dates of that year", f.src.KeyOf("year"), year)
		}
		return fmt.Errorf("%s: the data does not cover the period: the records run from %s; %s", f.src.File.File, covered, mend)
	}
	if outside > 0 {
		f.fleet.Info.warn("%s: the records run from %s, so no vehicle arrives on %s of the period", f.src.File.File, covered, count(outside, "day"))
	}
	return nil
}
