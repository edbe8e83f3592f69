package barrier

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/kernel"
)

// startFrom puts in play every arc that can carry flow, with a mu of at least least.
// A start that is no nearer to the optimum than a cold one is ignored. It reports false if it was stopped.
func (s *Solver) startFrom(start *intflow.Start, least float64) (proceed bool) {
	for v, supply := range s.Supply {
		s.supply[v] = float64(supply) / s.flowUnit
	}
	clear(s.state)
	s.resize(s.Arcs())
	count := 0
	for i := range s.Arcs() {
		if a := interleaved(i, s.Arcs()); s.Capacity[a] > 0 && s.Tail[a] != s.Head[a] {
			s.arcs[count], s.tail[count], s.head[count] = int32(a), s.Tail[a], s.Head[a]
			count++
		}
	}
	s.resize(count)
	s.start, s.anyAside, s.undecided = nil, false, math.Inf(1)
	s.meter.Work += int64(workToBegin * s.Arcs())
	if start == nil {
		return s.startCold()
	}
	for v, price := range start.Price {
		s.price[v] = float64(price) / s.costUnit
	}
	flows := s.FlowsAt(start)
	s.mu = max(s.muAt(flows), least)
	if s.mu >= firstMu {
		return s.startCold()
	}
	s.startWarm(flows)
	return true
}

// interleaved permutes the arcs within each whole block. Files list a node's arcs together, and
// each sum into that node would then wait for the last. Arcs that are some way apart seldom share an end.
func interleaved(i, arcs int) int {
	if i|(block-1) >= arcs {
		return i
	}
	return i&^(block-1) | i*stride&(block-1)
}

// startCold starts from zero prices, and from flows of about one unit that grow slowly with the capacity.
func (s *Solver) startCold() (proceed bool) {
	s.mu = firstMu
	clear(s.price)
	s.eachBlock(func(_ *half, in *kernel.Interior, arcs, _, _ []int32) {
		for i, a := range arcs {
			capacity := s.capacity(int(a))
			flow := min(capacity/2, math.Sqrt(math.Sqrt(capacity/2)))
			in.X[i], in.S[i] = float32(flow), float32(capacity-flow)
		}
	})
	proceed = s.balance()
	s.startDuals()
	return proceed
}

// through is the flow into a node and out of it.
type through struct{ in, out float32 }

// balance brings the starting flows nearer to feasible, by scaling as Sinkhorn does. Newton's
// method would take a step for each doubling that the arcs of a hub need, and a sweep is far cheaper.
func (s *Solver) balance() (proceed bool) {
	nodes := [2][]through{make([]through, s.Nodes()), make([]through, s.Nodes())}
	push := make([]float32, s.Nodes())
	for range balancingSweeps {
		s.pair.Halves(len(s.arcs), func(half, from, to int) {
			nodes, head, flow := nodes[half], s.head[from:to], s.interior.X[from:to]
			clear(nodes)
			for i, tail := range s.tail[from:to] {
				nodes[tail].out += flow[i]
				nodes[head[i]].in += flow[i]
			}
		})
		for v, supply := range s.supply {
			have := float64(nodes[0][v].in+nodes[1][v].in) + max(supply, 0) + 1e-9
			give := float64(nodes[0][v].out+nodes[1][v].out) + max(-supply, 0) + 1e-9
			push[v] = float32(math.Sqrt(min(max(have/give, 1/mostPush), mostPush)))
		}
		// Scaling the odds of flow against room keeps both positive.
		s.eachBlock(func(_ *half, in *kernel.Interior, _, tail, head []int32) {
			for i, flow := range in.X {
				x, room := float32(flow*push[tail[i]]), float32(in.S[i]*push[head[i]])
				toCapacity := (flow + in.S[i]) / (x + room)
				in.X[i], in.S[i] = x*toCapacity, room*toCapacity
			}
		})
		if proceed := s.meter.Spend(workToBalance * len(s.arcs)); !proceed {
			return false
		}
	}
	return true
}

// muAt returns the mean gap of an arc at some flows and the present prices. A unit of surplus counts as a unit of gap.
func (s *Solver) muAt(flows []int64) float64 {
	var gap float64
	for _, surplus := range s.Surpluses(flows) {
		gap += math.Abs(float64(surplus)) / s.flowUnit
	}
	for _, a := range s.arcs {
		reduced, flow := s.reducedCost(int(a)), s.inUnits(flows[a])
		gap += max(reduced*flow, -reduced*min(s.capacity(int(a))-flow, flow+1))
	}
	return gap / float64(len(s.arcs)+1)
}

// startWarm moves some flows inside their bounds, the further the larger mu is.
func (s *Solver) startWarm(flows []int64) {
	for i, a := range s.arcs {
		capacity := s.capacity(int(a))
		margin := min(capacity/2, s.mu/(math.Abs(s.reducedCost(int(a)))+math.Sqrt(s.mu)))
		flow := min(max(s.inUnits(flows[a]), margin), capacity-margin)
		s.interior.X[i], s.interior.S[i] = float32(flow), float32(max(capacity-flow, margin))
	}
	s.startDuals()
}

// startDuals makes the duals central, and then adds what the reduced costs ask of them.
func (s *Solver) startDuals() {
	s.eachBlock(func(_ *half, in *kernel.Interior, arcs, _, _ []int32) {
		for i, a := range arcs {
			in.Z[i], in.W[i] = duals(in.X[i], in.S[i], float32(s.reducedCost(int(a))), float32(s.mu))
		}
	})
}

func duals(flow, room, reduced, mu float32) (z, w float32) {
	z, w = mu/flow, mu/room
	switch {
	case reduced >= 0:
		return z + reduced, w
	case room < nearer*flow:
		return z, w - reduced
	}
	// With so much room, a dual as large as the gain would make a huge gap. This keeps the arc's weight in scale.
	return z - reduced, w - reduced*flow/room
}
