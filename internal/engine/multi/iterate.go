package multi

import (
	"context"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// iteration is the alternating step on its actors.
type iteration struct {
	*watch
	form
	run
	actors *group.Group
	before int64 // the iterations of an earlier form

	// The iteration next stops to look for a ray after nextLook iterations, if its primal residual is then still above stalled.
	nextLook int64
	stalled  float64
	// earlier is the point at the last such stop, in the plain form's terms.
	earlier *network.Shared
	asked   bool // the simplex
}

// iterate runs until the problem is solved or shown to be infeasible.
func iterate(ctx context.Context, j *job.Job, m *network.Multiflow) (*network.Result, error) {
	it := &iteration{watch: newWatch(j, m), nextLook: firstLook}
	it.actors = group.New(ctx, j, it)
	defer it.actors.Close()
	it.form = firstForm(m, it.actors.From)
	if j.Start != nil && it.actors.From == nil {
		it.actors.From = it.resumeAt(it.plain.Forward(j.Start.Shared))
	}
	for {
		if err := it.actors.Run(ctx); err != nil {
			return nil, err
		}
		if r := it.judge(ctx); r != nil {
			if j.Auto() {
				r.Choice = it.told
			}
			return r, nil
		}
		if it.isOutOfAllowance() {
			it.fallBack()
		}
	}
}

func (it *iteration) isOutOfAllowance() bool {
	return it.status.Work > it.allowance && it.status.Residuals.Primal > farFromFeasible
}

// fallBack begins again on arcs.
func (it *iteration) fallBack() {
	it.actors.Close()
	it.form, it.earlier, it.workBefore = onArcs(it.problem), nil, it.Ran.Work
	it.told = "The trips stalled on generated paths. " + it.told
	it.before = it.Ran.Iterations
	it.actors.From = nil
}

// Parts is part of [group.Method].
func (it *iteration) Parts(from *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Spec) {
	shards := it.ChooseGrain(len(it.plain.Arcs)*len(it.problem.CommodityNames()), it.shards, daemons)
	it.trend = job.Trend{}
	settings := commodity.Settings{Shards: shards, Daemons: daemons, From: from, Proceed: it.afterEpoch}
	if it.MaxIterations > 0 {
		settings.MaxIterations = it.MaxIterations - it.before
	}
	it.run = it.begin(settings)
	return it.run.Parts()
}

// afterEpoch records an epoch, and says whether to run another.
func (it *iteration) afterEpoch(s commodity.Status) bool {
	s.Iterations += it.before
	it.add(s)
	if s.Iterations >= it.nextLook {
		suspect := s.Residuals.Primal > max(it.stalled, it.Target())
		it.nextLook, it.stalled = s.Iterations+s.Iterations/2, s.Residuals.Primal*stalledShare
		if suspect {
			return false
		}
	}
	return !it.isNear() && !it.hasFailed() && !it.isOutOfAllowance() && it.actors.Proceed()
}

// judge looks at the point where the actors have stopped. It returns nil if they should go on.
func (it *iteration) judge(ctx context.Context) *network.Result {
	var r *network.Result
	switch {
	case it.isNear():
		r = it.accept(ctx, it.plain.Back(it.Iterate(), false), nil)
	case !it.trend.Diverged:
		r = it.lookForRay(ctx, it.Iterate())
	}
	if r == nil && it.trend.Stalled() && it.status.Residuals.Primal > leastShortage {
		r = it.askTheSimplex(ctx)
	}
	if r != nil {
		return r
	}
	return it.stop(ctx, func() network.Shared { return it.plain.Back(it.Iterate(), false) })
}

// askTheSimplex finds out, once, whether a small problem is feasible.
// A ray on which cycles balance exactly is beyond an iteration.
func (it *iteration) askTheSimplex(ctx context.Context) *network.Result {
	if it.asked || flowsOnArcs(it.problem) > mostFlowsForSimplex {
		return nil
	}
	it.asked = true
	program := commodity.NewProgram(withoutCosts(it.problem), false)
	r, err := it.Aside(program.LP)
	if err != nil || r.Status != network.StatusInfeasible { // The iteration goes on, and meets any cancel itself.
		return nil
	}
	ray := commodity.Empty(it.problem)
	program.AddPrices(&ray, r.Certificate.Ray, true)
	it.told += " It stalled, and the simplex method found why."
	return it.refute(ctx, ray)
}

// lookForRay tries the way that the prices and tolls have moved. On an infeasible problem they run off along a ray.
func (it *iteration) lookForRay(ctx context.Context, now network.Shared) *network.Result {
	earlier := it.earlier
	it.earlier = &now
	if earlier == nil {
		return nil
	}
	for _, noise := range rayNoises {
		if r := it.refute(ctx, it.plain.Back(it.movement(earlier, &now, noise), true)); r != nil {
			return r
		}
	}
	return nil
}

// movement returns how far the prices and tolls have moved. A share of the largest move is noise, and counts as none.
// A cycle that gains flow proves nothing unless its prices are exactly zero.
func (it *iteration) movement(from, to *network.Shared, noise float64) network.Shared {
	ray := commodity.Empty(&it.plain.Multiflow)
	for a, arc := range it.plain.Arcs {
		if moved := to.Tolls[a] - from.Tolls[a]; moved > 0 && !math.IsInf(arc.Capacity, 1) || moved < 0 && arc.Lower > 0 {
			ray.Tolls[a] = moved
		}
	}
	vectors := [][]float64{ray.Tolls}
	for k, own := range to.Commodities {
		moved := slices.Clone(own.Prices)
		for v := range moved {
			moved[v] -= from.Commodities[k].Prices[v]
		}
		ray.Commodities[k].Prices, vectors = moved, append(vectors, moved)
	}
	var largest float64
	for _, moved := range slices.Concat(vectors...) {
		largest = max(largest, math.Abs(moved))
	}
	for _, vector := range vectors {
		for i, moved := range vector {
			if math.Abs(moved) < noise*largest {
				vector[i] = 0
			}
		}
	}
	return ray
}
