package dataset

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"cdasweep/scenario/internal/stamp"
)

// window returns some local days of a zone.
func window(tb testing.TB, date string, days int, zone string) Window {
	tb.Helper()
	loc, err := stamp.LoadZone(zone)
	if err != nil {
		tb.Fatal(err)
	}
	start, err := time.ParseInLocation(time.DateOnly, date, loc)
	if err != nil {
		tb.Fatal(err)
	}
	return Window{start, int(start.AddDate(0, 0, days).Sub(start) / time.Hour)}
}

// save writes a file into a new folder.
func save(tb testing.TB, text string) File {
	tb.Helper()
	return saveIn(tb, tb.TempDir(), "data.csv", text)
}

func saveIn(tb testing.TB, dir, name, text string) File {
	tb.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return File{Key: "k", File: path}
}

// rows writes a line for each step of a window.
func rows(w Window, step time.Duration, line func(i int, t time.Time) string) string {
	var b strings.Builder
	for i, t := 0, w.Start; t.Before(w.hour(w.Hours)); i, t = i+1, t.Add(step) {
		b.WriteString(line(i, t) + "\n")
	}
	return b.String()
}

// stamped writes rows of a stamp in some layout, then a constant text.
func stamped(w Window, step time.Duration, layout, rest string) string {
	return rows(w, step, func(_ int, t time.Time) string { return t.Format(layout) + rest })
}

// counting writes rows of a stamp and the row's number, from 0.
func counting(w Window, step time.Duration, layout string) string {
	return rows(w, step, func(i int, t time.Time) string { return fmt.Sprintf("%s,%d", t.Format(layout), i) })
}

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

func ramp(n int, first, step float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = first + float64(i)*step
	}
	return values
}

func wantValues(tb testing.TB, got, want []float64, tolerance float64) {
	tb.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		tb.Errorf("got %v, want %v within %g", got[:min(len(got), 50)], want[:min(len(want), 50)], tolerance)
	}
}

func wantError(tb testing.TB, err error, parts ...string) {
	tb.Helper()
	if err == nil {
		tb.Fatalf("no error, want one with %q", parts)
	}
	wantText(tb, err.Error(), parts...)
}

func wantText(tb testing.TB, text string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			tb.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func (i *Info) text() string { return strings.Join(slices.Concat(i.Facts, i.Warnings), "\n") }

func must[T any](v T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return v
	}
}
