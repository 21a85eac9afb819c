package main

import (
	"fmt"
	"runtime"

	"cdasweep/internal/folder"
	"cdasweep/internal/version"
	"cdasweep/model"
)

type versionCommand struct{}

func (versionCommand) Run(a *app) error {
	_, err := fmt.Fprintf(a.stdout, "sweep %s (folder format %d, model revision %d, %s %s/%s)\n",
		version.String(), folder.FormatVersion, model.Revision, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}
