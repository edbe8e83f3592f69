package advice

import (
	"container/heap"

	"github.com/flowd-engine/flowd/network"
)

// residual is the ways in which a flow can change. At an optimum no step has a negative reduced cost.
type residual struct {
	steps   [][]step // by node
	scanned int      // steps looked at so far
	// reducedCost is asked only for the arcs that a search meets, since it is slow where costs have many digits.
	reducedCost func(arc int) network.Decimal
}

type step struct {
	to int
	// arc is the arc, from 1, whose reduced cost the step has yet to take. It is negative if the step goes against it.
	arc  int
	cost network.Decimal
}

// residual has a last node for what a balance leaves unrouted.
func (s *solved) residual() *residual {
	g := &residual{steps: make([][]step, s.Nodes()+1), reducedCost: s.reducedCost}
	for a, tail := range s.Tail {
		flow := s.r.Flows.At(a)
		canRise, canFall := !s.Capacitated(a) || flow.Cmp(s.Upper.At(a)) < 0, flow.Cmp(s.Lower.At(a)) > 0
		g.add(int(tail), step{to: int(s.Head[a]), arc: a + 1}, canRise, canFall)
	}
	if sources, sinks := s.ends(); !s.maxFlow && (len(sources) == 0) != (len(sinks) == 0) {
		s.addUnrouted(g, append(sources, sinks...))
	}
	return g
}

// addUnrouted lets what is left over move among the supplies, or among the demands. Some nodes of one kind have it now.
func (s *solved) addUnrouted(g *residual, nodes []int) {
	last, sign := s.Nodes(), s.Supply.At(nodes[0]).Sign()
	price := s.r.Prices.At(nodes[0])
	for _, v := range nodes {
		if s.r.Prices.At(v).Cmp(price) == -sign {
			price = s.r.Prices.At(v)
		}
	}
	for v := range s.Nodes() {
		left := s.r.Unrouted.At(v)
		canRise, canFall := left.Cmp(s.Supply.At(v)) != 0, left.Sign() != 0
		switch {
		case s.Supply.At(v).Sign() != sign:
		case sign > 0:
			g.add(v, step{to: last, cost: price.Sub(s.r.Prices.At(v))}, canRise, canFall)
		default:
			g.add(last, step{to: v, cost: s.r.Prices.At(v).Sub(price)}, canRise, canFall)
		}
	}
}

func (g *residual) add(tail int, s step, canRise, canFall bool) {
	if canRise {
		g.steps[tail] = append(g.steps[tail], s)
	}
	if canFall {
		g.steps[s.to] = append(g.steps[s.to], step{to: tail, arc: -s.arc, cost: network.Decimal{}.Sub(s.cost)})
	}
}

// priced returns the steps from a node, with their costs.
func (g *residual) priced(v int) []step {
	for i, s := range g.steps[v] {
		switch {
		case s.arc > 0:
			g.steps[v][i] = step{to: s.to, cost: g.reducedCost(s.arc - 1)}
		case s.arc < 0:
			g.steps[v][i] = step{to: s.to, cost: network.Decimal{}.Sub(g.reducedCost(-s.arc - 1))}
		}
	}
	return g.steps[v]
}

func (g *residual) reversed() *residual {
	back := &residual{steps: make([][]step, len(g.steps))}
	for v, steps := range g.steps {
		for _, s := range steps {
			back.steps[s.to] = append(back.steps[s.to], step{to: v})
		}
	}
	return back
}

func (g *residual) reachable(from []int) []bool {
	reached := make([]bool, len(g.steps))
	for stack := append([]int{}, from...); len(stack) > 0; {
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

// distance returns the length of a shortest path by Dijkstra's method, or bound if none is shorter.
func (g *residual) distance(from, to int, bound network.Decimal) network.Decimal {
	settled := map[int]bool{}
	for queue := (&frontier{{to: from}}); queue.Len() > 0; {
		nearest := heap.Pop(queue).(step)
		if nearest.to == to {
			return nearest.cost
		}
		if settled[nearest.to] {
			continue
		}
		settled[nearest.to] = true
		g.scanned += len(g.steps[nearest.to])
		left := bound.Sub(nearest.cost)
		for _, s := range g.priced(nearest.to) {
			if s.cost.Cmp(left) < 0 && !settled[s.to] {
				heap.Push(queue, step{to: s.to, cost: nearest.cost.Add(s.cost)})
			}
		}
	}
	return bound
}

// frontier is a heap of nodes, by their distance.
type frontier []step

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].cost.Cmp((*f)[j].cost) < 0 }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(s any)         { *f = append(*f, s.(step)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
