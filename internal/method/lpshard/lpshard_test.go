package lpshard

import (
	"math"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/sample"
)

// power is a method whose iteration is y ← Ax, then x ← Aᵀy/(1 + ‖y‖₁). It has every kind of Need.
type power struct{}

func (power) Schedule(*program.Program, float64) Schedule { return Steady(nil) }
func (power) Rule(s *Shard) Rule                          { return &powerRule{Shard: s} }

type powerRule struct {
	*Shard
	norm        [1]float64
	left, phase int
}

func (r *powerRule) Begin(length int, _ []float64) { r.left, r.phase = length, 0 }

func (r *powerRule) Advance() Need {
	r.phase++
	switch r.phase % 3 {
	case 2:
		r.norm[0] = multiplyRows(&r.Program, r.X, r.Y)
		return Need{Sums: r.norm[:]}
	case 0:
		return Need{Rows: r.Y}
	}
	if r.phase > 1 {
		multiplyColumns(&r.Program, r.X, r.Y, r.norm[0])
		r.left--
	}
	return Need{Columns: r.X, End: r.left == 0, X: r.X, Y: r.Y}
}

func multiplyRows(p *program.Program, x, y []float64) (norm float64) {
	p.ByRow.Times(x, y)
	for _, v := range y[:len(p.RowLower)] {
		norm += math.Abs(v)
	}
	return norm
}

func multiplyColumns(p *program.Program, x, y []float64, norm float64) {
	p.ByColumn.Times(y, x)
	for j := range p.Cost {
		x[j] /= 1 + norm
	}
}

func TestShardsComputeWhatTheWholeMatrixDoes(t *testing.T) {
	const resumed, more = 5, 13
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(b)) }
	for seed := range uint64(20) {
		lp, _ := sample.LP(seed, false, false)
		p := &program.Prepare(lp, program.Form{}).Program
		if len(p.Cost) == 0 {
			continue
		}
		from := &mesh.Checkpoint{
			Iterations: resumed, Primal: slices.Repeat([]float64{1}, len(p.Cost)), Dual: make([]float64, len(p.RowLower)),
		}
		x, y := slices.Clone(from.Primal), slices.Clone(from.Dual)
		for range more {
			multiplyColumns(p, x, y, multiplyRows(p, x, y))
		}
		for _, shards := range []int{0, 1, 3, 50} {
			proceed := func(int64, []float64, []float64) bool { return true }
			r := New(p, power{}, Settings{Shards: shards, From: from, MaxIterations: resumed + more, Proceed: proceed})
			done := mesh.Simulate(mesh.Parts(r.Coordinator, r.Specs), seed)
			got := r.Checkpoint()
			same := slices.EqualFunc(got.Primal, x, near) && slices.EqualFunc(got.Dual, y, near)
			if !done || !same || got.Iterations != resumed+more {
				t.Errorf("seed %d, %d shards: got %+v, want %v and %v", seed, shards, got, x, y)
			}
		}
	}
}
