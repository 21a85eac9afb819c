package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers is the table of docs/architecture.md, from the top.
var layers = [][]string{
	{"cmd"},
	{"runner"},
	{"configs"},
	{"internal/report"},
	{"sizing", "pricing", "placement", "internal/risk", "internal/sobol", "internal/testing/studytest", "internal/crosscheck"},
	{"figures"},
	{"sweep", "internal/journal", "internal/folder", "internal/progress", "internal/label"},
	{"scenario", "internal/config", "internal/spec", "internal/inputs", "internal/dataset", "internal/opendss", "internal/synthetic", "internal/repdays"},
	{"model", "internal/testing/rounds", "internal/testing/randomday"},
}

// layerOf returns a package's place in layers. One that is not listed lies below them all.
func layerOf(pkg string) int {
	for i, layer := range layers {
		if slices.ContainsFunc(layer, func(top string) bool { return strings.HasPrefix(pkg+"/", top+"/") }) {
			return i
		}
	}
	return len(layers)
}

func TestImportsPointDown(t *testing.T) {
	const root = "../.."
	imports := 0
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if pkg, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "cdasweep/"); ours {
				if imports++; layerOf(pkg) < layerOf(path.Dir(name)) {
					t.Errorf("%s imports %s, which lies above it", name, pkg)
				}
			}
		}
		return nil
	})
	if err != nil || imports == 0 {
		t.Fatalf("after %d imports: %v", imports, err)
	}
}
