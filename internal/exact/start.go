package exact

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// Start is a point in the network's own units. It need not be feasible, or even finite.
type Start struct {
	Prices []float64
	// Arcs lists, once each, the arcs that are off their lower bounds, and Flows
	// says by how much.
	Arcs  []int32
	Flows []float64
}

// round multiplies the flows and prices into an instance's units, and brings them
// within its bounds. A nil start stays nil.
func (s *Start) round(p *intflow.Instance, perFlow, perCost float64) *intflow.Start {
	if s == nil {
		return nil
	}
	rounded := &intflow.Start{Price: make([]int64, p.Nodes()), Used: make([]intflow.UsedArc, 0, len(s.Arcs))}
	longest := p.LongestPath()
	for v, price := range s.Prices {
		rounded.Price[v] = intflow.Round(price*perCost, -longest, longest)
	}
	mostFlow := int64(intflow.FlowLimit / (len(s.Arcs) + 1))
	for i, a := range s.Arcs {
		flow, capacity := s.Flows[i]*perFlow, p.Capacity[a]
		if flow > 0 && capacity > 0 {
			rounded.Used = append(rounded.Used, intflow.UsedArc{
				Arc:   a,
				Flow:  intflow.Round(flow, 0, min(capacity, mostFlow)),
				Slack: float32(min(flow, float64(capacity)-flow)),
			})
		}
	}
	return rounded
}
