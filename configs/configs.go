// Package configs holds the shipped experiments. NAME.toml is one, its first
// line says what it does, and its data files, if any, lie in the folder NAME.
package configs

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed *
var files embed.FS

// Names lists the shipped experiments.
func Names() []string {
	names, _ := fs.Glob(files, "*.toml") // fails only on a bad pattern
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".toml")
	}
	return names
}

// Files returns the contents of an experiment and its data, by slash-separated
// path, or nil if there is none of that name.
func Files(name string) map[string][]byte {
	text, err := files.ReadFile(name + ".toml")
	if err != nil {
		return nil
	}
	all := map[string][]byte{name + ".toml": text}
	data, _ := fs.Glob(files, name+"/*")
	for _, path := range data {
		all[path], _ = files.ReadFile(path) // embedded files can always be read
	}
	return all
}
