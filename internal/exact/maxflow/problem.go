package maxflow

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// mostSupply bounds the sum of the supplies, and that of the demands, so that no surplus overflows.
const mostSupply = 1 << 60

// problem asks for as much of the supplies as can be routed to the demands.
type problem struct {
	tail, head []int32
	capacity   []int64
	// limit stands in for any larger capacity. A minimum cut below it is one of the true problem too.
	limit int64
	// largest is at least the largest capacity of an inner arc.
	largest int64
	// supply is net of demand. It includes the arcs that terminal lists.
	supply []int64
	// source and sink may be none. terminal lists the arcs from the one or to the other.
	source, sink int32
	terminal     []int32
}

// newProblem turns the arcs from the source and to the sink into supplies and demands.
func newProblem(nodes int, tail, head []int32, capacity []int64, source, sink int32) *problem {
	p := &problem{tail: tail, head: head, capacity: capacity, source: source, sink: sink, supply: memory.Make[int64](nodes)}
	surveys := make([]survey, parallel.Chunks(len(tail)))
	parallel.Ranges(len(tail), len(surveys), func(i, from, to int) { surveys[i] = p.survey(from, to) })
	var out, in int64
	for _, s := range surveys {
		p.terminal, p.largest = append(p.terminal, s.terminal...), max(p.largest, s.largest)
		out, in = addUpTo(out, s.out), addUpTo(in, s.in)
	}
	p.limit = min(out, in) + 1
	if max(out, in) == mostSupply {
		p.limit = min(p.limit, mostSupply/int64(len(p.terminal)))
	}
	for _, a := range p.terminal {
		if tail[a] == source {
			p.supply[head[a]] += p.capacityOf(int(a))
		} else {
			p.supply[tail[a]] -= p.capacityOf(int(a))
		}
	}
	p.supply[sink] = 0 // An arc straight from the source is simply full.
	return p
}

// survey is what a first pass learns of some arcs.
type survey struct {
	terminal []int32
	// out and in are the capacity from the source and to the sink. largest is that of any other arc.
	out, in, largest int64
}

func (p *problem) survey(from, to int) (s survey) {
	tails, heads, source, sink := p.tail[from:to], p.head[from:to], p.source, p.sink
	s.terminal = make([]int32, 0, min(to-from, len(p.supply)))
	for i, capacity := range p.capacity[from:to] {
		tail, head := tails[i], heads[i]
		if tail != source && head != sink || tail == head {
			s.largest = max(s.largest, capacity)
			continue
		}
		s.terminal = append(s.terminal, int32(from+i))
		if tail == source {
			s.out = addUpTo(s.out, capacity)
		}
		if head == sink {
			s.in = addUpTo(s.in, capacity)
		}
	}
	return s
}

// addUpTo adds to a sum, but stops at mostSupply.
func addUpTo(sum, more int64) int64 { return sum + min(more, mostSupply-sum) }

func (p *problem) capacityOf(a int) int64 { return min(p.capacity[a], p.limit) }

// inner reports whether an arc joins two different nodes, of which neither is the source or the sink.
func (p *problem) inner(tail, head int32) bool {
	return tail != p.source && head != p.sink && tail != p.sink && head != p.source && tail != head
}

// opposesNext reports whether the arc after a is its reverse. Two such arcs share their halves.
func (p *problem) opposesNext(a int) bool {
	return a+1 < len(p.tail) && p.tail[a+1] == p.head[a] && p.head[a+1] == p.tail[a]
}

// value returns the flow that reaches the sink.
func (p *problem) value(flow []int64) (sum int64) {
	for _, a := range p.terminal {
		if p.head[a] == p.sink {
			sum += flow[a]
		}
	}
	return sum
}
