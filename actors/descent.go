package actors

import (
	"context"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/program"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// entriesPerShard is the least work that repays a shard's exchange of messages.
const entriesPerShard = 1 << 14

// descent drives one of the methods for general programs, and judges its points in
// the user's own terms.
type descent struct {
	*job
	// measure makes a result of a point, and restore brings a point or a direction to the user's terms.
	measure func(x, y []float64) *network.Result
	restore func(x, y []float64, ray bool) (_, _ []float64)
	lp      *network.LP // where rays are looked for, unless it is nil

	// One of these runs.
	serial  program.Method
	sharded lpshard.Method
	program *program.Program
	run     *lpshard.Run
	actors  *ensemble

	aside      bool // it is not the job's own program, so it has no checkpoints, and its residuals are not reported
	tolerance  float64
	before     int64 // the job's iterations before this descent
	nextLook   int64
	latest     *network.Result
	found      *network.Result // an optimum or a ray
	trend      trend
	enough     func() bool
	nextRay    int64
	rayX, rayY []float64 // the point at the last look for a ray
}

// until iterates until there is an answer, enough says so, the iterates overflow or the iterations are used up.
func (d *descent) until(ctx context.Context, enough func() bool) error {
	d.found, d.enough = nil, enough
	switch {
	case d.sharded != nil && len(d.program.Cost)+len(d.program.RowLower) == 0: // presolve has solved it
		if d.look(0, nil, nil); d.found == nil {
			d.trend.diverged = true
		}
	case d.sharded != nil:
		if d.actors == nil {
			if d.actors = d.newEnsemble(ctx, d); d.aside {
				d.actors.last = nil
			}
		}
		return d.actors.run(ctx)
	default:
		for more := true; more; {
			if err := ctx.Err(); err != nil {
				return err
			}
			d.serial.Step()
			if d.ran.Iterations++; d.ran.Iterations-d.before >= d.nextLook || d.usedUp() {
				x, y := d.serial.Point()
				more = d.look(d.ran.Iterations-d.before, x, y) && !d.usedUp()
			}
		}
	}
	return nil
}

func (d *descent) close() {
	if d.actors != nil {
		d.actors.close()
	}
}

func (d *descent) cast(from *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Role) {
	entries := len(d.program.ByRow.Index) + len(d.program.Cost)
	settings := lpshard.Settings{Shards: d.shards(entries, entries/entriesPerShard, daemons), From: from}
	if d.plan.MaxIterations > 0 {
		settings.MaxIterations = max(1, d.plan.MaxIterations-d.before)
	}
	settings.Proceed = func(iterations int64, x, y []float64) bool {
		d.ran.Iterations = d.before + iterations
		return (iterations < d.nextLook && !d.usedUp() || d.look(iterations, x, y)) && (d.aside || !d.actors.pause())
	}
	d.nextLook, d.run = 0, lpshard.New(d.program, d.sharded, settings)
	return d.run, d.run.Roles
}

func (d *descent) checkpoint() *mesh.Checkpoint { return d.run.Checkpoint() }

// look measures a point, and reports whether to go on. That costs some ten
// iterations, so it is done less often as they add up.
func (d *descent) look(iterations int64, x, y []float64) bool {
	d.nextLook, d.latest = iterations+10+min(iterations/64, 2000), d.measure(d.restore(x, y, false))
	worst := d.latest.Residuals.Max()
	d.trend.add(iterations, worst)
	if !d.aside {
		d.measured(d.latest.Objective.Float64(), *d.latest.Residuals)
	}
	if d.reportIsDue() {
		d.report(network.PhaseIterate)
	}
	if d.latest.Tolerance = d.tolerance; worst <= d.latest.Tolerance {
		d.found = d.latest
	} else if d.lp != nil && iterations >= d.nextRay {
		d.nextRay, d.found = iterations+iterations/8, d.ray(x, y)
	}
	return d.found == nil && !d.trend.diverged && !d.enough()
}

// ray tries the point, and its change since the last try, as proof that there is no optimum.
func (d *descent) ray(x, y []float64) *network.Result {
	directions := [][2][]float64{{x, y}}
	if d.rayX != nil || d.rayY != nil {
		directions = append(directions, [2][]float64{subtractFrom(x, d.rayX), subtractFrom(y, d.rayY)})
	}
	d.rayX, d.rayY = slices.Clone(x), slices.Clone(y)
	for _, direction := range directions {
		columns, rows := d.restore(direction[0], direction[1], true)
		if r := provenRay(d.lp, columns, rows); r != nil {
			return r
		}
	}
	return nil
}

// provenRay returns the result that either direction proves, or nil. It keeps them.
func provenRay(lp *network.LP, columns, rows []float64) *network.Result {
	for _, r := range []*network.Result{
		{Status: network.StatusInfeasible, Certificate: &network.Certificate{Ray: normalised(rows)}},
		{Status: network.StatusUnbounded, Certificate: &network.Certificate{Ray: normalised(columns)}},
	} {
		if network.Check(lp, r) == nil {
			r.Explanation = lp.Explain(r)
			return r
		}
	}
	return nil
}

// subtractFrom replaces old by its difference from v.
func subtractFrom(v, old []float64) []float64 {
	for i := range old {
		old[i] = v[i] - old[i]
	}
	return old
}

func normalised(v []float64) []float64 {
	var largest float64
	for _, x := range v {
		largest = max(largest, math.Abs(x))
	}
	for i := 0; largest > 0 && i < len(v); i++ {
		v[i] = v[i]/largest + 0 // never −0
	}
	return v
}

// gaveUp is the result of a descent that ended with no answer.
func (d *descent) gaveUp() *network.Result {
	if d.usedUp() {
		return d.limit()
	}
	return stopped(network.StatusLimit, "The iteration stopped improving short of the tolerance, and found no ray.")
}

// futile reports that the error has not halved in the last 99 of over 100 million iterations.
func (d *descent) futile() bool { return d.trend.iterations > 100*d.trend.bestAt+100_000_000 }
