package actors

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

const (
	// fewArcs is the size below which the exact solver is done before the iteration has paid for its layout.
	fewArcs = 1 << 16
	// farHops is more than a random network of a billion arcs needs to reach an eighth of its nodes.
	farHops = 12
)

// choose is the method "auto" on a network.
func (j *job) choose(ctx context.Context, n *network.Network) (*network.Result, error) {
	var iterate bool
	switch iterate, j.ran.Choice = shouldIterate(n, j.plan); {
	case !iterate:
		return j.simplex(ctx, n)
	case j.mayShortlist(n):
		return j.shortlisted(ctx, n)
	}
	return j.altstep(ctx, n)
}

// asksToIterate returns an option that only the iteration has a use for, if one was given.
func (p plan) asksToIterate() (option string, asks bool) {
	p.asked.Finish = p.Finish // this one holds as a default too
	for name, text := range p.asked.All() {
		if name != "time-limit" && name != "balance" && text != config.Auto && text != config.FinishExact && (name != "workers" || text != "1") {
			return name, true
		}
	}
	return "", false
}

func shouldIterate(n *network.Network, p plan) (_ bool, why string) {
	if option, asks := p.asksToIterate(); asks {
		return true, fmt.Sprintf("The option %s is for the iteration.", option)
	}
	switch {
	case p.Balance == network.BalanceMost:
		return false, "The penalty on what is not routed dwarfs the costs, which slows the iteration."
	case n.Arcs() < fewArcs:
		return false, fmt.Sprintf("The network has under %d arcs.", fewArcs)
	case simplex.Light(n):
		return false, "Few nodes have a supply or a demand, and few paths will carry it."
	case hasHub(n):
		return false, "One node has a tenth of the arcs, and the iteration would move its price slowly."
	case gainsChain(n):
		return false, "Many arcs of negative cost follow one another, and the iteration would fill only a few an epoch."
	}
	if hops := hopsToSpread(n); hops <= farHops {
		return true, fmt.Sprintf("The network is large and compact: an eighth of its nodes lie within %d arcs of one.", hops)
	}
	return false, fmt.Sprintf("The network is wide: %d arcs reach under an eighth of its nodes, and the iteration moves prices one arc a step.", farHops)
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
