// Package race chooses among the exact solvers by running them, two at a time.
//
// No one method is quickest on all networks, and a network's shape does not tell which will be.
// So two lanes run side by side, each on a core, and the first proof wins:
//
//	main lane:  shortest paths → primal-dual → barrier ───────→ simplex from its last point
//	side lane:  simplex → tries to finish from the barrier's newest point → cost scaling
//
// Between rounds a referee looks at their progress, and decides who goes on (referee.go).
//
// The race's clock counts work, and not time. The lanes are kept level by that clock, and
// the proof that took least work wins. So the answer is the same on every run, with any number of cores.
package race

import (
	"sync/atomic"

	"github.com/flowd-engine/flowd/internal/exact/barrier"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// race is the solver that runs the others.
type race struct {
	// Point is the entrant whose point best shows how far the race has come.
	intflow.Point
	instance *intflow.Instance
	start    *intflow.Start
	story    *Story
	field    field

	clock      int64
	main, side *entrant // nil while a lane is empty

	barrier *barrier.Solver // while it runs
	steps   int64           // the barrier method's
	tested  bool            // for feasibility
	// triedGap is the barrier's gap when the simplex last started from its point.
	triedGap float64
	// overdue is when the simplex should have finished, once the barrier method has ended.
	overdue int64
}

// field says which solvers may enter.
type field int

const (
	everyone field = iota
	pathsOnly
	barrierOnly // and those that finish for it
)

// Auto returns the method that races every solver. It notes in story what it tried.
func Auto(story *Story) intflow.Method {
	return func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return &race{instance: p, start: start, story: story, field: everyone}
	}
}

// Paths returns the method that gives shortest paths and the primal-dual method their turns alone.
// It stops with no verdict if they fall behind.
func Paths(story *Story) intflow.Method {
	return func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return &race{instance: p, start: start, story: story, field: pathsOnly}
	}
}

// Phases is [Paths] for an instance whose costs are mostly zero. Single paths would wander there, so it skips their first turn.
func Phases(story *Story) intflow.Method {
	story.pathsTried = true
	return Paths(story)
}

// Barrier is an [intflow.Method]: the barrier method, with the simplex trying to finish from its points.
func Barrier(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	return &race{instance: p, start: start, story: &Story{}, field: barrierOnly}
}

func (r *race) Solve(m *intflow.Meter) intflow.Outcome {
	defer func() {
		for _, e := range r.entrants() {
			e.Close()
		}
	}()
	before := m.Progress
	for r.begin(); r.main != nil || r.side != nil; r.referee() {
		r.runRound()
		leader := r.leader()
		r.Point, m.Progress = leader.Point, before.Plus(r.progress(leader))
		if leader.proved() && leader.clock() <= r.clock {
			r.story.won(leader.role, leader.stepsBefore)
			return leader.Outcome()
		}
		if proceed := m.Spend(0); !proceed {
			return intflow.Stopped()
		}
	}
	return intflow.Stopped()
}

// runRound moves the clock on, and both lanes with it. The first round is short, and ends a small instance.
func (r *race) runRound() {
	r.clock += min(max(r.clock/roundsPerDoubling, shortestRound), longestRound)
	var deadline atomic.Int64
	deadline.Store(r.clock)
	lanes := r.entrants()
	parallel.Each(len(lanes), func(i int) { lanes[i].runUntil(&deadline) })
	if r.barrier != nil {
		r.steps = r.main.Progress().Iterations
	}
}

func (r *race) entrants() (all []*entrant) {
	for _, e := range []*entrant{r.main, r.side} {
		if e != nil {
			all = append(all, e)
		}
	}
	return all
}

// leader returns the entrant whose proof took least work. While there is no proof, it is the main lane's.
func (r *race) leader() *entrant {
	all := r.entrants()
	leader := all[0]
	for _, e := range all[1:] {
		if e.proved() && (!leader.proved() || e.clock() < leader.clock()) {
			leader = e
		}
	}
	return leader
}

// progress counts only what led to the leader's point, since how far the loser got depends on timing.
func (r *race) progress(leader *entrant) intflow.Progress {
	p := leader.Progress()
	p.Work = r.clock
	if leader.finishes() {
		p.Iterations += leader.stepsBefore
	}
	return p
}

func (r *race) retire(lane **entrant) {
	if *lane != nil {
		r.story.dropped((*lane).role)
		(*lane).Close()
		*lane, r.Point = nil, nil
		memory.Release(leastBytesPerArc * r.instance.Arcs())
	}
}
