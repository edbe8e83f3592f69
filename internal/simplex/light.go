package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Light reports whether a cold [Solve] would route the network along shortest
// paths, which is quicker than finding it a start.
func Light(n *network.Network) bool {
	p := narrowed(n)
	return p != nil && p.light()
}

// light reports whether shortest paths from zero flow are likely to be few and
// quick: no cost is negative, few nodes have a supply or a demand, and those are
// not large against the rooms.
func (p *instance) light() bool {
	var terminals, supply int64
	for _, s := range p.supply {
		if s != 0 {
			terminals, supply = terminals+1, supply+max(s, 0)
		}
	}
	if terminals == 0 || terminals > int64(len(p.supply))/32 {
		return false
	}
	var rooms []int64
	p.sampled(func(a int) {
		if p.room[a] > 0 {
			rooms = append(rooms, p.room[a])
		}
	})
	slices.Sort(rooms)
	// The narrowest of ten arcs stands for the room of a path.
	return len(rooms) > 0 && supply/rooms[len(rooms)/10] <= 2*terminals+32 && slices.Min(p.cost) >= 0
}
