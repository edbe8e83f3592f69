package mincost

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/network"
)

// choose is the method "auto".
func (d *driver) choose(ctx context.Context) (*network.Result, error) {
	iterate, why := d.shouldIterate()
	d.Ran.Choice = why
	switch {
	case !iterate:
		return d.simplexAlone(ctx)
	case d.mayShortlist():
		return d.solveByShortlist(ctx)
	}
	return d.alternate(ctx, false)
}

func (d *driver) shouldIterate() (_ bool, why string) {
	if option := d.IterationOption(); option != "" {
		return true, fmt.Sprintf("The option %s is for the iteration.", option)
	}
	n := d.network
	switch {
	case d.warm != nil && nearlyOptimal(drift(d.form.Problem(), d.approximate(d.warm))):
		return false, "The earlier result is nearly optimal."
	case d.Balance == network.BalanceMost:
		return false, "The penalty on what is not routed dwarfs the costs, which slows the iteration."
	case n.Arcs() < fewArcs:
		return false, fmt.Sprintf("The network has under %d arcs.", fewArcs)
	case light(n):
		return false, "Few nodes have a supply or a demand, and few paths will carry it."
	case hasHub(n):
		return false, "One node has a tenth of the arcs, and the iteration would move its price slowly."
	case gainsChain(n):
		return false, "Many arcs of negative cost follow one another, and the iteration would fill only a few an epoch."
	}
	if hops := hopsToSpread(n); hops <= farHops {
		return true, fmt.Sprintf("The network is large and compact: an eighth of its nodes lie within %d arcs of one.", hops)
	}
	return false, fmt.Sprintf("The network is wide: %d arcs reach under an eighth of its nodes.", farHops)
}

func nearlyOptimal(r *network.Residuals) bool {
	return r.Primal < slightPrimal && max(r.Dual, r.Gap) < slightGap
}

// light reports whether the exact solver would route the network along shortest paths.
func light(n *network.Network) bool {
	if supply, fit := n.Supply.Units(n.Supply.Scale()); !fit || n.Lower.AllZero() && !paths.FewTerminals(supply) {
		return false // This spares a pass over the arcs.
	}
	p := exact.Instance(n)
	return p != nil && paths.Light(p)
}

// hasHub estimates from a sample whether one node is an end of a tenth of the arcs.
func hasHub(n *network.Network) bool {
	const samples = 1000
	rng, ends := rand.New(rand.NewPCG(0, 0)), map[int32]int{}
	for range samples {
		a := rng.IntN(n.Arcs())
		ends[n.Tail[a]]++
		ends[n.Head[a]]++
		if max(ends[n.Tail[a]], ends[n.Head[a]]) > samples/10 {
			return true
		}
	}
	return false
}

// gainsChain reports whether over eight arcs a node have a negative cost and lead to another that has.
func gainsChain(n *network.Network) bool {
	leaves, enter := make([]bool, n.Nodes()), make([]int32, n.Nodes())
	for a, tail := range n.Tail {
		if n.Cost.Float(a) < 0 {
			leaves[tail] = true
			enter[n.Head[a]]++
		}
	}
	var chained int
	for v, count := range enter {
		if leaves[v] {
			chained += int(count)
		}
	}
	return chained > 8*n.Nodes()
}

// hopsToSpread returns how many arcs, taken either way, lead from a typical node to
// an eighth of all nodes, or more than farHops. On a dense network it uses a sample
// of the arcs, which can only lengthen the paths.
func hopsToSpread(n *network.Network) (hops int) {
	tails, heads := n.Tail, n.Head
	if size := 4 * n.Nodes(); n.Arcs() > 4*size {
		rng := rand.New(rand.NewPCG(0, 0))
		tails, heads = make([]int32, size), make([]int32, size)
		for i := range size {
			a := rng.IntN(n.Arcs())
			tails[i], heads[i] = n.Tail[a], n.Head[a]
		}
	}
	hop := make([]uint8, n.Nodes()) // one more than the hops to the node, or 0
	hop[heads[len(heads)/2]] = 1
	for reached := 1; reached < n.Nodes()/8 && hops <= farHops; {
		hops++
		front := uint8(hops)
		for a, tail := range tails {
			if head := heads[a]; hop[tail] == front && hop[head] == 0 {
				hop[head], reached = front+1, reached+1
			} else if hop[head] == front && hop[tail] == 0 {
				hop[tail], reached = front+1, reached+1
			}
		}
	}
	return hops
}
