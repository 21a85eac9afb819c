package main

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/configs"
	"cdasweep/internal/digest"
	"cdasweep/internal/folder"
	"cdasweep/internal/shell"
	"cdasweep/internal/suggest"
)

type initCommand struct {
	Name string `arg:"" optional:"" default:"paper" help:"The shipped experiment. Default: paper."`
	Dir  string `arg:"" optional:"" default:"." help:"Where to write it. Default: here."`
	List bool   `help:"List the shipped experiments instead."`
}

func (*initCommand) Help() string {
	return `Any data files that it brings are written beside it. No file is overwritten.

    sweep init own-data my-street`
}

func (c *initCommand) Run(a *app) error {
	if c.List {
		for _, name := range configs.Names() {
			first, _, _ := strings.Cut(string(configs.Files(name)[name+".toml"]), "\n")
			fmt.Fprintf(a.stdout, "%-12s %s\n", name, strings.TrimPrefix(first, "# "))
		}
		return nil
	}
	c.Name = strings.TrimSuffix(c.Name, ".toml")
	files := configs.Files(c.Name)
	if files == nil {
		return usagef("there is no shipped experiment %q (\"sweep init --list\" describes them): %s", c.Name, suggest.Hint(c.Name, configs.Names()))
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(c.Dir, name)
		if _, err := os.Lstat(path); err == nil {
			return usagef("%s already exists: move it away, or name another folder, like \"sweep init %s new\"", path, c.Name)
		}
	}
	if err := writeFiles(c.Dir, files); err != nil {
		return err
	}
	path := filepath.Join(c.Dir, c.Name+".toml")
	fmt.Fprintf(a.stdout, "Wrote %s. Edit it, then: sweep run %s\n", path, shell.Quote(path))
	return nil
}

// writeFiles writes the files that dir does not already hold as they are.
func writeFiles(dir string, files map[string][]byte) error {
	for name, data := range files {
		path := filepath.Join(dir, name)
		if held, err := os.ReadFile(path); err == nil && bytes.Equal(held, data) {
			continue
		}
		err := folder.WriteFile(path, func(w io.Writer) error {
			_, err := w.Write(data)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// shipped supplies a shipped experiment by name. Its paths are relative to
// the working directory, unless it brings data files: those are unpacked into
// the user's cache. Where that fails, the missing files are reported as usual.
func shipped(name string) (text []byte, dir string, ok bool) {
	files := configs.Files(name)
	text, dir = files[name+".toml"], "."
	if cache, err := os.UserCacheDir(); err == nil && len(files) > 1 {
		if cache = filepath.Join(cache, "cdasweep", digest.Of(string(text)).String()[:8]); writeFiles(cache, files) == nil {
			dir = cache
		}
	}
	return text, dir, files != nil
}
