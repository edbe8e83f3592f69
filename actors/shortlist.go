package actors

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/shortlist"
	"github.com/flowd-engine/flowd/network"
)

// missedPerNode is the most arcs that a shortlist may have missed, for the exact solver to mend.
const missedPerNode = 8

// mayShortlist reports whether the iteration is only there to give the exact solver its start, on a dense network.
func (j *job) mayShortlist(n *network.Network) bool {
	_, asks := j.plan.asksToIterate()
	return !asks && j.plan.Tolerance == 0 && j.plan.MaxIterations == 0 && j.plan.Workers <= 1 &&
		j.reduction.original.Kind != network.MaxFlow && shortlist.Pays(n) && n.Supply.Sum().Sign() == 0
}

// shortlisted iterates on the cheapest arcs, else on those that a coarse problem favours.
// Where neither list serves, the iteration on all arcs seldom beats a cold start.
func (j *job) shortlisted(ctx context.Context, n *network.Network) (*network.Result, error) {
	j.ran.Method = config.MethodAltstep
	for _, guess := range []struct {
		prices func() []float64
		choice string
	}{
		{func() []float64 { return make([]float64, n.Nodes()) }, " It is dense, so the iteration took each node's cheapest arcs."},
		{func() []float64 { return j.coarsePrices(ctx, n) }, " It is dense, so the iteration took the arcs that a sample of its nodes favours."},
	} {
		prices := guess.prices()
		if prices == nil {
			continue
		}
		start, err := j.startFrom(ctx, shortlist.New(n, prices))
		if err != nil {
			return nil, err
		} else if start != nil {
			j.ran.Choice += guess.choice
			return j.finish(ctx, n, start)
		}
	}
	j.ran.Choice = "The network is dense, and the iteration found no good start on a few of its arcs."
	return j.simplex(ctx, n)
}

// startFrom iterates on a shortlist. It returns nil if that was a poor one.
func (j *job) startFrom(ctx context.Context, list *shortlist.List) (*simplex.Start, error) {
	it := j.newIteration(ctx, list.Network)
	defer it.actors.close()
	it.aside, it.offset, it.actors.last = true, list.Offset, nil
	var pace handOver
	err := it.until(ctx, func(s altstep.Status) bool { return pace.due(list.Network.Nodes(), s) })
	j.residuals = nil // they are not the whole network's, so no result may state them
	if err != nil || it.trend.diverged {
		return nil, err
	}
	start := it.start()
	if list.Lift(start.Arcs, start.Prices); list.Missed(start.Prices) > missedPerNode*list.Network.Nodes() {
		start = nil
	}
	return start, nil
}

// coarsePrices returns nil if the network has no coarse form with an optimum.
func (j *job) coarsePrices(ctx context.Context, n *network.Network) []float64 {
	coarse := shortlist.Coarsen(n)
	if coarse == nil {
		return nil
	}
	r := simplex.Solve(coarse.Network, nil, func(int64, func() (flows, prices network.Vector)) bool { return ctx.Err() == nil })
	if j.ran.Pivots += r.Pivots; r.Status != network.StatusOptimal {
		return nil
	}
	return coarse.Refine(&r.Prices)
}
