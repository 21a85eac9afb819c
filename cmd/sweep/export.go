package main

import (
	"fmt"
	"path/filepath"
	"time"

	"cdasweep/internal/crosscheck"
	"cdasweep/internal/label"
	"cdasweep/model"
)

type exportCommand struct {
	baseDayFlags
	Out string `required:"" placeholder:"DIR" help:"Where to write. Each day gets a folder."`
}

func (*exportCommand) Help() string {
	return `Each round (eq. 4) and each of the providers' problems (eq. 10, 11 and 13) becomes a file in the CPLEX LP format, in the model's own units. A day's index.csv gives the native solver's answers. HiGHS is not needed.

    sweep export paper --out problems`
}

func (c *exportCommand) Run(a *app) error {
	exp, in, chosen, err := c.resolve(a)
	if err != nil {
		return err
	}
	for _, i := range chosen {
		dir := filepath.Join(c.Out, in.Start(i).Format(time.DateOnly))
		count, err := crosscheck.Export(a.ctx, dir, in.Day(i, model.CDA), exp.Base.Spec().Solver)
		if err != nil {
			return err
		}
		fmt.Fprintf(a.stdout, "%s: %s\n", dir, label.Count(count, "LP file"))
	}
	return nil
}
