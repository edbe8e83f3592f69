// Package analysis answers questions about an optimal flow by searching its residual graph.
package analysis

import (
	"container/heap"
	"iter"
	"slices"

	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// Residual is the ways in which an optimal flow can change. A step's length is its reduced cost, which is never negative.
type Residual struct {
	// Scanned counts the steps that searches have looked at.
	Scanned int
	*steps
	// turn is 1 if every step is turned round, and otherwise 0.
	turn Step
}

// Step is a way along an arc: 2a follows arc a, and 2a+1 goes against it.
type Step int32

// Arc returns the step's arc.
func (s Step) Arc() int { return int(s >> 1) }

// Against reports whether the step takes flow off its arc.
func (s Step) Against() bool { return s&1 == 1 }

// Reverse returns the other step of the arc.
func (s Step) Reverse() Step { return s ^ 1 }

// steps is what a graph shares with its reverse.
type steps struct {
	nodes int
	// These go by step.
	from []int32
	open []bool
	// These go by arc. A reduced cost is found only when a search meets its arc, since that is slow where costs have many digits.
	reduced []network.Decimal
	known   []bool
	measure func(arc int) network.Decimal
	// leaving has the steps by the node that they leave, open or not. It is nil until it is needed.
	leaving []Step
	first   []int32
}

// NewResidual returns the graph of a plain network at flows and prices with complementary slackness.
func NewResidual(n *network.Network, flows, prices *network.Vector) *Residual {
	arcs := n.Arcs()
	g := &Residual{steps: &steps{
		nodes: n.Nodes(), from: make([]int32, 2*arcs), open: make([]bool, 2*arcs),
		reduced: make([]network.Decimal, arcs), known: make([]bool, arcs),
		measure: func(a int) network.Decimal {
			return n.Cost.At(a).Sub(prices.At(int(n.Tail[a]))).Add(prices.At(int(n.Head[a])))
		},
	}}
	parallel.Ranges(arcs, parallel.Chunks(arcs), func(_, from, to int) {
		for a := from; a < to; a++ {
			flow := flows.At(a)
			g.from[2*a], g.from[2*a+1] = n.Tail[a], n.Head[a]
			g.open[2*a], g.open[2*a+1] = !n.Capacitated(a) || flow.Cmp(n.Upper.At(a)) < 0, flow.Cmp(n.Lower.At(a)) > 0
		}
	})
	return g
}

// Size returns the numbers of nodes and arcs.
func (g *Residual) Size() (nodes, arcs int) { return g.nodes, len(g.reduced) }

// AddNode adds a node that the network lacks, and returns it.
func (g *Residual) AddNode() int {
	g.nodes, g.leaving = g.nodes+1, nil
	return g.nodes - 1
}

// AddArc adds an arc that the network lacks.
func (g *Residual) AddArc(tail, head int, reducedCost network.Decimal, canRise, canFall bool) {
	g.from, g.open = append(g.from, int32(tail), int32(head)), append(g.open, canRise, canFall)
	g.reduced, g.known, g.leaving = append(g.reduced, reducedCost), append(g.known, true), nil
}

// Reversed returns the graph with each step turned round, for [Residual.Reachable] and [Residual.Nearest].
func (g *Residual) Reversed() *Residual { return &Residual{steps: g.steps, turn: g.turn ^ 1} }

// Complete does all that would be put off, after which several goroutines may read the graph.
func (g *Residual) Complete() {
	parallel.Both(len(g.reduced), g.index, func() {
		for a := range g.reduced {
			g.ReducedCost(a)
		}
	})
}

// ReducedCost returns that of an arc.
func (g *Residual) ReducedCost(a int) network.Decimal {
	if !g.known[a] {
		g.reduced[a], g.known[a] = g.measure(a), true
	}
	return g.reduced[a]
}

// Length returns what a unit along a step costs, at the prices.
func (g *Residual) Length(s Step) network.Decimal {
	if s.Against() {
		return g.ReducedCost(s.Arc()).Neg()
	}
	return g.ReducedCost(s.Arc())
}

// IsOpen reports whether a step has room.
func (g *Residual) IsOpen(s Step) bool { return g.open[s] }

// From returns the node that a step leaves.
func (g *Residual) From(s Step) int32 { return g.from[s] }

// To returns the node that a step enters.
func (g *Residual) To(s Step) int32 { return g.from[s.Reverse()] }

// Leaving returns the steps that leave a node, open or not. The caller must not change them.
func (g *Residual) Leaving(v int32) []Step {
	if g.leaving == nil {
		g.index()
	}
	return g.leaving[g.first[v]:g.first[v+1]]
}

func (g *Residual) index() {
	g.first, g.leaving = make([]int32, g.nodes+1), make([]Step, len(g.from))
	for _, v := range g.from {
		g.first[v+1]++
	}
	for v := range g.nodes {
		g.first[v+1] += g.first[v]
	}
	next := slices.Clone(g.first)
	for s, v := range g.from {
		g.leaving[next[v]] = Step(s)
		next[v]++
	}
}

// Reachable marks the nodes to which steps lead from some starts.
func (g *Residual) Reachable(starts []int) []bool {
	return g.ReachableBy(starts, func(Step) bool { return true })
}

// ReachableBy is [Residual.Reachable] by only some of the steps.
func (g *Residual) ReachableBy(starts []int, allows func(Step) bool) []bool {
	reached := make([]bool, g.nodes)
	for stack := slices.Clone(starts); len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if reached[v] {
			continue
		}
		reached[v] = true
		for _, s := range g.Leaving(int32(v)) {
			if g.open[s^g.turn] && allows(s^g.turn) {
				stack = append(stack, int(g.To(s)))
			}
		}
	}
	return reached
}

// Label is a node at a distance.
type Label struct {
	Node     int
	Distance network.Decimal
}

// Nearest is Dijkstra's method. It yields the nodes in order of distance from some starts, which it uses up.
// With a bound, it leaves out those that are at least so far.
func (g *Residual) Nearest(starts []Label, bound *network.Decimal) iter.Seq[Label] {
	return func(yield func(Label) bool) {
		queue, settled := (*Frontier)(&starts), map[int]bool{}
		for heap.Init(queue); queue.Len() > 0; {
			nearest := queue.Take()
			if settled[nearest.Node] {
				continue
			}
			settled[nearest.Node] = true
			if !yield(nearest) {
				return
			}
			var left network.Decimal
			if bound != nil {
				left = bound.Sub(nearest.Distance)
			}
			for _, s := range g.Leaving(int32(nearest.Node)) {
				if !g.open[s^g.turn] {
					continue
				}
				g.Scanned++
				if to, length := int(g.To(s)), g.Length(s^g.turn); !settled[to] && (bound == nil || length.Cmp(left) < 0) {
					queue.Add(Label{to, nearest.Distance.Add(length)})
				}
			}
		}
	}
}

// Frontier is a heap with the nearest node on top. Add and Take spare the allocations of package heap's own functions.
type Frontier []Label

// Add adds a label.
func (f *Frontier) Add(l Label) {
	*f = append(*f, l)
	heap.Fix(f, len(*f)-1)
}

// Take removes the nearest label.
func (f *Frontier) Take() Label {
	nearest, last := (*f)[0], len(*f)-1
	(*f)[0], *f = (*f)[last], (*f)[:last]
	if last > 0 {
		heap.Fix(f, 0)
	}
	return nearest
}

// Len implements [heap.Interface].
func (f *Frontier) Len() int { return len(*f) }

// Less implements [heap.Interface].
func (f *Frontier) Less(i, j int) bool { return (*f)[i].Distance.Cmp((*f)[j].Distance) < 0 }

// Swap implements [heap.Interface].
func (f *Frontier) Swap(i, j int) { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }

// Push implements [heap.Interface].
func (f *Frontier) Push(l any) { *f = append(*f, l.(Label)) }

// Pop implements [heap.Interface].
func (f *Frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
