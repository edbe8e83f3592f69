package barrier

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// Flows is part of [intflow.Point].
func (s *Solver) Flows() []int64 { return s.FlowsAt(s.Start()) }

// Prices is part of [intflow.Point].
func (s *Solver) Prices() []int64 {
	price, longest := make([]int64, s.Nodes()), s.LongestPath()
	offset := s.roundingOffset()
	for v, p := range s.price {
		price[v] = intflow.Round((p-s.price[0])*s.costUnit+offset, -longest, longest)
	}
	return price
}

// roundingOffset returns the shift that leaves fewest prices near half way between two
// integers. The ends of an arc with no reduced cost are then nearly always rounded alike.
func (s *Solver) roundingOffset() float64 {
	const bins = 32
	var count [bins]int
	for _, p := range s.price {
		count[intflow.Round((p-s.price[0])*s.costUnit*bins, -1<<62, 1<<62)&(bins-1)]++
	}
	emptiest := slices.Index(count[:], slices.Min(count[:]))
	return 0.5 - float64(emptiest)/bins
}

// Start returns the point rounded for an exact solver.
func (s *Solver) Start() *intflow.Start {
	start := &intflow.Start{Price: s.Prices(), Used: make([]intflow.UsedArc, 0, min(s.Arcs(), 2*s.Nodes()))}
	for a, state := range s.state {
		gainfulLoop := s.Tail[a] == s.Head[a] && s.Cost[a] < 0 && s.Capacity[a] < intflow.Unlimited
		if state == full || gainfulLoop && s.Capacity[a] > 0 {
			start.Used = memory.Append(start.Used, intflow.UsedArc{Arc: int32(a), Flow: s.Capacity[a]})
		}
	}
	for i, a := range s.arcs {
		if used := s.rounded(i, a); used.Flow > 0 || used.Slack > 0 {
			start.Used = memory.Append(start.Used, used)
		}
	}
	return start
}

// rounded returns the arc a, which is at index i. It goes to its nearer bound if that bound's dual outweighs the distance.
func (s *Solver) rounded(i int, a int32) intflow.UsedArc {
	in := &s.interior
	flow, room := float64(in.X[i])*s.flowUnit, float64(in.S[i])*s.flowUnit
	slack, dual := flow, in.Z[i]
	if room < flow {
		slack, dual = room, in.W[i]
	}
	if slack < 0.5 && slack < snap*float64(dual)*s.costUnit {
		slack = 0
	}
	capacity := min(s.Capacity[a], s.flowBound)
	used := intflow.UsedArc{Arc: a, Flow: intflow.Round(slack, 0, capacity), Slack: float32(slack)}
	if room < flow {
		used.Flow = capacity - used.Flow
	}
	return used
}
