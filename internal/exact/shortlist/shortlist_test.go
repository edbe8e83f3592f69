package shortlist

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/netgen"
)

func TestAListHasEachNodesCheapestArcsAndCountsTheMissed(t *testing.T) {
	for seed := range uint64(5) {
		n, rng := netgen.Clouds(60, int64(seed)), rand.New(rand.NewPCG(seed, 0))
		prices := make([]float64, n.Nodes())
		for v := range prices {
			prices[v] = float64(rng.IntN(1 << 20))
		}
		reduced := func(a int32) float64 { return n.Cost.Float(int(a)) - prices[n.Tail[a]] + prices[n.Head[a]] }
		all := make([]int32, n.Arcs())
		for a := range all {
			all[a] = int32(a)
		}
		slices.SortFunc(all, func(a, b int32) int { return cmp.Compare(reduced(a), reduced(b)) })
		var want []int32
		missed, taken := 0, make([]int, n.Nodes())
		for _, a := range all {
			if min(taken[n.Tail[a]], taken[n.Head[a]]) < listSize {
				want = append(want, a)
			} else if reduced(a) < 0 {
				missed++
			}
			taken[n.Tail[a]]++
			taken[n.Head[a]]++
		}
		slices.Sort(want)
		l := New(n, prices)
		thinned := Thin(all, n.Tail, n.Head, n.Nodes(), listSize, reduced)
		if !slices.Equal(l.arcs, want) || !slices.Equal(thinned, want) || l.Missed(prices) != missed {
			t.Errorf("seed %d: %d arcs and %d missed, want %d and %d", seed, len(l.arcs), l.Missed(prices), len(want), missed)
		}
	}
}

func TestASampleBalancesAndItsPricesExtendToFeasibleOnes(t *testing.T) {
	for seed := range int64(5) {
		n := netgen.Plume(60, seed)
		c := Coarsen(n)
		anyPrices := &c.Network.Supply
		if sum, missed := c.Network.Supply.Sum(), (&List{whole: n}).Missed(c.Refine(anyPrices)); sum.Sign() != 0 || missed > 0 {
			t.Errorf("seed %d: the supplies add up to %v, and %d reduced costs are negative", seed, sum, missed)
		}
	}
	if Coarsen(netgen.Pixels(20, 1)) != nil {
		t.Error("a grid was taken for a transportation problem")
	}
}
