package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Light reports whether a cold [Solve] would route the network along shortest
// paths, which is quicker than finding it a start.
func Light(n *network.Network) bool {
	if supply, ok := n.Supply.Units(n.Supply.Scale()); !ok || n.Lower.AllZero() && !fewTerminals(supply) {
		return false // without a pass over the arcs
	}
	p := narrowed(n)
	return p != nil && p.light()
}

func fewTerminals(supply []int64) bool {
	var count int
	for _, s := range supply {
		if s != 0 {
			count++
		}
	}
	return count > 0 && count <= len(supply)/32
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
	if !fewTerminals(p.supply) {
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
