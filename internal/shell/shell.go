// Package shell spells arguments so that a POSIX shell reads them back unchanged.
package shell

import (
	"regexp"
	"strings"
)

var plain = regexp.MustCompile(`^[\w@+=:,./-]+$`)

// Quote returns arg as one word.
func Quote(arg string) string {
	if plain.MatchString(arg) {
		return arg
	}
	return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
}

// Join returns args as a command line.
func Join(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = Quote(arg)
	}
	return strings.Join(words, " ")
}
