package spec

import "cmp"

// File names a table and says how it was saved. Only File is required: a zero
// field is worked out from the file, or asked for where the file is ambiguous.
type File struct {
	Key  string `toml:"-"`    // the TOML table that holds these keys, for messages
	File string `toml:"file"` // a path, or a glob where no such path exists

	Download string `toml:"download"` // where to get the file, told if it is missing

	Sheet     string `toml:"sheet"`
	Encoding  string `toml:"encoding"`
	Delimiter string `toml:"delimiter"`
	Decimal   string `toml:"decimal" oneof:".|,"`
	HeaderRow int    `toml:"header_row" range:"[0,1000]"`

	Where         map[string]string `toml:"where"`          // keep the rows with these values in these columns
	Columns       map[string]string `toml:"columns"`        // our name for a column → the file's
	IgnoreColumns []string          `toml:"ignore_columns"` // columns to read as if they were not there
}

// KeyOf returns the full name of one of the file's keys.
func (f File) KeyOf(name string) string {
	if f.Key == "" {
		return name
	}
	return f.Key + "." + name
}

// Label names the input in a message.
func (f File) Label() string { return cmp.Or(f.Key, "the data") }

// Dates says how a file's dates relate to the period.
type Dates struct {
	TimeZone  string `toml:"time_zone"` // of stamps without an offset
	DateOrder string `toml:"date_order" oneof:"day-first|month-first"`
	Year      int    `toml:"year" range:"[0,9999]"` // use this year's data on the period's dates
}

// SeriesSource describes a file of readings: one series, or the homes' demand.
type SeriesSource struct {
	File
	Dates
	Column string `toml:"column"`
	Unit   string `toml:"unit"`

	Layout       string `toml:"layout" oneof:"wide|long|file-per-home"`
	IDColumn     string `toml:"id_column"`
	TimeColumn   string `toml:"time_column"`
	DateColumn   string `toml:"date_column"`
	PeriodColumn string `toml:"period_column"`

	Stamps   string `toml:"stamps" oneof:"start|middle|end"`
	Interval string `toml:"interval"` // such as "30min"

	CapacityKW     float64 `toml:"capacity_kw" range:"[0,inf)"`
	CapacityColumn string  `toml:"capacity_column"`

	FillGaps       string `toml:"fill_gaps"` // the longest gap to fill, such as "2h"
	DropIncomplete bool   `toml:"drop_incomplete"`
	ClipNegative   bool   `toml:"clip_negative"`
}

// FleetSource describes a file of vehicles or charging records. The numbers
// stand in where the file has no such column, or an empty cell.
type FleetSource struct {
	File
	Dates
	DropIncomplete bool `toml:"drop_incomplete"`

	CapacityKWh         *float64 `toml:"capacity_kwh" range:"(0,inf)"`
	SoCArrival          *float64 `toml:"soc_arrival" range:"[0,1]"`
	SoCDeparture        *float64 `toml:"soc_departure" range:"[0,1]"`
	SoCMin              *float64 `toml:"soc_min" range:"[0,1]"`
	SoCMax              *float64 `toml:"soc_max" range:"[0,1]"`
	PowerKW             *float64 `toml:"power_kw" range:"[0,inf)"`
	ChargeEfficiency    *float64 `toml:"charge_efficiency" range:"(0,1]"`
	DischargeEfficiency *float64 `toml:"discharge_efficiency" range:"(0,1]"`
}
