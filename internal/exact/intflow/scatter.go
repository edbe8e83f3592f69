package intflow

import "slices"

// An end of an arc is scattered if it is over nearNodes from that end of all the recentArcs before it.
const nearNodes, recentArcs = 16, 32

// Scatter estimates how far a pass over the arcs jumps about among the nodes. It returns
// the shares of the arcs that do so at either end, and at both.
func (p *Instance) Scatter() (either, both float64) {
	var samples float64
	for a := range p.SampleArcs {
		samples++
		atTail, atHead := isFarFromRecent(p.Tail, a), isFarFromRecent(p.Head, a)
		if atTail || atHead {
			either++
		}
		if atTail && atHead {
			both++
		}
	}
	return either / max(samples, 1), both / max(samples, 1)
}

func isFarFromRecent(ends []int32, a int) bool {
	isNear := func(v int32) bool { return max(v-ends[a], ends[a]-v) <= nearNodes }
	return !slices.ContainsFunc(ends[max(a-recentArcs, 0):a], isNear)
}
