package dataset

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"cdasweep/internal/random"
)

func TestLayoutsOfDemand(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	day := func(layout, rest string) string { return stamped(w, halfHourly, layout, rest) }
	for name, c := range map[string]struct {
		files []string
		src   SeriesSource
	}{
		"wide":                {files: []string{"time,a,b\n" + day(iso, ",0.5,1")}},
		"wide, other case":    {files: []string{"TIME,B,A,Total,Note\n" + day(iso, ",1,0.5,1.5,ok")}},
		"wide, timely title":  {files: []string{"Date range,last day\n\nRead at,a,b\n" + day(iso, ",0.5,1")}},
		"wide, unit above":    {files: []string{"Unit,kW\n\ntime,a,b\n" + day(iso, ",1,2")}},
		"wide, unit in title": {files: []string{"Household demand (W)\nMeter rating (kW)\ntime,a,b\n" + day(iso, ",1000,2000")}},
		"wide, units":         {files: []string{"time,a (W),b [kWh]\n" + day(iso, ",1000,1")}},
		"wide, unit suffix":   {files: []string{"time,a_w,b_w\n" + day(iso, ",1000,2000")}},
		"wide, semicolons":    {files: []string{"Zeit;a;b\n" + day(iso, ";0,5;1")}},
		"long":                {files: []string{"Meter ID,Time,Tariff,kWh\n" + day("b,"+iso, ",Std,1") + day("a,"+iso, ",Std,0.5")}},
		"long, by serial":     {files: []string{"Meter serial number,time,kWh\n" + day("a,"+iso, ",0.5") + day("b,"+iso, ",1")}},
		"long, more measures": {files: []string{"id,time,Energy cost,Reading quality,Export (kWh),Taken (kWh)\n" + day("a,"+iso, ",9,9,9,0.5") + day("b,"+iso, ",9,9,9,1")}},
		"long, by name":       {files: []string{"time,name,kWh\n" + day(iso, ",a,0.5") + day(iso, ",b,1")}},
		"long, by keys":       {[]string{"time,flat,x,y\n" + day(iso, ",a,9,1") + day(iso, ",b,9,2")}, SeriesSource{IDColumn: "flat", Column: List{"y"}, Unit: "kW"}},
		"long, by glob":       {files: []string{"id,time,kW\n" + day("a,"+iso, ",1"), "time,id,W\n" + day(iso, ",b,2000")}},
		"a file a home":       {[]string{"time,kW\n" + day(iso, ",1"), "time,kW\n" + day(iso, ",2")}, SeriesSource{Layout: "file-per-home"}},
		"undated":             {files: []string{"a,b\n" + strings.Repeat("1,2\n", 24)}},
		"fault in the third":  {files: []string{"time,a,b,c\n" + day(iso, ",0.5,1,#REF!")}},
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "files [copy]")
			if err := os.Mkdir(dir, 0o700); err != nil {
				t.Fatal(err)
			}
			for i, text := range c.files {
				saveIn(t, dir, fmt.Sprintf("%c.csv", 'a'+i), text)
			}
			c.src.File.File = filepath.Join(dir, "*.csv")
			d := must(new(Reader).Demand(t.Context(), c.src, w, Pick{IDs: []string{"a", "b"}}))(t)
			wantValues(t, slices.Concat(d.KWh...), slices.Concat(ramp(24, 1, 0), ramp(24, 2, 0)), 0)
		})
	}
}

func TestHomesWhoseNamesMislead(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	for _, header := range []string{"time,home,shop", "time,flat_v,flat_w", "time,1,2", ",701,702", "time,J Smith,Timeshare"} {
		src := SeriesSource{File: save(t, header+"\n"+stamped(w, time.Hour, iso, ",1,2"))}
		d := must(new(Reader).Demand(t.Context(), src, w, Pick{IDs: strings.Split(header, ",")[1:]}))(t)
		wantValues(t, []float64{d.KWh[0][0], d.KWh[1][0]}, []float64{1, 2}, 0)
	}
}

func TestNumberedHomesBesideSerialDates(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	text := ",701,702\n" + rows(w, time.Hour, func(i int, _ time.Time) string { return fmt.Sprintf("%.6f,1,2", 41576+float64(i)/24) })
	d := must(new(Reader).Demand(t.Context(), SeriesSource{File: save(t, text)}, w, Pick{IDs: []string{"702"}}))(t)
	wantValues(t, d.KWh[0], ramp(24, 2, 0), 0)
}

func TestOneMeterWithOtherMeasures(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	src := SeriesSource{File: save(t, "time,Import (kWh),Export (kWh),Estimated Cost Inc. Tax (p),Voltage\n"+stamped(w, time.Hour, iso, ",1,2,3,240"))}
	d := must(new(Reader).Demand(t.Context(), src, w, Pick{}))(t)
	wantValues(t, slices.Concat(d.KWh...), ramp(24, 1, 0), 0)
	src = SeriesSource{File: save(t, "time,Jones,Price\n"+stamped(w, time.Hour, iso, ",1,2")), Layout: "wide"}
	d = must(new(Reader).Demand(t.Context(), src, w, Pick{IDs: []string{"Price"}}))(t)
	wantValues(t, d.KWh[0], ramp(24, 2, 0), 0)
}

func TestColumnsThatAreNoHomes(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	text := "time,#,Row,Total kWh,sum_of_homes,Temperature (°C),price,Summers,Totality\n" + stamped(w, time.Hour, iso, strings.Repeat(",1", 8))
	d := must(new(Reader).Demand(t.Context(), SeriesSource{File: save(t, text)}, w, Pick{}))(t)
	if slices.Sort(d.IDs); !slices.Equal(d.IDs, []string{"Summers", "Totality"}) || len(d.Info.Warnings) != 5 {
		t.Errorf("homes %q, warnings %q", d.IDs, d.Info.Warnings)
	}
}

func TestOneSeriesServesEveryHome(t *testing.T) {
	w, pick := window(t, "2013-10-29", 1, "UTC"), Pick{IDs: []string{"a", "b"}}
	body := stamped(w, time.Hour, iso, ",2")
	d := must(new(Reader).Demand(t.Context(), SeriesSource{File: save(t, "time,typical\n"+body), Column: List{"typical"}}, w, pick))(t)
	wantValues(t, slices.Concat(d.KWh...), ramp(48, 2, 0), 0)
	_, err := new(Reader).Demand(t.Context(), SeriesSource{File: save(t, "time,c\n"+body)}, w, pick)
	wantError(t, err, `no home "a"`)
}

func TestBadDemand(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	day := func(rest string) string { return stamped(w, time.Hour, iso, rest) }
	for text, want := range map[string][]string{
		"time,a,c\n" + day(",1,2"):                           {`no home "b"`},
		"time,a,b\n" + day(",1,"):                            {"home b has a gap", "k.drop_incomplete"},
		"time,a,b\n" + day(",1,-2"):                          {"home b is negative", "k.clip_negative"},
		"time,a,c,b\n" + day(",1,2"):                         {"home b has a gap"},
		"id,date,00:00,08:00,16:00\na,2013-10-29,1,2,3\n":    {"do not make a day"},
		"time,a,b,a\n" + day(",1,2,3"):                       {"columns 2 and 4"},
		"time,id,kwh\n" + day(",a,1") + "2013-10-29 00:00,,": {"data.csv:26", "empty"},
		"time;a;b\n" + day(";1.234;2"):                       {"1.234 or 1234", "k.decimal"},
	} {
		_, err := new(Reader).Demand(t.Context(), SeriesSource{File: save(t, text)}, w, Pick{IDs: []string{"a", "b"}})
		wantError(t, err, want...)
	}
}

// longFile writes homes h0, h1, … with their number as every reading. Those
// that are not complete lack the first hour.
func longFile(tb testing.TB, w Window, homes int, complete func(int) bool) File {
	var text strings.Builder
	text.WriteString("id,time,kwh\n")
	for i := range homes {
		own := w
		if !complete(i) {
			own = Window{w.hour(1), w.Hours - 1}
		}
		text.WriteString(rows(own, time.Hour, func(_ int, t time.Time) string { return fmt.Sprintf("h%d,%s,%d", i, t.Format(iso), i) }))
	}
	return save(tb, text.String())
}

func TestDrawsTakeTheLeastUsableHomes(t *testing.T) {
	const homes = 900
	w := window(t, "2013-10-29", 1, "UTC")
	for _, every := range []int{1, 2, 60} { // the last uses up the reserve
		complete := func(i int) bool { return i%every == 0 }
		src := SeriesSource{File: longFile(t, w, homes, complete), DropIncomplete: every > 1}
		var r Reader
		picks := []Pick{{Count: 10, Seed: 1}, {Count: 3, Seed: 2}, {Count: 2 * homes, Seed: 3}}
		r.Expect(src, w, picks[1])
		for _, p := range picks {
			var want []string
			for i := 0; i < homes; i += every {
				want = append(want, fmt.Sprint("h", i))
			}
			slices.SortFunc(want, func(a, b string) int { return cmp.Compare(p.Seed.Named(a), p.Seed.Named(b)) })
			d := must(r.Demand(t.Context(), src, w, p))(t)
			if want = want[:min(len(want), p.Count)]; !slices.Equal(d.IDs, want) || fmt.Sprint("h", d.KWh[0][5]) != want[0] {
				t.Errorf("every %d, seed %d: drew %v, want %v", every, p.Seed, d.IDs, want)
			}
		}
	}
}

func TestOnePassServesAllThatWasExpected(t *testing.T) {
	days := window(t, "2013-10-01", 20, "UTC")
	src := SeriesSource{File: longFile(t, days, 30, func(int) bool { return true })}
	raw := must(os.ReadFile(src.File.File))(t)
	first, last := Window{days.Start, 24}, Window{days.hour(19 * 24), 24}
	r := Reader{smallBytes: cacheBudget} // so that the file is streamed
	r.Expect(src, last, Pick{IDs: []string{"h7"}})
	d := must(r.Demand(t.Context(), src, first, Pick{Count: 2}))(t)
	if got, want := d.Info.Files[0].SHA256, fmt.Sprintf("%x", sha256.Sum256(raw)); got != want {
		t.Errorf("hash %s, want %s", got, want)
	}
	if _, q := r.request(src, first, Pick{Count: 2}); q.scan.kept > 3*4*24+3 {
		t.Errorf("kept %d readings for three homes on two days and their neighbours", q.scan.kept)
	}
	if err := os.Remove(src.File.File); err != nil {
		t.Fatal(err)
	}
	wantValues(t, must(r.Demand(t.Context(), src, last, Pick{IDs: []string{"h7"}}))(t).KWh[0], ramp(24, 7, 0), 0)
	r.Release()
	_, err := r.Demand(t.Context(), src, last, Pick{})
	wantError(t, err, "no such file (k.file)")
}

func TestInterruption(t *testing.T) {
	w := window(t, "2013-10-29", 1, "UTC")
	src := SeriesSource{File: longFile(t, w, 2, func(int) bool { return true })}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var r Reader
	if _, err := r.Demand(ctx, src, w, Pick{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	must(r.Demand(t.Context(), src, w, Pick{}))(t)
}

// BenchmarkTenMillionRows reads, and hashes, a file laid out like the Low Carbon
// London download, and keeps 100 of its 571 homes for a week or for the year.
func BenchmarkTenMillionRows(b *testing.B) {
	const homes = 571
	year := window(b, "2013-01-01", 365, "UTC")
	stamps := strings.Split(strings.TrimSpace(stamped(year, halfHourly, "2006-01-02 15:04:05.0000000", "")), "\n")
	file := must(os.Create(filepath.Join(b.TempDir(), "long.csv")))(b)
	out, random := bufio.NewWriter(file), random.Seed(1).Rand()
	fmt.Fprint(out, "LCLid,stdorToU,DateTime,KWH/hh (per half hour) \r\n")
	for i := range homes {
		for _, at := range stamps {
			fmt.Fprintf(out, "MAC%06d,Std,%s, 0.%03d \r\n", i, at, random.IntN(1000))
		}
	}
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	for _, w := range []Window{{year.Start, 7 * 24}, year} {
		b.Run(fmt.Sprintf("days=%d", w.Hours/24), func(b *testing.B) {
			var r Reader
			for b.Loop() {
				r.Release()
				must(r.Demand(b.Context(), SeriesSource{File: File{File: file.Name()}}, w, Pick{Count: 100}))(b)
			}
			b.ReportMetric(float64(b.N*homes*len(stamps))/1e6/b.Elapsed().Seconds(), "Mrows/s")
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "MB-kept")
			runtime.KeepAlive(&r)
		})
	}
}

// BenchmarkManySmallFiles reads 300 files of a day each, where the work on the headers counts most.
func BenchmarkManySmallFiles(b *testing.B) {
	w, dir := window(b, "2013-01-01", 1, "UTC"), b.TempDir()
	for i := range 300 {
		saveIn(b, dir, fmt.Sprint(i, ".csv"), "time,status,kWh\n"+stamped(w, halfHourly, iso, ",ok,0.5"))
	}
	for b.Loop() {
		must(new(Reader).Demand(b.Context(), SeriesSource{File: File{File: dir + "/*.csv"}, Layout: "file-per-home"}, w, Pick{}))(b)
	}
}
