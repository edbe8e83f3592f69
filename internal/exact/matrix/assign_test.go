package matrix

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

func goOn(Progress) bool { return true }

var kindsOfCost = map[string]func(*rand.Rand) float64{
	"uniform": (*rand.Rand).Float64,
	"scores":  func(r *rand.Rand) float64 { return -math.Exp(-3000 * r.Float64()) },
	"gated":   func(r *rand.Rand) float64 { return []float64{r.Float64(), 1e5}[min(r.IntN(20), 1)] },
	"huge":    func(r *rand.Rand) float64 { return []float64{r.Float64(), 1e18}[min(r.IntN(20), 1)] },
	// The sums of these tie, or differ only by rounding.
	"tenths": func(r *rand.Rand) float64 { return float64(r.IntN(30)) * 0.1 },
	"levels": func(r *rand.Rand) float64 { return float64(r.IntN(3))*1e16 + float64(r.IntN(9)) },
}

// drawn returns an assignment with no supplies.
func drawn(seed uint64, cost func(*rand.Rand) float64) *network.Matrix {
	rng, side := rand.New(rand.NewPCG(seed, 2)), []int{3, 8, 30, 110}[seed%4]
	m := &network.Matrix{Rows: 1 + rng.IntN(side), Columns: 1 + rng.IntN(side)}
	if seed%3 == 0 {
		m.Columns = m.Rows
	}
	costs := make([]float64, m.Rows*m.Columns)
	for cell := range costs {
		costs[cell] = cost(rng)
	}
	m.Cost = network.Floats(costs)
	return m
}

func leastAssignment(t *testing.T, m network.Matrix) network.Decimal {
	m.Supply = network.Ints(slices.Concat(slices.Repeat([]int64{1}, m.Rows), slices.Repeat([]int64{-1}, m.Columns)), 0)
	f, err := FormOf(&m)
	if err != nil || !f.Balance(network.BalanceSupplyLimit) && !f.Balance(network.BalanceDemandLimit) {
		t.Fatal(err)
	}
	return *f.Restore(Solve(f.Matrix, goOn)).Objective
}

func costOf(m *network.Matrix, columns []int32) (cost network.Decimal) {
	for i, j := range columns {
		if j != none {
			cost = cost.Add(m.Cost.At(i*m.Columns + int(j)))
		}
	}
	return cost
}

func TestAProvedAssignmentIsExactlyOptimal(t *testing.T) {
	for name, cost := range kindsOfCost {
		var proofs uint64
		for seed := range *seeds / 4 {
			m := drawn(seed, cost)
			columns, proved := Assign(m, func() bool { return true })
			if !proved {
				continue
			}
			proofs++
			if got, want := costOf(m, columns), leastAssignment(t, *m); got.Cmp(want) != 0 {
				t.Fatalf("%s, seed %d: got %v, want %v", name, seed, got, want)
			}
		}
		if hasTies := name == "tenths" || name == "levels"; proofs == 0 || !hasTies && proofs < *seeds/4*19/20 {
			t.Errorf("%s: only %d were proved", name, proofs)
		}
	}
}

func TestNoWorseAssignmentIsProved(t *testing.T) {
	for name, cost := range kindsOfCost {
		for seed := range *seeds / 2 {
			m := drawn(4*seed+seed%2, cost)
			if m.Rows > m.Columns {
				m = transposedCosts(m)
			}
			c := newCosts(m)
			a, _ := c.assignPlainly()
			a.columns[0], a.columns[m.Rows-1] = a.columns[m.Rows-1], a.columns[0]
			if free := int32(m.Columns - 1); seed%5 == 0 && !slices.Contains(a.columns, free) {
				a.columns[0] = free
			}
			if c.proves(a) && costOf(m, a.columns).Cmp(leastAssignment(t, *m)) != 0 {
				t.Fatalf("%s, seed %d: %v was proved", name, seed, a.columns)
			}
		}
	}
}

func TestAStaircaseHasTheLeastCostOrNoProof(t *testing.T) {
	for dimensions, want := range map[int]bool{1: true, 2: false} {
		m := between(70, 90, dimensions, math.Abs)
		f, _ := FormOf(m)
		least := f.Restore(solved(t, "", m)).Objective.Float64()
		if cost, proved := StaircaseCost(m); proved != want || proved && math.Abs(cost-least) > StaircaseGap*least {
			t.Errorf("in %d dimensions: got %v and %v, and the least is %v", dimensions, cost, proved, least)
		}
	}
	// One cheap cell, which the samples miss, makes another plan better.
	m := between(70, 90, 1, math.Abs)
	m.Cost.Floats()[100] = -1
	if _, proved := StaircaseCost(m); proved {
		t.Error("a staircase that is not optimal was proved")
	}
}

func TestPointsCostWhatTheirMatrixDoes(t *testing.T) {
	for seed := range *seeds / 10 {
		rng, metric, dimensions := rand.New(rand.NewPCG(seed, 3)), kernel.Metric(seed%3), 1+int(seed%4)
		cloud := func() (c Cloud) {
			for range 1 + rng.IntN(120) {
				c.Weights = append(c.Weights, float64(1+rng.Uint64N(1+seed%2*50)))
				for range dimensions {
					c.Coordinates = append(c.Coordinates, 1e6*float64(rng.Uint64N(4+seed%5*100)))
				}
			}
			return c
		}
		from, to := cloud(), cloud()
		m := &network.Matrix{Rows: len(from.Weights), Columns: len(to.Weights)}
		for i, weight := range from.Weights {
			m.Supply.Append(network.FloatDecimal(weight * sum(to.Weights)))
			point := from.Coordinates[i*dimensions:][:dimensions]
			for other := range slices.Chunk(to.Coordinates, dimensions) {
				m.Cost.Append(network.FloatDecimal(kernel.Distance(metric, point, other, 0)))
			}
		}
		for _, weight := range to.Weights {
			m.Supply.Append(network.FloatDecimal(-weight * sum(from.Weights)))
		}
		f, _ := FormOf(m)
		want := f.Restore(solved(t, seed, m)).Objective.Float64() / sum(from.Weights) / sum(to.Weights)
		plan, err := SolvePoints(from, to, metric, goOn)
		if err != nil {
			t.Fatal(seed, err)
		}
		var got float64
		for k, share := range plan.Shares {
			got += share * m.Cost.Float(int(plan.Rows[k])*m.Columns+int(plan.Columns[k]))
		}
		if math.Abs(got-want) > 1e-6*want { // The matrix has Euclidean distances to only so many digits.
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
