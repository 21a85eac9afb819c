package slurm

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"cdasweep/internal/shell"
	"cdasweep/sweep"
)

// split settles the number of shards, and surveys the studies as split into that many.
func (p *Plan) split(ctx context.Context, engine *sweep.Engine, past *history) error {
	most := mostShards(ctx)
	if most < 1 {
		return errors.New(`this cluster allows no job arrays (MaxArraySize): submit jobs of "sweep run --shard I/N" yourself`)
	}
	if p.req.Shards > most {
		p.warnf("this cluster's arrays hold at most %d tasks (MaxArraySize), so the work is split into that many and not %d", most, p.req.Shards)
	}
	last := past.newest(func(r record) bool {
		return slices.ContainsFunc(p.studies, func(def *sweep.Definition) bool { return r.Studies[def.Name] != work{} })
	})
	asked := p.req.Shards
	p.req.Shards = cmp.Or(asked, last.Settings.Shards)
	err := p.survey(ctx, engine, min(cmp.Or(p.req.Shards, defaultShards), most))
	if err == nil && p.req.Shards != asked && p.outdates(last) {
		p.req.Shards = 0
		return p.survey(ctx, engine, min(defaultShards, most))
	}
	return err
}

// survey counts the days as split into the given number of shards, or into fewer if some would be empty.
func (p *Plan) survey(ctx context.Context, engine *sweep.Engine, shards int) error {
	longest := 1
	p.Days, p.DaysLeft, p.Shards, p.surveys = 0, 0, shards, map[string]*sweep.Survey{}
	for _, def := range p.studies {
		s, err := engine.Survey(ctx, def, shards)
		if err != nil {
			return err
		}
		p.Days, p.DaysLeft, longest = p.Days+s.Days, p.DaysLeft+s.DaysLeft, max(longest, s.Days)
		p.surveys[def.Name] = s
	}
	if longest < shards {
		return p.survey(ctx, engine, longest)
	}
	return nil
}

// countSearches finds what is left beyond the days that the shards get.
func (p *Plan) countSearches(ctx context.Context, engine *sweep.Engine) (err error) {
	p.Finished = true
	for _, def := range p.studies {
		s, finished := p.surveys[def.Name], false
		if s.DaysLeft == 0 && s.Batch == "" {
			if finished, err = engine.Finished(ctx, def); err != nil {
				return err
			}
		}
		if !finished {
			p.Finished, p.SearchDays = false, p.SearchDays+s.SearchDays
		}
	}
	return nil
}

func (p *Plan) work(study string) work {
	return work{p.surveys[study].Fingerprint(), p.surveys[study].Batch}
}

// outdates tells whether an earlier submission has other inputs, or other work for one of these studies.
func (p *Plan) outdates(r record) bool {
	return r.Scenario != scenarioOf(p.req.Experiment) || slices.ContainsFunc(p.studies, func(def *sweep.Definition) bool {
		was, had := r.Studies[def.Name]
		return had && was != p.work(def.Name)
	})
}

// share divides the shards that have days left between earlier arrays and the new one.
func (p *Plan) share(past *history, live queue) {
	held := map[string][]int{} // by study
	for _, r := range past.records {
		overlaps := slices.ContainsFunc(p.studies, func(def *sweep.Definition) bool { return r.Studies[def.Name] != work{} })
		switch {
		case !live.holds(r.Array):
		case p.outdates(r) || overlaps && r.Shards != p.Shards:
			p.warnf("job %s is still queued with other inputs or another number of shards: if it is no longer wanted, %s", r.Array, cancelCommand(r.Array))
		default:
			p.after = append(p.after, r.Array)
			for study := range r.Studies {
				held[study] = slices.AppendSeq(held[study], maps.Keys(live[r.Array]))
			}
		}
		if live.holds(r.Gather) { // were it to end last, it would write older tables over newer ones
			p.after = append(p.after, r.Gather)
		}
	}
	for study, s := range p.surveys {
		for _, shard := range s.ShardsLeft {
			if slices.Contains(held[study], shard) {
				p.Queued = append(p.Queued, shard)
			} else {
				p.Tasks = append(p.Tasks, shard)
			}
		}
	}
	p.Tasks, p.Queued = slices.Compact(slices.Sorted(slices.Values(p.Tasks))), slices.Compact(slices.Sorted(slices.Values(p.Queued)))
	// The last gathering job waits for all jobs before it, and gathers every study of the folder.
	if latest := past.latest(); p.Tasks == nil && !p.outdates(latest) && live.holds(latest.Gather) && p.gatheredBy(latest) {
		p.Gatherer = latest.Gather
	}
}

// gatheredBy tells whether a submission's gathering job will see to these studies. One that
// was queued for a search alone, and so runs only its own studies, may not.
func (p *Plan) gatheredBy(r record) bool {
	return r.Tasks != nil || !slices.ContainsFunc(p.studies, func(def *sweep.Definition) bool { return r.Studies[def.Name] == work{} })
}

func cancelCommand(job Job) string {
	if job.Cluster == "" {
		return "scancel " + job.ID
	}
	return shell.Join([]string{"scancel", "--clusters=" + job.Cluster, job.ID})
}
