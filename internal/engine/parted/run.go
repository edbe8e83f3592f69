package parted

import (
	"context"
	"crypto/rand"

	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// running is the stored parts as a [group.Method].
type running struct {
	*solve
	site        Site
	pacing      *job.Checkpoints
	coordinator *epsilon.Coordinator
	runName     string
	collected   int   // how often this run has stored its points
	before      int64 // the phases before this run
}

// iterate runs the shards to a verdict, and proves it.
func (s *solve) iterate(ctx context.Context) (*network.Result, error) {
	verdict, points, err := s.runShards(ctx)
	if err != nil {
		return nil, err
	}
	defer s.dropPoints(ctx, points)
	memory.Release(int(s.Footprint))
	if verdict == epsilon.Optimal {
		return s.proveFlows(ctx, points)
	}
	inside := make([]bool, s.Nodes)
	for i := range s.PartArcs {
		point := openPoint(ctx, s.Store, points, i)
		if err := point.end(); err != nil {
			return nil, err
		}
		for _, v := range point.cut {
			inside[int64(s.Bounds[i])+v] = true
		}
	}
	return s.proveCut(ctx, func(v int32) bool { return inside[v] })
}

// runShards returns the verdict, and the name of the points that bear it out.
func (s *solve) runShards(ctx context.Context) (_ epsilon.Verdict, points string, _ error) {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	r := &running{solve: s, site: Site{ctx, s.Store, fail}, pacing: s.NewCheckpoints("")}
	actors := group.NewAuxiliary(s.Job, r)
	defer actors.Close()
	for {
		if err := actors.Run(ctx); err != nil {
			fail(err)
			return 0, "", context.Cause(ctx)
		}
		r.note()
		r.collected++
		points, refusal := pointsName(r.runName, r.collected), r.refusal()
		switch verdict := r.coordinator.Verdict; verdict {
		case epsilon.Overflowed:
			return 0, "", epsilon.ErrOverflow
		case epsilon.Undecided:
			r.commit(ctx, points, refusal)
		default:
			return verdict, points, refusal
		}
	}
}

// refusal returns why some part's point was not stored, or nil.
func (r *running) refusal() error {
	for i, p := range r.coordinator.Points {
		switch p.Cut[0] {
		case storeIsFull:
			return network.Errorf(network.CodeFull, "the store has no room for the flows of part %d", i+1)
		case storeIsAway:
			return network.Errorf(network.CodeUnavailable, "the store did not take the flows of part %d", i+1)
		}
	}
	return nil
}

// commit makes some points the job's checkpoint, if they were all stored. A job can do without.
func (r *running) commit(ctx context.Context, points string, err error) {
	r.pacing.Rest()
	last := r.solve.Checkpoint
	if err != nil {
		r.Env.Log.Warn("cannot store a checkpoint", "error", err)
		r.dropPoints(ctx, points)
		return
	}
	r.solve.Checkpoint = checkpoint{Points: points, Phases: r.Ran.Iterations, Error: r.coordinator.Error()}
	if err := r.saveManifest(ctx); err != nil { // The stored manifest may name either set, so both stay.
		r.Env.Log.Warn("cannot store a checkpoint", "error", err)
		return
	}
	r.dropPoints(ctx, last.Points)
	r.Env.Log.Info("checkpoint stored", "iteration", r.Ran.Iterations)
}

// Parts is part of [group.Method]. The parts are the same on any number of daemons.
func (r *running) Parts(_ *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Spec) {
	parts := len(r.PartArcs)
	if fits := r.Reserve((parts + daemons - 1) / daemons); !fits {
		r.site.Fail(ErrNoRoom)
	}
	from := r.wholeCheckpoint()
	r.runName, r.collected, r.before = "points-"+rand.Text()[:8], 0, from.Phases
	r.Ran.ResumedFrom, r.Ran.Iterations = from.Phases, from.Phases
	specs := make([]mesh.Spec, parts)
	for i := range specs {
		specs[i] = mesh.Spec{Name: epsilon.ShardName(i), Position: float64(i) / float64(parts), Builder: &ticket{
			Index: i, Arcs: r.PartArcs[i], MaxDelay: r.DelayLimit(), Bounds: r.Bounds, Footprint: r.Footprint,
			From: from.Points, Run: r.runName,
		}}
	}
	r.site.Adopt(specs)
	r.coordinator = epsilon.NewCoordinator(epsilon.Settings{
		Nodes: r.Nodes, Shards: parts, Error: from.Error, Pause: r.pacing.Due,
		Watch: func() {
			if r.ReportIsDue(network.PhaseIterate) {
				r.note()
				r.Report(network.PhaseIterate)
			}
		},
	})
	return r.coordinator, specs
}

// wholeCheckpoint returns the last checkpoint, or the start if a daemon that had lost the job has since deleted some of it.
func (r *running) wholeCheckpoint() checkpoint {
	last := r.solve.Checkpoint
	for i := 0; last.Points != "" && i < len(r.PartArcs); i++ {
		if _, err := r.Store.Open(r.site.Context, pointName(last.Points, i)); hasCode(err, network.CodeNotFound) {
			return checkpoint{Error: r.MaxCost}
		}
	}
	return last
}

// Checkpoint is never called, since an auxiliary group takes none.
func (*running) Checkpoint() *mesh.Checkpoint { return nil }

func (r *running) note() {
	status := r.coordinator.Status()
	r.Ran.Iterations = r.before + status.Phases
	units := group.Units{FlowPlaces: r.FlowPlaces, CostPlaces: r.CostPlaces, Supply: r.Supply, FixedCost: r.FixedCost}
	group.RecordEpsilon(r.Record, status, units)
}
