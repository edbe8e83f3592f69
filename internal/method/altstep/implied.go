package altstep

import (
	"math"

	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// impliedBound is an arc that can carry no more than one of its ends supplies or
// demands, because all that node's arcs point the same way. The thesis found that
// stating such bounds speeds the classic method greatly (§7.2).
type impliedBound struct {
	node, other int32   // the end that implies the bound, and the far one
	cost        float64 // of a unit that leaves node
	source      bool
}

// implyBounds tightens the rooms of a whole layout's halves.
func implyBounds(g *partition.Graph) (implied []impliedBound) {
	limits := make([]float64, g.Nodes())
	for v := range limits {
		limits[v] = math.Abs(g.Supply[v])
		for h := g.First[v]; h < g.First[v+1]; h++ {
			if g.Room(h)*g.Supply[v] <= 0 || limits[v] == 0 {
				limits[v] = math.Inf(1)
			}
		}
	}
	for v := range int32(g.Nodes()) {
		for h := g.First[v]; h < g.First[v+1]; h++ {
			// Where both ends imply a bound, the tighter one is stated, or the tail's.
			half, source := g.Halves[h], g.Supply[v] > 0
			limit, theirs := limits[v], limits[half.Other]
			if limit <= math.Abs(g.Room(h)) && !math.IsInf(limit, 0) && (limit < theirs || limit == theirs && source) {
				implied = append(implied, impliedBound{node: v, other: half.Other, cost: g.Cost(h), source: source})
				g.SetRoom(h, g.Supply[v])
			}
		}
	}
	return implied
}

// repairPrices makes prices that suit the implied bounds suit the stated ones. An
// arc at such a bound carries all of its node's flow, so the node's price can move
// until that arc's reduced cost is zero, and the node's other arcs only get dearer.
func repairPrices(implied []impliedBound, prices []float64) {
	for _, b := range implied {
		if even := b.cost + prices[b.other]; b.source {
			prices[b.node] = min(prices[b.node], even)
		} else {
			prices[b.node] = max(prices[b.node], even)
		}
	}
}
