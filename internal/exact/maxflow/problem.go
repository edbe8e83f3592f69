package maxflow

import (
	"slices"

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
	p.survey()
	var out, in int64
	for _, a := range p.terminal {
		if tail[a] == source {
			out += min(capacity[a], mostSupply-out)
		}
		if head[a] == sink {
			in += min(capacity[a], mostSupply-in)
		}
	}
	p.limit = min(out, in) + 1
	if max(out, in) == mostSupply {
		p.limit = min(p.limit, mostSupply/int64(len(p.terminal)))
	}
	for _, a := range p.terminal {
		p.supply[head[a]] += p.capacityOf(int(a))
		p.supply[tail[a]] -= p.capacityOf(int(a))
	}
	p.supply[source], p.supply[sink] = 0, 0
	return p
}

// survey finds the terminal arcs, and the largest capacity of the others.
func (p *problem) survey() {
	chunks := parallel.Chunks(len(p.tail))
	terminal, largest := make([][]int32, chunks), make([]int64, chunks)
	parallel.Ranges(len(p.tail), chunks, func(chunk, from, to int) {
		var found []int32
		var most int64
		for a := from; a < to; a++ {
			if tail, head := p.tail[a], p.head[a]; tail != p.source && head != p.sink {
				most = max(most, p.capacity[a])
			} else if tail != head {
				found = append(memory.Grow(found, 1), int32(a))
			}
		}
		terminal[chunk], largest[chunk] = found, most
	})
	p.terminal, p.largest = slices.Concat(terminal...), slices.Max(largest)
}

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
