// Package version tells which release of the program this is.
package version

// release is replaced by the Makefile with the repository's own description, where it has a tag.
var release = "0.2.0"

// String returns the release.
func String() string { return release }
