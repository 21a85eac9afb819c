package figures

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"image/png"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"pgregory.net/rapid"
)

var galleryDir = flag.String("gallery", "", "write the test figures to this folder, to look at")

const testNote = "Synthetic data: demand, PV, wind, emissions, price and vehicles."

func rendered(t testing.TB, f Figure, format string) []byte {
	t.Helper()
	var buf bytes.Buffer
	if err := f.Render(&buf, format, testNote); err != nil {
		t.Fatal(err)
	}
	return buf.Bytes()
}

func TestEveryFigureRenders(t *testing.T) {
	const maxSVG = 400 << 10
	for name, f := range gallery() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			svg := rendered(t, f, "svg")
			if !slices.Contains(svgText(t, svg), testNote) {
				t.Error("SVG lacks the note")
			}
			if len(svg) > maxSVG {
				t.Errorf("SVG has %d bytes", len(svg))
			}
			if !bytes.HasPrefix(rendered(t, f, "pdf"), []byte("%PDF-")) {
				t.Error("PDF lacks its header")
			}
			if *galleryDir == "" {
				return
			}
			for _, format := range []string{"png", "svg", "pdf"} {
				if err := os.WriteFile(filepath.Join(*galleryDir, name+"."+format), rendered(t, f, format), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

// Long paths and images each take their own way to a PNG's pixels.
func TestPNGHasInkWhereTheDataIs(t *testing.T) {
	const n = 2000
	ones := sample(n, func(float64) float64 { return 1 })
	zigzag := sample(n, func(i float64) float64 { return math.Mod(i, 2) })
	for name, f := range map[string]Figure{
		"line": Chart{Series: []Series{{X: count(n), Y: zigzag}}},
		"area": Chart{Series: []Series{{X: count(n), Y: ones, Style: Area}}},
		"map":  HeatMap{X: Dimension{Values: count(n)}, Y: Dimension{Values: count(1)}, Values: [][]float64{ones}},
	} {
		img, err := png.Decode(bytes.NewReader(rendered(t, f, "png")))
		if err != nil {
			t.Fatal(err)
		}
		size := img.Bounds().Size()
		if c := straight(img.At(size.X/2, size.Y/2)); int(c.B) < int(c.R)+40 {
			t.Errorf("%s: the middle is %v, want a blue", name, c)
		}
		if c := straight(img.At(size.X-1, 0)); c != paper || size.X != 2100 {
			t.Errorf("%s: the corner is %v, the width %d", name, c, size.X)
		}
	}
}

// svgText returns the lines of text in an SVG, which must be well formed and
// hold only the elements of a drawing.
func svgText(t *testing.T, svg []byte) []string {
	t.Helper()
	var lines []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return lines
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text", "image"}, token.Name.Local) {
				t.Fatalf("SVG holds a <%s>", token.Name.Local)
			}
		case xml.CharData:
			lines = append(lines, string(token))
		}
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-1e60, 1e60), rapid.SampledFrom([]float64{0, 1, -1, nan, math.Inf(1)}))
	numbers := rapid.SliceOfN(number, 0, 5)
	rapid.Check(t, func(t *rapid.T) {
		a, b, c := numbers.Draw(t, "a"), numbers.Draw(t, "b"), numbers.Draw(t, "c")
		axis := rapid.SampledFrom([]Axis{{}, {Log: true}, {Zero: true, Integer: true}, {Start: time.Unix(0, 0).UTC()}})
		series := Series{X: a, Y: b, Low: c, High: a, Style: Style(rapid.IntRange(0, int(Area)).Draw(t, "style"))}
		var svg bytes.Buffer
		err := Panels{Figures: []Figure{
			Chart{X: axis.Draw(t, "x"), Y: axis.Draw(t, "y"), Series: []Series{series}, Marks: []Mark{{X: at(c, 0), Y: at(c, 1), Label: "Mark"}}},
			HeatMap{X: Dimension{Values: a}, Y: Dimension{Values: b}, Values: [][]float64{c, b}, Diverging: len(c) > 2, Best: []Cell{{1, 1}}},
			Bars{Categories: odd[:len(a)], Series: []BarSeries{{Values: a, Low: b, High: c}}},
			Tornado{Base: at(a, 0), Swings: []Swing{{"Swing", at(b, 0), at(c, 0)}}},
		}}.Render(&svg, "svg", "")
		if bad := regexp.MustCompile(`[ML,"](NaN|[+-]Inf)[,LMZ"]`).Find(svg.Bytes()); err != nil || bad != nil {
			t.Fatalf("error %v, coordinate %s", err, bad)
		}
	})
}

func TestSameBytesEveryTime(t *testing.T) {
	all := gallery()
	f := Panels{Columns: 2, Figures: []Figure{all["map-troubled"], all["chart-names"], all["chart-dots"], all["chart-gaps"]}}
	for format, repeats := range map[string]int{"png": 1, "svg": 5, "pdf": 10} {
		first := rendered(t, f, format)
		for range repeats {
			if !bytes.Equal(first, rendered(t, f, format)) {
				t.Fatalf("%s differs between runs", format)
			}
		}
	}
	if !bytes.Contains(rendered(t, f, "pdf"), []byte("/CreationDate (D:19700101")) {
		t.Error("PDF is stamped with the time")
	}
}

func TestNamesStayText(t *testing.T) {
	lines := svgText(t, rendered(t, gallery()["chart-names"], "svg"))
	for _, want := range []string{odd[0], odd[1], odd[2], "bell \uFFFD line"} {
		if !slices.Contains(lines, want) {
			t.Errorf("SVG lacks %q", want)
		}
	}
}

func TestNamesBeyondTheFontLookDifferent(t *testing.T) {
	if bytes.Equal(rendered(t, Chart{Title: "太阳"}, "png"), rendered(t, Chart{Title: "风力"}, "png")) {
		t.Error("two names give the same picture")
	}
}

func TestUnknownFormat(t *testing.T) {
	if err := (Chart{}).Render(io.Discard, "gif", ""); err == nil || !strings.Contains(err.Error(), "png, svg or pdf") {
		t.Errorf("got %v", err)
	}
}

// textSpy is a page that notes where text falls.
type textSpy struct {
	*svgPage
	lines []string
	boxes []vg.Rectangle
}

func (s *textSpy) write(run textRun) {
	a, b := run.start, run.moved(textWidth(run.face, run.text), 0.7*run.face.Font.Size).start
	s.lines, s.boxes = append(s.lines, run.text), append(s.boxes, box(a.X, a.Y, b.X, b.Y))
}

func spyOn(f Figure) *textSpy {
	width, height := f.size()
	spy := &textSpy{svgPage: newSVG(width, height)}
	f.draw(draw.Crop(draw.NewCanvas(spy, width, height), margin, -margin, margin, -margin))
	return spy
}

func TestTextIsNeitherClippedNorOverlaid(t *testing.T) {
	for name, f := range gallery() {
		width, height := f.size()
		spy := spyOn(f)
		for i, r := range spy.boxes {
			if !(r.Min.X >= 0 && r.Min.Y >= 0 && r.Max.X <= width && r.Max.Y <= height) {
				t.Errorf("%s: %q runs off the page", name, spy.lines[i])
			}
			if k := slices.IndexFunc(spy.boxes[:i], func(o vg.Rectangle) bool { return overlap(r, o) }); k >= 0 {
				t.Errorf("%s: %q lies over %q", name, spy.lines[i], spy.lines[k])
			}
		}
	}
}

func TestWhatFiguresSay(t *testing.T) {
	all := gallery()
	for _, c := range []struct {
		figure, text string
		times        int
	}{
		{"map", "148.0", 1}, // the best cell's value
		{"map", "No result", 0},
		{"map-troubled", "No result", 1},
		{"map-troubled", "Over budget", 1},
		{"map-troubled", "0.225", 1}, // an uneven row
		{"map-100x100", "125,000", 0},
		{"chart-empty", "No data", 1},
		{"chart-log", "100,000", 1},
		{"panels-stacked", "Offered", 1}, // a shared legend
		{"panels-stacked", "Jan 2013", 1},
		{"tornado", "Base: 12,000", 1},
	} {
		lines := spyOn(all[c.figure]).lines
		if got := len(slices.DeleteFunc(lines, func(s string) bool { return s != c.text })); got != c.times {
			t.Errorf("%s says %q %d times, want %d", c.figure, c.text, got, c.times)
		}
	}
	lines := spyOn(all["tornado"]).lines // an axis's labels are drawn from its foot
	if slices.Index(lines, "Capital per kW") < slices.Index(lines, "Upkeep") {
		t.Error("the widest swing is not at the top")
	}
}

func BenchmarkPNG(b *testing.B) {
	all := gallery()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				rendered(b, all[name], "png")
			}
		})
	}
}
