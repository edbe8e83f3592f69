package mincost_test

import (
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func withArcs(n *network.Network, change func(*network.Arc)) *network.Network {
	changed := &network.Network{Supply: n.Supply}
	for a := range n.Arcs() {
		arc := n.Arc(a)
		change(&arc)
		changed.AddArc(arc)
	}
	return changed
}

// narrowed gives one arc a capacity that can bind, which keeps a network from the auction.
func narrowed(n *network.Network) *network.Network {
	n.Upper.Set(0, network.NewDecimal(1, 0))
	return n
}

func TestDenseNetworksAreExact(t *testing.T) {
	clouds, plume := narrowed(netgen.Clouds(400, 1)), narrowed(netgen.Plume(400, 1))
	for name, c := range map[string]struct {
		network *network.Network
		status  network.Status
	}{
		"clouds": {clouds, network.StatusOptimal},
		"plume":  {plume, network.StatusOptimal},
		"decimal gains": {withArcs(plume, func(a *network.Arc) {
			a.Cost = a.Cost.Mul(network.NewDecimal(1, 2)).Sub(network.NewDecimal(50_000, 0))
		}), network.StatusOptimal},
		"narrow arcs": {withArcs(clouds, func(a *network.Arc) {
			a.Upper = network.NewDecimal(4, 1)
		}), network.StatusOptimal},
		"lower bounds": {withArcs(clouds, func(a *network.Arc) {
			a.Lower = network.NewDecimal(1, 2)
		}), network.StatusOptimal},
		"a demand cut off": {withArcs(clouds, func(a *network.Arc) {
			a.Head = min(a.Head, clouds.Nodes()-2)
		}), network.StatusInfeasible},
	} {
		r := solved(t, c.network, config.Options{})
		if err := network.Check(c.network, r); err != nil || !r.Exact || r.Status != c.status {
			t.Errorf("%s: %+v: %v", name, r.WithoutVectors(), err)
		}
	}
}
