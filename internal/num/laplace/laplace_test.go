package laplace

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/parallel"
)

// randomGraph is a ring with chords of up to reach nodes, some lone nodes, and weights that span six powers of ten.
func randomGraph(rng *rand.Rand, nodes, reach int) (g Graph) {
	joined := nodes - 3
	for v := range joined {
		for _, step := range []int{1, 1 + rng.IntN(reach), 1 + rng.IntN(reach)} {
			g.Tail, g.Head = append(g.Tail, int32(v)), append(g.Head, int32((v+step)%joined))
			g.Weight = append(g.Weight, float32(math.Pow(10, 6*rng.Float64()-3)))
		}
	}
	return g
}

func (g Graph) energy(x []float64) (energy float64) {
	for a, u := range g.Tail {
		drop := x[u] - x[g.Head[a]]
		energy += float64(g.Weight[a]) * drop * drop
	}
	return energy
}

func TestSolutionsAreNearInEnergy(t *testing.T) {
	const nodes = 5000
	stages := map[stage]bool{}
	for seed, reach := range []int{2, 50, nodes / 2} {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		g := randomGraph(rng, nodes, reach)
		want, r := make([]float64, nodes), make([]float64, nodes)
		for v := range want {
			want[v] = 1000*math.Sin(2*math.Pi*float64(v)/nodes) + rng.Float64()
		}
		for a, u := range g.Tail {
			flow := float64(g.Weight[a]) * (want[u] - want[g.Head[a]])
			r[u] += flow
			r[g.Head[a]] -= flow
		}
		s, x := New(nodes, &parallel.Pair{}, func(int) bool { return true }), make([]float64, nodes)
		whole := g.energy(want)
		s.Prepare(g)
		s.Solve(x, r, 1e-5*whole)
		for v := range x {
			x[v] -= want[v]
		}
		if left := g.energy(x) / whole; !(left < 1e-3) {
			t.Errorf("reach %d: %g of the energy is left", reach, left)
		}
		stages[s.stage] = true
	}
	if !stages[aggregated] || len(stages) < 2 {
		t.Errorf("the graphs used only the stages %v", stages)
	}
}

func TestARefusalStopsTheSolve(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 0)), 100, 5)
	if proceed := New(100, &parallel.Pair{}, func(int) bool { return false }).Prepare(g); proceed {
		t.Error("it went on")
	}
}
