package mincost

import (
	"cmp"
	"context"
	"math"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/internal/exact/shortlist"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/network"
)

// Auto is a [job.Driver]. The exact solvers race, and the first proof wins. On a large network
// the alternating step has a turn before them, and gives them their start if it converges quickly.
func Auto(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	story := &race.Story{}
	r, err := newDriver(j, n).solveByTurns(ctx, story)
	r = cmp.Or(r, new(network.Result))
	r.Method, r.Choice = cmp.Or(story.Method, story.StartedBy, config.MethodSimplex), story.String()
	return r, err
}

// solveByTurns gives each way that may suit the network a turn, and ends with the race.
func (d *driver) solveByTurns(ctx context.Context, story *race.Story) (*network.Result, error) {
	r, err := d.solveInTiers(ctx, story)
	if r != nil || err != nil {
		return r, err
	}
	d.resume(ctx)
	if d.isWarm() {
		if r, err = d.finishNearby(ctx, story); r != nil || err != nil {
			return r, err
		}
	}
	switch {
	case !d.iterationIsWorthATurn():
	case d.isWarm():
		start := d.warm
		d.warm, err = d.iterateWhileQuick(ctx, story)
		d.warm = cmp.Or(d.warm, start)
	case shortlist.Pays(d.network):
		d.warm, err = d.iterateOnShortlists(ctx, story)
	default:
		// Shortest paths go first, since they can be done before the iteration is laid out.
		r, err = d.runExact(ctx, race.Paths(story))
		if r == nil && err == nil {
			d.warm, err = d.iterateWhileQuick(ctx, story)
		}
	}
	if r != nil || err != nil {
		return r, err
	}
	if story.StartedBy == "" {
		d.Ran.Grain = ""
	}
	return d.runExact(ctx, race.Auto(story))
}

// iterationIsWorthATurn weighs the turn against the barrier method. A step of that takes every arc, and
// more than linear time once the nodes outgrow the cache. An iteration takes only a few arcs for each node.
func (d *driver) iterationIsWorthATurn() bool {
	arcs := d.network.Arcs()
	unlimited := d.MaxIterations == 0 && d.Workers <= 1
	if arcs < fewArcs || !unlimited || d.warm != nil && !d.isWarm() || d.network.Supply.Sum().Sign() != 0 {
		return false
	}
	return arcs >= manyArcs || shortlist.Pays(d.network) || largestShare(d.network) < mostShareOfArcs
}

// largestShare estimates the largest share of the arcs that one node has. An iteration moves a
// node's price by its surplus over its degree, so a node with many arcs needs many iterations.
func largestShare(n *network.Network) float64 {
	const samples, prime = 2048, 2654435761
	ends, most := map[int32]int{}, 0
	for i := range uint64(samples) {
		a := i * prime % uint64(n.Arcs())
		ends[n.Tail[a]]++
		ends[n.Head[a]]++
		most = max(most, ends[n.Tail[a]], ends[n.Head[a]])
	}
	return float64(most) / samples
}

// iterateWhileQuick returns the iterate once the simplex would be quicker, or nil if the iteration fell behind.
func (d *driver) iterateWhileQuick(ctx context.Context, story *race.Story) (*intflow.Iterate, error) {
	it := d.newIteration(d.network)
	it.shards = shardsOfATurn(d.network)
	it.actors = group.New(ctx, d.Job, it)
	defer it.release()
	it.startFrom(d.warm)
	pace := newHandOver(it.actors.From != nil)
	behind, last := false, math.Inf(1)
	var fromCold float64 // A warm start is not behind while it is ahead of where a cold one would have to be.
	if d.warm != nil {
		fromCold = 1
	}
	err := it.until(ctx, func(s altstep.Status) bool {
		pace.add(s)
		behind = s.Iterations <= turnLength && s.Residuals.Primal > last/turnPace
		last, fromCold = max(s.Residuals.Primal, fromCold), fromCold/turnPace
		return behind || pace.due(d.network.Nodes(), s)
	})
	if err != nil {
		return nil, err
	}
	if behind || it.trend.Diverged {
		story.Tell("The alternating step was tried for %d iterations, and converged too slowly.", d.Ran.Iterations)
		return nil, nil
	}
	story.Tell("The alternating step converged quickly, and ran for %d iterations.", d.Ran.Iterations)
	story.StartedBy = config.MethodAltstep
	return it.point(), nil
}

// shardsOfATurn depends on the network alone, so that "auto" gives the same flows with any number of cores.
func shardsOfATurn(n *network.Network) int { return min(max(n.Arcs()/arcsPerShard, 2), mostShards) }
