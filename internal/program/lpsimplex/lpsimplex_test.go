package lpsimplex_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// drawn returns one small program in both forms. Its whole numbers make ties and degeneracy common.
func drawn(rng *rand.Rand) (*lpsimplex.Problem, *network.LP) {
	small := func() float64 { return float64(rng.IntN(7) - 3) }
	bounds := func() (lower, upper float64) {
		at := small()
		return []float64{at, at, math.Inf(-1)}[rng.IntN(3)], []float64{at, at + 4, math.Inf(1)}[rng.IntN(3)]
	}
	p, lp := new(lpsimplex.Problem), new(network.LP)
	for range 3 {
		lower, upper := bounds()
		p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
		lp.Rows = append(lp.Rows, network.Row{Lower: lower, Upper: upper})
	}
	for range 5 {
		c := lpsimplex.Column{Cost: small()}
		c.Lower, c.Upper = bounds()
		same := network.Column{Cost: c.Cost, Lower: c.Lower, Upper: c.Upper}
		for row := range lp.Rows {
			if value := small(); value != 0 {
				c.Entries = append(c.Entries, lu.Entry{Index: int32(row), Value: value})
				same.Entries = append(same.Entries, network.Entry{Row: row, Value: value})
			}
		}
		p.Columns, lp.Columns = append(p.Columns, c), append(lp.Columns, same)
	}
	return p, lp
}

func TestVerdictsAgreeWithExactFractionsFromAnyStart(t *testing.T) {
	statuses := map[lpsimplex.Status]network.Status{
		lpsimplex.Optimal: network.StatusOptimal, lpsimplex.Infeasible: network.StatusInfeasible,
		lpsimplex.Unbounded: network.StatusUnbounded,
	}
	seen := map[network.Status]bool{}
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p, lp := drawn(rng)
		want, optimum := sample.Reference(lp)
		seen[want] = true
		anywhere := &lpsimplex.Start{Duals: make([]float64, len(lp.Rows))}
		for range p.Columns {
			anywhere.X = append(anywhere.X, 10*rng.NormFloat64())
		}
		for _, start := range []*lpsimplex.Start{nil, anywhere} {
			s := lpsimplex.Solve(p, start, func(int64) bool { return true })
			if statuses[s.Status] != want {
				t.Fatalf("seed %d: got %q, want %s", seed, statuses[s.Status], want)
			}
			if want != network.StatusOptimal {
				continue
			}
			objective, residuals := lp.Measure(s.X, s.Duals)
			if !(math.Abs(objective-optimum) <= 1e-9 && residuals.Max() <= 1e-12) {
				t.Fatalf("seed %d: got %v with %+v, want %v", seed, objective, residuals, optimum)
			}
		}
	}
	if len(seen) < len(statuses) {
		t.Errorf("the programs were only %v", seen)
	}
}
