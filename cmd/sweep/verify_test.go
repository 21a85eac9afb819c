package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"cdasweep/internal/testing/testenv"
)

func TestScriptsThatNeedHiGHS(t *testing.T) {
	testenv.Program(t, "highs", "run `make highs` and add .tools/bin to PATH")
	testscript.Run(t, scriptParams(filepath.Join("testdata", "highs")))
}
