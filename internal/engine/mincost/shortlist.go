package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/shortlist"
	"github.com/flowd-engine/flowd/network"
)

// mayShortlist reports whether the network is dense, and the iteration is only there to give the exact solver its start.
func (d *driver) mayShortlist() bool {
	onlyForStart := d.Tolerance == 0 && d.MaxIterations == 0 && d.Workers <= 1 && d.warm == nil
	dense := d.form.Problem().Kind != network.MaxFlow && d.network.Arcs() >= fewArcs && d.Balance != network.BalanceMost && shortlist.Pays(d.network)
	return onlyForStart && dense && d.network.Supply.Sum().Sign() == 0
}

// solveByShortlist iterates on the cheapest arcs, and if they do not serve, on those that a coarse problem
// favours. Where neither list serves, the iteration on all arcs seldom beats a cold start.
func (d *driver) solveByShortlist(ctx context.Context) (*network.Result, error) {
	d.Ran.Method = config.MethodAltstep
	choice := "The network is dense, so the iteration took each node's cheapest arcs."
	start, err := d.iterateOnList(ctx, make([]float64, d.network.Nodes()))
	if start == nil && err == nil {
		choice = "The network is dense, so the iteration took the arcs that a sample of its nodes favours."
		start, err = d.iterateOnList(ctx, d.coarsePrices(ctx))
	}
	if err != nil {
		return nil, err
	}
	if start == nil {
		d.Ran.Choice = "The network is dense, and the iteration found no good start on a few of its arcs."
		return d.race(ctx)
	}
	d.Ran.Choice = choice
	return d.finish(ctx, start)
}

// iterateOnList iterates on the arcs that are cheapest at some prices. It returns nil if there are none, or the list was poor.
func (d *driver) iterateOnList(ctx context.Context, prices []float64) (*exact.Start, error) {
	if prices == nil {
		return nil, nil
	}
	list := shortlist.New(d.network, prices)
	it := d.newIteration(list.Network)
	it.objective = func(cost float64) float64 { return d.form.Objective(list.Offset + cost) }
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
