package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/internal/exact/tiers"
	"github.com/flowd-engine/flowd/network"
)

// solveInTiers settles any huge costs first, and then the others. If that proves nothing, there is no result.
func (d *driver) solveInTiers(ctx context.Context, story *race.Story) (*network.Result, error) {
	if d.warm != nil || d.network.Arcs() < leastArcsForTiers {
		return nil, nil
	}
	split := tiers.New(d.network)
	if split == nil || split.HugeArcs < leastHugeArcs {
		return nil, nil
	}
	// Huge costs do not slow shortest paths, so those go first.
	if r, err := d.tryCold(ctx, race.Paths(story)); r != nil || err != nil {
		return r, err
	}
	defer func() { d.Latest.Residuals = nil }() // They are not the whole network's, so no result may state them.
	var coarseStory race.Story
	coarse, err := d.driverOf(split.Coarse, split.Unit.Float64(), 0).tryCold(ctx, race.Phases(&coarseStory))
	switch {
	case coarse == nil:
		story.Tell("Some costs are huge, but a short try did not settle them alone.")
		return nil, err
	case coarse.Status == network.StatusInfeasible:
		story.Tell("Some costs are huge. A solve on those alone found that the supplies cannot be routed.")
		story.Method = coarseStory.Method
		return coarse, nil
	}
	fine := split.Fine(coarse)
	if fine == nil {
		story.Tell("Some costs are huge, but too unequal to be settled alone.")
		return nil, nil
	}
	story.Tell("Some costs are huge, so they were settled first.")
	return d.solveFine(ctx, story, fine)
}

// tryCold runs a method that soon gives up, and then has no result. It leaves the job's checkpoint for the longer work.
func (d *driver) tryCold(ctx context.Context, method intflow.Method) (*network.Result, error) {
	return d.solveExactly(ctx, method, nil, d.WatchExact(ctx, d.network.Measure))
}

func (d *driver) solveFine(ctx context.Context, story *race.Story, fine *tiers.Fine) (*network.Result, error) {
	r, err := d.driverOf(fine.Network, 1, fine.Offset).solveByTurns(ctx, story)
	if err != nil {
		return nil, err
	}
	if r.Status == network.StatusOptimal {
		r = fine.Lift(r)
		if refuted := network.Check(d.network, r); refuted == nil {
			return r, nil
		}
	}
	// Prices that are off by a huge cost are a worse start than none.
	story.Reopen("That proved no optimum, so all costs were then taken together.")
	return nil, nil
}

func (d *driver) driverOf(n *network.Network, _, _ float64) *driver {
	return &driver{Job: d.Job, network: n}
}
