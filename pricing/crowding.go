package pricing

import (
	"fmt"
	"slices"

	"cdasweep/internal/label"
)

// Crowding is worth a warning from this share of the resource's own offers, or
// from this share of all the provider's: a small store can spoil the sales of
// a large generator only in the few hours in which it sells.
const (
	shareOfResource = 0.1
	shareOfProvider = 0.01
)

// resource is one of the two things that a provider sells.
type resource struct{ metric, name string }

var resources = [2]resource{{"renewable", "renewable energy"}, {"storage", "stored energy"}}

// crowding is a resource left unsold at some points although consumers would
// have taken it, because their one bid went to the provider's other resource,
// and lost.
type crowding struct {
	victim           int // index into resources
	points           int
	price, community int     // the point that shows it
	share            float64 // of the resource's offers, there
	atBest           bool    // that point is a community's best
}

// crowding looks for each resource's worst case: among the communities' best
// prices if it occurs there, since those are the ones that will be used.
func (o outcome) crowding() []crowding {
	var found []crowding
	for victim, r := range resources {
		worst := crowding{victim: victim}
		points := 0
		for i, row := range o.rows {
			p, c := i/len(o.communities), i%len(o.communities)
			crowded, offered := row.Get(o.metric(r.metric+"_crowded_kwh")), row.Get(o.metric(r.metric+"_offered_kwh"))
			share, rival := crowded/offered, row.Get(o.metric(resources[1-victim].metric+"_offered_kwh"))
			if matters := share >= shareOfResource || crowded/(offered+rival) >= shareOfProvider; !matters || !row.Eligible() {
				continue
			}
			points++
			if atBest := o.best[c] == p; atBest && !worst.atBest || atBest == worst.atBest && share > worst.share {
				worst = crowding{victim: victim, price: p, community: c, share: share, atBest: atBest}
			}
		}
		if worst.points = points; points > 0 {
			found = append(found, worst)
		}
	}
	return found
}

func (o outcome) warning(c crowding) string {
	where := "though at no best price"
	if c.atBest {
		where = "a best price among them"
	}
	advice := "ask more for its " + resources[1-c.victim].name + ", which too many prefer"
	if !slices.Contains(o.axes, storageKey) {
		advice += ", or add the axis " + storageKey
	}
	return fmt.Sprintf("%s's %s crowds out its %s at %s of %s, %s (%s of it is lost when asking %s, for %s): %s",
		o.provider.Name, resources[1-c.victim].name, resources[c.victim].name, label.Int(c.points), label.Count(len(o.rows), "point"),
		where, label.Percent(c.share), o.ratioWords(c.price), o.communityWords(c.community), advice)
}
