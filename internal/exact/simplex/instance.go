package simplex

import (
	"math"

	"github.com/flowd-engine/flowd/network"
)

const (
	// unlimited is the room of an arc with no upper bound. Flows stay below
	// flowLimit, so more than half of it is always left.
	unlimited = 1 << 62
	// flowLimit bounds the sum of an instance's supplies, demands and limited rooms.
	flowLimit = 1 << 59
	// priceLimit bounds the cost of a path. Penalties, prices and reduced costs are a
	// few times that at most.
	priceLimit = 1 << 58
)

// instance is a network in int64 with no lower bounds, within the limits above.
type instance struct {
	supply     []int64
	tail, head []int32
	cost, room []int64
	maxCost    int64 // at least the magnitude of each cost
}

// longestPath exceeds the cost of every path.
func (p *instance) longestPath() int64 { return int64(len(p.supply)+1) * max(p.maxCost, 1) }

// guess is a point to start from. It need not be feasible, and nil is a cold start.
type guess struct {
	price []int64
	used  []usedArc // the arcs that have flow, once each
}

type usedArc struct {
	arc  int32
	flow int64   // within the arc's bounds
	free float32 // how far from both it was before rounding
}

// answer is what came of an instance.
type answer struct {
	status      network.Status
	flow, price []int64
	cut, cycle  []int32
}

// optimum returns the answer for an optimal point, with the least price at zero.
func optimum(at point) answer {
	price, least := at.prices(), int64(math.MaxInt64)
	for _, p := range price {
		least = min(least, p)
	}
	for v := range price {
		price[v] -= least
	}
	return answer{status: network.StatusOptimal, flow: at.flows(), price: price}
}
