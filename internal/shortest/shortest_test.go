package shortest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDistancesAgreeWithBellmanAndFord(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		nodes := 2 + rng.Int32N(40)
		links, lengths := make([]Link, 3*nodes), make([]float64, 3*nodes)
		for i := range links {
			links[i], lengths[i] = Link{rng.Int32N(nodes), rng.Int32N(nodes)}, float64(rng.IntN(9))
		}
		const zone = 1
		want := slices.Repeat([]float64{math.Inf(1)}, int(nodes))
		want[0] = 0
		for range nodes {
			for i, l := range links {
				if l.From != zone {
					want[l.To] = min(want[l.To], want[l.From]+lengths[i])
				}
			}
		}
		s := NewGraph(int(nodes), links, []int{0, zone}).NewSearch()
		s.SetLengths(lengths)
		if got := s.From(0); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		target, walked := nodes-1, 0.0
		if far := s.From(0, target, target)[target]; math.IsInf(far, 1) {
			walked = far
		}
		for v := target; v != 0 && !math.IsInf(walked, 1); v = links[s.Via(v)].From {
			walked += lengths[s.Via(v)]
		}
		if walked != want[target] {
			t.Fatalf("seed %d: the path is %v long, and the distance %v", seed, walked, want[target])
		}
	}
}
