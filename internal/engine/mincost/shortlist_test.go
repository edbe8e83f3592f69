package mincost_test

import (
	"context"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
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

func TestDenseNetworksAreExactWhicheverListServes(t *testing.T) {
	const cheapest, sampled, neither, whole = "cheapest arcs.", "favours.", "a few of its arcs.", "first."
	clouds, plume := narrowed(netgen.Clouds(400, 1)), narrowed(netgen.Plume(400, 1))
	for name, c := range map[string]struct {
		network *network.Network
		status  network.Status
		choice  string
	}{
		"clouds": {clouds, network.StatusOptimal, cheapest},
		"plume":  {plume, network.StatusOptimal, sampled},
		"decimal gains": {withArcs(plume, func(a *network.Arc) {
			a.Cost = a.Cost.Mul(network.NewDecimal(1, 2)).Sub(network.NewDecimal(50_000, 0))
		}), network.StatusOptimal, sampled},
		"narrow arcs": {withArcs(clouds, func(a *network.Arc) {
			a.Upper = network.NewDecimal(4, 1)
		}), network.StatusOptimal, neither},
		"lower bounds": {withArcs(clouds, func(a *network.Arc) {
			a.Lower = network.NewDecimal(1, 2)
		}), network.StatusOptimal, whole},
		"a demand cut off": {withArcs(clouds, func(a *network.Arc) {
			a.Head = min(a.Head, clouds.Nodes()-2)
		}), network.StatusInfeasible, ""},
	} {
		r := solved(t, c.network, config.Options{})
		if err := network.Check(c.network, r); err != nil || !r.Exact || r.Status != c.status ||
			!strings.Contains(r.Choice, c.choice) {
			t.Errorf("%s: %+v: %v", name, r.WithoutVectors(), err)
		}
	}
}

func TestAShortlistsResidualsAreInNoResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := actors.Solve(ctx, narrowed(netgen.Clouds(400, 1)), config.Options{}, actors.WithProgress(func(p network.Progress) {
		if p.Phase == network.PhaseIterate {
			cancel()
		}
	}))
	if err != nil || r.Status != network.StatusCancelled || r.Residuals != nil {
		t.Errorf("got %+v, %v", r, err)
	}
}
