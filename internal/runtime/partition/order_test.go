package partition

import (
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/netgen"
)

func TestAShuffledGridIsCutAcrossAndEvenly(t *testing.T) {
	const side, runs = 60, 3
	n, shuffle := netgen.Streets(side, 1), rand.New(rand.NewPCG(1, 1)).Perm(side*side)
	for a := range n.Tail {
		n.Tail[a], n.Head[a] = int32(shuffle[n.Tail[a]]), int32(shuffle[n.Head[a]])
	}
	renumbered, _ := Renumber(n, runs)
	for i, s := range Lay(renumbered).Cut(runs) {
		if share := float64(len(s.Halves)) * runs / float64(2*n.Arcs()); s.Ghosts > 2*side || share < 0.9 || share > 1.1 {
			t.Errorf("shard %d has %d ghosts, and %.2f of its share of arcs", i, s.Ghosts, share)
		}
	}
}
