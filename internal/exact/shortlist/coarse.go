package shortlist

import (
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// Coarse is a sample of a transportation problem's nodes, with the arcs between them.
// Supplies must sometimes travel past the nearest demands, so the cheapest arcs are the wrong
// ones to list. The sample's optimal prices show which are right.
type Coarse struct {
	Network *network.Network

	whole  *network.Network
	number []int // of each node in the sample, or -1
}

// Coarsen samples a quarter of the nodes. It returns nil unless all arcs lead from
// nodes that have no demand to nodes that have no supply, and the sample has both.
func Coarsen(n *network.Network) *Coarse {
	c := &Coarse{whole: n, number: make([]int, n.Nodes())}
	rng := rand.New(rand.NewPCG(0, 0))
	supply := n.Supply.Floats()
	var sampled []float64
	for v, amount := range supply {
		c.number[v] = -1
		if amount != 0 && rng.IntN(sampleOneIn) == 0 {
			c.number[v] = len(sampled)
			sampled = append(sampled, amount)
		}
	}
	units := balanced(sampled)
	if units == nil {
		return nil
	}
	c.Network = &network.Network{Supply: network.Ints(units, 0)}
	for a, tail := range n.Tail {
		head := n.Head[a]
		if supply[tail] < 0 || supply[head] > 0 {
			return nil
		}
		if min(c.number[tail], c.number[head]) >= 0 {
			c.Network.AddArc(network.Arc{Tail: c.number[tail], Head: c.number[head], Cost: n.Cost.At(a), Uncapacitated: true})
		}
	}
	return c
}

// balanced scales supplies and demands to whole numbers with one total, or returns nil if it cannot.
func balanced(amounts []float64) []int64 {
	var totals [2]float64
	side := func(amount float64) uint64 { return math.Float64bits(amount) >> 63 } // 0 for a supply, 1 for a demand
	for _, amount := range amounts {
		totals[side(amount)] += math.Abs(amount)
	}
	if min(totals[0], totals[1]) == 0 || math.IsInf(totals[0]+totals[1], 0) {
		return nil
	}
	// Rounding the running sums, which end at the totals, loses nothing.
	units := make([]int64, len(amounts))
	sums := [2]float64{}
	given := [2]int64{}
	for v, amount := range amounts {
		s := side(amount)
		sums[s] += amount
		units[v] = int64(sums[s]/totals[s]*float64(unitsPerNode*len(amounts))) - given[s]
		given[s] += units[v]
	}
	return units
}

// Refine extends the sample's prices to all nodes: each demand node takes the lowest price
// that leaves no negative reduced cost from a sampled supply. Each supply node then takes the
// highest price that leaves none on its own arcs.
func (c *Coarse) Refine(sampled *network.Vector) []float64 {
	n := c.whole
	demands := make([]float64, n.Nodes())
	supplies := make([]float64, n.Nodes())
	for v := range demands {
		demands[v], supplies[v] = math.Inf(-1), math.Inf(1)
	}
	for a, tail := range n.Tail {
		if v := c.number[tail]; v >= 0 {
			demands[n.Head[a]] = max(demands[n.Head[a]], sampled.Float(v)-n.Cost.Float(a))
		}
	}
	for a, tail := range n.Tail {
		if price := demands[n.Head[a]] + n.Cost.Float(a); price < supplies[tail] && !math.IsInf(price, -1) {
			supplies[tail] = price
		}
	}
	prices := make([]float64, n.Nodes())
	for v := range prices {
		for _, price := range []float64{demands[v], supplies[v]} {
			if math.Abs(price) <= math.MaxFloat64 {
				prices[v] = price
			}
		}
	}
	return prices
}
