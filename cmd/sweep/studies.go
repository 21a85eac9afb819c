package main

import (
	"cdasweep/sweep"
)

// kinds is every kind of study, by the name that experiment files use.
var kinds = map[string]sweep.Kind{}
