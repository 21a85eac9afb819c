package main

import (
	"cdasweep/internal/study/comparison"
	"cdasweep/internal/study/scalability"
	"cdasweep/sweep"
)

// kinds is every kind of study, by the name that experiment files use.
var kinds = map[string]sweep.Kind{
	"comparison":  comparison.New,
	"scalability": scalability.New,
}
