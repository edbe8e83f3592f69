// Package analysis answers questions about an optimal flow by searching its residual graph.
package analysis

import (
	"container/heap"
	"iter"

	"github.com/flowd-engine/flowd/network"
)

// Residual is the ways in which an optimal flow can change. A step's length is its reduced cost, which is never negative.
type Residual struct {
	steps [][]step // by node
	// Scanned counts the steps that searches have looked at.
	Scanned int
	// ReducedCost is asked only for the arcs that a search meets, since it is slow where costs have many digits.
	ReducedCost func(arc int) network.Decimal
}

type step struct {
	to int
	// arc is the arc, from 1, whose reduced cost the step has yet to take. It is negative if the step goes against it.
	arc    int
	length network.Decimal
}

// NewResidual returns the graph of a plain network at flows and prices with complementary slackness.
func NewResidual(n *network.Network, flows, prices *network.Vector) *Residual {
	g := &Residual{steps: make([][]step, n.Nodes())}
	g.ReducedCost = func(a int) network.Decimal {
		return n.Cost.At(a).Sub(prices.At(int(n.Tail[a]))).Add(prices.At(int(n.Head[a])))
	}
	for a, tail := range n.Tail {
		flow := flows.At(a)
		canRise, canFall := !n.Capacitated(a) || flow.Cmp(n.Upper.At(a)) < 0, flow.Cmp(n.Lower.At(a)) > 0
		g.add(int(tail), step{to: int(n.Head[a]), arc: a + 1}, canRise, canFall)
	}
	return g
}

// AddNode adds a node that the network lacks, and returns it.
func (g *Residual) AddNode() int {
	g.steps = append(g.steps, nil)
	return len(g.steps) - 1
}

// AddArc adds an arc that the network lacks.
func (g *Residual) AddArc(tail, head int, reducedCost network.Decimal, canRise, canFall bool) {
	g.add(tail, step{to: head, length: reducedCost}, canRise, canFall)
}

func (g *Residual) add(tail int, s step, canRise, canFall bool) {
	if canRise {
		g.steps[tail] = append(g.steps[tail], s)
	}
	if canFall {
		g.steps[s.to] = append(g.steps[s.to], step{to: tail, arc: -s.arc, length: s.length.Neg()})
	}
}

// Reversed returns the graph with each step turned round.
func (g *Residual) Reversed() *Residual {
	back := &Residual{steps: make([][]step, len(g.steps)), ReducedCost: g.ReducedCost}
	for v, steps := range g.steps {
		for _, s := range steps {
			back.steps[s.to] = append(back.steps[s.to], step{v, s.arc, s.length})
		}
	}
	return back
}

// Reachable marks the nodes to which steps lead from some starts.
func (g *Residual) Reachable(starts []int) []bool {
	reached := make([]bool, len(g.steps))
	for stack := append([]int{}, starts...); len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if reached[v] {
			continue
		}
		reached[v] = true
		for _, s := range g.steps[v] {
			stack = append(stack, s.to)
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
		queue, settled := (*frontier)(&starts), map[int]bool{}
		for heap.Init(queue); queue.Len() > 0; {
			nearest := heap.Pop(queue).(Label)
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
			for _, s := range g.stepsFrom(nearest.Node) {
				if !settled[s.to] && (bound == nil || s.length.Cmp(left) < 0) {
					heap.Push(queue, Label{s.to, nearest.Distance.Add(s.length)})
				}
			}
		}
	}
}

// stepsFrom returns a node's steps with their lengths.
func (g *Residual) stepsFrom(v int) []step {
	g.Scanned += len(g.steps[v])
	for i, s := range g.steps[v] {
		switch {
		case s.arc > 0:
			g.steps[v][i] = step{to: s.to, length: g.ReducedCost(s.arc - 1)}
		case s.arc < 0:
			g.steps[v][i] = step{to: s.to, length: g.ReducedCost(-s.arc - 1).Neg()}
		}
	}
	return g.steps[v]
}

// frontier is a heap with the nearest node on top.
type frontier []Label

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].Distance.Cmp((*f)[j].Distance) < 0 }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(l any)         { *f = append(*f, l.(Label)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
