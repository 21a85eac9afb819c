package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cdasweep/configs"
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
	if err := folder.WriteFiles(c.Dir, files); err != nil {
		return err
	}
	path := filepath.Join(c.Dir, c.Name+".toml")
	fmt.Fprintf(a.stdout, "Wrote %s. Edit it, then: sweep run %s\n", path, shell.Quote(path))
	return nil
}
