package mincost

import (
	"container/heap"

	"github.com/flowd-engine/flowd/network"
)

// pricesWithoutPenalty returns prices for a flow under the balance "most" that are sums of the
// problem's own costs. r is the optimum of the balanced network, whose prices hold its penalty.
//
// The flow is also the cheapest of its size from one source, which feeds all supplies at no cost, to
// one sink. So shortest paths in that residual network are prices for it. The old prices make every
// length positive or zero, as Dijkstra's method needs.
func (b balanced) pricesWithoutPenalty(r *network.Result) network.Vector {
	n, nodes := b.network, b.problem.Nodes()
	source, sink := nodes, nodes+1
	old := make([]network.Decimal, nodes+2)
	for v := range nodes {
		old[v] = r.Prices.At(v).Sub(r.Prices.At(nodes))
	}
	into := make([][]residualArc, nodes+2)
	reference := sink // The price zero goes to spare supply, or else to unmet demand.
	for a := range n.Arcs() {
		arc, flow := n.Arc(a), r.Flows.At(a)
		switch {
		case arc.Head == nodes: // It carries what the source does not send.
			old[source] = arc.Cost
			arc.Head, arc.Cost = source, network.Decimal{}
			if flow.Sign() > 0 {
				reference = source
			}
		case arc.Tail == nodes:
			old[sink] = network.Decimal{}.Sub(arc.Cost)
			arc.Tail, arc.Cost = sink, network.Decimal{}
		}
		if arc.Uncapacitated || flow.Cmp(arc.Upper) < 0 {
			into[arc.Head] = append(into[arc.Head], residualArc{arc.Tail, arc.Cost})
		}
		if flow.Cmp(arc.Lower) > 0 {
			into[arc.Tail] = append(into[arc.Tail], residualArc{arc.Head, network.Decimal{}.Sub(arc.Cost)})
		}
	}
	cheapest := cheapestPaths(into, old)
	var prices network.Vector
	for v := range nodes {
		prices.Append(cheapest[v].Sub(cheapest[reference]))
	}
	return prices
}

type residualArc struct {
	tail int
	cost network.Decimal
}

// cheapestPaths returns the cost of the cheapest path from each node, which may be the empty one.
// No arc may have a negative reduced cost at the prices.
func cheapestPaths(into [][]residualArc, prices []network.Decimal) []network.Decimal {
	cheapest := make([]network.Decimal, len(prices))
	settled := make([]bool, len(prices))
	queue := make(labels, len(prices))
	for v, price := range prices {
		queue[v] = label{v, cheapest[v].Sub(price)}
	}
	heap.Init(&queue)
	for len(queue) > 0 {
		head := heap.Pop(&queue).(label).node
		if settled[head] {
			continue
		}
		settled[head] = true
		for _, arc := range into[head] {
			if cost := arc.cost.Add(cheapest[head]); cost.Cmp(cheapest[arc.tail]) < 0 {
				cheapest[arc.tail] = cost
				heap.Push(&queue, label{arc.tail, cost.Sub(prices[arc.tail])})
			}
		}
	}
	return cheapest
}

type label struct {
	node    int
	reduced network.Decimal
}

// labels is a heap with the least reduced cost on top.
type labels []label

func (q labels) Len() int           { return len(q) }
func (q labels) Less(i, j int) bool { return q[i].reduced.Cmp(q[j].reduced) < 0 }
func (q labels) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *labels) Push(x any)        { *q = append(*q, x.(label)) }

func (q *labels) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
