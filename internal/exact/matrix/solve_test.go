package matrix

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/sample/matrices"
	"github.com/flowd-engine/flowd/network"
)

var seeds = flag.Uint64("seeds", 600, "how many matrices of each kind to draw")

// solved returns a solution whose proof holds on the list of arcs, whose checker shares no code with the pricing of a matrix.
func solved(t *testing.T, name any, m *network.Matrix) *Solution {
	t.Helper()
	f, err := FormOf(m)
	if err != nil {
		t.Fatal(name, err)
	}
	s := Solve(f.Matrix, func(p Progress) bool {
		p.Measure()
		return true
	})
	if s == nil {
		t.Fatal(name, "it was left to a general solver")
	}
	if err := network.Check(m.Network(), f.Restore(s)); err != nil {
		t.Fatal(name, err)
	}
	return s
}

func TestEveryAnswerIsProved(t *testing.T) {
	type outcome struct {
		Start
		network.Status
	}
	seen := map[outcome]uint64{}
	for seed := range *seeds {
		side := []int{3, 8, 20, 50}[seed%4]
		for _, m := range []*network.Matrix{matrices.Awkward(seed, side), matrices.AsPeopleMake(seed, side)} {
			if _, arcs := m.Size(); arcs > 0 {
				s := solved(t, seed, m)
				seen[outcome{s.Start, s.Status}]++
			}
		}
	}
	for _, o := range []outcome{
		{ByAuction, network.StatusOptimal}, {ByPaths, network.StatusOptimal}, {ByStaircase, network.StatusOptimal},
		{ByAuction, network.StatusInfeasible}, {ByPaths, network.StatusInfeasible},
	} {
		if seen[o] < *seeds/100 {
			t.Errorf("too few of %v among %v", o, seen)
		}
	}
}

// The finish must not rely on anything in a guess.
func TestAnyGuessIsFinished(t *testing.T) {
	for seed := range *seeds {
		m, rng := matrices.Awkward(seed, 12), rand.New(rand.NewPCG(seed, 0))
		if seed%2 == 0 {
			m = matrices.AsPeopleMake(seed, 12)
		}
		f, err := FormOf(m)
		if err != nil {
			continue // It has no arcs.
		}
		var g guess
		for range m.Rows + m.Columns {
			g.price = append(g.price, []float64{0, rng.NormFloat64(), 1e300 * rng.NormFloat64(), math.NaN()}[rng.IntN(4)])
		}
		for cell := range m.Cost.Len() {
			if rng.IntN(4) == 0 && (m.Forbidden == nil || !m.Forbidden[cell]) {
				g.used = append(g.used, cellFlow{cell, rng.Float64()})
			}
		}
		s := &solve{watch: func(Progress) bool { return true }}
		s.take(m)
		if err := network.Check(m.Network(), f.Restore(s.newFinish(g).run())); err != nil {
			t.Fatal(seed, err)
		}
	}
}

// between returns the matrix of some function of the distance between random points, with equal weights.
func between(rows, columns, dimensions int, cost func(distance float64) float64) *network.Matrix {
	rng := rand.New(rand.NewPCG(1, 1))
	at := make([][2]float64, rows+columns)
	for v := range at {
		at[v] = [2]float64{rng.Float64(), rng.Float64() * float64(dimensions-1)}
	}
	var costs []float64
	for _, from := range at[:rows] {
		for _, to := range at[rows:] {
			costs = append(costs, cost(math.Hypot(from[0]-to[0], from[1]-to[1])))
		}
	}
	supply := slices.Concat(slices.Repeat([]int64{int64(columns)}, rows), slices.Repeat([]int64{-int64(rows)}, columns))
	return &network.Matrix{Rows: rows, Columns: columns, Supply: network.Ints(supply, 0), Cost: network.Floats(costs)}
}

func TestStructureSparesTheAuction(t *testing.T) {
	const side = 300
	gated := func(huge float64) func(float64) float64 {
		return func(d float64) float64 {
			if d > 0.04 {
				return huge
			}
			return d
		}
	}
	for name, c := range map[string]struct {
		*network.Matrix
		Start
	}{
		"squares on a line": {between(side-7, side+7, 1, func(d float64) float64 { return d * d }), ByStaircase},
		"a large cost":      {between(side, side, 2, gated(1e5)), ByPaths},
		"the largest cost":  {between(side, side, 2, gated(math.MaxFloat64)), ByPaths},
		"scores":            {between(side, side, 2, func(d float64) float64 { return -math.Exp(-4000 * d * d) }), ByPaths},
	} {
		if s := solved(t, name, c.Matrix); s.Start != c.Start || s.Pivots > 2*side {
			t.Errorf("%s: the start %v left %d pivots", name, s.Start, s.Pivots)
		}
	}
}

func TestEmptyRowsAndColumnsCostNoBids(t *testing.T) {
	m := between(300, 300, 2, math.Abs)
	m.Supply = network.Zeros(600)
	for k := range 5 {
		m.Supply.Set(50*k, network.NewDecimal(int64(1+k), 0))
		m.Supply.Set(599-7*k, network.NewDecimal(-3, 0))
	}
	if s := solved(t, "", m); s.Bids > 1000 || s.Pivots > 25 {
		t.Errorf("25 cells took %d bids and %d pivots", s.Bids, s.Pivots)
	}
}

// The auction's least step is far above the ceiling here, so floats could not tell the levels of its prices apart.
func TestAHugeCostBesideOnlyTinyOnes(t *testing.T) {
	solved(t, "", &network.Matrix{
		Rows: 2, Columns: 1, Supply: network.Ints([]int64{5, 2, -7}, 0), Cost: network.Floats([]float64{1e306, 5e-307}),
	})
}

func TestTheWatchStopsEveryStart(t *testing.T) {
	for seed := range uint64(100) {
		s := Solve(matrices.AsPeopleMake(seed, 20), func(Progress) bool { return false })
		if s.Status != network.StatusLimit {
			t.Fatalf("seed %d: got %s", seed, s.Status)
		}
	}
}
