package presolve

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// none stands for no node or arc.
const none = -1

// survey is what one pass over the arcs shows of each node. It leaves out the idle arcs: loops, and those with no capacity.
type survey struct {
	*intflow.Instance
	out, in []fan
}

// fan is a node's arcs one way.
type fan struct {
	capacity, widest int64 // The sum stops growing at intflow.Unlimited.
	arcs, last       int32
	// far has the first two far ends, from 1. If there is a third, the second is crowded.
	far [2]int32
}

const crowded = -1

// turnTo surveys an instance, which has no more nodes than the last. It reuses its memory.
func (s *survey) turnTo(p *intflow.Instance) {
	s.Instance = p
	parallel.Both(p.Arcs(), func() { s.out = fans(p, p.Tail, p.Head, s.out) }, func() { s.in = fans(p, p.Head, p.Tail, s.in) })
}

func fans(p *intflow.Instance, near, far []int32, all []fan) []fan {
	if all == nil {
		all = memory.Make[fan](p.Nodes())
	} else {
		all = all[:p.Nodes()]
		clear(all)
	}
	far, capacities := far[:len(near)], p.Capacity[:len(near)]
	for a, v := range near {
		capacity, other := capacities[a], far[a]
		if capacity == 0 || v == other {
			continue
		}
		f := &all[v]
		f.capacity = int64(min(uint64(f.capacity)+uint64(capacity), intflow.Unlimited))
		f.widest, f.arcs, f.last = max(f.widest, capacity), f.arcs+1, int32(a)
		if f.far[1] != crowded {
			f.meet(other + 1)
		}
	}
	return all
}

func (f *fan) meet(other int32) {
	switch {
	case other == 0 || other == f.far[0] || other == f.far[1]:
	case f.far[0] == 0:
		f.far[0] = other
	case f.far[1] == 0:
		f.far[1] = other
	default:
		f.far[1] = crowded
	}
}

// neighbours returns a node's, with none for those that it lacks, or false if it has more than two.
func (s *survey) neighbours(v int32) (_ [2]int32, few bool) {
	both := s.out[v]
	if both.far[1] == crowded || s.in[v].far[1] == crowded {
		return [2]int32{}, false
	}
	both.meet(s.in[v].far[0])
	both.meet(s.in[v].far[1])
	return [2]int32{both.far[0] - 1, both.far[1] - 1}, both.far[1] != crowded
}

// worthRemoving reports whether so many nodes and arcs repay a new instance.
func (s *survey) worthRemoving(count int) bool { return count*leastGainShare > s.Nodes()+s.Arcs() }

// incidence lists the arcs that are not idle, at both ends.
type incidence struct{ first, arcs []int32 }

func (in *incidence) at(v int32) []int32 { return in.arcs[in.first[v]:in.first[v+1]] }

// incidenceOf lists them at the nodes that are marked, or with nil at all.
func (s *survey) incidenceOf(marked []bool) incidence {
	next := make([]int32, s.Nodes()+2)
	for v := range s.Nodes() {
		next[v+2] = next[v+1]
		if marked == nil || marked[v] {
			next[v+2] += s.out[v].arcs + s.in[v].arcs
		}
	}
	arcs := memory.Make[int32](int(next[s.Nodes()+1]))
	for a, tail := range s.Tail {
		head := s.Head[a]
		if s.Capacity[a] == 0 || tail == head {
			continue
		}
		for _, v := range [2]int32{tail, head} {
			if marked == nil || marked[v] {
				arcs[next[v+1]] = int32(a)
				next[v+1]++
			}
		}
	}
	return incidence{next, arcs}
}
