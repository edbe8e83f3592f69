package network

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Small numbers make many of the random answers right, and the others wrong in every way.
func TestThePlainProofOfAMaximumFlowAgreesWithTheFullOne(t *testing.T) {
	rng, right := rand.New(rand.NewPCG(1, 1)), 0
	for range 100_000 {
		n := &Network{Kind: MaxFlow, Supply: Zeros(3), Sink: 2, Upper: Ints([]int64{}, 0)}
		var flows []int64
		for range 1 + rng.IntN(3) {
			upper := NewDecimal(rng.Int64N(3), 0)
			n.AddArc(Arc{Tail: rng.IntN(3), Head: rng.IntN(3), Upper: upper, Uncapacitated: rng.IntN(9) == 0})
			flows = append(flows, rng.Int64N(4)-1)
		}
		prices := []int64{1 + rng.Int64N(9)/8, rng.Int64N(4) - 1, 0}
		r := &Result{Flows: Ints(flows, 0), Prices: Ints(prices, 0), Objective: new(NewDecimal(rng.Int64N(3), 0))}
		plain := n.plainlyMaximum(r)
		r.Flows.widen() // This keeps the answer from the plain proof.
		if err := n.checkExact(r); plain != (err == nil) {
			t.Fatalf("%+v, flows %v, prices %v: the plain proof says %v, and the full one %v", n, flows, prices, plain, err)
		}
		if plain {
			right++
		}
	}
	if right < 1000 {
		t.Errorf("only %d answers were right", right)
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
