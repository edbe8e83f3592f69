package ranges

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis"
)

// hop is a step with the node that it enters.
type hop struct {
	step analysis.Step
	to   int32
}

// hops lists some steps by the node that they leave. Those from node v start at first[v].
type hops struct {
	all   []hop
	first []int32
}

func (h *hops) from(v int32) []hop { return h.all[h.first[v]:h.first[v+1]] }

// hopsOf lists both steps of some arcs, open or not.
func hopsOf(g *analysis.Residual, arcs []int) hops {
	nodes, _ := g.Size()
	h := hops{all: make([]hop, 2*len(arcs)), first: make([]int32, nodes+1)}
	for _, a := range arcs {
		for _, s := range stepsOf(a) {
			h.first[g.From(s)+1]++
		}
	}
	for v := range nodes {
		h.first[v+1] += h.first[v]
	}
	next := slices.Clone(h.first)
	for _, a := range arcs {
		for _, s := range stepsOf(a) {
			h.all[next[g.From(s)]] = hop{s, g.To(s)}
			next[g.From(s)]++
		}
	}
	return h
}

// level is the arcs on which flow may move at no cost, at the prices. They are a forest but for ties, so most of them are in
// branches that lead nowhere. A search has to enter a branch only if it holds an end of a path, or of another step.
type level struct {
	whole hops
	// core has those that are in no branch. inward has, by node, the step that leaves a branch, or none.
	core   hops
	inward []analysis.Step
}

func newLevel(g *analysis.Residual) level {
	nodes, count := g.Size()
	var arcs []int
	for a := range count {
		if steps := stepsOf(a); g.ReducedCost(a).Sign() == 0 && (g.IsOpen(steps[0]) || g.IsOpen(steps[1])) {
			arcs = append(arcs, a)
		}
	}
	l := level{whole: hopsOf(g, arcs), inward: slices.Repeat([]analysis.Step{none}, nodes)}
	degrees, isInBranch := make([]int, nodes), make([]bool, count)
	for v := range int32(nodes) {
		degrees[v] = len(l.whole.from(v))
	}
	for leaf := range int32(nodes) {
		for v := leaf; degrees[v] == 1; {
			all := l.whole.from(v)
			last := all[slices.IndexFunc(all, func(h hop) bool { return !isInBranch[h.step.Arc()] })]
			l.inward[v], isInBranch[last.step.Arc()] = last.step, true
			degrees[v]--
			degrees[last.to]--
			v = last.to
		}
	}
	l.core = hopsOf(g, slices.DeleteFunc(arcs, func(a int) bool { return isInBranch[a] }))
	return l
}
