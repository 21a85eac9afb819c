package dataset

import (
	"cmp"
	"container/heap"
	"strings"

	"cdasweep/internal/random"
)

// chooser decides, as homes turn up in a file, whose readings to keep.
type chooser struct {
	all   bool
	named map[string]bool // by loose id
	draws []*leaders
}

// newChooser returns a chooser that keeps every home that one of the picks could
// take. Incomplete homes may be dropped later, so for a draw of n homes it keeps
// (n + 50) × spare more than that.
func newChooser(picks []Pick, spare int) *chooser {
	c := &chooser{named: map[string]bool{}}
	for _, p := range picks {
		switch {
		case len(p.IDs) > 0:
			for _, id := range p.IDs {
				c.named[looseID(id)] = true
			}
		case p.Count <= 0:
			c.all = true
		default:
			c.draws = append(c.draws, &leaders{seed: p.Seed, places: min(p.Count, maxHomes)*(1+spare) + 50*spare})
		}
	}
	return c
}

// offer shows a new home to every pick. It returns how many readings of other
// homes were let go to make room.
func (c *chooser) offer(t *track) (freed int) {
	if c.all || len(c.named) > 0 && c.named[looseID(t.name)] {
		t.wanted++
	}
	for _, d := range c.draws {
		t.wanted++
		heap.Push(d, drawn(d.seed, t))
		if d.Len() > d.places {
			out := heap.Pop(d).(entrant).track
			if out.wanted--; out.wanted == 0 {
				freed += len(out.readings) + len(out.twice)
				for _, part := range out.parts {
					freed += len(part.readings) + len(part.twice)
				}
				out.readings, out.twice, out.faults, out.parts = nil, nil, nil, nil
			}
		}
	}
	return freed
}

// looseID makes ids equal that differ in case or spacing, or by a unit at the end.
func looseID(id string) string {
	id = strings.ToLower(id)
	for _, unit := range []string{"_kwh", " kwh", "_kw", " kw", "_wh", " wh", "_w"} {
		id = strings.TrimSuffix(id, unit)
	}
	return strings.Map(func(r rune) rune {
		if r == ' ' || r == '_' {
			return -1
		}
		return r
	}, id)
}

// entrant is a home with its place in a draw.
type entrant struct {
	rank random.Seed
	*track
}

func drawn(seed random.Seed, t *track) entrant { return entrant{seed.Named(t.name), t} }

func byRank(a, b entrant) int {
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.name, b.name))
}

// leaders is a heap of the best homes of a draw so far, the worst of them on top.
type leaders struct {
	seed   random.Seed
	places int
	homes  []entrant
}

func (l *leaders) Len() int           { return len(l.homes) }
func (l *leaders) Less(i, j int) bool { return byRank(l.homes[i], l.homes[j]) > 0 }
func (l *leaders) Swap(i, j int)      { l.homes[i], l.homes[j] = l.homes[j], l.homes[i] }
func (l *leaders) Push(x any)         { l.homes = append(l.homes, x.(entrant)) }

func (l *leaders) Pop() any {
	last := l.homes[len(l.homes)-1]
	l.homes = l.homes[:len(l.homes)-1]
	return last
}
