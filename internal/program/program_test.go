package program_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/method/papers/multiset"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// solves reports whether the prepared program's optimum, once restored, is the user's.
func solves(lp *network.LP, form program.Form, optimum float64) bool {
	return sample.Converges(lp, optimum, form, multiset.New)
}

func TestEveryFormKeepsTheOptimumAndItsDuals(t *testing.T) {
	for seed := range uint64(100) {
		lp, optimum := sample.LP(seed, seed%4 == 0, false)
		for _, form := range []program.Form{{}, {Equations: true}, {Contractive: true}} {
			if !solves(lp, form, optimum) {
				t.Errorf("seed %d, form %+v: did not reach the optimum %v", seed, form, optimum)
			}
		}
	}
}

func TestFormsHaveWhatTheyPromise(t *testing.T) {
	for seed := range uint64(200) {
		lp, _ := sample.LP(seed, false, false)
		p := sample.Prepare(lp, program.Form{Equations: true, Contractive: true})
		if norm := p.Norm(); !(norm <= 1+1e-12) {
			t.Errorf("seed %d: the norm is %v", seed, norm)
		}
		for i, lower := range p.RowLower {
			if lower != p.RowUpper[i] {
				t.Errorf("seed %d: row %d is not an equation", seed, i)
			}
		}
	}
}

func TestAProgramWithAnOptimumHasNoRay(t *testing.T) {
	for seed := range uint64(50) {
		lp, _ := sample.LP(seed, false, false)
		if !solves(program.Elastic(lp), program.Form{}, 0) || !solves(program.Recession(lp), program.Form{}, 0) {
			t.Errorf("seed %d: an auxiliary program's optimum is not 0", seed)
		}
	}
}

func TestAMultiplierIsZeroOrMakesItsInequalityTight(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 500 {
		terms, v := make([]program.Term, 4), make([]float64, 4)
		for k := range terms {
			terms[k] = program.Term{Linear: rng.NormFloat64(), Square: float64(rng.IntN(2))}
			v[k] = 3 * rng.NormFloat64()
		}
		limit, give := rng.Float64(), float64(trial%2)
		weight := program.Multiplier(terms, v, limit, give)
		excess := -limit - give*weight
		for k, term := range terms {
			excess += term.At(term.Pulled(v[k], weight))
		}
		if !(weight >= 0 && excess < 1e-9 && math.Abs(weight*excess) < 1e-9) {
			t.Errorf("trial %d: the weight %v leaves an excess of %v", trial, weight, excess)
		}
	}
}

func TestPresolveKeepsTheObjective(t *testing.T) {
	for seed := range uint64(100) {
		lp, optimum := sample.LP(seed, false, false)
		presolved := program.Presolve(lp)
		_, left := sample.Reference(presolved.Problem().(*network.LP))
		if got := presolved.Objective(left); math.Abs(got-optimum) > 1e-9 {
			t.Errorf("seed %d: got %v, want %v", seed, got, optimum)
		}
	}
}
