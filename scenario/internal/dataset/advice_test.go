package dataset

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// use is the made-up use in each hour of a day. It rises and falls as a home's does.
func use(t time.Time) float64 { return float64(1+t.Hour()*7%5) / 4 }

func usedIn(w Window) (values []float64) {
	for i := range w.Hours {
		values = append(values, use(w.hour(i)))
	}
	return values
}

// fill writes a line for each step. In it {t} and {end} stand for the stamps, {v}
// for the use in that step, {half} for half of it, {kW} and {W} for the power, {r}
// for a register, {sun} for an export by day, and {date}, {clock}, {hour} and {hour1} for parts of the stamp.
func fill(w Window, step time.Duration, line string) string {
	register := 5000.0
	return rows(w, step, func(_ int, t time.Time) string {
		v := use(t) * step.Hours()
		defer func() { register += v }()
		return strings.NewReplacer("{t}", t.Format(iso), "{end}", t.Add(step).Format(iso), "{v}", fmt.Sprint(v), "{half}", fmt.Sprint(v/2),
			"{sun}", fmt.Sprint(max(0, 6-max(t.Hour()-12, 12-t.Hour()))), "{kW}", fmt.Sprint(use(t)), "{W}", fmt.Sprint(1000*use(t)), "{r}", fmt.Sprint(register), "{date}", t.Format(time.DateOnly),
			"{clock}", t.Format("15:04"), "{hour}", fmt.Sprint(t.Hour()), "{hour1}", fmt.Sprint(t.Hour()+1)).Replace(line)
	})
}

// dayRows writes a header of names, and a row for each local day with the use in each of its steps.
func dayRows(w Window, step time.Duration, name func(i int) string) string {
	text := "date"
	for i := range int(24 * time.Hour / step) {
		text += "," + name(i)
	}
	return text + strings.ReplaceAll(rows(w, step, func(_ int, t time.Time) string {
		if cell := fmt.Sprint(",", use(t)*step.Hours()); t.Hour()+t.Minute() > 0 {
			return cell
		}
		return fmt.Sprint("|", t.Format(time.DateOnly), ",", use(t)*step.Hours())
	}), "\n", "")
}

func lineByLine(text string) string { return strings.ReplaceAll(text, "|", "\n") }

// TestAdviceWorks provokes each message that names a key, and then follows it.
func TestAdviceWorks(t *testing.T) {
	three := window(t, "2013-02-01", 3, "UTC")
	w := Window{three.hour(24), 24}
	hourly := func(header, line string) string { return header + "\n" + fill(three, time.Hour, line) }
	plain := hourly("time,kWh", "{t},{v}")
	without := func(text, stamp string) string {
		return strings.Join(slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.Contains(line, stamp) }), "\n")
	}
	daily := "time,kWh\n" + rows(three, time.Hour, func(i int, at time.Time) string { // it starts again each day
		return fmt.Sprint(at.Format(iso), ",", total(usedIn(w)[:(i+23)%24+1]))
	})
	for _, c := range []struct {
		text, before string
		advice       string // in the error, or else in a warning
		after        string
		homes        int
	}{
		{hourly("time,Peak kWh,Off-peak kWh", "{t},{half},{half}"), "", "k.column to the one meant, or to a list", `column = ["Peak kWh", "Off-peak kWh"]`, 1},
		{hourly("time,usage north,usage south", "{t},{v},{v}"), "", `k.layout = "wide"`, `layout = "wide"`, 2},
		{hourly("time,Smith,Jones", "{t},{v},{v}"), "", `k.layout = "wide"`, `layout = "wide"`, 2},
		{hourly("time,Smith,Jones", "{t},{v},9"), "", "k.column", `column = "Smith"`, 1},
		{hourly("time,Solar Villas", "{t},{v}"), "", "name it in k.column", `column = "Solar Villas"`, 1},
		{hourly("time,h1,h2,Export", "{t},{v},{v},0"), "", "k.ignore_columns", `ignore_columns = "Export"`, 2},
		{hourly("time,h1,h2,h1", "{t},{v},{v},9"), "", `k.ignore_columns = ["#4"]`, `ignore_columns = ["#4"]`, 2},
		{hourly("time,Usage,Usage", "{t},{v},9"), `column = "Usage"`, `k.column = "#2"`, `column = "#2"`, 1},
		{fill(three, time.Hour, "{t},9,{v}"), "", "k.column to the position", "column = 3", 1},
		{hourly("time,Energy (kWh),Power (kW)", "{t},{v},{kW}"), "column = [2, 3]", "only one of the two in k.column", "column = 2", 1},
		{hourly("time,zone,kWh", "{t},north,{v}\n{t},south,9"), "", `k.where = { "zone" = "north" }`, `where = { "zone" = "north" }`, 1},
		{hourly("time,zone,kWh", "{t},north,{v}\n{t},south,0"), "", `{ "zone" = ["north", "south"] }`, `where = { "zone" = ["north", "south"] }`, 1},
		{strings.Replace(hourly("time,zone,kWh", "{t},north,{v}\n{t},south,{v}"), "south,0.25", "south,0.2500001", 9), "", `k.id_column = "zone"`, `id_column = "zone"`, 2},
		{hourly("time,fuel,kWh", "{t},Gas,9\n{t},Mains,{v}"), "", `k.where = { "fuel" = "Mains" }`, `where = { "fuel" = "Mains" }`, 1},
		{hourly("time,zone,kWh", "{t},north,{v}"), `where = { zone = "N" }`, "which has north; name one of those in k.where", `where = { zone = "north" }`, 1},
		{hourly("time,who,kWh", "{t},a,{v}\n{t},b,{v}"), `layout = "long"`, "k.id_column", `id_column = "who"`, 2},
		{hourly("meter,time,kWh", "Mains,{t},{v}\nSolar,{t},9"), "", "rows of consumption with k.where", `where = { meter = "Mains" }`, 1},
		{hourly("name,time,kWh", "Mains,{t},{v}\nSolar,{t},{v}"), "", `k.id_column = "name"`, `id_column = "name"`, 2},
		{hourly("time,roof,kWh", "{t},solar,{v}"), "", "k.ignore_columns", `ignore_columns = "roof"`, 1},
		{hourly("time,value,unit", "{t},{v},kWh\n{t},{W},W"), "", `k.where = { "unit" = "kWh" }`, `where = { "unit" = "kWh" }`, 1},
		{hourly("time,value,unit", "{t},{v},units"), "", "k.unit", `unit = "kWh"`, 1},
		{hourly("time,kWh (m3)", "{t},{v}"), "column = 2", "k.unit", "column = 2\nunit = 'kWh'", 1},
		{"time,use\n" + fill(three, halfHourly, "{t},{kW}"), "", `k.unit to "kWh" to confirm that, or to "kW"`, `unit = "kW"`, 1},
		{"time,power\n" + fill(three, halfHourly, "{t},{kW}"), "", `k.unit to "kW" or "W"`, `unit = "kW"`, 1},
		{"time,power\n" + fill(three, halfHourly, "{t},{v}"), "", `"kWh" if each is the energy of its 30min`, `unit = "kWh"`, 1},
		{hourly("entity_id,state,last_changed", "sensor.a,{r},{t}\nsensor.b,7,{t}"), "", `k.where = { entity_id = "sensor.a" }`, `where = { entity_id = "sensor.a" }`, 1},
		{hourly("time,kWh", "{t},{r}"), "", "k.cumulative = true", "cumulative = true", 1},
		{daily, "", "k.cumulative = true if it is one", "cumulative = true", 1},
		{hourly("time,kW", "{t},{r}"), "cumulative = true", `k.unit = "kWh"`, "cumulative = true\nunit = 'kWh'", 1},
		{without("time,kWh\n"+fill(three, halfHourly, "{t},{r}"), "02 07:30"), `interval = "30min"`, "k.cumulative", "cumulative = true", 1},
		{hourly("time,power", "{t},{W}\n{t}:37,{W}"), "", `k.stamps = "change" and give its k.unit`, "stamps = 'change'\nunit = 'W'", 1},
		{lineByLine(dayRows(three, halfHourly, func(i int) string { return fmt.Sprint(i + 1) })), `interval = "24h"`, "remove k.interval", "", 1},
		{lineByLine(dayRows(three, time.Hour, func(i int) string { return fmt.Sprint("c", 101+i) })), "", "k.day_columns", `day_columns = ["c101", "c124"]`, 1},
		{hourly("date,x,kWh", "{date},{hour1},{v}"), `column = "kWh"`, "k.period_column", "column = 'kWh'\nperiod_column = 'x'", 1},
		{hourly("date,x,kWh", "{date},{hour},{v}"), `column = "kWh"`, "k.time_column", "column = 'kWh'\ntime_column = 'x'", 1},
		{"when,m,d,hour,kWh\n" + rows(three, time.Hour, func(_ int, at time.Time) string { return at.Format("Y06,1,2,15,") + fmt.Sprint(use(at)) }), "", "k.date_column", `date_column = ["m", "d"]`, 1},
		{"note,kWh\n" + fill(w, time.Hour, "ok,{v}"), "", "k.ignore_columns", `ignore_columns = "note"`, 1},
		{"id,date,period,kWh\n" + fill(w, time.Hour, "a,{date},{hour1},{v}\nb,{date},{hour1},{v}"), "", `k.interval, such as "1h"`, `interval = "1h"`, 2},
		{"kWh\n" + fill(w, halfHourly, "{v}"), "", "k.interval", `interval = "30min"`, 1},
		{"time,kWh\n" + rows(three, time.Hour, func(_ int, at time.Time) string { return at.Format("02/01/2006 15:04,") + fmt.Sprint(use(at)) }), "", "k.date_order", `date_order = "day-first"`, 1},
		{strings.ReplaceAll(plain, "2013", "2019"), "", "k.year = 2019", "year = 2019", 1},
		{strings.Replace(plain, "time", "time (WET)", 1), "time_zone = 'Europe/Paris'", "k.time_zone", "", 1},
		{strings.Replace(plain, "time", "time (CET)", 1), "", "k.time_zone", "time_zone = 'UTC'", 1},
		{"time,kWh\n" + fill(Window{w.Start, 30}, time.Hour, "{end},{v}"), "", `k.stamps = "end"`, `stamps = "end"`, 1},
		{"time,kWh\n" + without(fill(three, 15*time.Minute, "{t},{v}"), "02 07:30"), "", `k.fill_gaps = "15min"`, `fill_gaps = "15min"`, 1},
		{without(hourly("id,time,kWh", "a,{t},{v}\nb,{t},{v}"), "b,2013-02-02 07"), "", "k.drop_incomplete = true", "drop_incomplete = true", 1},
		{"time;Wh\n" + rows(three, time.Hour, func(_ int, at time.Time) string {
			return at.Format(iso) + ";" + strings.TrimPrefix(fmt.Sprintf("%.3f", use(at)), "0.")
		}), "", "k.decimal", `decimal = ","`, 1},
		{"time,kWh\n" + fill(Window{three.Start, 26}, time.Hour, "{t},{v}") + fill(Window{three.hour(26), 1}, halfHourly, "{t},{v}") + fill(Window{three.hour(27), 40}, time.Hour, "{t},{v}"),
			"", "list every interval that the file has in k.interval", `interval = ["1h", "30min"]`, 1},
	} {
		t.Run(c.advice, func(t *testing.T) {
			_, info, err := readAs(t, c.text, c.before, Energy, w)
			wantText(t, fmt.Sprint(err, info.Warnings), c.advice)
			values, _, err := readAs(t, c.text, c.after, Energy, w)
			wantValues(t, must(values, err)(t), slices.Repeat(usedIn(w), c.homes), 1e-6)
		})
	}
}

func TestAdviceOnNegativesAndSizesWorks(t *testing.T) {
	w := Window{window(t, "2013-02-01", 1, "UTC").Start, 2}
	for _, c := range []struct {
		text, before, advice, after string
		q                           Quantity
	}{
		{"time,kWh\n2013-02-01 00:00,-1\n2013-02-01 01:00,0.5", "", "k.clip_negative = true", "clip_negative = true", Energy},
		{"time,kWh\n2013-02-01 00:00,91\n2013-02-01 01:00,90\n2013-02-01 02:00,90.5", "cumulative = true", "k.clip_negative = true", "cumulative = true\nclip_negative = true", Energy},
		{"time,P\n20130201:0010,0\n20130201:0110,1000", "", "k.capacity_kw", "capacity_kw = 2", Profile},
		{"time,kW/kW\n2013-02-01 00:00,0\n2013-02-01 01:00,0.5", "capacity_kw = 2", "remove k.capacity_kw", "", Profile},
	} {
		_, _, err := readAs(t, c.text, c.before, c.q, w)
		wantError(t, err, c.advice)
		values, _, err := readAs(t, c.text, c.after, c.q, w)
		wantValues(t, must(values, err)(t), []float64{0, 0.5}, 1e-9)
	}
}

func TestAdviceAcrossFilesAndZonesWorks(t *testing.T) {
	w, dir := window(t, "2013-03-31", 1, "Europe/London"), t.TempDir()
	inUTC := "time,kWh\n" + rows(w, time.Hour, func(_ int, at time.Time) string { return fmt.Sprint(at.UTC().Format(iso), ",", use(at)) })
	_, _, err := readAs(t, inUTC, "", Energy, w)
	wantError(t, err, `k.time_zone to the zone of the stamps, such as "UTC"`)
	values, _, err := readAs(t, inUTC, `time_zone = "UTC"`, Energy, w)
	wantValues(t, must(values, err)(t), usedIn(w), 0)

	saveIn(t, dir, "a.csv", "time,kWh\n"+fill(w, time.Hour, "{t},{v}"))
	saveIn(t, dir, "b.csv", "time,kWh\n"+fill(w, time.Hour, "{t},0"))
	src := SeriesSource{File: File{Key: "k", File: dir + "/*.csv"}}
	_, err = new(Reader).Demand(t.Context(), src, w, Pick{})
	wantError(t, err, `k.layout = "file-per-home"`)
	src.Layout = "file-per-home"
	wantValues(t, must(new(Reader).Demand(t.Context(), src, w, Pick{IDs: []string{"a"}}))(t).KWh[0], usedIn(w), 0)
}
