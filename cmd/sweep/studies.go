package main

import (
	"cdasweep/internal/study/comparison"
	"cdasweep/internal/study/grid"
	"cdasweep/internal/study/scalability"
	"cdasweep/internal/study/sensitivity"
	"cdasweep/placement"
	"cdasweep/pricing"
	"cdasweep/sizing"
	"cdasweep/sweep"
)

// kinds is every kind of study, by the name that experiment files use.
var kinds = map[string]sweep.Kind{
	"sensitivity": sensitivity.New,
	"grid":        grid.New,
	"sizing":      sizing.New,
	"pricing":     pricing.New,
	"placement":   placement.New,
	"comparison":  comparison.New,
	"scalability": scalability.New,
}
