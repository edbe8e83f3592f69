package analysis

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

const nodes, far = 7, 1 << 40

func whole(x int64) network.Decimal { return network.NewDecimal(x, 0) }

// drawn returns the graph of an optimal flow, and its distances by Floyd and Warshall's method.
func drawn(seed uint64) (*Residual, *[nodes][nodes]int64) {
	rng, distance := rand.New(rand.NewPCG(seed, 0)), new([nodes][nodes]int64)
	n := &network.Network{Supply: network.Zeros(nodes)}
	var flows, prices network.Vector
	for v := range nodes {
		prices.Append(whole(rng.Int64N(20)))
		copy(distance[v][:], slices.Repeat([]int64{far}, nodes))
		distance[v][v] = 0
	}
	for range 10 {
		tail, head, flow := rng.IntN(nodes), rng.IntN(nodes), rng.Int64N(3)
		reduced := (1 - flow) * rng.Int64N(9) // An empty arc is dear, and a full one is cheap.
		cost := whole(reduced).Add(prices.At(tail)).Sub(prices.At(head))
		n.AddArc(network.Arc{Tail: tail, Head: head, Upper: whole(2), Cost: cost})
		flows.Append(whole(flow))
		if flow < 2 {
			distance[tail][head] = min(distance[tail][head], reduced)
		}
		if flow > 0 {
			distance[head][tail] = min(distance[head][tail], -reduced)
		}
	}
	for via := range nodes {
		for v := range nodes {
			for w := range nodes {
				distance[v][w] = min(distance[v][w], distance[v][via]+distance[via][w])
			}
		}
	}
	return NewResidual(n, &flows, &prices), distance
}

func distancesFromFirst(g *Residual, bound int64) []int64 {
	found := slices.Repeat([]int64{bound}, nodes)
	for label := range g.Nearest([]Label{{}}, new(whole(bound))) {
		found[label.Node], _ = label.Distance.Units(0)
	}
	return found
}

func TestSearchesAgreeWithAllPairsOfDistances(t *testing.T) {
	for seed := range uint64(300) {
		g, distance := drawn(seed)
		bound := []int64{far, 6}[seed%2]
		to, from, reached := distancesFromFirst(g.Reversed(), bound), distancesFromFirst(g, bound), g.Reachable([]int{0})
		for v := range nodes {
			out, back := distance[0][v], distance[v][0]
			if from[v] != min(out, bound) || to[v] != min(back, bound) || reached[v] != (out < far) {
				t.Fatalf("seed %d, node %d: found %v, %v and %v, but the distances are %v", seed, v, from, to, reached, distance)
			}
		}
	}
}
