package epsilon

import (
	"encoding/gob"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

func init() { gob.Register(&Part{}) }

// Divide gives at most so many shards each a run of nodes, with about equal numbers of halves.
func Divide(degree []int32, shards int) partition.Ranges {
	before := make([]int, len(degree)+1)
	for v, halves := range degree {
		before[v+1] = before[v] + int(halves) + 1
	}
	return partition.Balanced(len(degree), shards, func(v int) int { return before[v] }).WithoutEmpty()
}

// Part is what one shard is given: its nodes, and every arc with an end among them, in the network's order.
type Part struct {
	Index  int
	Name   string
	Supply []int64 // of its own nodes
	// Tail and Head number the own nodes from zero, and the ghosts after them. [Part.Localise] brings that about.
	Tail, Head     []int32
	Cost, Capacity []int64 // Each capacity is cut down to one more than any arc need carry.
	Owners         []int32 // the part that owns each ghost
	// Start is where to start. Neighbouring parts must agree on what they share. It is empty for a cold start.
	Start Point
	// MaxDelay is the most turns whose news a neighbour may have yet to acknowledge when the shard works. Below 0 it is any.
	MaxDelay int
}

// Point is where a part stands between phases.
type Point struct {
	Flow  []int64 // by the part's arcs
	Price []int64 // by its own nodes and then its ghosts, in whole units of cost
	// Cut takes their place if the network is infeasible. It has the part's own nodes that are in the cut.
	Cut []int32
}

// NewPart returns a part with room for so many arcs.
func NewPart(arcs int) *Part {
	return &Part{
		Tail: make([]int32, 0, arcs), Head: make([]int32, 0, arcs),
		Cost: make([]int64, 0, arcs), Capacity: make([]int64, 0, arcs),
	}
}

// AddArc takes the ends by their numbers in the network.
func (p *Part) AddArc(tail, head int32, cost, capacity int64) {
	p.Tail, p.Head = append(p.Tail, tail), append(p.Head, head)
	p.Cost, p.Capacity = append(p.Cost, cost), append(p.Capacity, capacity)
}

// ShardName returns the name of the actor of a part with many nodes.
func ShardName(index int) string { return "shard-" + strconv.Itoa(index+1) }

// Localise renumbers the ends of the arcs, which come with the network's numbers, and returns the network's
// number for each ghost. scratch has a zero for each node of the network, before and after.
func (p *Part) Localise(bounds partition.Ranges, scratch []int32) (ghosts []int32) {
	first, end := bounds[p.Index], bounds[p.Index+1]
	for _, ends := range [][]int32{p.Tail, p.Head} {
		for _, v := range ends {
			if (v < first || v >= end) && scratch[v] == 0 {
				ghosts, scratch[v] = append(ghosts, v), 1
			}
		}
	}
	slices.Sort(ghosts)
	p.Owners = make([]int32, len(ghosts))
	for i, v := range ghosts {
		p.Owners[i], scratch[v] = int32(bounds.Owner(v)), end-first+int32(i)
	}
	for _, ends := range [][]int32{p.Tail, p.Head} {
		for a, v := range ends {
			ends[a] = v - first
			if v < first || v >= end {
				ends[a] = scratch[v]
			}
		}
	}
	for _, v := range ghosts {
		scratch[v] = 0
	}
	return ghosts
}

// Part builds the shard, which takes over the part's data. It makes a part a [mesh.Builder].
func (p *Part) Part() mesh.Part {
	s := newShard(p)
	*p = Part{}
	return s
}
