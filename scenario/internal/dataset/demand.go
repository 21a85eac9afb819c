package dataset

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"cdasweep/internal/config"
	"cdasweep/internal/suggest"
	"cdasweep/scenario/internal/table"
)

// demandFile is what has been asked of one source of demand.
type demandFile struct{ requests []*request }

type request struct {
	window Window
	pick   Pick
	scan   *scan // the pass that served it, once there was one
	err    error // of that pass
}

// Expect announces a call of [Reader.Demand], so that one pass over the files
// serves all that were announced.
func (r *Reader) Expect(src SeriesSource, w Window, p Pick) { r.request(src, w, p) }

func (r *Reader) request(src SeriesSource, w Window, p Pick) (*demandFile, *request) {
	key := fmt.Sprintf("%s %v %v", src.Key, config.EncodeGiven(src), w.Start.Location())
	if r.demands == nil {
		r.demands = map[string]*demandFile{}
	}
	if r.demands[key] == nil {
		r.demands[key] = &demandFile{}
	}
	file := r.demands[key]
	for _, q := range file.requests {
		if q.window.Start.Equal(w.Start) && q.window.Hours == w.Hours && slices.Equal(q.pick.IDs, p.IDs) &&
			(len(p.IDs) > 0 || q.pick.Count == p.Count && q.pick.Seed == p.Seed) {
			return file, q
		}
	}
	p.IDs = slices.Clone(p.IDs)
	file.requests = append(file.requests, &request{window: w, pick: p})
	return file, file.requests[len(file.requests)-1]
}

// errReserve says that a draw met more incomplete homes than it had kept spares for.
var errReserve = errors.New("the reserve of homes is used up")

// Demand reads the hourly energy of the homes picked. Homes that are dropped as
// incomplete are absent. A fault in a home or an hour not in use is no error;
// an id that the data lacks is one.
func (r *Reader) Demand(ctx context.Context, src SeriesSource, w Window, p Pick) (*Demand, error) {
	if err := checkSource(src, Energy, true, w); err != nil {
		return nil, err
	}
	file, q := r.request(src, w, p)
	spare := 0
	if src.DropIncomplete {
		spare = 2
	}
	for {
		if q.scan == nil {
			if err := r.scanDemand(ctx, src, file, q.window, spare); err != nil {
				return nil, err
			}
		}
		if q.err != nil {
			return nil, q.err
		}
		demand, err := q.scan.demand(w, p)
		if !errors.Is(err, errReserve) {
			return demand, err
		}
		q.scan, spare = nil, 8*spare+8
	}
}

// scanDemand serves every open request in one pass. It fails only if it is interrupted.
func (r *Reader) scanDemand(ctx context.Context, src SeriesSource, file *demandFile, w Window, spare int) error {
	open := slices.DeleteFunc(slices.Clone(file.requests), func(q *request) bool { return q.scan != nil || q.window.check() != nil })
	var picks []Pick
	var spans []span
	for _, q := range open {
		if s := spanFor(q.window, src); !slices.Contains(spans, s) {
			spans = append(spans, s)
		}
		picks = append(picks, q.pick)
	}
	sc, err := r.scanned(ctx, func() *scan {
		return &scan{src: src, quantity: Energy, period: w.Start.Location(), spans: spans, chooser: newChooser(picks, spare)}
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, q := range open {
		q.scan, q.err = sc, err
	}
	return nil
}

// pickedHome is a home under the id by which it was asked for.
type pickedHome struct {
	id string
	*track
}

func (sc *scan) demand(w Window, p Pick) (*Demand, error) {
	var found problems
	c, d := sc.converter(w), &Demand{}
	var dropped []string
	var firstGap error
	tried := 0
	for _, home := range sc.pick(p, &found) {
		if len(p.IDs) == 0 && p.Count > 0 && tried == p.Count {
			break
		}
		if home.offered && home.wanted == 0 {
			return nil, errReserve
		}
		kwh, err := c.hourly(home.track)
		if sc.src.DropIncomplete && isGap(err) {
			if dropped = append(dropped, home.id); firstGap == nil {
				firstGap = err
			}
			continue
		}
		tried++
		found.add(err)
		d.IDs, d.KWh = append(d.IDs, home.id), append(d.KWh, kwh)
	}
	if tried == 0 && firstGap != nil {
		found.add(fmt.Errorf("%w; no home is complete, so %s leaves none", firstGap, sc.src.KeyOf("drop_incomplete")))
	}
	if c.registers > 0 && c.registers < tried && found.listed == nil {
		found.add(fmt.Errorf("%s: the readings of %s only rise, like a meter's register, but the others' do not; set %s to true or false",
			sc.src.File.File, count(c.registers, "home"), sc.src.KeyOf("cumulative")))
	}
	if err := found.err(sc.src.File); err != nil {
		return nil, err
	}
	d.Info = c.finish(dropped)
	d.describe(sc, w)
	return d, nil
}

// pick returns the homes named, or all in the order of the draw.
func (sc *scan) pick(p Pick, found *problems) (homes []pickedHome) {
	if t := sc.commonTrack(); t != nil && len(p.IDs) == 0 {
		return []pickedHome{{t.column.home, t}} // named after its column, whatever its meter's number
	}
	if len(p.IDs) == 0 {
		var entrants []entrant
		for _, t := range sc.tracks {
			entrants = append(entrants, drawn(p.Seed, t))
		}
		slices.SortFunc(entrants, byRank)
		for _, e := range entrants {
			homes = append(homes, pickedHome{e.name, e.track})
		}
		return homes
	}
	if t := sc.commonTrack(); t != nil && !slices.Contains(p.IDs, t.name) {
		for _, id := range p.IDs {
			homes = append(homes, pickedHome{id, t})
		}
		return homes
	}
	loose, asked := map[string][]*track{}, map[string]bool{}
	for _, id := range p.IDs {
		asked[id] = true
	}
	for _, t := range sc.tracks {
		if !asked[t.name] {
			loose[looseID(t.name)] = append(loose[looseID(t.name)], t)
		}
	}
	for _, id := range p.IDs {
		switch like := loose[looseID(id)]; {
		case sc.tracks[id] != nil:
			homes = append(homes, pickedHome{id, sc.tracks[id]})
		case len(like) == 1:
			homes = append(homes, pickedHome{id, like[0]})
			delete(loose, looseID(id))
		case len(found.listed) == maxListed:
			found.more++
		default:
			found.add(fmt.Errorf("%s: there is no home %q; %s", sc.src.File.File, table.Shorten(id),
				suggest.Hint(id, slices.Sorted(maps.Keys(sc.tracks)))))
		}
	}
	return homes
}

// commonTrack returns the only track if it serves every home, and otherwise nil.
func (sc *scan) commonTrack() *track {
	for _, t := range sc.tracks {
		if t.common && len(sc.tracks) == 1 {
			return t
		}
	}
	return nil
}

// describe adds the totals.
func (d *Demand) describe(sc *scan, w Window) {
	var sum float64
	for _, kwh := range d.KWh {
		sum += total(kwh)
	}
	if len(d.IDs) > len(sc.tracks) {
		d.Info.fact("homes: the one series stands for each of %d", len(d.IDs))
	} else {
		d.Info.fact("homes: %d in use of %d", len(d.IDs), len(sc.tracks))
	}
	d.Info.fact("total: %.3f kWh in %s, %.4g kWh a home a day", sum, count(w.Hours, "hour"), 24*sum/float64(w.Hours*len(d.KWh)))
}
