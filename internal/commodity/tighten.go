package commodity

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

const (
	// mostPasses bounds the mending of one commodity's prices. Only a cycle that seems to gain needs more.
	mostPasses = 300
	// rounding is the share of a price by which a reduced cost may stay negative. The checker forgives more.
	rounding = 1e-14
	// A price below negligible times the highest counts as zero. On a cycle that loses flow, prices only tend to that.
	negligible = 1e-13
)

// Tighten lowers prices until no arc that a commodity could use more has a negative reduced cost. Their bound is then a
// proof, and not an estimate. The prices must be in terms of costs. Afterwards they are in the problem's, unless they are a ray.
func Tighten(m *network.Multiflow, shared *network.Shared, ray bool) {
	for k, c := range m.Each {
		own := &shared.Commodities[k]
		if own.Prices == nil {
			continue
		}
		lowerPrices(own.Prices, openWays(m, shared, c, own, ray))
	}
	if !ray {
		InUsersSign(m, *shared)
	}
}

// way is an arc that may carry more. The price where it starts may be at most charge plus yield times that where it ends.
type way struct {
	from, to      int
	charge, yield float64
}

func openWays(
	m *network.Multiflow,
	shared *network.Shared,
	c *network.Commodity,
	own *network.CommodityFlow,
	ray bool,
) (ways []way) {
	entering := make([]float64, m.Nodes)
	for v := range entering {
		entering[v] = unlessRay(ray, c.NodeCost[v])
	}
	for _, tolls := range [][]float64{shared.NodeTolls, own.NodeTolls} {
		for v, toll := range tolls {
			entering[v] += toll
		}
	}
	for a, arc := range m.Arcs {
		if isFull(own, a, c.Capacity[a], ray) || ray && shared.Tolls[a] < 0 && !math.IsInf(arc.Capacity, 1) {
			continue
		}
		charge := unlessRay(ray, c.Cost[a]) + shared.Tolls[a]
		ways = append(ways, way{arc.Tail, arc.Head, charge + arc.Yield*entering[arc.Head], arc.Yield})
		if arc.Undirected {
			ways = append(ways, way{arc.Head, arc.Tail, charge + entering[arc.Tail], 1})
		}
	}
	return ways
}

// isFull reports whether a commodity's own limit may account for a negative reduced cost. One that is mostly used is near enough.
func isFull(own *network.CommodityFlow, a int, limit float64, ray bool) bool {
	switch {
	case math.IsInf(limit, 1):
		return false
	case ray || limit == 0:
		return true
	}
	i, used := slices.BinarySearch(own.Arcs, a+1)
	return used && 2*math.Abs(own.Flows[i]) > limit
}

// lowerPrices is Bellman and Ford's method. It passes each way in turn, since files often list arcs in the order of the flow.
func lowerPrices(prices []float64, ways []way) {
	var highest float64
	for _, price := range prices {
		highest = max(highest, math.Abs(price))
	}
	snap := func(price float64) float64 {
		if math.Abs(price) < negligible*highest {
			return 0
		}
		return price
	}
	for v, price := range prices {
		prices[v] = snap(price)
	}
	before := slices.Clone(prices)
	for range mostPasses {
		slices.Reverse(ways)
		lowered := false
		for _, w := range ways {
			if most := w.charge + w.yield*prices[w.to]; most < prices[w.from]-rounding*math.Abs(most) {
				prices[w.from], lowered = min(most, snap(most)), true
			}
		}
		if !lowered {
			return
		}
	}
	copy(prices, before)
}

// Overbooked returns the proof that the commodities' own limits on some arc cannot meet its shared ones, or nil if they all can.
func Overbooked(m *network.Multiflow) *network.Certificate {
	least, most, own := make([]float64, len(m.Arcs)), make([]float64, len(m.Arcs)), make([]int, len(m.Arcs))
	for _, t := range m.Terms {
		least[t.Arc], most[t.Arc], own[t.Arc] = least[t.Arc]+t.Lower, most[t.Arc]+t.Capacity, own[t.Arc]+1
	}
	const nearly = 1 - 1e-9
	names := m.CommodityNames()
	for a, arc := range m.Arcs {
		var toll float64
		switch {
		case nearly*least[a] > arc.Capacity:
			toll = 1
		case most[a] < nearly*arc.Lower && (arc.Reserved || own[a] == len(names)):
			toll = -1
		default:
			continue
		}
		proof := &network.Certificate{Shared: Empty(m)}
		for k := range proof.Commodities {
			proof.Commodities[k].Prices = make([]float64, m.Nodes)
		}
		proof.Tolls[a] = toll
		return proof
	}
	return nil
}

// Empty returns no flows, no prices and no tolls.
func Empty(m *network.Multiflow) network.Shared {
	empty := network.Shared{Tolls: make([]float64, len(m.Arcs))}
	for _, name := range m.CommodityNames() {
		empty.Commodities = append(empty.Commodities, network.CommodityFlow{Name: name, Arcs: []int{}, Flows: []float64{}})
	}
	return empty
}
