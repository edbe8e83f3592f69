package partition

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBalancedRangesShareTheWork(t *testing.T) {
	square := func(i int) int { return i * i }
	for _, c := range []struct{ got, want Ranges }{
		{Balanced(100, 4, square), Ranges{0, 50, 71, 87, 100}},
		{Balanced(2, 4, square), Ranges{0, 1, 2, 2, 2}},
		{Balanced(2, 4, square).WithoutEmpty(), Ranges{0, 1, 2}},
		{Balanced(0, 4, square).WithoutEmpty(), Ranges{0, 0}},
		{Singletons(3), Ranges{0, 1, 2, 3}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}

// Each item's value is its number, so after one exchange every local reference must read the number that it replaced.
func TestAnExchangeBringsEachShardWhatItReads(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		items := 1 + rng.IntN(1<<rng.IntN(9))
		ranges := Balanced(items, 1+rng.IntN(8), func(i int) int { return i })
		references, local := make([][]int32, ranges.Shards()), make([][]int32, ranges.Shards())
		for k := range references {
			for range rng.IntN(30) {
				references[k] = append(references[k], rng.Int32N(int32(items)))
			}
		}
		views := Connect(ranges, 1<<20, func(k int, n *Numbering) { local[k] = n.Renumber(references[k]) })

		whole := make([]float64, items)
		for i := range whole {
			whole[i] = float64(i)
		}
		for k, view := range views {
			values := append(slices.Clone(whole[view.First:view.End]), slices.Repeat([]float64{-1}, len(view.Ghosts))...)
			for _, n := range view.Neighbours {
				sender := views[n.Shard]
				back, found := Find(sender.Neighbours, k)
				if !found || n.Shard == k {
					t.Fatalf("seed %d: shard %d is not a neighbour of its neighbour %d", seed, k, n.Shard)
				}
				for g, item := range sender.Neighbours[back].Boundary {
					values[int(n.FirstGhost)+g] = whole[sender.First+item]
				}
			}
			for i, item := range references[k] {
				if values[local[k][i]] != float64(item) {
					t.Fatalf("seed %d: shard %d reads %v for item %d", seed, k, values[local[k][i]], item)
				}
			}
			if !slices.Equal(values, view.Select(whole)) {
				t.Fatalf("seed %d: shard %d got %v, but selects %v", seed, k, values, view.Select(whole))
			}
		}
	}
}
