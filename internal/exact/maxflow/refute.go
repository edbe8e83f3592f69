package maxflow

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// Refute is an [intflow.Method] that ignores the costs. It finds a cut, or else stops with no verdict.
//
// On a dense network it first tries a few arcs of each node. If those carry the supplies, so do all.
func Refute(p *intflow.Instance, _ *intflow.Start) intflow.Solver { return &refuter{Instance: p} }

type refuter struct {
	*intflow.Instance
	meter *intflow.Meter
}

func (r *refuter) Flows() []int64  { return r.FlowsAt(nil) }
func (r *refuter) Prices() []int64 { return make([]int64, r.Nodes()) }

func (r *refuter) Solve(m *intflow.Meter) intflow.Outcome {
	r.meter = m
	if r.Arcs() > leastDensityToSample*r.Nodes() {
		m.Work += int64(workToSample * r.Arcs())
		if cut := r.cutOf(r.sample()); cut == nil {
			return intflow.Stopped()
		}
	}
	if cut := r.cutOf(r.Instance); cut != nil {
		return intflow.Infeasible(cut)
	}
	return intflow.Stopped()
}

// sample returns the instance with about sampledPerNode arcs out of each node, and as many into it. It is the same on every run.
func (r *refuter) sample() *intflow.Instance {
	const golden = 0x9e3779b97f4a7c15
	out, in := make([]uint32, r.Nodes()), make([]uint32, r.Nodes())
	heads := r.Head[:len(r.Tail)]
	for a, tail := range r.Tail {
		out[tail]++
		in[heads[a]]++
	}
	var arcs []int32
	for a, tail := range r.Tail {
		draw, degree := uint64(a)*golden>>32, uint64(min(out[tail], in[heads[a]]))
		if place := draw * degree >> 32; place < sampledPerNode {
			arcs = memory.Append(arcs, int32(a))
		}
	}
	return &intflow.Instance{
		Supply: r.Supply,
		Tail:   memory.Pick(r.Tail, arcs), Head: memory.Pick(r.Head, arcs), Capacity: memory.Pick(r.Capacity, arcs),
	}
}

// cutter is a solver that can stop as soon as it has its cut.
type cutter interface {
	findCut(m *intflow.Meter) []int32
}

// cutOf returns nil if an instance is feasible, or the meter has refused more.
func (r *refuter) cutOf(p *intflow.Instance) []int32 {
	if proceed := r.meter.Spend(workToLayOut * p.Arcs()); !proceed {
		return nil
	}
	return Most(p, nil).(cutter).findCut(r.meter)
}

// findCut routes all that it can. It returns the nodes that reach the deficits that are left, or those
// that the surpluses reach if they are fewer. It returns nil if nothing is left, or the meter stopped it.
func (s *solver[A]) findCut(m *intflow.Meter) (cut []int32) {
	s.meter = m
	if proceed := s.route(); !proceed {
		return nil
	}
	if surplus, _ := s.unrouted(); surplus == 0 {
		return nil
	}
	for _, d := range []direction{forward, backward} {
		search := wholeOf(s.graph)
		search.relabelAll(d, make([]int32, len(s.surplus)))
		var side []int32
		for v, label := range search.label {
			if label != cutOff {
				side = append(side, int32(v))
			}
		}
		if cut == nil || len(side) < len(cut) {
			cut = side
		}
	}
	return cut
}
