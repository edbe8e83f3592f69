package mincost_test

import (
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/network"
)

const (
	// randomNetwork has just enough arcs for tiers, and more flow than shortest paths would take on. Its costs are up to 100.
	randomNetwork = "1 1 2048 40 40 66000 1 100 400000 0 0 0 100 1 1000"
	penalty       = 1e9
)

func whole(x int64) network.Decimal { return network.NewDecimal(x, 0) }

// forbidding puts the penalty on every tenth arc.
func forbidding(n *network.Network, penalty int64) {
	for a := 0; a < n.Arcs(); a += 10 {
		n.Cost.Set(a, whole(penalty))
	}
}

// island adds two nodes that only each other can serve, and returns the one with the supply.
func island(n *network.Network) (source int) {
	source = n.Nodes()
	n.Supply.Append(whole(1))
	n.Supply.Append(whole(-1))
	return source
}

func TestHugeCostsChangeNoAnswer(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(*network.Network)
		status network.Status
	}{
		{"forbidden arcs", func(n *network.Network) { forbidding(n, penalty) }, network.StatusOptimal},
		{"one huge cost", func(n *network.Network) { n.Cost.Set(0, whole(penalty)) }, network.StatusOptimal},
		{"no way through", func(n *network.Network) {
			forbidding(n, penalty)
			island(n)
		}, network.StatusInfeasible},
		{"a cycle of small gains", func(n *network.Network) {
			forbidding(n, penalty)
			n.AddArc(network.Arc{Cost: whole(-1), Uncapacitated: true})
		}, network.StatusUnbounded},
		{"a cycle of huge gains", func(n *network.Network) {
			forbidding(n, penalty)
			n.AddArc(network.Arc{Cost: whole(-penalty), Uncapacitated: true})
		}, network.StatusUnbounded},
		{"a detour that costs more than the penalty", func(n *network.Network) {
			const hops, hop = 1000, 100
			forbidding(n, hops*hop/2)
			source := island(n)
			n.AddArc(network.Arc{Tail: source, Head: source + 1, Upper: whole(1), Cost: whole(hops * hop / 2)})
			last := source
			for range hops {
				n.Supply.Append(whole(0))
				n.AddArc(network.Arc{Tail: last, Head: n.Nodes() - 1, Upper: whole(1), Cost: whole(hop)})
				last = n.Nodes() - 1
			}
			n.AddArc(network.Arc{Tail: last, Head: source + 1, Upper: whole(1)})
		}, network.StatusOptimal},
	} {
		n := enginetest.Generated(t, randomNetwork)
		c.change(n)
		r := solved(t, n, config.Options{})
		if err := network.Check(n, r); err != nil || r.Status != c.status {
			t.Errorf("%s: %s, %v. %s", c.name, r.Status, err, r.Choice)
		}
	}
}
