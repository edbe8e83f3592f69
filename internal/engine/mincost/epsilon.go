package mincost

import (
	"cmp"
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// relax runs ε-relaxation on a network that this process holds whole. Package parted runs it on one that none does.
func (d *driver) relax(ctx context.Context) (*network.Result, error) {
	d.Ran.Method = config.MethodEpsilon
	d.Delayed(0)
	d.resume(ctx)
	var failure error
	r, err := d.runExact(ctx, func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return &relaxation{driver: d, ctx: ctx, failure: &failure, whole: epsilon.NewWhole(p, start), units: d.unitsOf(p)}
	})
	return r, cmp.Or(failure, err)
}

func (d *driver) unitsOf(p *intflow.Instance) (u job.Units) {
	for _, supply := range p.Supply {
		u.Supply += float64(max(supply, 0))
	}
	n := d.network
	if someDigitsOnly := p.Nodes() != n.Nodes(); someDigitsOnly {
		return u
	}
	u.FlowPlaces, u.CostPlaces = max(n.Supply.Scale(), n.Lower.Scale(), n.Upper.Scale()), n.Cost.Scale()
	var fixed float64
	if !n.Lower.AllZero() {
		fixed = n.Cost.Dot(&n.Lower).Float64()
	}
	u.Objective = func(cost float64) float64 { return d.form.Objective(fixed + cost) }
	return u
}

// relaxation gives the actors the shape of an exact solver. Its point is that of the last phase that was collected.
type relaxation struct {
	*driver
	ctx     context.Context
	failure *error
	whole   *epsilon.Whole
	units   job.Units

	coordinator *epsilon.Coordinator
	// before is the job's iterations as this instance began, and collected its phases up to the whole's point.
	before, collected int64
	counted           int64 // how many of the coordinator's phases are among those
}

func (r *relaxation) Solve(m *intflow.Meter) intflow.Outcome {
	if r.whole.Nodes() == 0 {
		return intflow.Optimal()
	}
	r.before = r.Ran.Iterations
	restore := memory.CollectEarly(memory.Footprint(int64(r.whole.Nodes()), int64(r.whole.Arcs())))
	defer restore()
	actors := group.NewAuxiliary(r.Job, r)
	defer actors.Close()
	for {
		if err := actors.Run(r.ctx); err != nil {
			*r.failure = err
			return intflow.Stopped()
		}
		r.note()
		r.counted = r.coordinator.Status().Phases
		r.collected = r.Ran.Iterations - r.before
		m.Iterations = r.collected
		if r.coordinator.Verdict == epsilon.Overflowed {
			*r.failure = epsilon.ErrOverflow
			return intflow.Stopped()
		}
		if outcome := r.whole.Join(r.coordinator); outcome.Proved() {
			return outcome
		}
		// Spending a whole turn lets the job take a checkpoint.
		if proceed := m.Spend(workPerPhase); !proceed {
			return intflow.Stopped()
		}
	}
}

// Parts is part of [group.Method]. After the loss of a daemon, the parts start from the last phase's end.
func (r *relaxation) Parts(_ *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Spec) {
	if r.coordinator != nil && r.collected > 0 {
		r.Ran.ResumedFrom = r.before + r.collected
	}
	worth := (r.whole.Nodes() + r.whole.Arcs()/64) / nodesPerShard
	specs := r.whole.Specs(r.ChooseGrain(r.whole.Arcs(), worth, daemons), r.DelayLimit())
	r.counted = 0
	r.coordinator = epsilon.NewCoordinator(epsilon.Settings{
		Nodes: r.whole.Nodes(), Shards: len(specs), Error: r.whole.Error,
		Pause: func() bool { return r.Env.Cluster != nil },
		Watch: func() {
			if r.ReportIsDue() {
				r.note()
				r.Report(network.PhaseIterate)
			}
		},
	})
	return r.coordinator, specs
}

// Checkpoint is never called, since an auxiliary group takes none.
func (*relaxation) Checkpoint() *mesh.Checkpoint { return nil }

func (r *relaxation) note() {
	s := r.coordinator.Status()
	r.Ran.Iterations = r.before + r.collected + s.Phases - r.counted
	r.Relaxed(s, r.units)
}

func (r *relaxation) Flows() []int64 {
	if r.whole.Flow == nil {
		return make([]int64, r.whole.Arcs())
	}
	return r.whole.Flow
}

func (r *relaxation) Prices() []int64 {
	if r.whole.Price == nil {
		return make([]int64, r.whole.Nodes())
	}
	return r.whole.Price
}
