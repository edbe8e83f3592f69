package mdp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

var (
	solved   = enginetest.Solved
	relaxing = config.Options{Method: config.MethodRelax}
)

// affordable lowers a discount for a short run, such as the race detector's. The updates grow as 1/(1 − discount).
func affordable(discount float64) float64 {
	if testing.Short() {
		return min(discount, 0.95)
	}
	return discount
}

func withinBound(t *testing.T, name any, r *network.Result, got *network.Vector, want []float64) {
	t.Helper()
	if r.Status != network.StatusOptimal || r.ErrorBound == nil || *r.ErrorBound > 1e-6 {
		t.Fatalf("%v: %+v", name, r)
	}
	for s, value := range want {
		if math.Abs(got.Float(s)-value) > *r.ErrorBound {
			t.Fatalf("%v: value %d is %v, not within %g of %v", name, s, got.Float(s), *r.ErrorBound, value)
		}
	}
}

func TestTrueErrorIsWithinTheBound(t *testing.T) {
	for seed := range uint64(60) {
		m, discount := sample.MDP(seed, 9), affordable([]float64{0.5, 0.95, 0.999, 0.9999}[seed%4])
		r := solved(t, m, config.Options{Discount: discount, Shards: int(seed % 3), MaxDelay: new(int(seed % 5))})
		withinBound(t, seed, r, &r.Values, sample.Values(m, discount))
		if r.Values.Floats()[0] += 1e-5; network.Check(m, r) == nil {
			t.Fatalf("seed %d: a forged value passed", seed)
		}
	}
}

func TestStaleValuesOverNATSKeepTheBound(t *testing.T) {
	m := netgen.RandomMDP(12, 3, 4, 1)
	for _, delay := range []int{0, 3} {
		var reports []network.Progress
		r := solved(t, m, config.Options{Discount: 0.99, Shards: 3, MaxDelay: &delay, Transport: config.TransportNATS},
			actors.WithProgress(func(p network.Progress) { reports = append(reports, p) }))
		withinBound(t, delay, r, &r.Values, sample.Values(m, 0.99))
		if observed := *r.ObservedDelay; observed > delay || observed == 0 != (delay == 0) {
			t.Errorf("observed %d under a bound of %d", observed, delay)
		}
		if p := reports[1]; p.ErrorBound == nil || math.Abs(*p.Modulus-0.99) > 1e-9 || p.ObservedDelay == nil {
			t.Errorf("the first measurement is %+v", p)
		}
	}
}

func TestWithNoDelayTimingChangesNothing(t *testing.T) {
	m := netgen.RandomMDP(12, 3, 4, 1)
	want := solved(t, m, config.Options{Discount: 0.99, Shards: 3})
	got := solved(t, m, config.Options{Discount: 0.99, Shards: 3, Transport: config.TransportNATS})
	if !slices.Equal(got.Values.Floats(), want.Values.Floats()) || got.Iterations != want.Iterations {
		t.Errorf("%v after %d updates, and then %v after %d", want.Objective, want.Iterations, got.Objective, got.Iterations)
	}
}

func TestRoundingIsAdmitted(t *testing.T) {
	m := netgen.RandomMDP(12, 3, 4, 1)
	for a := range m.Reward {
		m.Reward[a] *= 1e9
	}
	if r := solved(t, m, config.Options{Discount: 0.99}); r.Status != network.StatusOptimal || r.Tolerance <= 1e-6 ||
		len(r.Warnings) != 1 {
		t.Errorf("by default: %+v", r)
	}
	if r := solved(t, m, config.Options{Discount: 0.99, Tolerance: 1e-6}); r.Status != network.StatusLimit ||
		r.Values.Len() != 0 {
		t.Errorf("when asked: %+v", r)
	}
}

func TestTsengsExample(t *testing.T) {
	lp := enginetest.ReadFile(t, "../../../examples/tseng.mps").(*network.LP)
	for _, method := range []string{config.Auto, config.MethodRelax} {
		r := solved(t, lp, config.Options{Method: method})
		withinBound(t, method, r, &r.X, []float64{4.0 / 7, 9.0 / 7})
	}

	lp.Columns[0].Lower = 0.6
	if r := solved(t, lp, relaxing); r.Status != network.StatusInfeasible || !strings.Contains(r.Explanation, `"X1"`) {
		t.Errorf("with a lower bound past the largest solution: %+v", r)
	}
	lp.Columns[0].Entries[1].Value = -1
	if err := actors.Validate(lp, config.Options{Method: config.MethodRelax}); err == nil ||
		!strings.Contains(err.Error(), `row "A2"`) {
		t.Errorf("outside the class: %v", err)
	}
}

// asProgram writes a process as an LP, with its rows scaled by any sign, in any order, and either sense.
func asProgram(m *network.MDP, discount float64, rng *rand.Rand) *network.LP {
	inf := math.Inf(1)
	lp := &network.LP{
		Maximize: rng.IntN(2) == 0,
		Rows:     make([]network.Row, len(m.Actions)),
		Columns:  make([]network.Column, len(m.States)),
	}
	place, way := rng.Perm(len(m.Actions)), map[bool]float64{true: 1, false: -1}[m.Minimize]
	for s := range m.States {
		c := &lp.Columns[s]
		if c.Cost, c.Lower, c.Upper = -way*lp.Sense()*float64(rng.IntN(3)), -inf, inf; m.FirstAction[s] == m.FirstAction[s+1] {
			c.Lower, c.Upper = 0, 0
		}
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			scale := math.Copysign(math.Exp(rng.NormFloat64()), rng.NormFloat64())
			row := map[int32]float64{int32(s): scale}
			for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
				row[m.Next[t]] -= scale * discount * m.Probability[t]
			}
			for j, value := range row {
				lp.Columns[j].Entries = append(lp.Columns[j].Entries, network.Entry{Row: place[a], Value: value})
			}
			if lp.Rows[place[a]] = (network.Row{Lower: -inf, Upper: scale * m.Reward[a]}); way*scale < 0 {
				lp.Rows[place[a]] = network.Row{Lower: scale * m.Reward[a], Upper: inf}
			}
		}
	}
	return lp
}

func TestTheClassIsRecognisedInAnyForm(t *testing.T) {
	for seed := range uint64(100) {
		m, discount := sample.MDP(seed, 8), affordable([]float64{0.9, 0.999}[seed%2])
		r := solved(t, asProgram(m, discount, rand.New(rand.NewPCG(seed, 0))), relaxing)
		*r.ErrorBound += 1e-9 // writing the program down rounds its coefficients
		withinBound(t, seed, r, &r.X, sample.Values(m, discount))
	}
}
