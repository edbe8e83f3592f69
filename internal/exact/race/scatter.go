package race

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// scatter estimates the share of the arcs that join nodes at random, and not nodes with near numbers.
func scatter(p *intflow.Instance) float64 {
	var samples, scattered float64
	for a := range p.SampleArcs {
		samples++
		if isFarFromRecent(p.Tail, a) || isFarFromRecent(p.Head, a) {
			scattered++
		}
	}
	return scattered / max(samples, 1)
}

// slowness returns how many times longer the exact solvers and the barrier method take for their work than
// the alternating step. They wait for memory where nodes are many and arcs are scattered, and it does not.
func (e Entry) slowness() float64 {
	doublings := max(math.Log2(float64(e.Nodes())/nodesInCache), 0)
	return 1 + slownessPerDoubling*doublings*e.scatter
}

// stiffness returns a factor for the work of the alternating step. A price has to pass from neighbour
// to neighbour, and reaches all nodes in a few steps only where nearly all arcs are scattered.
func (e Entry) stiffness() float64 {
	return localStiffness * math.Pow(scatteredStiffness/localStiffness, e.scatter*e.scatter*e.scatter)
}

func isFarFromRecent(ends []int32, a int) bool {
	isNear := func(v int32) bool { return max(v-ends[a], ends[a]-v) <= nearNodes }
	return !slices.ContainsFunc(ends[max(a-recentArcs, 0):a], isNear)
}
