package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample/matrices"
	"github.com/flowd-engine/flowd/network"
)

const asNetwork = "The program is a network, and is solved as one."

// disguised draws a network as a program. Its rows are scaled, and may be inequalities, ranges, free or
// mere bounds. Its columns may lack an end or a bound. It is built round a point, which most rows admit.
func disguised(seed uint64) *network.LP {
	rng := rand.New(rand.NewPCG(seed, 7))
	lp := &network.LP{Maximize: seed%3 == 0, Constant: float64(rng.IntN(3))}
	factor := func() float64 { return []float64{1, 1, -1, -1, 2, -0.25, 3, -0.1, 700}[rng.IntN(9)] }
	around := func(x float64) (lower, upper float64) {
		if rng.IntN(25) == 0 {
			x += 9
		}
		room := []float64{0, 0, 1.5, 4, 9, math.Inf(1)}
		return x - room[rng.IntN(6)], x + room[rng.IntN(6)]
	}
	addRow := func(activity, factor float64) {
		lower, upper := around(activity)
		lp.Rows = append(lp.Rows, network.Row{Lower: min(lower*factor, upper*factor), Upper: max(lower*factor, upper*factor)})
	}
	nodes := 1 + rng.IntN(7)
	factors, activity := make([]float64, nodes), make([]float64, nodes)
	for v := range factors {
		factors[v] = factor()
	}
	point := make([]float64, 2+rng.IntN(14))
	for j := range point {
		point[j] = float64(rng.IntN(12)-3) / 2
		c := network.Column{Cost: float64(rng.IntN(90)-30) / 10}
		c.Lower, c.Upper = around(point[j])
		for k, v := range rng.Perm(nodes + 2)[:2] {
			if sign := float64(1 - 2*k); v < nodes {
				c.Entries = append(c.Entries, network.Entry{Row: v, Value: sign * factors[v]})
				activity[v] += sign * point[j]
			}
		}
		lp.Columns = append(lp.Columns, c)
	}
	for v := range nodes {
		addRow(activity[v], factors[v])
	}
	for range rng.IntN(4) {
		j, value := rng.IntN(len(point)), factor()
		lp.Columns[j].Entries = append(lp.Columns[j].Entries, network.Entry{Row: len(lp.Rows), Value: value})
		addRow(point[j], value)
	}
	return lp
}

// The engine has checked each answer against the program.
func TestAProgramThatIsANetworkIsSolvedAsOne(t *testing.T) {
	seen := map[network.Status]int{}
	for seed := range uint64(1500) {
		lp := disguised(seed)
		got := enginetest.Solved(t, lp, config.Options{})
		want := enginetest.Solved(t, lp, config.Options{Method: config.MethodSimplex})
		switch {
		case want.Choice != "":
			t.Fatalf("seed %d: a named method says %q", seed, want.Choice)
		case got.Status != want.Status:
			t.Fatalf("seed %d: got %s, and the simplex method %s", seed, got.Status, want.Status)
		case got.Objective != nil && math.Abs(got.Objective.Sub(*want.Objective).Float64()) > 1e-9:
			t.Fatalf("seed %d: got %v, and the simplex method %v", seed, got.Objective, want.Objective)
		case got.Flows.Len()+got.Prices.Len() > 0 || got.Status != network.StatusOptimal && got.Explanation == "":
			t.Fatalf("seed %d: the result is not a program's: %+v", seed, got)
		case strings.Contains(got.Choice, "as it stands"):
			t.Fatalf("seed %d: %s", seed, got.Choice)
		case strings.HasPrefix(got.Choice, asNetwork):
			seen[got.Status]++
		}
	}
	if seen[network.StatusOptimal] < 500 || seen[network.StatusInfeasible] < 100 || seen[network.StatusUnbounded] < 100 {
		t.Errorf("too few of some status: %v", seen)
	}
}

func TestATransportProgramReachesTheAuction(t *testing.T) {
	n := matrices.Families[4].Draw(70, 1).Network()
	r, want := enginetest.Solved(t, n.LP(), config.Options{}), enginetest.Solved(t, n, config.Options{})
	if r.Method != config.MethodAuction || !strings.HasPrefix(r.Choice, asNetwork) || r.Objective.Cmp(*want.Objective) != 0 {
		t.Errorf("%s found %v, not %v: %s", r.Method, r.Objective, want.Objective, r.Choice)
	}
}

func TestWhatIsNoNetworkOrAsksForAnIterationStaysAProgram(t *testing.T) {
	triangle := func(last float64) *network.LP {
		lp := &network.LP{Rows: slices.Repeat([]network.Row{{Lower: -1, Upper: 1}}, 3)}
		for j, value := range []float64{-1, -1, last} {
			entries := []network.Entry{{Row: j, Value: 1}, {Row: (j + 1) % 3, Value: value}}
			lp.Columns = append(lp.Columns, network.Column{Cost: -1, Upper: 5, Entries: entries})
		}
		return lp
	}
	for _, c := range []struct {
		last      float64
		options   config.Options
		isNetwork bool
	}{
		{last: -1, isNetwork: true}, {last: 1}, {last: -0.9},
		{last: -1, options: config.Options{Shards: 1}}, {last: -1, options: config.Options{Finish: config.FinishNone}},
		{last: -1, options: config.Options{Method: config.MethodAltstep}},
	} {
		if r := enginetest.Solved(t, triangle(c.last), c.options); strings.Contains(r.Choice, asNetwork) != c.isNetwork {
			t.Errorf("%+v: %s", c, r.Choice)
		}
	}
}

// As a network, three thirds cannot fill one whole. The methods for programs forgive that.
func TestRowsThatMissByRoundingAreLeftToTheProgram(t *testing.T) {
	lp := &network.LP{Rows: []network.Row{{Lower: 1, Upper: 1}}}
	for range 3 {
		lp.Columns = append(lp.Columns, network.Column{Cost: 1, Upper: 0.333333333333333, Entries: []network.Entry{{Value: 1}}})
	}
	r := enginetest.Solved(t, lp, config.Options{})
	if r.Status != network.StatusOptimal || len(r.Warnings) != 1 || !strings.Contains(r.Choice, "as it stands") {
		t.Errorf("got %+v", r)
	}
}
