package barrier

import "math"

// startCold starts from zero prices, and from flows of about one unit that grow slowly with the capacity.
func (s *Solver) startCold() (proceed bool) {
	for i, a := range s.arcs {
		half := s.capacity(int(a)) / 2
		flow := min(half, math.Sqrt(math.Sqrt(half)))
		s.interior.X[i], s.interior.S[i] = float32(flow), float32(2*half-flow)
	}
	proceed = s.balance()
	s.startDuals()
	return proceed
}

// balance brings the starting flows nearer to feasible, by scaling as Sinkhorn does. Newton's
// method would take a step for each doubling that the arcs of a hub need, and a sweep is far cheaper.
func (s *Solver) balance() (proceed bool) {
	type through struct{ in, out float32 }
	nodes, push := make([]through, s.Nodes()), make([]float32, s.Nodes())
	flow, room, head := s.interior.X[:len(s.tail)], s.interior.S[:len(s.tail)], s.head[:len(s.tail)]
	for range balancingSweeps {
		clear(nodes)
		for i, tail := range s.tail {
			nodes[tail].out += flow[i]
			nodes[head[i]].in += flow[i]
		}
		for v, n := range nodes {
			have, give := float64(n.in)+max(s.supply[v], 0), float64(n.out)+max(-s.supply[v], 0)
			ratio := min(max((have+1e-9)/(give+1e-9), 1/mostPush), mostPush)
			push[v] = float32(math.Sqrt(ratio))
		}
		// Scaling the odds of flow against room keeps both positive.
		for i, tail := range s.tail {
			x, r := float32(flow[i]*push[tail]), float32(room[i]*push[head[i]])
			toCapacity := (flow[i] + room[i]) / (x + r)
			flow[i], room[i] = x*toCapacity, r*toCapacity
		}
		if proceed := s.meter.Spend(workToBalance * len(flow)); !proceed {
			return false
		}
	}
	return true
}

// startWarm moves the start inside its bounds, the further the less nearly it is optimal.
func (s *Solver) startWarm() {
	flows := s.FlowsAt(s.start)
	for v, price := range s.start.Price {
		s.price[v] = float64(price) / s.costUnit
	}
	s.start = nil
	flowOf := func(a int32) float64 { return float64(min(flows[a], s.flowBound)) / s.flowUnit }
	var gap float64
	for _, surplus := range s.Surpluses(flows) {
		gap += math.Abs(float64(surplus)) / s.flowUnit
	}
	for _, a := range s.arcs {
		reduced, flow := s.reducedCost(int(a)), flowOf(a)
		gap += max(reduced*flow, -reduced*min(s.capacity(int(a))-flow, flow+1))
	}
	s.mu = min(max(gap/float64(len(s.arcs)+1), leastWarmGap*firstMu), firstMu)
	for i, a := range s.arcs {
		capacity := s.capacity(int(a))
		margin := min(capacity/2, s.mu/(math.Abs(s.reducedCost(int(a)))+math.Sqrt(s.mu)))
		flow := min(max(flowOf(a), margin), capacity-margin)
		s.interior.X[i], s.interior.S[i] = float32(flow), float32(max(capacity-flow, margin))
	}
	s.startDuals()
}

// startDuals makes the duals central, and then adds what the reduced costs ask of them.
func (s *Solver) startDuals() {
	in, mu := &s.interior, float32(s.mu)
	for i, a := range s.arcs {
		flow, room, reduced := in.X[i], in.S[i], float32(s.reducedCost(int(a)))
		z, w := mu/flow, mu/room
		switch {
		case reduced >= 0:
			z += reduced
		case room < nearer*flow:
			w -= reduced
		default:
			// A dual as large as the gain would make a huge gap with so much room. This keeps the arc's weight in scale.
			z, w = z-reduced, w-reduced*flow/room
		}
		in.Z[i], in.W[i] = z, w
	}
}
