package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers is the table of docs/architecture.md, from the top. A package may
// import those in lower layers, and no other package of its own layer. An entry
// ending in "/..." stands for a folder's packages, which may import each other.
var layers = [][]string{
	{"cmd/sweep"},
	{"cmd/sweep/internal/status"},
	{"runner"},
	{"configs", "runner/internal/report"},
	{"runner/internal/workbook"},
	{"internal/record"},
	{
		"sizing/...", "pricing", "placement",
		"runner/internal/study/comparison", "runner/internal/study/grid", "runner/internal/study/hosting",
		"runner/internal/study/optimise", "runner/internal/study/scalability", "runner/internal/study/sensitivity",
	},
	{"internal/appraisal", "internal/crosscheck", "internal/siting", "internal/testing/studytest", "runner/internal/sobol"},
	{"internal/risk"},
	{"internal/objective"},
	{"figures", "internal/search"},
	{"sweep/..."},
	{"scenario/..."},
	{"internal/cashflow"},
	{"internal/folder", "internal/inputs", "internal/label"},
	{"internal/spec", "internal/testing/randomday", "internal/testing/rounds"},
	{"model/..."},
	{"internal/config"},
	{"internal/digest", "internal/metric", "internal/random", "internal/shell", "internal/suggest", "internal/text", "internal/version", "internal/testing/testenv"},
}

// place returns the layer and the entry of a package, or -1 if it has none.
func place(pkg string) (layer int, entry string) {
	for layer, entries := range layers {
		for _, entry := range entries {
			if dir, all := strings.CutSuffix(entry, "/..."); pkg == dir || all && strings.HasPrefix(pkg, dir+"/") {
				return layer, entry
			}
		}
	}
	return -1, ""
}

// misplaced tells why one package may not import another, or returns "".
func misplaced(pkg, imported string) string {
	from, own := place(pkg)
	to, other := place(imported)
	switch {
	case from < 0 || to < 0:
		return "a package has no place in the list of layers"
	case to < from:
		return "it lies in a higher layer"
	case to == from && own != other:
		return "it lies in the same layer"
	}
	return ""
}

func goList(t *testing.T, args ...string) []string {
	t.Helper()
	command := exec.Command("go", append([]string{"list"}, args...)...)
	command.Dir = testdata
	output, err := command.Output()
	if err != nil || len(output) == 0 {
		t.Fatalf("go list %v: %v", args, err)
	}
	return strings.Split(strings.TrimSpace(string(output)), "\n")
}

func TestImportsPointDown(t *testing.T) {
	for _, line := range goList(t, "-f", `{{if .GoFiles}}{{.ImportPath}} {{join .Imports " "}}{{end}}`, "cdasweep/...") {
		paths := strings.Fields(line)
		pkg := strings.TrimPrefix(paths[0], "cdasweep/")
		if layer, _ := place(pkg); layer < 0 {
			t.Errorf("%s has no place in the list of layers: add it here and to docs/architecture.md", pkg)
		}
		for _, path := range paths[1:] {
			if imported, ours := strings.CutPrefix(path, "cdasweep/"); ours && misplaced(pkg, imported) != "" {
				t.Errorf("%s imports %s, but %s", pkg, imported, misplaced(pkg, imported))
			}
		}
	}
}

func TestTheLayerRuleRefuses(t *testing.T) {
	for _, pair := range [][2]string{
		{"sizing", "placement"}, {"runner/internal/study/grid", "runner/internal/study/sensitivity"},
		{"model/auction", "scenario"}, {"sweep", "figures"}, {"internal/unlisted", "model"}, {"runner", "internal/unlisted"},
	} {
		if misplaced(pair[0], pair[1]) == "" {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}

func TestSmallHelpersNeedNoDataReader(t *testing.T) {
	needed := goList(t, "-deps", "cdasweep/sweep/internal/progress", "cdasweep/internal/folder", "cdasweep/internal/spec", "cdasweep/internal/inputs")
	if at := slices.IndexFunc(needed, func(pkg string) bool {
		return strings.Contains(pkg, "excelize") || strings.HasPrefix(pkg, "cdasweep/scenario")
	}); at >= 0 {
		t.Errorf("they depend on %s", needed[at])
	}
}
