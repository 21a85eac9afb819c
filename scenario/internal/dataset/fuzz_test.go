package dataset

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// FuzzReaders gives any text to every reader. Each must refuse it in lines that
// name the file or a key, or return a result of the right shape without NaN.
func FuzzReaders(f *testing.F) {
	w := window(f, "2013-10-27", 1, "Europe/London")
	for _, seed := range []string{
		"time,a,b\n" + stamped(w, time.Hour, iso, ",1,2"),
		"id;time;kWh/hh\n" + stamped(w, halfHourly, "a;02/01/2006 15:04", ";0,5"),
		"date,settlement period,price\n27-OCT-2013,1,5\n27-OCT-2013,50,Null\n",
		"time,kind,Import kWh\n" + fill(w, time.Hour, "{t},Offtake,{r}"),
		lineByLine(dayRows(w, time.Hour, func(i int) string { return fmt.Sprint(i, ":00") })),
		"month,day,hour,minute,pv\n10,27,0,30,1 kW\n2,29,1,0,2 kW\n",
		"time,kWh\n" + fill(Window{w.Start, 12}, time.Hour, "{t},{v}") + fill(Window{w.hour(12), 13}, halfHourly, "{t},{v}"),
		"from,to,length,units,r_ohm_per_km,status\na,b,1,m,1,open\n",
		"hour,pv (%)\n1,5\n24,7\n",
		"time,P\n20131027:0010,5\n",
		strings.Repeat("1\n", 24),
		"id,bus,ei_weight,from,to,r_ohm,kw,x,y\na,1,2,a,b,1,1,1,1\n",
		"Start Date,Start Time,End Date,End Time,Total kWh\n27/10/2013,01:30,28/10/2013,00:14,10.6\n",
		"id,arrival,departure,actual_departure,capacity_kwh,soc_arrival,soc_departure\nev,18:00,07:00,01:30,40,30%,0.5\n",
	} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, repair bool) {
		file := saveIn(t, dir, "data.csv", text)
		src := SeriesSource{File: file, ClipNegative: repair}
		if repair {
			src.FillGaps = "1d"
		}
		var r Reader
		s, err := r.Series(t.Context(), src, Profile, w)
		if checkOutcome(t, s, err) && (len(s.Values) != w.Hours || slices.Min(s.Values) < 0) {
			t.Errorf("series %v", s.Values)
		}
		src.DropIncomplete = repair
		d, err := r.Demand(t.Context(), src, w, Pick{Count: 2})
		if checkOutcome(t, d, err) && (len(d.IDs) == 0 || len(slices.Concat(d.KWh...)) != len(d.IDs)*w.Hours) {
			t.Errorf("demand %v", d.KWh)
		}
		fleet, err := r.Fleet(t.Context(), FleetSource{File: file, DropIncomplete: repair}, w)
		if checkOutcome(t, fleet, err) {
			for _, v := range fleet.Days[0] {
				if v.EarlyBy < 0 || v.Arrival > v.Departure-v.EarlyBy+1e-9 || min(v.SoCArrival, v.SoCDeparture) < 0 || max(v.SoCArrival, v.SoCDeparture) > 1 {
					t.Errorf("vehicle %+v", v)
				}
			}
		}
		consumers, err := r.Consumers(t.Context(), file)
		checkOutcome(t, consumers, err)
		lines, err := r.Lines(t.Context(), file)
		checkOutcome(t, lines, err)
		positions, err := r.Positions(t.Context(), file)
		checkOutcome(t, positions, err)
	})
}

func checkOutcome(t *testing.T, result any, err error) (succeeded bool) {
	t.Helper()
	if err == nil {
		must(json.Marshal(result))(t)
		return true
	}
	for line := range strings.Lines(err.Error()) {
		if !strings.Contains(line, "data.csv") && !strings.HasPrefix(line, "k.") {
			t.Errorf("an error names neither file nor key: %q", line)
		}
	}
	return false
}
