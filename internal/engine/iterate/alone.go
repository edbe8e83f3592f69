package iterate

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/network"
)

// Alone solves a program by an iteration, with no finish.
func Alone(ctx context.Context, j *job.Job, method Method, lp *network.LP) (*network.Result, error) {
	r, err := runToEnd(ctx, New(j, method, lp))
	if err != nil || r.Status != network.StatusUnbounded {
		return r, err
	}
	// A ray proves nothing unless there is a point to start from.
	search := New(j, method, program.Feasibility(lp))
	search.auxiliary = true
	point, err := runToEnd(ctx, search)
	if err != nil || point.Status != network.StatusOptimal {
		return point, err
	}
	r.X, r.Tolerance = point.X, point.Tolerance
	return r, nil
}

// runToEnd iterates until there is an answer, or no hope of one. Whenever the iteration is stuck
// far from an optimum, as many iterations again go to each of the programs whose solutions are rays.
func runToEnd(ctx context.Context, it *Iteration) (*network.Result, error) {
	defer it.Close()
	linear := !feature.Of(it.lp).Has(feature.Convex)
	for nextSearch := int64(0); ; nextSearch = raySearchGrowth * it.Trend.Iterations {
		stuck := func() bool {
			suspect := it.Trend.Best > farFromOptimal || it.Refuted()
			return linear && suspect && it.Trend.Stalled() && it.Trend.Iterations > nextSearch
		}
		found, err := it.Until(ctx, func() bool { return stuck() || it.Hopeless() })
		if err != nil || found != nil {
			return found, err
		}
		if !stuck() || it.job.OutOfIterations() {
			return it.GaveUp(), nil
		}
		for _, auxiliary := range []*network.LP{program.Elastic(it.lp), program.Recession(it.lp)} {
			if ray, err := searchForRay(ctx, it, auxiliary); ray != nil || err != nil {
				return ray, err
			}
		}
	}
}

// searchForRay solves an auxiliary program until its point is a ray of the main one,
// for at most as many iterations as the main one has had.
func searchForRay(ctx context.Context, main *Iteration, auxiliary *network.LP) (*network.Result, error) {
	it := New(main.job, main.method, auxiliary)
	defer it.Close()
	it.auxiliary = true
	it.tolerance = rayTolerance
	it.IgnoreRays()
	latestRay := func() *network.Result {
		columns := it.Latest.X.Floats()[:len(main.lp.Columns)]
		return main.rays.proven(slices.Clone(columns), slices.Clone(it.Latest.Duals.Floats()))
	}
	_, err := it.Until(ctx, func() bool { return latestRay() != nil || it.Trend.Iterations > main.Trend.Iterations })
	main.before += it.iterations()
	if err != nil || it.Latest == nil {
		return nil, err
	}
	return latestRay(), nil
}
