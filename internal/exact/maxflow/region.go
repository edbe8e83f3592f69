package maxflow

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
)

const (
	// none stands for no node.
	none = -1
	// cutOff is the label of a node that can reach no target.
	cutOff = math.MaxInt32
)

// region is a run of nodes within which a method routes surpluses to deficits. It reads and
// writes only its own nodes and the halves between them, so regions can work side by side.
type region[A amount] struct {
	graph[A]
	from, to int32
	// label has an entry for every node of the graph, and regions share it. Each method gives it its own meaning.
	label []int32
	// work counts halves scanned, and what takes about as long. The meter knows of the part reported.
	work, reported int64
	// paths counts the paths along which flow was sent since the last report.
	paths int64
	// touched keeps the compiler from dropping the reads that only fetch memory.
	touched int32
}

// wholeOf returns the region of all nodes.
func wholeOf[A amount](g graph[A]) *region[A] {
	return &region[A]{graph: g, to: g.nodes(), label: memory.Make[int32](len(g.surplus))}
}

// part returns a region that shares r's labels.
func (r *region[A]) part(from, to int32) *region[A] {
	return &region[A]{graph: r.graph, from: from, to: to, label: r.label}
}

func (r *region[A]) holds(v int32) bool { return uint32(v-r.from) < uint32(r.to-r.from) }

// size returns the work of one pass over the region.
func (r *region[A]) size() int64 {
	return int64(r.first[r.to]-r.first[r.from]) + workPerNode*int64(r.to-r.from)
}

// fetch brings the halves of some nodes into the cache. The reads do not wait for each
// other, so a batch of them takes little longer than one.
func (r *region[A]) fetch(nodes []int32) {
	var sum int32
	first, halves := r.first, r.halves
	for _, v := range nodes {
		if begin, end := first[v], first[v+1]; begin < end {
			sum += halves[begin].head + halves[end-1].head
		}
	}
	r.touched += sum
}

// relabelAll gives each node its true distance to a target, by a breadth-first search.
// The targets are the deficits going forward, and the surpluses going backward.
// The region must be the whole graph, and the queue have a place for each node.
func (r *region[A]) relabelAll(d direction, queue []int32) {
	label, count := r.label, 0
	for v := r.from; v < r.to; v++ {
		label[v] = cutOff
		if r.surplus[v]*int64(d) < 0 {
			label[v], queue[count] = 0, v
			count++
		}
	}
	var scanned int
	for done := 0; done < count; {
		batch := queue[done:min(count, done+fetchBatch)]
		done += len(batch)
		r.fetch(batch)
		for _, v := range batch {
			halves, further := r.halvesOf(v), label[v]+1
			scanned += len(halves)
			for i := range halves {
				if h := &halves[i]; label[h.head] == cutOff && h.along(-d) > 0 {
					label[h.head], queue[count] = further, h.head
					count++
				}
			}
		}
	}
	r.work += int64(scanned + workPerNode*count + int(r.to-r.from))
}

// pairOff sends each surplus to the deficits next to it. One pass in the order of memory
// does that far more cheaply than a search could.
func (r *region[A]) pairOff() {
	surplus := r.surplus
	for v := r.from; v < r.to; v++ {
		left := surplus[v]
		if left <= 0 {
			continue
		}
		halves := r.halvesOf(v)
		r.work += int64(len(halves))
		for i := 0; i < len(halves) && left > 0; i++ {
			h := &halves[i]
			if !r.holds(h.head) || surplus[h.head] >= 0 {
				continue
			}
			flow := min(left, int64(h.room), -surplus[h.head])
			r.send(h, A(flow))
			surplus[h.head] += flow
			left -= flow
		}
		surplus[v] = left
	}
}
