package network

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Small numbers make many of the random answers right, and the others wrong in every way.
func TestThePlainProofAgreesWithTheAudit(t *testing.T) {
	rng, right := rand.New(rand.NewPCG(1, 1)), map[Kind]int{}
	small := func(low, high int64) Decimal { return NewDecimal(low+rng.Int64N(high-low+1), 0) }
	for trial := range 300_000 {
		n := &Network{Kind: []Kind{MaxFlow, MinCost}[trial%2], Supply: Zeros(3), Sink: 2}
		var flows []int64
		for range 1 + rng.IntN(3) {
			arc := Arc{Tail: rng.IntN(3), Head: rng.IntN(3), Upper: small(0, 2), Uncapacitated: rng.IntN(9) == 0}
			if n.Kind == MinCost {
				arc.Lower, arc.Cost = small(-1, 0), small(-1, 1)
			}
			n.AddArc(arc)
			flows = append(flows, rng.Int64N(4)-1)
		}
		if n.Kind == MinCost {
			n.Supply.Set(0, small(0, 1))
			n.Supply.Set(2, n.Supply.At(0).Neg())
		}
		prices := []int64{1 + rng.Int64N(9)/8, rng.Int64N(4) - 1, 0}
		r := &Result{Flows: Ints(flows, 0), Prices: Ints(prices, 0), Objective: new(small(0, 2))}
		plain := n.plainlyOptimal(r)
		n.Curves = make([]Curve, n.Arcs()) // Straight curves change nothing, but keep the answer from the plain proof.
		if err := n.checkExact(r); plain != (err == nil) {
			t.Fatalf("%+v, flows %v, prices %v: the plain proof says %v, and the audit %v", n, flows, prices, plain, err)
		}
		if plain {
			right[n.Kind]++
		}
	}
	if min(right[MaxFlow], right[MinCost]) < 1000 {
		t.Errorf("too few answers were right: %v", right)
	}
}

func TestFlowsThatCancelOnlyByOverflowAreRefused(t *testing.T) {
	n := &Network{Kind: MaxFlow, Supply: Zeros(3), Sink: 2}
	flows := []int64{math.MaxInt64, math.MaxInt64, 2}
	for _, flow := range flows {
		n.AddArc(Arc{Tail: 0, Head: 1, Upper: NewDecimal(flow, 0)})
	}
	r := &Result{Status: StatusOptimal, Exact: true, Flows: Ints(flows, 0), Prices: Ints([]int64{1, 1, 0}, 0)}
	r.Objective = new(Decimal)
	if Check(n, r) == nil {
		t.Error("2^64 units vanish at a node, and the check accepts that")
	}
}
