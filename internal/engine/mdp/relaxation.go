package mdp

import (
	"context"
	"math"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// task is a problem that the relaxation solves as a process.
type task struct {
	process  *network.MDP
	discount float64
	// start, if set, has the values to begin with.
	start []float64
	// propose gets each point whose error bound meets a shrinking target. It may return nil to ask for a better one.
	propose func(relax.Point) *candidate
	// iterate returns a point in the problem's terms.
	iterate func(relax.Point) *network.Result
}

// relaxUntilGood relaxes a process until a candidate is good enough.
func relaxUntilGood(ctx context.Context, j *job.Job, t task) (*network.Result, error) {
	x := &relaxation{task: t, job: j, target: firstTarget * j.Target()}
	x.actors = group.New(ctx, j, x)
	defer x.actors.Close()
	if t.start != nil && x.actors.From == nil {
		x.actors.From = &mesh.Checkpoint{Primal: t.start}
	}
	for ; ; x.target /= targetShrink {
		if err := x.actors.Run(ctx); err != nil {
			return nil, err
		}
		s := x.run.Status()
		if s.Modulus >= 1 {
			const format = "the discount times an action's probabilities is %v, which must be below 1 for the method relax"
			return nil, network.Errorf(network.CodeBadOption, format, s.Modulus)
		}
		if last := x.atRounding(s); last || s.ErrorBound() <= x.target {
			proposed := t.propose(x.run.Point())
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if r := judge(j, proposed, last); r != nil {
				return r, nil
			}
		}
		if j.OutOfIterations() {
			return j.IterationLimit(func() *network.Result { return t.iterate(x.run.Point()) }), nil
		}
	}
}

// relaxation is one run of the method "relax".
type relaxation struct {
	task
	job    *job.Job
	actors *group.Group
	run    *relax.Run
	target float64 // the error bound at which to look at the point
	trend  job.Trend
}

// Parts is part of [group.Method], as is Checkpoint.
func (x *relaxation) Parts(from *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Spec) {
	transitions := len(x.process.Next)
	settings := relax.Settings{
		Discount: x.discount, MaxDelay: defaultMaxDelay, MaxUpdates: x.job.MaxIterations, Target: &x.target, Proceed: x.proceed,
		Blocks: x.job.ChooseGrain(transitions, transitions/transitionsPerBlock, daemons), Daemons: daemons, From: from,
	}
	if x.job.MaxDelay != nil {
		settings.MaxDelay = *x.job.MaxDelay
	}
	if settings.MaxDelay == config.DelayAuto {
		settings.MaxDelay, settings.Adaptive = mostAutoDelay, true
	}
	x.job.Ran.MaxDelay = &settings.MaxDelay
	x.trend = job.Trend{}
	x.run = relax.New(x.process, settings)
	return x.run.Coordinator, x.run.Specs
}

func (x *relaxation) Checkpoint() *mesh.Checkpoint { return x.run.Checkpoint() }

// proceed records a snapshot, and says whether to relax further.
func (x *relaxation) proceed(s relax.Status) bool {
	j := x.job
	j.Ran.Iterations, j.Ran.ObservedDelay = s.Updates, &s.ObservedDelay
	x.trend.Add(s.Updates, s.Residual)
	bound, contracts := s.ErrorBound(), s.Modulus < 1
	if contracts && bound <= math.MaxFloat64 {
		record(j, s.Sum, s.Residual, s.Size, s.Modulus)
	}
	j.ReportIfDue(network.PhaseIterate)
	if unfinished := contracts && bound > x.target && !x.atRounding(s); !unfinished {
		return false
	}
	return x.actors.Proceed()
}

// plateaus lists how near the residual must be to the last bit of the values, as a fraction of their size, for so
// many missed halvings to be put down to rounding. The nearer it is, the sooner a lack of progress counts.
var plateaus = []struct{ fraction, missedHalvings float64 }{{0x1p-47, 4}, {0x1p-36, 40}}

// atRounding reports whether the residual is as small as float64 lets it be, or has overflowed.
func (x *relaxation) atRounding(s relax.Status) bool {
	const lastBit = 0x1p-52
	if math.IsNaN(s.Residual) || math.IsNaN(s.Size) || s.Residual <= lastBit*s.Size {
		return true
	}
	// In exact arithmetic the residual halves within about 1/(1 − modulus) sweeps. A small modulus gets some more.
	const spareSweeps = 25
	sweeps := float64(s.Updates-x.trend.BestAt) / float64(s.ObservedDelay+1)
	missedHalvings := sweeps / (spareSweeps + 1/(1-s.Modulus))
	for _, p := range plateaus {
		if s.Residual < p.fraction*s.Size && missedHalvings > p.missedHalvings {
			return true
		}
	}
	return false
}
