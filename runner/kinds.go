package runner

import (
	"cdasweep/placement"
	"cdasweep/pricing"
	"cdasweep/runner/internal/study/comparison"
	"cdasweep/runner/internal/study/grid"
	"cdasweep/runner/internal/study/hosting"
	"cdasweep/runner/internal/study/optimise"
	"cdasweep/runner/internal/study/scalability"
	"cdasweep/runner/internal/study/sensitivity"
	"cdasweep/sizing"
	"cdasweep/sweep"
)

// Kinds returns every kind of study, by the name that experiment files use.
func Kinds() map[string]sweep.Kind {
	return map[string]sweep.Kind{
		"sensitivity": sensitivity.New,
		"grid":        grid.New,
		"optimise":    optimise.New,
		"sizing":      sizing.New,
		"pricing":     pricing.New,
		"placement":   placement.New,
		"hosting":     hosting.New,
		"comparison":  comparison.New,
		"scalability": scalability.New,
	}
}
