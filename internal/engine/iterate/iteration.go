// Package iterate runs an iteration for programs, in one goroutine or on actors, and judges its points. The
// drivers of programs and of networks share it. Every point is judged in the terms of the program that was given.
package iterate

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Method is an iteration for programs. It has either Sharded, to run on actors, or Serial.
type Method struct {
	Form    program.Form
	Sharded func(*job.Job) lpshard.Method
	Serial  func(*job.Job, *program.Program) program.Method
}

// Iteration is the job's method at work on one program. The caller must close it.
type Iteration struct {
	// Measure makes a result of a point in the user's terms. The caller may replace it.
	Measure func(x, y []float64) *network.Result
	// Confirm asks the checker about such a result. The caller may replace it too.
	Confirm func(*network.Result) bool
	// Latest is the last point that was measured.
	Latest *network.Result
	// Trend follows the largest residual.
	Trend job.Trend

	job       *job.Job
	lp        *network.LP
	method    Method
	presolved restate.Stack
	prepared  *program.Prepared // nil if the method works in the user's terms
	rays      *rayFinder        // nil if no ray is looked for
	tolerance float64
	// auxiliary marks another program than the job's own. It has no checkpoints, and its residuals are not reported.
	auxiliary bool

	// Either a serial method runs, or a sharded one with its actors.
	serial  program.Method
	sharded lpshard.Method
	run     *lpshard.Run
	actors  *group.Group

	before      int64 // the job's iterations on other programs
	nextMeasure int64
	nextCheck   int64           // not zero once the checker has refuted a point
	found       *network.Result // an optimum or a ray
	enough      func() bool
}

// New prepares a method on a program.
func New(j *job.Job, method Method, lp *network.LP) *Iteration {
	it := NewSerial(j, nil)
	it.lp, it.method, it.presolved = lp, method, restate.NewStack(lp)
	if !feature.Of(lp).Has(feature.Convex) && j.Presolve != config.PresolveOff && j.Start == nil { // A start has all the rows.
		it.presolved.Push(program.Presolve(lp))
	}
	it.prepared = program.Prepare(it.presolved.Problem().(*network.LP), method.Form)
	if method.Sharded != nil {
		it.sharded = method.Sharded(j)
	} else {
		it.serial = method.Serial(j, &it.prepared.Program)
	}
	it.rays = &rayFinder{lp: lp, cone: program.Cone(lp), restore: it.restoreRays}
	it.Measure = func(x, y []float64) *network.Result { return Optimum(lp, x, y) }
	it.Confirm = func(r *network.Result) bool { return network.Check(lp, r) == nil }
	if j.Stack.Problem() == network.Problem(lp) { // Errors may add up on the way back, so the user's own problem judges.
		it.Confirm = j.Accepts
	}
	return it
}

// NewSerial wraps a method that works in the user's own terms. The caller must set Measure and Confirm.
func NewSerial(j *job.Job, method program.Method) *Iteration {
	return &Iteration{job: j, serial: method, before: j.Ran.Iterations, tolerance: j.Target()}
}

// Optimum returns a point as a result, with its residuals.
func Optimum(lp *network.LP, x, duals []float64) *network.Result {
	objective, residuals := lp.Measure(x, duals)
	return &network.Result{
		Status: network.StatusOptimal, Objective: new(network.FloatDecimal(objective)), Residuals: &residuals,
		X: network.Floats(x), Duals: network.Floats(duals),
	}
}

// restore returns a point of the method as one of the program.
func (it *Iteration) restore(x, y []float64) (values, duals []float64) {
	if it.prepared == nil {
		return x, y
	}
	x, y = it.prepared.Restore(x, y, false)
	r := it.presolved.Back(&network.Result{Status: network.StatusOptimal, X: network.Floats(x), Duals: network.Floats(y)})
	return r.X.Floats(), r.Duals.Floats()
}

// restoreRays is restore for directions.
func (it *Iteration) restoreRays(x, y []float64) (columns, rows []float64) {
	back := func(status network.Status, ray []float64) []float64 {
		return it.presolved.Back(&network.Result{Status: status, Certificate: &network.Certificate{Ray: ray}}).Certificate.Ray
	}
	x, y = it.prepared.Restore(x, y, true)
	return back(network.StatusUnbounded, x), back(network.StatusInfeasible, y)
}

// IgnoreRays is for a program that is known to have an optimum.
func (it *Iteration) IgnoreRays() { it.rays = nil }

// Until iterates until it finds an optimum or a ray, and returns that. It returns nil if enough
// says so first, the iterates overflow or the job is out of iterations. It may be called again.
func (it *Iteration) Until(ctx context.Context, enough func() bool) (*network.Result, error) {
	it.found, it.enough = nil, enough
	var err error
	if it.sharded == nil {
		err = it.runSerial(ctx)
	} else {
		err = it.runSharded(ctx)
	}
	return it.found, err
}

func (it *Iteration) runSerial(ctx context.Context) error {
	for proceed := true; proceed && !it.job.OutOfIterations(); {
		if err := ctx.Err(); err != nil {
			return err
		}
		it.serial.Step()
		it.job.Ran.Iterations++
		if it.measureIsDue() {
			proceed = it.judge(it.serial.Point())
		} else if it.job.IsDueByCount() {
			it.report(it.Measure(it.restore(it.serial.Point())))
		}
	}
	return nil
}

func (it *Iteration) runSharded(ctx context.Context) error {
	if solvedByPresolve := len(it.prepared.Cost)+len(it.prepared.RowLower) == 0; solvedByPresolve {
		it.judge(nil, nil)
		it.Trend.Diverged = it.found == nil
		return nil
	}
	switch {
	case it.job.OutOfIterations():
		return nil
	case it.actors != nil:
	case it.auxiliary:
		it.actors = group.NewAuxiliary(it.job, it)
	default:
		it.actors = group.New(ctx, it.job, it)
		if start := it.job.Start; start != nil && it.actors.From == nil {
			x, y := it.prepared.Scale(start.X.Floats(), start.Duals.Floats())
			it.actors.From = &mesh.Checkpoint{Primal: x, Dual: y}
		}
	}
	if it.run != nil {
		it.run.MaxIterations = it.allowance() // A search for a ray may have used some since the last run.
	}
	return it.actors.Run(ctx)
}

// allowance returns the most iterations that this program may have in all, or zero for any number.
func (it *Iteration) allowance() int64 { return max(0, it.job.MaxIterations-it.before) }

// Parts is part of [group.Method].
func (it *Iteration) Parts(from *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Spec) {
	p := &it.prepared.Program
	entries := len(p.ByRow.Index) + len(p.Cost)
	settings := lpshard.Settings{
		Shards: it.job.ChooseGrain(entries, entries/entriesPerShard, daemons), From: from,
		MaxIterations: it.allowance(), Proceed: it.afterEpoch,
	}
	it.nextMeasure = 0
	it.run = lpshard.New(p, it.sharded, settings)
	return it.run.Coordinator, it.run.Specs
}

// Checkpoint is part of [group.Method].
func (it *Iteration) Checkpoint() *mesh.Checkpoint { return it.run.Checkpoint() }

// afterEpoch says whether the shards should run another epoch.
func (it *Iteration) afterEpoch(iterations int64, x, y []float64) bool {
	it.job.Ran.Iterations = it.before + iterations
	if it.measureIsDue() {
		if proceed := it.judge(x, y); !proceed {
			return false
		}
	} else if it.job.IsDueByCount() {
		it.report(it.Measure(it.restore(x, y)))
	}
	return it.actors.Proceed()
}

// iterations returns those on this program alone.
func (it *Iteration) iterations() int64 { return it.job.Ran.Iterations - it.before }

func (it *Iteration) measureIsDue() bool {
	return it.iterations() >= it.nextMeasure || it.job.OutOfIterations()
}

// judge measures a point, reports it, and says whether to go on.
func (it *Iteration) judge(x, y []float64) (proceed bool) {
	iterations := it.iterations()
	it.nextMeasure = iterations + shortestWait + min(iterations/measureDivisor, longestWait)
	it.Latest = it.Measure(it.restore(x, y))
	it.Latest.Tolerance = it.tolerance
	worst := it.Latest.Residuals.Max()
	it.Trend.Add(iterations, worst)
	it.report(it.Latest)
	if worst <= it.tolerance && it.confirmed() {
		it.found = it.Latest
	} else if it.rays != nil {
		it.found = it.rays.try(iterations, x, y)
	}
	return it.found == nil && !it.Trend.Diverged && !it.enough()
}

func (it *Iteration) report(point *network.Result) {
	if !it.auxiliary {
		it.job.Measured(point.Objective.Float64(), *point.Residuals)
	}
	it.job.ReportIfDue(network.PhaseIterate)
}

// confirmed asks the checker about a point whose residuals are within the tolerance.
// A refusal may have cost a solve, so the next question waits.
func (it *Iteration) confirmed() bool {
	if it.iterations() < it.nextCheck && !it.job.OutOfIterations() {
		return false
	}
	if it.Confirm(it.Latest) {
		return true
	}
	it.nextCheck = it.iterations() + it.iterations()/rayDivisor + 1
	return false
}

// Refuted reports whether small residuals have proved misleading.
func (it *Iteration) Refuted() bool { return it.nextCheck > 0 }

// Hopeless reports whether the error has not fallen for so long that it is time to give up.
func (it *Iteration) Hopeless() bool { return it.Trend.Exceeds(hopeless) }

// GaveUp returns the result of an iteration that ended with no answer.
func (it *Iteration) GaveUp() *network.Result {
	if it.job.OutOfIterations() {
		return it.job.IterationLimit(it.iterate)
	}
	return it.job.GaveUp(", and found no ray.", it.iterate)
}

// iterate returns the last point of the job's own problem, or nil.
func (it *Iteration) iterate() *network.Result {
	if it.auxiliary || it.Trend.Diverged {
		return nil
	}
	return it.Latest
}

// Close stops the iteration's actors, if it has any.
func (it *Iteration) Close() {
	if it.actors != nil {
		it.actors.Close()
	}
}
