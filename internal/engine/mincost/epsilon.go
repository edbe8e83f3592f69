package mincost

import (
	"cmp"
	"context"

	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Epsilon is the [job.Driver] of ε-relaxation on a network that this process holds whole.
// Package parted runs it on one that none does.
func Epsilon(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	j.Delayed(0)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	method := func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		s := &epsilonSolver{job: j, whole: epsilon.NewWhole(p, start), units: unitsOf(n, p)}
		s.run = func(actors *group.Group) bool {
			if err := s.runPhases(ctx, actors); err != nil {
				fail(err)
			}
			return ctx.Err() == nil
		}
		return s
	}
	r, err := Exact(method)(ctx, j, n)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	return r, nil
}

func unitsOf(n *network.Network, p *intflow.Instance) group.Units {
	u := group.Units{Partial: p.Nodes() != n.Nodes()}
	for _, supply := range p.Supply {
		u.Supply += float64(max(supply, 0))
	}
	if !u.Partial {
		u.FlowPlaces, u.CostPlaces = max(n.Supply.Scale(), n.Lower.Scale(), n.Upper.Scale()), n.Cost.Scale()
		u.FixedCost = n.Cost.Dot(&n.Lower).Float64()
	}
	return u
}

// epsilonSolver gives the actors the shape of an exact solver. Its point is that of the last phase that was collected.
type epsilonSolver struct {
	job   *job.Job
	whole *epsilon.Whole
	units group.Units
	// run runs the actors until they pause or end, and reports whether to go on.
	run func(*group.Group) bool

	coordinator *epsilon.Coordinator
	// These count the job's phases: as the coordinator began, and at the whole's point.
	began, collected int64
}

func (s *epsilonSolver) Solve(m *intflow.Meter) intflow.Outcome {
	if s.whole.Nodes() == 0 {
		return intflow.Optimal()
	}
	restore := memory.CollectEarly(memory.Footprint(int64(s.whole.Nodes()), int64(s.whole.Arcs())))
	defer restore()
	actors := group.NewAuxiliary(s.job, s)
	defer actors.Close()
	before := s.job.Ran.Iterations
	s.collected = before
	for s.run(actors) {
		m.Iterations = s.collected - before
		if outcome := s.whole.Join(s.coordinator); outcome.Proved() {
			return outcome
		}
		if proceed := m.EndTurn(); !proceed { // The job can then take a checkpoint.
			break
		}
	}
	return intflow.Stopped()
}

func (s *epsilonSolver) runPhases(ctx context.Context, actors *group.Group) error {
	if err := actors.Run(ctx); err != nil {
		return err
	}
	s.record()
	s.collected = s.job.Ran.Iterations
	if s.coordinator.Verdict == epsilon.Overflowed {
		return epsilon.ErrOverflow
	}
	return nil
}

// Parts is part of [group.Method]. After the loss of a daemon, the parts start from the last phase's end.
func (s *epsilonSolver) Parts(_ *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Spec) {
	j := s.job
	if s.coordinator != nil && s.collected > 0 {
		j.Ran.ResumedFrom = s.collected
	}
	worth := altstep.ShardsWorth(s.whole.Nodes(), s.whole.Arcs())
	specs := s.whole.Specs(j.ChooseGrain(s.whole.Arcs(), worth, daemons), j.DelayLimit())
	s.began = s.collected
	s.coordinator = epsilon.NewCoordinator(epsilon.Settings{
		Nodes: s.whole.Nodes(), Shards: len(specs), Error: s.whole.Error,
		Pause: func() bool { return j.Env.Cluster != nil },
		Watch: func() {
			if j.ReportIsDue(network.PhaseIterate) {
				s.record()
				j.Report(network.PhaseIterate)
			}
		},
	})
	return s.coordinator, specs
}

// Checkpoint is never called, since an auxiliary group takes none.
func (*epsilonSolver) Checkpoint() *mesh.Checkpoint { return nil }

func (s *epsilonSolver) record() {
	status := s.coordinator.Status()
	s.job.Ran.Iterations = s.began + status.Phases
	group.RecordEpsilon(s.job.Record, status, s.units)
}

func (s *epsilonSolver) Flows() []int64 {
	if s.whole.Flow == nil {
		return make([]int64, s.whole.Arcs())
	}
	return s.whole.Flow
}

func (s *epsilonSolver) Prices() []int64 {
	if s.whole.Price == nil {
		return make([]int64, s.whole.Nodes())
	}
	return s.whole.Price
}
