package spec

import (
	"cmp"
	"maps"
	"slices"

	"cdasweep/internal/config"
)

// List is a key that takes one text or several.
type List []string

// UnmarshalNode implements config.Unmarshaler. An empty text switches off an inherited key.
func (l *List) UnmarshalNode(d *config.Decoder, key string, n *config.Node) {
	d.Decode(key, n, (*[]string)(l))
	if *l = slices.DeleteFunc(*l, func(s string) bool { return s == "" }); len(*l) == 0 {
		*l = nil
	}
}

// MarshalNode implements config.Marshaler. One text is written without brackets.
func (l List) MarshalNode() *config.Node {
	if len(l) == 1 {
		return config.NewString(l[0])
	}
	return config.Encode([]string(l))
}

// Where lists, for some columns, the values of the rows to keep. An empty list keeps empty cells.
type Where map[string]List

// MarshalNode implements config.Marshaler.
func (w Where) MarshalNode() *config.Node {
	if len(w) == 0 {
		return nil
	}
	n := &config.Node{}
	for _, column := range slices.Sorted(maps.Keys(w)) {
		n = n.Put(column, cmp.Or(w[column].MarshalNode(), config.NewString("")))
	}
	return n
}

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

	Where         Where             `toml:"where"`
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
	Column List   `toml:"column"` // several are summed
	Unit   string `toml:"unit"`

	Layout       string `toml:"layout" oneof:"wide|long|file-per-home"`
	IDColumn     string `toml:"id_column"`
	TimeColumn   List   `toml:"time_column"`   // or hour and minute
	DateColumn   List   `toml:"date_column"`   // or year, month and day; or month and day
	PeriodColumn List   `toml:"period_column"` // or hour and the period of that hour
	DayColumns   List   `toml:"day_columns"`   // the first and last of a day's readings, where a row is a day

	Stamps      string `toml:"stamps" oneof:"start|middle|end|within|change"`
	Interval    List   `toml:"interval"`     // such as "30min"; several if it changes
	TypicalYear bool   `toml:"typical_year"` // the dates' years mean nothing
	Cumulative  *bool  `toml:"cumulative"`   // the values are a meter's running total; nil to judge by them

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
