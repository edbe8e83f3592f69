// Package shortlist picks the few arcs of a dense network that its optimum is likely
// to use: the cheapest out of each node and into it, at some prices. The idea is from
// Gottschlich and Schuhmacher's shortlist method (2014). A list is only ever a guess:
// the exact solver still prices every arc of the whole network.
//
// It departs from their method in that it lists arcs by reduced cost, at both of their ends,
// and gives the list to an iterative method. A list takes two passes over the arcs.
package shortlist

import (
	"math"

	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// Pays reports whether a network is dense enough for a list. It must also have no lower
// bounds, since an arc that is left out carries no flow.
func Pays(n *network.Network) bool { return n.Arcs() > leastDegree*n.Nodes() && n.Lower.AllZero() }

// List is a part of a network.
type List struct {
	// Network has the listed arcs, at their reduced costs.
	Network *network.Network
	// Offset is how much more a feasible flow costs in the whole network than at the reduced costs.
	Offset float64

	whole  *network.Network
	arcs   []int32
	prices []float64
}

// New lists a minimum-cost network's arcs at some prices.
func New(n *network.Network, prices []float64) *List {
	var cheapest [2]*cheapestArcs
	parallel.Each(len(cheapest), func(side int) {
		b := newCheapestArcs(n.Nodes(), listSize)
		for a, end := range [][]int32{n.Tail, n.Head}[side] {
			b.offer(end, newCandidate(int32(a), n.Cost.Float(a)-prices[n.Tail[a]]+prices[n.Head[a]]))
		}
		cheapest[side] = b
	})
	l := &List{Network: &network.Network{Supply: n.Supply}, whole: n, arcs: union(cheapest), prices: prices}
	costs := make([]float64, len(l.arcs))
	for i, a := range l.arcs {
		arc := n.Arc(int(a))
		costs[i] = n.Cost.Float(int(a)) - prices[arc.Tail] + prices[arc.Head]
		l.Network.AddArc(arc)
	}
	l.Network.Cost = network.Floats(costs)
	for v, price := range prices {
		l.Offset += price * n.Supply.Float(v)
	}
	return l
}

// Lift turns arcs and prices of the list's network into the whole one's, in place.
func (l *List) Lift(arcs []int32, prices []float64) {
	for i, a := range arcs {
		arcs[i] = l.arcs[a]
	}
	for v := range prices {
		prices[v] += l.prices[v]
	}
}

// Missed counts the arcs left out whose reduced cost is negative at the whole network's prices.
func (l *List) Missed(prices []float64) (missed int) {
	n := l.whole
	noise := math.Pow10(-n.Cost.Scale()) / 2 // The exact solver rounds that much away.
	count := func(from, to int) (violated int) {
		for a := from; a < to; a++ {
			if n.Cost.Float(a)-prices[n.Tail[a]]+prices[n.Head[a]] < -noise {
				violated++
			}
		}
		return violated
	}
	counts := make([]int, parallel.Chunks(n.Arcs()))
	parallel.Ranges(n.Arcs(), len(counts), func(chunk, from, to int) { counts[chunk] = count(from, to) })
	for _, violated := range counts {
		missed += violated
	}
	for _, a := range l.arcs {
		missed -= count(int(a), int(a)+1)
	}
	return missed
}
