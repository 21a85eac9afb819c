package config

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/internal/text"
)

const (
	maxExtendsDepth = 16
	maxFileBytes    = 4 << 20
	maxNesting      = 64
)

// Fallback returns the text of a named experiment that is not a file, and
// the folder its paths are relative to. It may be nil.
type Fallback func(name string) (text []byte, dir string, ok bool)

// Load reads an experiment file and those it extends. Every path in the
// result is usable from the working directory.
func Load(path string, fallback Fallback) (*Node, error) {
	return load(path, path, fallback, nil)
}

// load reads path, or else the fallback for name. The chain lists the files that led here.
func load(path, name string, fallback Fallback, chain []string) (*Node, error) {
	raw, err := readFile(path)
	dir, identity := filepath.Dir(path), realPath(path)
	if err != nil && fallback != nil {
		if text, textDir, ok := fallback(name); ok {
			raw, dir, path, identity, err = text, textDir, name, name, nil
		}
	}
	if err != nil {
		return nil, err
	}
	if slices.Contains(chain, identity) {
		return nil, fmt.Errorf("the files form a cycle (%s): remove one extends", strings.Join(append(chain, identity), " → "))
	}
	if len(chain) > maxExtendsDepth {
		return nil, fmt.Errorf("the chain is more than %d files deep: merge some of them", maxExtendsDepth)
	}
	tree, err := parseFile(path, raw)
	if err != nil {
		return nil, err
	}
	tree.walk("", func(key string, n *Node) {
		if n.Kind == String && n.Text != "" && isPath(key, n.Text) {
			n.Text = relativeTo(dir, n.Text)
		}
	})
	parent := tree.Get("extends")
	if parent == nil {
		return tree, nil
	}
	if parent.Kind != String {
		return nil, Problem{parent.Origin, "extends", `give one file name in quotes, like "scenario.toml"`}
	}
	base, err := load(relativeTo(dir, parent.Text), parent.Text, fallback, append(chain, identity))
	if err != nil {
		if errors.As(err, new(Problem)) {
			return nil, err
		}
		return nil, Problem{parent.Origin, "extends", err.Error()}
	}
	merged := *merge(base, tree.Without("extends"))
	merged.Origin = tree.Origin
	return &merged, nil
}

func parseFile(path string, raw []byte) (*Node, error) {
	text, err := text.Decode(raw)
	if err != nil {
		return nil, Problem{Origin: Origin{File: path}, Message: err.Error()}
	}
	depth := 0
	for _, r := range text {
		switch r {
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(depth-1, 0)
		}
		if depth > maxNesting {
			return nil, Problem{Origin: Origin{File: path}, Message: fmt.Sprintf("brackets nest more than %d deep: close them", maxNesting)}
		}
	}
	return Parse(path, text)
}

func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w: check the path", path, fs.ErrNotExist)
	}
	if err != nil {
		return nil, err
	}
	defer f.Close()
	raw, err := io.ReadAll(io.LimitReader(f, maxFileBytes+1))
	if len(raw) > maxFileBytes {
		return nil, fmt.Errorf("%s is larger than %d MiB: an experiment is a short TOML file, and data goes in files of its own", path, maxFileBytes>>20)
	}
	return raw, err
}

func realPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// isPath tells whether a string under the given key names a file. A command
// without a slash is looked up on PATH instead.
func isPath(key, value string) bool {
	return strings.HasSuffix(key, ".file") || strings.HasSuffix(key, "solver.command") && strings.Contains(value, "/")
}

func relativeTo(dir, path string) string {
	if filepath.IsAbs(path) || dir == "." {
		return path
	}
	return filepath.Join(dir, path)
}
