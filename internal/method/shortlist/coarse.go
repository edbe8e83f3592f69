package shortlist

import (
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// Coarse is a sample of a transportation problem's nodes, with the arcs between them.
// Where goods must pass the nearest demands by, its prices tell which arcs to list.
type Coarse struct {
	Network *network.Network

	whole  *network.Network
	number []int // of each node in the sample, or -1
}

// Coarsen samples a quarter of the nodes. It returns nil unless all arcs lead from
// nodes that have no demand to nodes that have no supply, and the sample has both.
func Coarsen(n *network.Network) *Coarse {
	const oneIn = 4
	c, rng := &Coarse{whole: n, number: make([]int, n.Nodes())}, rand.New(rand.NewPCG(0, 0))
	supply := n.Supply.Floats()
	var sampled []float64
	for v, amount := range supply {
		if c.number[v] = -1; amount != 0 && rng.IntN(oneIn) == 0 {
			c.number[v], sampled = len(sampled), append(sampled, amount)
		}
	}
	units := balanced(sampled)
	if units == nil {
		return nil
	}
	c.Network = &network.Network{Supply: network.Ints(units, 0)}
	for a, tail := range n.Tail {
		if head := n.Head[a]; supply[tail] < 0 || supply[head] > 0 {
			return nil
		} else if min(c.number[tail], c.number[head]) >= 0 {
			c.Network.AddArc(network.Arc{Tail: c.number[tail], Head: c.number[head], Cost: n.Cost.At(a), Uncapacitated: true})
		}
	}
	return c
}

// balanced scales supplies and demands to whole numbers with one total, or returns nil if it cannot.
func balanced(amounts []float64) []int64 {
	var totals [2]float64
	side := func(amount float64) uint64 { return math.Float64bits(amount) >> 63 }
	for _, amount := range amounts {
		totals[side(amount)] += math.Abs(amount)
	}
	if min(totals[0], totals[1]) == 0 || math.IsInf(totals[0]+totals[1], 0) {
		return nil
	}
	// Rounding the running sums, which end at the totals, loses nothing.
	units, sums, given := make([]int64, len(amounts)), [2]float64{}, [2]int64{}
	for v, amount := range amounts {
		s := side(amount)
		sums[s] += amount
		units[v] = int64(sums[s]/totals[s]*float64(100*len(amounts))) - given[s]
		given[s] += units[v]
	}
	return units
}

// Refine extends the sample's prices to all nodes: each demand goes by the best
// offer of a sampled supply, and then each supply by its best demand.
func (c *Coarse) Refine(sampled *network.Vector) []float64 {
	n := c.whole
	demands, supplies := make([]float64, n.Nodes()), make([]float64, n.Nodes())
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
