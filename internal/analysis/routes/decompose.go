package routes

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// leg is a flow from one place to another. A place is a node in a period.
type leg struct {
	from, to int
	// arc is numbered from 1. It is 0 for stock, which stays at its node.
	arc int
	// flow is what leaves, and cost is for each unit of that.
	flow, cost network.Decimal
	yield      float64
}

// start is what a place sends of its own, at a cost for each unit.
type start struct {
	place        int
	amount, cost network.Decimal
}

// flow is one commodity's legs. What a place receives and does not pass on is delivered there.
type flow struct {
	places int
	legs   []leg
	// starts may be nil. What a place sends beyond what it receives then starts there, at no cost.
	starts []start
	// noise is the largest amount that rounding or the tolerance explains.
	noise network.Decimal

	leaving [][]int
	surplus []network.Decimal
}

// path is some legs in order, with what leaves on the first and what arrives by the last.
type path struct {
	place               int // where it starts
	legs                []int
	flow, arrives, cost network.Decimal
	isCycle             bool
}

// times multiplies an amount by a yield. Without one it stays exact.
func times(amount network.Decimal, yield float64) network.Decimal {
	if yield == 1 {
		return amount
	}
	return network.FloatDecimal(amount.Float64() * yield)
}

// decompose uses the flow up. It takes out the cycles first, after which every path has an end.
// Each route empties a leg, a start or a demand, so there are no more of them than of those.
func (f *flow) decompose(emit func(path)) {
	f.leaving, f.surplus = make([][]int, f.places), make([]network.Decimal, f.places)
	for i, l := range f.legs {
		f.leaving[l.from] = append(f.leaving[l.from], i)
	}
	var cycles []path
	f.cancelCycles(func(p path) { cycles = append(cycles, p) })
	for _, l := range f.legs {
		f.surplus[l.from] = f.surplus[l.from].Sub(l.flow)
		f.surplus[l.to] = f.surplus[l.to].Add(times(l.flow, l.yield))
	}
	for _, s := range f.starts {
		f.surplus[s.place] = f.surplus[s.place].Add(s.amount)
	}
	for place, surplus := range f.surplus {
		if surplus.Sign() < 0 {
			f.starts, f.surplus[place] = append(f.starts, start{place: place, amount: surplus.Neg()}), network.Decimal{}
		}
	}
	for _, s := range f.starts {
		f.drain(s, emit)
	}
	for _, p := range cycles {
		emit(p)
	}
}

func (f *flow) matters(amount network.Decimal) bool { return amount.Cmp(f.noise) > 0 }

// nextLeg returns a leg that leaves a place and still has flow, or −1.
func (f *flow) nextLeg(place int) int {
	for ; len(f.leaving[place]) > 0; f.leaving[place] = f.leaving[place][1:] {
		if i := f.leaving[place][0]; f.matters(f.legs[i].flow) {
			return i
		}
	}
	return -1
}

// cancelCycles is a depth-first search. A place is finished once no cycle can be reached from it.
func (f *flow) cancelCycles(emit func(path)) {
	const unseen, finished = 0, -1
	depth, tried := make([]int, f.places), make([]int, f.places) // A place on the walk has its depth from 1.
	for root := range f.places {
		var walk []int
		for at := root; depth[root] != finished; {
			depth[at] = len(walk) + 1
			if tried[at] == len(f.leaving[at]) {
				depth[at] = finished
				if len(walk) > 0 {
					at, walk = f.legs[walk[len(walk)-1]].from, walk[:len(walk)-1]
				}
				continue
			}
			switch i := f.leaving[at][tried[at]]; {
			case !f.matters(f.legs[i].flow) || depth[f.legs[i].to] == finished:
				tried[at]++
			case depth[f.legs[i].to] == unseen:
				at, walk = f.legs[i].to, append(walk, i)
			default:
				at = f.legs[i].to
				first := depth[at] - 1
				cycle := f.take(path{place: at, legs: append(slices.Clone(walk[first:]), i), isCycle: true}, nil, nil)
				emit(cycle)
				for _, j := range walk[first:] {
					depth[f.legs[j].to] = unseen
				}
				walk = walk[:first]
			}
		}
	}
}

// drain sends all of a start. Each path ends at the first place that has something left to receive.
func (f *flow) drain(s start, emit func(path)) {
	for f.matters(s.amount) {
		p, at := path{place: s.place, cost: s.cost}, s.place
		for !f.matters(f.surplus[at]) {
			i := f.nextLeg(at)
			if i < 0 {
				break
			}
			p.legs, at = append(p.legs, i), f.legs[i].to
		}
		if isDeadEnd := !f.matters(f.surplus[at]); isDeadEnd { // Only noise leads to one.
			s.amount = s.amount.Sub(f.take(p, &s.amount, nil).flow)
			continue
		}
		p = f.take(p, &s.amount, &f.surplus[at])
		s.amount, f.surplus[at] = s.amount.Sub(p.flow), f.surplus[at].Sub(p.arrives)
		emit(p)
	}
}

// take sends as much along a path as its legs carry, within any limits on what leaves and on what arrives.
func (f *flow) take(p path, leaves, arrives *network.Decimal) path {
	least := leaves
	limit := func(amount network.Decimal) {
		if least == nil || amount.Cmp(*least) < 0 {
			least = &amount
		}
	}
	share := 1.0 // of what left that is still under way
	for _, i := range p.legs {
		limit(times(f.legs[i].flow, 1/share))
		p.cost, share = p.cost.Add(times(f.legs[i].cost, share)), share*f.legs[i].yield
	}
	if arrives != nil {
		limit(times(*arrives, 1/share))
	}
	p.flow, p.arrives = *least, *least
	for _, i := range p.legs {
		f.legs[i].flow, p.arrives = f.legs[i].flow.Sub(p.arrives), times(p.arrives, f.legs[i].yield)
	}
	return p
}
