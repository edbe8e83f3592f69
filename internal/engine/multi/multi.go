// Package multi drives the methods for commodities, trips and yields: the alternating step
// on arcs or on paths, and gradient projection under congestion.
package multi

import (
	"context"
	"math"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/trips"
	"github.com/flowd-engine/flowd/network"
)

// AlternatingStep is a [job.Driver].
func AlternatingStep(ctx context.Context, j *job.Job, m *network.Multiflow) (*network.Result, error) {
	if proof := commodity.Overbooked(m); proof != nil {
		return &network.Result{Status: network.StatusInfeasible, Balance: m.Balance, Certificate: proof}, nil
	}
	gain, err := findGain(m, j.Aside)
	if err != nil {
		return nil, err
	}
	if gain == nil {
		return iterate(ctx, j, m)
	}
	// A gain without limit proves nothing unless there is a flow to add it to.
	r, err := iterate(ctx, j, withoutCosts(m))
	if err != nil || r.Status != network.StatusOptimal {
		return r, err
	}
	for k := range r.Commodities {
		r.Commodities[k].Prices, r.Commodities[k].NodeTolls = nil, nil
	}
	return &network.Result{
		Status: network.StatusUnbounded, Balance: m.Balance, Tolerance: r.Tolerance, Choice: r.Choice,
		Flows: r.Flows, Shared: network.Shared{Commodities: r.Commodities}, Certificate: gain,
	}, nil
}

// Equilibrium is a [job.Driver] for trips under congestion.
func Equilibrium(ctx context.Context, j *job.Job, m *network.Multiflow) (*network.Result, error) {
	plain, checkpoints := commodity.OnPaths(m), j.NewCheckpoints(j.Name)
	from := checkpoints.Load(ctx)
	if from != nil {
		j.Ran.ResumedFrom = from.Iterations
	} else if j.Start != nil {
		from = trips.CheckpointAt(&plain.Multiflow, plain.Forward(j.Start.Shared))
	}
	method, w := trips.NewEquilibrium(&plain.Multiflow, from), newWatch(j, m)
	for ctx.Err() == nil {
		w.add(method.Round())
		if w.isNear() {
			flows, tripTimes := method.Iterate()
			if r := w.accept(ctx, plain.Back(flows, false), tripTimes); r != nil {
				return r, nil
			}
		}
		iterate := func() network.Shared {
			flows, _ := method.Iterate()
			return plain.Back(flows, false)
		}
		if r := w.stop(ctx, iterate); r != nil {
			return r, nil
		}
		if checkpoints.Due() {
			checkpoints.Save(ctx, method.Checkpoint)
		}
	}
	return nil, ctx.Err()
}

// watch follows an iteration, and makes results of its points.
type watch struct {
	*job.Job
	problem *network.Multiflow
	status  commodity.Status
	trend   job.Trend
	// target is what the method's own measure must reach. It falls each time that the checker finds that too little.
	target     float64
	workBefore int64
}

func newWatch(j *job.Job, m *network.Multiflow) *watch {
	return &watch{Job: j, problem: m, target: j.Target(), workBefore: j.Ran.Work}
}

func (w *watch) add(s commodity.Status) {
	w.status, w.Ran.Iterations, w.Ran.Work = s, s.Iterations, w.workBefore+s.Work
	if w.problem.Maximize {
		s.Objective, s.Bound = -s.Objective, -s.Bound
	}
	w.Measured(s.Objective, s.Residuals)
	w.Bounded(s.Bound)
	w.ReportIfDue(network.PhaseIterate)
	w.trend.Add(s.Iterations, s.Residuals.Max())
}

func (w *watch) isNear() bool { return w.status.Residuals.Max() <= w.target }

func (w *watch) hasFailed() bool {
	return w.trend.Diverged || math.IsInf(w.status.Residuals.Max(), 0) || w.trend.Exceeds(hopeless)
}

// accept returns an optimum, or nil if the point is not within the tolerance after all.
func (w *watch) accept(ctx context.Context, point network.Shared, tripTimes []float64) *network.Result {
	commodity.Tighten(w.problem, &point, false)
	r := &network.Result{
		Status:    network.StatusOptimal,
		Tolerance: w.Target(),
		Balance:   w.problem.Balance,
		Shared:    point,
		TripTimes: tripTimes,
	}
	if err := w.problem.Measure(ctx, r); err == nil && r.Residuals.Max() <= r.Tolerance {
		return r
	}
	w.target = min(w.target, w.status.Residuals.Max()) * targetFall
	return nil
}

// refute returns the result that some prices and tolls prove infeasible, or nil if they prove nothing.
func (w *watch) refute(ctx context.Context, ray network.Shared) *network.Result {
	commodity.Tighten(w.problem, &ray, true)
	r := &network.Result{
		Status:      network.StatusInfeasible,
		Balance:     w.problem.Balance,
		Certificate: &network.Certificate{Shared: ray},
	}
	if err := network.CheckContext(ctx, w.problem, r); err != nil {
		return nil
	}
	return r
}

// stop returns the result of an iteration that must end short of an optimum, or nil if it may go on.
func (w *watch) stop(ctx context.Context, iterate func() network.Shared) *network.Result {
	point := func() *network.Result { return &network.Result{Shared: commodity.InUsersSign(w.problem, iterate())} }
	switch {
	case w.OutOfIterations():
		return w.IterationLimit(point)
	case !w.hasFailed():
		return nil
	}
	if r := w.refute(ctx, commodity.Empty(w.problem)); r != nil { // A trip with no path needs no tolls to show it.
		return r
	}
	return w.GaveUp("; finish exact may solve this problem.", point)
}
