package actors

import (
	"context"
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

var relaxOptions = []string{"grain", "transport", "shards", "workers", "tolerance", "max-iterations", "max-delay"}

const (
	// defaultMaxDelay comes from the benchmark in docs/relaxation.md.
	defaultMaxDelay = 0
	// transitionsPerBlock is the least work that repays a block's exchange of messages.
	transitionsPerBlock = 1 << 15
)

// relaxation drives one run of the method "relax".
type relaxation struct {
	*job
	process  *network.MDP
	discount float64
	actors   *ensemble
	run      *relax.Run
	target   float64 // the error bound at which to look at the point
	trend    trend
}

// relax relaxes until answer, which gets each point whose error bound meets the
// target, returns a result. Each time that it does not, the target shrinks. last
// says that rounding allows no better point.
func (j *job) relax(ctx context.Context, m *network.MDP, discount float64, answer func(p relax.Point, last bool) *network.Result) (*network.Result, error) {
	j.ran.Method = config.MethodRelax
	x := &relaxation{job: j, process: m, discount: discount, target: 0.9 * j.plan.tolerance()}
	x.actors = j.newEnsemble(ctx, x)
	defer x.actors.close()
	for ; ; x.target /= 8 {
		if err := x.actors.run(ctx); err != nil {
			return nil, err
		}
		s := x.run.Status()
		if s.Modulus >= 1 {
			return nil, network.Errorf(network.CodeBadOption, "the discount times an action's probabilities is %v, which must be below 1", s.Modulus)
		}
		if last := x.atRounding(s); last || s.ErrorBound() <= x.target {
			if r := answer(x.run.Point(), last); ctx.Err() != nil {
				return nil, ctx.Err()
			} else if r != nil {
				return r, nil
			}
		}
		if j.usedUp() {
			return j.limit(), nil
		}
	}
}

func (x *relaxation) cast(from *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Role) {
	size := len(x.process.Next)
	settings := relax.Settings{
		Discount: x.discount, MaxDelay: defaultMaxDelay, MaxUpdates: x.plan.MaxIterations, Target: &x.target, Proceed: x.proceed,
		Blocks: x.shards(size, size/transitionsPerBlock, daemons), Runs: daemons, From: from,
	}
	if x.plan.MaxDelay != nil {
		settings.MaxDelay = *x.plan.MaxDelay
	}
	x.trend, x.run = trend{}, relax.New(x.process, settings)
	return x.run.Coordinator, x.run.Roles
}

func (x *relaxation) checkpoint() *mesh.Checkpoint { return x.run.Checkpoint() }

// atRounding reports that the residual is as small as float64 lets it be, or has overflowed.
func (x *relaxation) atRounding(s relax.Status) bool {
	// In exact arithmetic, the paper's method would have halved the residual this many times since it last did.
	missed := float64(s.Updates-x.trend.bestAt) / float64(s.ObservedDelay+1) / (25 + 1/(1-s.Modulus))
	return !(s.Residual > 0x1p-52*s.Size) || s.Residual < 0x1p-47*s.Size && missed > 4 || s.Residual < 0x1p-36*s.Size && missed > 40
}

func (x *relaxation) proceed(s relax.Status) bool {
	x.ran.Iterations, x.ran.ObservedDelay = s.Updates, &s.ObservedDelay
	x.trend.add(s.Updates, s.Residual)
	if bound := s.ErrorBound(); bound <= math.MaxFloat64 && s.Modulus < 1 {
		x.bound, x.modulus = &bound, &s.Modulus
		x.measured(s.Sum, network.Residuals{Primal: s.Residual / (1 + s.Size), Gap: bound / (1 + s.Size)})
	}
	if x.reportIsDue() {
		x.report(network.PhaseIterate)
	}
	return s.Modulus < 1 && s.ErrorBound() > x.target && !x.atRounding(s) && !x.actors.pause()
}

// bounded settles a result that has an error bound, or returns nil if a better
// one is to be had. Where rounding forbids the default tolerance, the result says
// what it could reach; a tolerance that was asked for is kept to.
func (j *job) bounded(r *network.Result, bound, worst float64, last bool) *network.Result {
	r.Status, r.ErrorBound, r.Tolerance, j.bound = network.StatusOptimal, &bound, j.plan.tolerance(), &bound
	switch {
	case worst <= r.Tolerance:
	case !last:
		return nil
	case !(worst <= math.MaxFloat64):
		j.bound = nil
		return stopped(network.StatusLimit, "The values are past the range of float64.")
	case j.plan.Tolerance != 0:
		return stopped(network.StatusLimit, fmt.Sprintf("Rounding in float64 allows no tolerance below %.3g here.", worst))
	default:
		r.Tolerance, r.Warnings = worst, []string{fmt.Sprintf("rounding in float64 allows no tolerance below %.3g here", worst)}
	}
	return r
}
