package race

import "math"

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
