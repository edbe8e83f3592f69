package engine_test

import (
	"math"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// besideHugeNumbers adds a column and a row that have nothing to do with the rest.
func besideHugeNumbers(lp *network.LP) *network.LP {
	entries := []network.Entry{{Row: len(lp.Rows), Value: 1}}
	lp.Columns = append(lp.Columns, network.Column{Cost: lp.Sense() * 1e12, Upper: 1e12, Entries: entries})
	lp.Rows = append(lp.Rows, network.Row{Lower: math.Inf(-1), Upper: 1e12})
	return lp
}

// retold returns a result with another point, and the objective that goes with it.
func retold(lp *network.LP, r *network.Result, x, duals []float64) *network.Result {
	objective, _ := lp.Measure(x, duals)
	forged := *r
	forged.X, forged.Duals, forged.Objective = network.Floats(x), network.Floats(duals), new(network.FloatDecimal(objective))
	return &forged
}

// promiseKept is what the manual says of an optimum, worked out apart from the checker.
func promiseKept(lp *network.LP, r *network.Result, optimum float64) bool {
	within := func(value, lower, upper, term float64) bool {
		nearest := min(max(value, lower), upper)
		return math.Abs(value-nearest) <= 1.01e-6*(1+math.Abs(nearest)+term)
	}
	kept := within(r.Objective.Float64(), optimum, optimum, 0)
	activity, largest := make([]float64, len(lp.Rows)), make([]float64, len(lp.Rows))
	for j, c := range lp.Columns {
		kept = kept && within(r.X.Float(j), c.Lower, c.Upper, 0)
		for _, e := range c.Entries {
			activity[e.Row] += e.Value * r.X.Float(j)
			largest[e.Row] = max(largest[e.Row], math.Abs(e.Value*r.X.Float(j)))
		}
	}
	for i, row := range lp.Rows {
		kept = kept && within(activity[i], row.Lower, row.Upper, largest[i])
	}
	return kept
}

func TestCorruptedOptimaAreRejected(t *testing.T) {
	var rejected int
	for seed := range *trials {
		lp := besideHugeNumbers(sample.HarshLP(seed))
		r := enginetest.Solved(t, lp, config.Options{})
		if r.Status != network.StatusOptimal {
			continue
		}
		for j := range lp.Columns {
			for _, change := range []float64{1e-5, -1e-4, 1e-2, -1} {
				x := slices.Clone(r.X.Floats())
				x[j] += change * (1 + math.Abs(x[j]))
				forged := retold(lp, r, x, r.Duals.Floats())
				if promiseKept(lp, forged, r.Objective.Float64()) {
					continue
				}
				rejected++
				if network.Check(lp, forged) == nil {
					t.Errorf("seed %d: column %d passed with a change of %g", seed, j, change)
				}
			}
		}
	}
	if rejected < int(*trials) {
		t.Errorf("only %d answers were corrupt", rejected)
	}
}

// The right answer to a slightly different program is the most convincing wrong one.
func TestAnswersToNeighbouringProgramsAreRejected(t *testing.T) {
	for _, seed := range seeds() {
		lp, neighbour := besideHugeNumbers(sample.HarshLP(seed)), besideHugeNumbers(sample.HarshLP(seed))
		j, i := int(seed)%(len(lp.Columns)-1), int(seed)%(len(lp.Rows)-1)
		switch seed % 4 {
		case 0:
			neighbour.Columns[j].Cost *= -1
		case 1:
			neighbour.Columns[j].Upper = min(lp.Columns[j].Upper, max(lp.Columns[j].Lower, 0)+1)
		case 2:
			neighbour.Rows[i] = network.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
		case 3:
			neighbour.Rows[i].Lower = lp.Rows[i].Upper
			if math.IsInf(lp.Rows[i].Upper, 0) {
				continue
			}
		}
		truth, forged := enginetest.Solved(t, lp, config.Options{}), enginetest.Solved(t, neighbour, config.Options{})
		right := forged.Status == truth.Status
		if forged.Status == network.StatusOptimal {
			forged = retold(lp, forged, forged.X.Floats(), forged.Duals.Floats())
			right = right && promiseKept(lp, forged, truth.Objective.Float64())
		}
		if !right && network.Check(lp, forged) == nil {
			t.Errorf("seed %d: %s %v passed for %+v", seed, forged.Status, forged.Objective, truth.WithoutVectors())
		}
	}
}

func TestUnboundedNeedsAFeasiblePoint(t *testing.T) {
	inf := math.Inf(1)
	lp := besideHugeNumbers(&network.LP{
		Rows:    []network.Row{{Lower: 2, Upper: inf}},
		Columns: []network.Column{{Cost: -1, Upper: inf}, {Upper: 3, Entries: []network.Entry{{Row: 0, Value: 1}}}},
	})
	r := enginetest.Solved(t, lp, config.Options{})
	stored := r.WithoutVectors() // as the first release wrote it
	if err := network.Check(lp, stored); r.Status != network.StatusUnbounded || r.X.Len() != 3 || err != nil {
		t.Fatalf("%+v: %v", r, err)
	}
	lp.Columns[1].Upper = 1.999
	if network.Check(lp, r) == nil || network.Check(lp, stored) == nil {
		t.Error("an infeasible program passed as unbounded")
	}
}

func TestCorruptedFlowsAreRejected(t *testing.T) {
	for seed := range *trials {
		n := sample.HarshConvex(seed, 3, 6)
		if seed%3 == 0 {
			n.Curves = nil
		}
		n.Supply.Append(network.NewDecimal(1e12, 0))
		n.Supply.Append(network.NewDecimal(-1e12, 0))
		n.AddArc(network.Arc{Tail: 3, Head: 4, Uncapacitated: true})
		n.AddArc(network.Arc{Tail: 3, Head: 4, Uncapacitated: true, Cost: network.NewDecimal(1e12, 0)})
		r := enginetest.Solved(t, n, config.Options{})
		a := int(seed % 6)
		if r.Status != network.StatusOptimal || n.Tail[a] == n.Head[a] {
			continue
		}
		flows := slices.Clone(r.Flows.Floats())
		flows[a] += 1e-4 * (1 + max(slices.Max(flows[:6]), -slices.Min(flows[:6])))
		objective, _ := n.LP().Measure(flows, r.Prices.Floats())
		r.Flows, r.Objective = network.Floats(flows), new(network.FloatDecimal(objective))
		for _, r.Exact = range []bool{false, true} {
			if r.Tolerance = 1e-6; network.Check(n, r) == nil {
				t.Errorf("seed %d: a surplus passed", seed)
			}
		}
	}
}
