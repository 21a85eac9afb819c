package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func mustParse(t *testing.T, text string) *Node {
	t.Helper()
	tree, err := Parse("x.toml", text)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestKeysKeepTheirOrderAndLines(t *testing.T) {
	tree := mustParse(t, "z = 1\n\n[b.c]\ny = { k = 2, a = 3 }\n\"p.q\" = 2013-10-29\n")
	want := []string{"z = 1", "b.c.y.k = 2", "b.c.y.a = 3", `b.c."p.q" = "2013-10-29"`}
	if got := tree.Lines(); !slices.Equal(got, want) {
		t.Errorf("lines = %q, want %q", got, want)
	}
	for key, line := range map[string]int{"z": 1, "b.c": 3, "b.c.y.a": 4, `b.c."p.q"`: 5, "b.c.absent": 3} {
		if got := tree.Locate(key).Line; got != line {
			t.Errorf("%s is on line %d, want %d", key, got, line)
		}
	}
}

func TestExtendsMergesTablesAndResolvesPaths(t *testing.T) {
	dir := writeFiles(t, map[string]string{
		"base/a.toml": "[grid]\nprice = { file = 'h.csv', column = 'p' }\nlist = [1, 2]\nemissions = { file = 'e.csv' }",
		"b.toml":      "extends = 'base/a.toml'\n[grid]\nprice = { column = 'q' }\nlist = [3]\nemissions = 400\n[s.axes]\n'grid.price.file' = ['x.csv']",
	})
	tree, err := Load(filepath.Join(dir, "b.toml"), nil)
	if err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf(`{grid = {price = {file = "%s/base/h.csv", column = "q"}, list = [3], emissions = 400}, s = {axes = {"grid.price.file" = ["%[1]s/x.csv"]}}}`, dir)
	if tree.String() != want {
		t.Errorf("got  %s\nwant %s", tree, want)
	}
}

func TestLoadRefuses(t *testing.T) {
	files := map[string]string{
		"a.toml": "extends = 'b.toml'", "b.toml": "extends = 'a.toml'", "lost.toml": "\nextends = 'nowhere.toml'",
		"broken.toml": "a = 1\nb = = 2", "deep.toml": "a = " + strings.Repeat("[", 1000),
	}
	for i := range 20 {
		files[fmt.Sprintf("c%d.toml", i)] = fmt.Sprintf("extends = 'c%d.toml'", i+1)
	}
	dir := writeFiles(t, files)
	for name, want := range map[string]string{
		"a.toml": "cycle", "c0.toml": "more than 16 files deep", "lost.toml": "lost.toml:2: extends:",
		"broken.toml": "broken.toml:2: not valid TOML", "deep.toml": "brackets nest",
	} {
		if _, err := Load(filepath.Join(dir, name), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want one with %q", name, err, want)
		}
	}
}

func TestLoadReadsWhatEditorsSave(t *testing.T) {
	const text = "currency = \"£\"\r\nseed = 2\r\n"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	files := map[string]string{"crlf": text, "bom": "\ufeff" + text, "utf16": string(wide), "cp1252": strings.Replace(text, "£", "\xa3", 1)}
	dir := writeFiles(t, files)
	for name := range files {
		tree, err := Load(filepath.Join(dir, name), nil)
		if err != nil || tree.String() != `{currency = "£", seed = 2}` {
			t.Errorf("%s: got %s, %v", name, tree, err)
		}
	}
}

func TestSettings(t *testing.T) {
	tree := mustParse(t, "n = 1\n[a]\nx = 1")
	for arg, want := range map[string]string{
		"a.x=2.5":           `{n = 1, a = {x = 2.5}}`,
		"a.y=Europe/London": `{n = 1, a = {x = 1, y = "Europe/London"}}`,
		`a."b=.c" = [1, 2]`: `{n = 1, a = {x = 1, "b=.c" = [1, 2]}}`,
		"a={y=true}":        `{n = 1, a = {x = 1, y = true}}`,
		"n=":                `{n = "", a = {x = 1}}`,
		"n.x=1":             "n is 1, which has no keys",
		"a.x":               "write key=value",
		"a..x=1":            "is not a key",
		"a.x=[1,":           "not a TOML list",
	} {
		setting, err := ParseSetting(arg)
		got := tree
		if err == nil {
			got, err = tree.With(setting)
		}
		if result := fmt.Sprint(got, err); !strings.Contains(result, want) {
			t.Errorf("%s: got %s, want %s", arg, result, want)
		}
	}
	if tree.String() != `{n = 1, a = {x = 1}}` {
		t.Errorf("With changed the tree to %s", tree)
	}
}

func TestDecodeListsEveryProblem(t *testing.T) {
	options := struct {
		Size  float64 `toml:"size_kw" range:"[0,inf)"`
		Share float64 `toml:"share" range:"(0,1]"`
		Count int     `toml:"count"`
		Bus   string  `toml:"bus"`
		Mode  string  `toml:"mode" oneof:"fast|exact"`
		Price float64 `toml:"price"`
	}{Size: 60}
	tree := mustParse(t, "size_kw = -1\nshare = nan\ncount = 1.5\nbus = 701\nmode = 'exat'\nprise = 1\nprice = '3'")
	d := Decoder{Root: tree}
	d.Decode("", tree, &options)
	want := []string{
		"x.toml:1: size_kw: -1 is out of range: it must be at least 0", "x.toml:2: share: nan is not a finite number",
		"x.toml:3: count: 1.5 is not a whole number", `x.toml:5: mode: "exat" is not known: did you mean "exact"?`,
		`x.toml:6: prise: unknown key: did you mean "price"?`, `x.toml:7: price: "3" is not a number`,
	}
	if !slices.EqualFunc(d.Problems, want, func(p Problem, prefix string) bool { return strings.HasPrefix(p.Error(), prefix) }) {
		t.Errorf("problems:\n%v", d.Problems)
	}
	if options.Size != 60 || options.Bus != "701" {
		t.Errorf("decoded %+v, want the default size and bus 701", options)
	}
}

func TestRange(t *testing.T) {
	for text, want := range map[string]string{
		"{ from = 0, to = 0.3, step = 0.1 }":    "[0 0.1 0.2 0.3]",
		"{ from = 1.0, to = 1.4, step = 0.1 }":  "[1 1.1 1.2 1.3 1.4]",
		"{ from = -0.3, to = 0.1, step = 0.1 }": "[-0.3 -0.2 -0.1 0 0.1]",
		"{ from = 0, to = 1, step = 0.3 }":      "[0 0.3 0.6 0.9 1]",
		"{ from = 3, to = 1, step = -1 }":       "[3 2 1]",
		"{ from = 0, to = 0.6, count = 4 }":     "[0 0.2 0.4 0.6]",
		"{ from = 2, to = 2, step = 1 }":        "[2]",
		"7":                                     "[7]",
		"{ from = 0, to = 1, step = 0 }":        "never gets from",
		"{ from = 1, to = 0, step = 1 }":        "never gets from",
		"{ from = 0, to = 1 }":                  "step or count",
		"[]":                                    "empty",
		"[1, 1]":                                "twice",
	} {
		tree := mustParse(t, "r = "+text)
		d, r := Decoder{Root: tree}, Range{}
		d.Decode("r", tree.Get("r"), &r)
		if got := fmt.Sprint(r.Values(), d.Problems); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

// A result folder stores its experiment as Lines, so they must give the tree back.
func FuzzLinesRoundTrip(f *testing.F) {
	f.Add("a = 1e300\n[b]\n'c d' = [{ x = 'q\"\\' }, 2]\n[e]\n[[g]]\nh = 1979-05-27T07:32:00Z\ni = -inf")
	f.Add("seed = 9007199254740993\nx = \"\\u0001\"")
	f.Fuzz(func(t *testing.T, text string) {
		tree, err := parseFile("x.toml", []byte(text))
		if err != nil {
			return
		}
		again := mustParse(t, strings.Join(tree.Lines(), "\n"))
		if again.String() != tree.String() {
			t.Errorf("%s came back as %s", tree, again)
		}
	})
}
