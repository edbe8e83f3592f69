package altstep

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

// The kinds of message, with what they carry.
const (
	kindEpoch   = "epoch"   // coordinator to all: an epoch in Values
	kindSums    = "sums"    // the answer, at the end of the epoch: sums in Values
	kindCollect = "collect" // coordinator to all: send the iterate
	kindIterate = "iterate" // the answer: see iterateMessage

	kindPrice = "price" // node to arc: its price and its surplus over its degree, in Values
	kindFlow  = "flow"  // arc to node: its flow above its lower bound, in Values

	kindPicks  = "picks"  // shard to shard: halves that join the working set, in Ints
	kindAlpha  = "alpha"  // shard to shard: α at the boundary, in Singles or Values
	kindPrices = "prices" // shard to shard: prices at the boundary, in Values
)

// iterateMessage carries the prices of the nodes from firstNode on, and the flows
// above the lower bounds on some arcs.
func iterateMessage(from mesh.ID, firstNode int32, prices []float64, arcs []int32, flows []float64) *mesh.Message {
	return &mesh.Message{Kind: kindIterate, From: from, Round: int64(firstNode), Ints: arcs, Values: append(flows, prices...)}
}

// Iterate is a point that the method reached. It need not be feasible.
type Iterate struct {
	Prices []float64
	// Arcs lists, in no order, the arcs that are off their lower bounds, and
	// Flows says by how much.
	Arcs  []int32
	Flows []float64
}

func (it *Iterate) add(m *mesh.Message) {
	it.Arcs = append(it.Arcs, m.Ints...)
	it.Flows = append(it.Flows, m.Values[:len(m.Ints)]...)
	copy(it.Prices[m.Round:], m.Values[len(m.Ints):])
}
