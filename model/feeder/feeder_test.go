package feeder

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"cdasweep/internal/testing/testenv"
)

// lines makes 1-ohm lines from text such as "a-b b-c".
func lines(text string) []Line {
	var made []Line
	for pair := range strings.FieldsSeq(text) {
		from, to, _ := strings.Cut(pair, "-")
		made = append(made, Line{From: from, To: to, ROhm: 1})
	}
	return made
}

func mustNew(tb rapid.TB, n Network) *Feeder {
	tb.Helper()
	f, err := New(n)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

// trees draws feeders whose bus i hangs from an earlier bus.
var trees = rapid.Custom(func(t *rapid.T) Network {
	n := Network{Root: "0"}
	for i := range rapid.IntRange(1, 25).Draw(t, "lines") {
		n.Lines = append(n.Lines, Line{
			From: strconv.Itoa(rapid.IntRange(0, i).Draw(t, "parent")), To: strconv.Itoa(i + 1),
			ROhm: rapid.Float64Range(0, 1).Draw(t, "r"), XOhm: rapid.Float64Range(0, 1).Draw(t, "x"),
		})
	}
	return n
})

func TestNewReportsEveryProblem(t *testing.T) {
	tests := map[string]struct {
		network Network
		want    []string
	}{
		"empty":        {Network{}, []string{"no lines"}},
		"loop":         {Network{Lines: lines("s-a a-b b-c c-a")}, []string{"loop c - b - a - c"}},
		"ring":         {Network{Lines: lines("a-b b-c c-a")}, []string{"loop c - b - a - c"}},
		"parallel":     {Network{Lines: lines("a-b b-a")}, []string{"loop b - a - b"}},
		"self":         {Network{Lines: lines("a-b b-b")}, []string{"b-b is a loop"}},
		"island":       {Network{Lines: lines("x-y a-b b-c")}, []string{"buses x, y form an island with no path to bus a"}},
		"rooted":       {Network{Root: "x", Lines: lines("x-y a-b b-c")}, []string{"buses a, b, c form an island"}},
		"two sources":  {Network{Lines: lines("a-b c-b")}, []string{"buses a, c could each be the source"}},
		"unknown root": {Network{Root: "sorce", Lines: lines("source-b")}, []string{`did you mean "source"?`}},
		"unnamed":      {Network{Lines: lines("a-")}, []string{"lacks a bus"}},
		"all at once": {
			Network{
				NominalKV: math.NaN(),
				Lines:     append(lines("a-b b-c c-a x-y"), Line{From: "c", To: "d", ROhm: -1, XOhm: math.Inf(1), RatingA: math.NaN()}),
				Loads:     []Load{{Bus: "q"}, {Bus: "a", KW: math.NaN()}},
				Positions: []Position{{Bus: "a", X: math.NaN()}},
			},
			[]string{"nominal voltage", "resistance", "reactance", "rating", "NaN kW", "coordinates", "loop", "island", `bus "q"`},
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			_, err := New(test.network)
			if err == nil {
				t.Fatal("no error")
			}
			got := strings.Split(err.Error(), "\n")
			if !slices.EqualFunc(got, test.want, strings.Contains) {
				t.Errorf("got\n%v\nwant one line for each of %q", err, test.want)
			}
		})
	}
}

func TestLoopIsBlamedOnTheLineThatClosesIt(t *testing.T) {
	_, err := New(Network{Lines: lines("a-b b-c c-a c-d")})
	if bad, ok := errors.AsType[*LineError](err); !ok || bad.Index != 2 {
		t.Errorf("got %#v, want a LineError at index 2", err)
	}
}

func TestNumberingIgnoresOrderAndDirection(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := trees.Draw(t, "network")
		want := mustNew(t, n)
		n.Lines = rapid.Permutation(n.Lines).Draw(t, "order")
		for i, l := range n.Lines {
			if rapid.Bool().Draw(t, "flip") {
				n.Lines[i].From, n.Lines[i].To = l.To, l.From
			}
		}
		if got := mustNew(t, n); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got.Lines(), want.Lines())
		}
	})
}

func TestResistancesSumThePath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := mustNew(t, trees.Draw(t, "network"))
		from := rapid.IntRange(0, len(f.Lines())).Draw(t, "from")
		for to, got := range f.Resistances(from, nil) {
			want := 0.0
			for a, b := from, to; a != b; {
				a, b = min(a, b), max(a, b)
				want += f.Lines()[b-1].ROhm
				b = f.Parent(b)
			}
			if math.Abs(got-want) > 1e-12 {
				t.Fatalf("from %d to %d: got %v, want %v", from, to, got, want)
			}
		}
	})
}

func TestIndexIgnoresCaseUnlessAmbiguous(t *testing.T) {
	f := mustNew(t, Network{Lines: lines("Head-ab ab-AB")})
	for name, want := range map[string]int{"HEAD": 0, "ab": 1, "AB": 2, "Ab": -1, "tail": -1} {
		if got, ok := f.Index(name); ok != (want >= 0) || ok && got != want {
			t.Errorf("Index(%q) = %d, %v; want %d", name, got, ok, want)
		}
	}
}

func TestLoadsAndPositionsAreCanonical(t *testing.T) {
	got := mustNew(t, Network{
		Lines:     lines("a-b"),
		Loads:     []Load{{"b", 1, 2}, {"a", 5, 0}, {"b", 3, 4}},
		Positions: []Position{{"b", 1, 1}, {"elsewhere", 0, 0}, {"b", 2, 2}},
	}).Network()
	want := Network{Root: "a", Lines: lines("a-b"), Loads: []Load{{"a", 5, 0}, {"b", 4, 6}}, Positions: []Position{{"b", 2, 2}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBuiltinsMatchThePublishedTables(t *testing.T) {
	for name, prefix := range map[string]string{"ieee37": "ieee37", "ieee33": "baran_wu33"} {
		var published Network
		for _, row := range readRows(t, prefix+"_lines.csv") {
			last := len(row) - 1
			published.Lines = append(published.Lines, Line{From: row[0], To: row[1], ROhm: parse(t, row[last-1]), XOhm: parse(t, row[last])})
		}
		for _, row := range readRows(t, prefix+"_loads.csv") {
			published.Loads = append(published.Loads, Load{row[0], parse(t, row[1]), parse(t, row[2])})
		}
		n, _ := Builtin(name)
		got, want := mustNew(t, n).Network(), mustNew(t, published).Network()
		same := func(a, b Line) bool {
			return a.From == b.From && a.To == b.To && math.Abs(a.ROhm-b.ROhm) < 1e-6 && math.Abs(a.XOhm-b.XOhm) < 1e-6
		}
		if !slices.EqualFunc(got.Lines, want.Lines, same) || !slices.Equal(got.Loads, want.Loads) {
			t.Errorf("%s: got\n%v\nwant\n%v", name, got, want)
		}
	}
}

func readRows(t *testing.T, name string) [][]string {
	f, err := os.Open(testenv.Shared(t, "data", name))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func parse(t *testing.T, text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}
