package dataset

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	iso        = "2006-01-02 15:04"
	halfHourly = 30 * time.Minute
)

func readSeries(tb testing.TB, text string, src SeriesSource, q Quantity, w Window) (*Series, error) {
	tb.Helper()
	f := save(tb, text)
	src.Key, src.File.File = f.Key, f.File
	return new(Reader).Series(tb.Context(), src, q, w)
}

func TestFormsOfTime(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	hourly := func(layout string) string { return counting(w, time.Hour, layout) }
	each := func(line func(i int, t time.Time) string) string { return rows(w, time.Hour, line) }
	reversed := strings.Split(strings.TrimSpace(hourly(iso)), "\n")
	slices.Reverse(reversed)
	for name, c := range map[string]struct {
		text string
		src  SeriesSource
	}{
		"RFC 3339":       {text: "timestamp,price\n" + hourly(time.RFC3339)},
		"no header":      {text: hourly(iso)},
		"unknown header": {text: "Report\n\nQuand,Prix\n" + hourly(iso)},
		"unnamed stamps": {text: ",price\n" + hourly(iso)},
		"day-first":      {text: "time,price\n" + hourly("02/01/2006 15:04")},
		"month-first":    {text: "time,price\n" + hourly("1/2/2006 3:04 PM")},
		"points":         {text: "time,price\n" + hourly("02.01.06 15:04")},
		"month name":     {text: "time,price\n" + strings.ToUpper(hourly("02-Jan-2006 15:04:05"))},
		"weekday":        {text: "time;price\n" + strings.ReplaceAll(hourly("Mon 02 Jan 2006 15:04 MST"), ",", ";")},
		"dash and point": {text: "time,price\n" + hourly("02.01.2006 - 15.04")},
		"intervals": {text: "MTU (UTC),price\n" + each(func(i int, t time.Time) string {
			return fmt.Sprintf("%s - %s,%d", t.Format(iso), t.Add(time.Hour).Format(iso), i)
		})},
		"clock intervals": {text: "date,time,price\n" + each(func(i int, _ time.Time) string { return fmt.Sprintf("2013-10-29,%d:00-%d:00,%d", i, i+1, i) })},
		"two columns":     {text: "Date,Time,Price\n" + hourly("02/01/2006,15:04")},
		"hours from 0":    {text: "date,hour,price\n" + hourly("2006-01-02,15")},
		"unsorted":        {text: "time,price\n" + strings.Join(reversed, "\n")},
		"clock only":      {text: "time,price\n" + hourly("15:04")},
		"details above":   {text: "Date,2021-11-11\nTime zone,UTC\nMeter,12\n\ntime,price\n" + hourly(iso) + "Total,276\nSource: a meter\n"},
		"joined files":    {text: strings.Repeat("time,price\n"+hourly(iso), 2)},
		"bare":            {text: each(func(i int, _ time.Time) string { return fmt.Sprint(i) })},
		"bare, named":     {text: "Price\n" + each(func(i int, _ time.Time) string { return fmt.Sprint(i) })},
		"numbered from 1": {text: "hour,price\n" + each(func(i int, _ time.Time) string { return fmt.Sprintf("%d,%d", i+1, i) })},
		"hours from 1":    {text: "date,hour,price\n" + each(func(i int, _ time.Time) string { return fmt.Sprintf("2013-10-29,%d,%d", i+1, i) })},
		"Excel":           {text: "time,price\n" + each(func(i int, _ time.Time) string { return fmt.Sprintf("%.4f,%d", 41576+float64(i)/24, i) })},
		"Unix":            {text: "when,price\n" + each(func(i int, t time.Time) string { return fmt.Sprintf("%d,%d", t.Unix(), i) })},
		"offset":          {text: "time,price\n" + counting(Window{w.Start.In(time.FixedZone("", 19800)), 24}, time.Hour, time.RFC3339)},
		"zone in header":  {text: "time (UTC+1),price\n" + counting(Window{w.hour(1), 24}, time.Hour, iso)},
		"UTC preferred": {text: "time,time UTC,price\n" + each(func(i int, t time.Time) string {
			return fmt.Sprintf("%s,%s,%d", t.Add(time.Hour).Format(iso), t.Format(iso), i)
		})},
		"zone by key":               {"time,price\n" + counting(Window{w.hour(1), 24}, time.Hour, iso), SeriesSource{Dates: Dates{TimeZone: "Europe/Paris"}}},
		"end by key":                {"time,price\n" + counting(Window{w.hour(1), 24}, time.Hour, iso), SeriesSource{Stamps: "end"}},
		"date in parts":             {text: "year,month,day,hour,price\n" + counting(w, time.Hour, "2006,1,2,15")},
		"end by the first and last": {text: "time,price\n" + counting(Window{w.hour(1), 24}, time.Hour, iso)},
		"periods of an hour":        {text: "date,period,price\n" + each(func(i int, _ time.Time) string { return fmt.Sprintf("2013-10-29,%d,%d", i+1, i) })},
		"end by header":             {text: "Interval End,price\n" + counting(Window{w.hour(1), 24}, time.Hour, iso)},
		"end in brackets":           {text: "Time (interval end),price\n" + counting(Window{w.hour(1), 24}, time.Hour, iso)},
		"end at 24:00":              {text: "date,time,price\n" + each(func(i int, _ time.Time) string { return fmt.Sprintf("2013-10-29,%02d:00,%d", i+1, i) })},
		"00:00 closes its date":     {text: "date,end,price\n" + each(func(i int, _ time.Time) string { return fmt.Sprintf("2013-10-29,%02d:00,%d", (i+1)%24, i) })},
		"00:00 opens its date":      {text: "date,end,price\n" + counting(Window{w.hour(1), 24}, time.Hour, "02/01/06,15:04")},
		"end and start": {text: "end,start,price\n" + each(func(i int, t time.Time) string {
			return fmt.Sprintf("%s,%s,%d", t.Add(time.Hour).Format(iso), t.Format(iso), i)
		})},
		"filtered": {
			"region,time,price\n" + stamped(w, time.Hour, "x,"+iso, ",99") + counting(w, time.Hour, "y,"+iso),
			SeriesSource{File: File{Where: map[string]List{"Region": {"Y"}}}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			wantValues(t, must(readSeries(t, c.text, c.src, Price, w))(t).Values, ramp(24, 0, 1), 0)
		})
	}
}

func TestAmbiguousOrBadSeries(t *testing.T) {
	w := window(t, "2013-02-01", 1, "UTC")
	good := "time,price\n" + counting(w, time.Hour, iso)
	noon := "2013-02-01 12:00,12\n"
	swap := func(line string) string { return strings.Replace(good, noon, line, 1) }
	for name, c := range map[string]struct {
		text string
		src  SeriesSource
		want []string
	}{
		"date order":           {text: "time,price\n" + counting(w, time.Hour, "02/01/2006 15:04"), want: []string{"data.csv:2", "k.date_order"}},
		"mixed orders":         {text: "time,price\n13/01/2013 00:00,1\n01/14/2013 00:00,1\n", want: []string{"data.csv:3", "month-first", "line 2"}},
		"missing row":          {text: swap(""), want: []string{"no row for 2013-02-01 12:00", `k.fill_gaps = "1h"`}},
		"Null":                 {text: swap("2013-02-01 12:00,Null\n"), want: []string{"data.csv:14", "no value for 2013-02-01 12:00"}},
		"NaN":                  {text: swap("2013-02-01 12:00,NaN\n"), want: []string{"data.csv:14", "no value"}},
		"infinity":             {swap("2013-02-01 12:00,inf\n"), SeriesSource{FillGaps: "1d"}, []string{"data.csv:14", "not a number"}},
		"conflict":             {text: good + "2013-02-01 12:00,13\n", want: []string{"data.csv:26", "conflicting", "data.csv:14"}},
		"off the steps":        {text: good + "2013-02-01 12:07,13\n", want: []string{"data.csv:26", "off its steps of 1h"}},
		"bad stamp":            {text: swap("2013-02-31 12:00,12\n"), want: []string{"data.csv:14", "not a date"}},
		"bare comma":           {text: swap("2013-02-01 12:00,12,5\n"), want: []string{"data.csv:14", "3 cells", "put quotes around"}},
		"47 half-hours":        {text: "time,price\n" + counting(Window{w.Start, 23}, halfHourly, iso) + "2013-02-01 23:00,1\n", want: []string{"no reading for 2013-02-01 23:30"}},
		"47 bare":              {strings.Repeat("1\n", 47), SeriesSource{Interval: List{"30min"}}, []string{"47 values", "a day (48)"}},
		"48 bare":              {text: strings.Repeat("1\n", 48), want: []string{"48 values", "k.interval"}},
		"bare with Null":       {text: "price\nNull\n" + strings.Repeat("1\n", 23), want: []string{"data.csv:2", "no value for 00:00"}},
		"another year":         {text: strings.ReplaceAll(good, "2013", "2019"), want: []string{"does not cover", "k.year = 2019"}},
		"end stamps":           {text: "time,price\n" + counting(Window{w.hour(1), 25}, time.Hour, iso), want: []string{`k.stamps = "end"`}},
		"odd stamps":           {text: "when,price\n" + stamped(w, time.Hour, "Monday the 2nd at 15", ",1"), want: []string{"not a date or time"}},
		"daily":                {text: "date,price\n2013-01-31,1\n2013-02-01,2\n2013-02-02,3\n", want: []string{"24h apart", "k.interval"}},
		"which column":         {text: "time,a,b\n" + stamped(w, time.Hour, iso, ",1,2"), want: []string{"a, b", "k.column"}},
		"misspelt":             {good, SeriesSource{Column: List{"prise"}}, []string{`did you mean "price"?`}},
		"twice":                {"time,a,A\n" + stamped(w, time.Hour, iso, ",1,2"), SeriesSource{Column: List{"a "}}, []string{"columns 2 and 3"}},
		"second header":        {text: good + "price,time\n", want: []string{"second header"}},
		"zone name":            {text: strings.Replace(good, "time", "time (CET)", 1), want: []string{"CET", "k.time_zone"}},
		"unit of header":       {text: strings.Replace(good, "price", "price (g/kWh)", 1), want: []string{"does not fit", "k.unit"}},
		"hours without a date": {"h,q,price\n1,1,5\n", SeriesSource{PeriodColumn: List{"h", "q"}}, []string{"k.date_column"}},
		"header only":          {text: "time,price\n", want: []string{"no rows"}},
		"empty":                {want: []string{"empty"}},
		"bad keys": {
			good, SeriesSource{Unit: "kg", Interval: List{"7min"}, FillGaps: "2", CapacityKW: 1, Dates: Dates{TimeZone: "Local"}},
			[]string{"k.unit", "k.interval", "k.fill_gaps", "k.capacity_kw", "k.time_zone"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readSeries(t, c.text, c.src, Price, w)
			wantError(t, err, c.want...)
		})
	}
}

func TestDateOrderComesFromTheWholeColumn(t *testing.T) {
	dir, first := t.TempDir(), window(t, "2013-02-01", 13, "UTC")
	for day := range 13 {
		saveIn(t, dir, fmt.Sprintf("%02d.csv", day), "time,price\n"+counting(Window{first.hour(24 * day), 24}, time.Hour, "02/01/2006 15:04"))
	}
	s := must(new(Reader).Series(t.Context(), SeriesSource{File: File{File: dir + "/*.csv"}}, Price, Window{first.Start, 24}))(t)
	wantValues(t, s.Values, ramp(24, 0, 1), 0)
	wantText(t, s.Info.text(), `day-first, as "13/02/2013 00:00"`, "files: 13")
}

func TestSteadyKilowatt(t *testing.T) {
	w := window(t, "2013-06-01", 1, "UTC")
	for _, minutes := range []float64{60, 30, 15, 10} {
		h := minutes / 60
		for unit, value := range map[string]float64{"kW": 1, "W": 1000, "MW": 0.001, "kWh": h, "Wh": 1000 * h, "MWh": h / 1000} {
			body := stamped(w, time.Duration(minutes)*time.Minute, iso, fmt.Sprint(",", value))
			byKey := must(readSeries(t, "time,use\n"+body, SeriesSource{Unit: unit}, Energy, w))(t)
			byHeader := must(readSeries(t, "time,use ("+unit+")\n"+body, SeriesSource{}, Energy, w))(t)
			wantValues(t, slices.Concat(byKey.Values, byHeader.Values), ramp(48, 1, 0), 0)
		}
	}
}

func TestUnitsOfPricesEmissionsAndProfiles(t *testing.T) {
	w := window(t, "2013-06-01", 1, "UTC")
	for _, c := range []struct {
		header, cells string
		src           SeriesSource
		q             Quantity
		want          float64
	}{
		{"price", "176.595", SeriesSource{Unit: "£/MWh"}, Price, 0.176595},
		{"Price (p/kWh)", "-17.5", SeriesSource{}, Price, -0.175},
		{"price\n,EUR/MWh", "50", SeriesSource{}, Price, 0.05},
		{"Carbon [kg_CO2/kWh]", "0.458", SeriesSource{}, Emissions, 458},
		{"price", "-£0.12", SeriesSource{}, Price, -0.12},
		{"price (per MWh)", "\"120,5 \x80\"", SeriesSource{}, Price, 0.1205},
		{"value,unit", "50,EUR/MWh", SeriesSource{}, Price, 0.05},
		{"pv", "0.4", SeriesSource{}, Profile, 0.4},
		{"pv (kWh/kWp)", "0.2", SeriesSource{}, Profile, 0.4},
		{"pv (%)", "40", SeriesSource{}, Profile, 0.4},
		{"pv (kWh)", "2", SeriesSource{CapacityKW: 10}, Profile, 0.4},
		{"pv,size", "2,5", SeriesSource{CapacityColumn: "size"}, Profile, 0.4},
		{"pv (kW),size (MW)", "2000,5", SeriesSource{CapacityColumn: "size"}, Profile, 0.4},
	} {
		t.Run(c.header, func(t *testing.T) {
			s := must(readSeries(t, "time,"+c.header+"\n"+stamped(w, halfHourly, iso, ","+c.cells), c.src, c.q, w))(t)
			wantValues(t, s.Values, ramp(24, c.want, 0), 0)
		})
	}
}

func TestImplausible(t *testing.T) {
	for _, c := range []struct {
		q          Quantity
		usual, odd float64
		mend       string
	}{
		{Price, 0.21, 210, "per MWh"}, {Price, -0.05, 21, "p/kWh"}, {Emissions, 423, 0.423, "kg/kWh"},
		{Profile, 1, 40, "capacity_kw"}, {Profile, 0, 0.0007, "scale"}, {Energy, 0, 450, "Wh"},
	} {
		if got := Implausible("k", c.q, []float64{c.usual}); got != nil {
			t.Errorf("warned of %g: %q", c.usual, got)
		}
		wantText(t, strings.Join(Implausible("k", c.q, []float64{c.odd}), ""), "implausible", c.mend)
	}
}

func TestClockChanges(t *testing.T) {
	for date, halfHours := range map[string]int{"2013-03-31": 46, "2013-10-27": 50} {
		w := window(t, date, 1, "Europe/London")
		local := strings.Split(strings.TrimSpace(counting(w, halfHourly, iso)), "\n")
		descending := slices.Clone(local)
		slices.Reverse(descending)
		for name, text := range map[string]string{
			"local":      "time,kWh\n" + strings.Join(local, "\n"),
			"descending": "time,kWh\n" + strings.Join(descending, "\n"),
			"twice over": "time,kWh\n" + strings.Join(slices.Concat(local, local), "\n"),
			"offsets":    "time,kWh\n" + counting(w, halfHourly, time.RFC3339),
			"UTC":        "time_utc,kWh\n" + counting(Window{w.Start.UTC(), w.Hours}, halfHourly, iso),
			"ends":       "end time,kWh\n" + counting(Window{w.Start.Add(halfHourly), w.Hours}, halfHourly, iso),
			"periods": "SETTLEMENT_DATE,SETTLEMENT_PERIOD,kWh\n" + rows(w, halfHourly, func(i int, t time.Time) string {
				return fmt.Sprintf("%s,%d,%d", t.Format("02-Jan-2006"), i+1, i)
			}),
		} {
			t.Run(date+" "+name, func(t *testing.T) {
				wantValues(t, must(readSeries(t, text, SeriesSource{}, Energy, w))(t).Values, ramp(halfHours/2, 1, 4), 0)
			})
		}
		steady := must(readSeries(t, "time,kW\n"+stamped(w, halfHourly, iso, ",1"), SeriesSource{}, Energy, w))(t)
		wantValues(t, steady.Values, ramp(halfHours/2, 1, 0), 0)
		_, err := readSeries(t, "time,kW\n"+stamped(window(t, date, 1, "UTC"), halfHourly, iso, ",1"), SeriesSource{}, Energy, w)
		wantError(t, err, "k.time_zone")
	}
}

func TestOtherYearsGoByDate(t *testing.T) {
	spike := func(t time.Time) string {
		if t.Month() == time.March && t.Day() == 1 && t.Hour() == 12 {
			return "1"
		}
		return "0"
	}
	bare := func(w Window) string { return rows(w, time.Hour, func(_ int, t time.Time) string { return spike(t) }) }
	common, leap := window(t, "2013-01-01", 365, "UTC"), window(t, "2020-01-01", 366, "UTC")
	stampedYear := rows(common, time.Hour, func(_ int, t time.Time) string { return t.Format(time.RFC3339) + "," + spike(t) })
	in2013 := SeriesSource{Dates: Dates{Year: 2013}}
	for name, c := range map[string]struct {
		text    string
		src     SeriesSource
		w       Window
		spikeAt int
	}{
		"stamped":         {stampedYear, in2013, window(t, "2024-01-01", 366, "UTC"), 60*24 + 12},
		"east of UTC":     {stampedYear, in2013, window(t, "2024-01-01", 366, "Europe/Berlin"), 60*24 + 13},
		"8760 after leap": {bare(common), SeriesSource{}, window(t, "2024-03-01", 1, "UTC"), 12},
		"8760 by key":     {bare(common), in2013, window(t, "2024-01-01", 366, "UTC"), 60*24 + 12},
		"8784 in leap":    {bare(leap), SeriesSource{}, window(t, "2024-01-01", 366, "Europe/London"), 60*24 + 12},
		"8784 in common":  {bare(leap), SeriesSource{}, common, 59*24 + 12},
	} {
		s := must(readSeries(t, c.text, c.src, Price, c.w))(t)
		if at := slices.Index(s.Values, 1); at != c.spikeAt || total(s.Values) != 1 {
			t.Errorf("%s: spike in hour %d, want %d alone", name, at, c.spikeAt)
		}
	}
	_, err := readSeries(t, bare(common), SeriesSource{}, Price, window(t, "2024-02-28", 3, "UTC"))
	wantError(t, err, "29 February", "k.year")
}

func TestRepairs(t *testing.T) {
	w := window(t, "2013-06-01", 1, "UTC")
	text := strings.NewReplacer(
		"2013-06-01 03:00,3\n", "", "04:00,4\n", "04:00,Null\n", "23:00,23\n", "23:00,\n", "00:00,0\n", "00:00,-0.2\n",
	).Replace("time,pv\n"+counting(w, time.Hour, iso)) + "2013-06-01 09:00,9\n2013-06-01 09:13:41,Null\n2013-06-09 00:00,junk\n"
	s := must(readSeries(t, text, SeriesSource{FillGaps: "2h", ClipNegative: true}, Profile, w))(t)
	wantValues(t, s.Values, append(ramp(23, 0, 1), 22), 1e-12)
	wantText(t, s.Info.text(), "1 repeated reading counted once", "3 missing readings filled", "1 negative reading set to 0", "1 extra row")
	_, err := readSeries(t, text, SeriesSource{FillGaps: "1h", ClipNegative: true}, Profile, w)
	wantError(t, err, "2013-06-01 03:00", `k.fill_gaps = "2h"`)
}

func TestHopelessGapsAreRefusedEarly(t *testing.T) {
	text := "time,price\n2013-01-01 00:00:10,1\n2013-01-01 00:00:11,1\n2013-01-01 00:00:12,1\n2012-12-31 00:00,1\n2014-01-01 00:00,1\n"
	_, err := readSeries(t, text, SeriesSource{}, Price, window(t, "2013-01-01", 365, "UTC"))
	wantError(t, err, "at least", "of 1s missing")
}

func TestDoubtsAreTold(t *testing.T) {
	days := window(t, "2013-06-01", 3, "UTC")
	middle := Window{days.hour(24), 24}
	for want, c := range map[string]struct {
		text string
		w    Window
	}{
		`set k.stamps to "end"`: {"time,kWh\n" + stamped(Window{days.hour(1), 72}, time.Hour, iso, ",1"), middle},
		`set k.unit to "kWh"`:   {"time,a\n" + stamped(days, halfHourly, iso, ",1"), middle},
		"set k.time_zone":       {"time,kWh\n" + stamped(days, time.Hour, iso, ",1"), window(t, "2013-06-02", 1, "Europe/London")},
		"straddle":              {"time,kWh\n" + stamped(days, time.Hour, time.RFC3339, ",1"), window(t, "2013-06-02", 1, "Asia/Kolkata")},
		"register":              {"time,kWh\n" + counting(days, time.Hour, iso), middle},
		"has no name":           {"time,,a\n" + stamped(days, time.Hour, iso, ",1,1"), middle},
	} {
		d := must(new(Reader).Demand(t.Context(), SeriesSource{File: save(t, c.text)}, c.w, Pick{}))(t)
		if len(d.Info.Warnings) != 1 || !strings.Contains(d.Info.Warnings[0], want) {
			t.Errorf("warned %q, want one warning with %q", d.Info.Warnings, want)
		}
	}
}

func TestWeatherExports(t *testing.T) {
	w := window(t, "2019-06-01", 1, "Europe/London")
	utc := Window{w.Start.UTC(), 24}
	pvgis := "Latitude (decimal degrees):\t51.500\r\nRadiation database:\tPVGIS-SARAH3\r\n\r\n\r\nSlope: 35 deg. \r\n" +
		"Nominal power of the PV system (c-Si) (kWp):\t4.0\r\nSystem losses (%):\t14.0\r\ntime,P,G(i),H_sun,T2m,WS10m,Int\r\n" +
		rows(utc, time.Hour, func(i int, t time.Time) string {
			return fmt.Sprintf("%s11,%d.0,5.0,1.0,9.5,3.1,0.0\r", t.Format("20060102:15"), 40*i)
		}) + "\r\nP: PV system power (W)\r\nT2m: 2-m air temperature (degree Celsius)\r\n\r\nPVGIS (c) European Union, 2001-2024"
	ninja := "# Renewables.ninja Wind (Point API) - 51.500, -0.100 - Version: 1.1\n" +
		"# Units: time in UTC, local_time in Europe/London, electricity in kW\n" +
		`# {"units": {"time": "UTC", "electricity": "kW"}, "params": {"local_time": true, "capacity": "100", "height": "80"}}` +
		"\ntime,local_time,electricity,wind_speed\n" + rows(w, time.Hour, func(i int, t time.Time) string {
		return fmt.Sprintf("%s,%s,%d,7.5", t.UTC().Format(iso), t.Format(iso), i)
	})
	for _, text := range []string{pvgis, ninja} {
		wantValues(t, must(readSeries(t, text, SeriesSource{}, Profile, w))(t).Values, ramp(24, 0, 0.01), 1e-12)
		_, body, _ := strings.Cut(text, "\ntime,")
		_, err := readSeries(t, "time,"+body, SeriesSource{}, Profile, w)
		wantError(t, err, "k.capacity_kw")
	}
}

func TestPVGISSavedWithDecimalCommas(t *testing.T) {
	w := window(t, "2019-06-01", 1, "UTC")
	text := "Nominal power of the PV system (c-Si) (kWp):;2,5\ntime;P;G(i)\n" + stamped(w, time.Hour, "20060102:15", "10;1250,0;3,5")
	wantValues(t, must(readSeries(t, text, SeriesSource{}, Profile, w))(t).Values, ramp(24, 0.5, 0), 0)
}

func TestBareColumnWithDecimalCommas(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	values := rows(w, time.Hour, func(i int, _ time.Time) string { return strings.Replace(fmt.Sprint(float64(i)/4), ".", ",", 1) })
	for _, above := range []string{"", "Preis\r\n", "Prices, October\n\nprice\n"} {
		wantValues(t, must(readSeries(t, above+values, SeriesSource{}, Price, w))(t).Values, ramp(24, 0, 0.25), 0)
	}
	numbered := rows(w, time.Hour, func(i int, _ time.Time) string { return fmt.Sprintf("%d,5", i) })
	wantValues(t, must(readSeries(t, numbered, SeriesSource{}, Price, w))(t).Values, ramp(24, 5, 0), 0)
}

func TestAZoneThatOverrulesTheFileIsTold(t *testing.T) {
	text := "time (UTC),price\n" + stamped(window(t, "2013-06-01", 3, "UTC"), time.Hour, iso, ",1")
	for zone, want := range map[string]int{"Europe/London": 1, "GMT": 0} {
		s := must(readSeries(t, text, SeriesSource{Dates: Dates{TimeZone: zone}}, Price, window(t, "2013-06-02", 1, "UTC")))(t)
		if len(s.Info.Warnings) != want {
			t.Errorf("%s: warned %q", zone, s.Info.Warnings)
		}
	}
}

func TestEndStampsByTheStartsClock(t *testing.T) {
	for _, date := range []string{"2013-03-31", "2013-10-27"} {
		w := window(t, date, 1, "Europe/London")
		lines := strings.Fields(rows(w, time.Hour, func(i int, t time.Time) string {
			return fmt.Sprintf("%s,%02d:00,%d", date, (t.Hour()+1)%24, i)
		}))
		for range 2 { // oldest first, then newest first
			s := must(readSeries(t, "date,end,price\n"+strings.Join(lines, "\n"), SeriesSource{}, Price, w))(t)
			wantValues(t, s.Values, ramp(w.Hours, 0, 1), 0)
			slices.Reverse(lines)
		}
	}
}

func TestABlankRowInABareColumnIsNamed(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	_, err := readSeries(t, "price\n1\n\n"+strings.Repeat("1\n", 22), SeriesSource{}, Price, w)
	wantError(t, err, "data.csv:3", "blank", "23 values")
	s := must(readSeries(t, "price\n1\n\n"+strings.Repeat("1\n", 23), SeriesSource{}, Price, w))(t)
	wantText(t, s.Info.text(), "data.csv:3: blank rows are skipped")
}

func TestUnsortedRowsKeepTheirMidnight(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	lines := strings.Fields(counting(w, time.Hour, "2006-01-02,15:04"))
	for _, order := range [][]string{
		slices.Concat(lines[12:], lines[:12]),
		slices.Concat(lines[:1], lines[23:], lines[1:23]),
	} {
		s := must(readSeries(t, "date,time,price\n"+strings.Join(order, "\n"), SeriesSource{}, Price, w))(t)
		wantValues(t, s.Values, ramp(24, 0, 1), 0)
	}
}

func TestMidnightClosesTheDateOfAClockChange(t *testing.T) {
	w := window(t, "2013-10-27", 1, "Europe/London")
	text := "date,end,kWh\n" + rows(w, halfHourly, func(_ int, t time.Time) string {
		return "2013-10-27," + t.Add(halfHourly).Format("15:04") + ",0.5"
	})
	wantValues(t, must(readSeries(t, text, SeriesSource{}, Energy, w))(t).Values, ramp(25, 1, 0), 0)
}
