package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/internal/exact/shortlist"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/network"
)

// iterateOnShortlists iterates on the cheapest arcs, and if they do not serve, on those that a coarse problem
// favours. It returns nil if neither list serves, since the iteration on all arcs then seldom does.
func (d *driver) iterateOnShortlists(ctx context.Context, story *race.Story) (*intflow.Iterate, error) {
	list := "each node's cheapest arcs"
	start, err := d.iterateOnList(ctx, make([]float64, d.network.Nodes()))
	if start == nil && err == nil {
		list = "the arcs that a sample of its nodes favours"
		start, err = d.iterateOnList(ctx, d.coarsePrices(ctx))
	}
	if start == nil {
		story.Tell("The network is dense, and the alternating step found no good start on a few of its arcs.")
		return nil, err
	}
	story.Tell("The network is dense, so the alternating step took %s.", list)
	story.StartedBy = config.MethodAltstep
	return start, nil
}

// iterateOnList iterates on the arcs that are cheapest at some prices. It returns nil if there are none, or the list was poor.
func (d *driver) iterateOnList(ctx context.Context, prices []float64) (*intflow.Iterate, error) {
	if prices == nil {
		return nil, nil
	}
	list := shortlist.New(d.network, prices)
	it := d.newIteration(list.Network)
	it.offset = list.Offset
	it.shards = shardsOfATurn(list.Network)
	it.actors = group.NewAuxiliary(d.Job, it)
	defer it.actors.Close()
	var pace handOver
	err := it.until(ctx, func(s altstep.Status) bool {
		pace.add(s)
		return pace.due(list.Network.Nodes(), s)
	})
	d.Latest.Residuals = nil // They are not the whole network's, so no result may state them.
	if err != nil || it.trend.Diverged {
		return nil, err
	}
	start := it.point()
	list.Lift(start.Arcs, start.Prices)
	if list.Missed(start.Prices) > missedPerNode*list.Network.Nodes() {
		return nil, nil
	}
	return start, nil
}

// coarsePrices returns nil if the network has no coarse form with an optimum.
func (d *driver) coarsePrices(ctx context.Context) []float64 {
	coarse := shortlist.Coarsen(d.network)
	if coarse == nil {
		return nil
	}
	untilCancelled := func(intflow.Progress, func() (_, _ network.Vector)) bool { return ctx.Err() == nil }
	r := exact.Solve(coarse.Network, simplex.New, nil, untilCancelled)
	d.Ran.Pivots += r.Pivots
	if r.Status != network.StatusOptimal {
		return nil
	}
	return coarse.Refine(&r.Prices)
}
