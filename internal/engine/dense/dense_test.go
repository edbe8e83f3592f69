package dense_test

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample/matrices"
	"github.com/flowd-engine/flowd/network"
)

// agree solves a problem as the options say, and as a network by the simplex. The engine has checked both proofs.
func agree(t *testing.T, name any, p network.Problem, n *network.Network, o config.Options) *network.Result {
	t.Helper()
	got, err := actors.Solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(name, err)
	}
	want := enginetest.Solved(t, n, config.Options{Method: config.MethodSimplex, Balance: o.Balance, Maximize: o.Maximize})
	if got.Status != want.Status || got.Objective != nil && got.Objective.Cmp(*want.Objective) != 0 {
		t.Fatalf("%v: got %s %v, and the simplex %s %v", name, got.Status, got.Objective, want.Status, want.Objective)
	}
	if err := network.Check(n, got); err != nil {
		t.Fatal(name, err)
	}
	if got.Status == network.StatusInfeasible && got.Explanation == "" {
		t.Fatal(name, "there is no explanation")
	}
	return got
}

// shuffled returns a network with its nodes and arcs in another order.
func shuffled(n *network.Network, seed uint64) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 0))
	number := rng.Perm(n.Nodes())
	out := &network.Network{Supply: network.Zeros(n.Nodes())}
	for v, w := range number {
		out.Supply.Set(w, n.Supply.At(v))
	}
	for _, a := range rng.Perm(n.Arcs()) {
		arc := n.Arc(a)
		arc.Tail, arc.Head = number[arc.Tail], number[arc.Head]
		out.AddArc(arc)
	}
	return out
}

func TestAuctionAgreesWithTheSimplex(t *testing.T) {
	seen := map[network.Status]int{}
	for seed := range uint64(240) {
		m := matrices.Awkward(seed, []int{4, 12, 12, 40}[seed%4])
		o := config.Options{Method: config.MethodAuction, Maximize: seed%7 == 0}
		if last := m.Rows + m.Columns - 1; m.Capacity == nil && seed%5 == 1 {
			o.Balance = network.BalanceSupplyLimit
			m.Supply.Set(0, m.Supply.At(0).Add(network.NewDecimal(25, 1)))
		} else if m.Capacity == nil && seed%5 == 2 {
			o.Balance = network.BalanceDemandLimit
			m.Supply.Set(last, m.Supply.At(last).Sub(network.NewDecimal(3, 0)))
		}
		n := m.Network()
		mixed := shuffled(n, seed)
		for p, n := range map[network.Problem]*network.Network{m: n, n: n, mixed: mixed} {
			if err := actors.Validate(p, o); err != nil && (p != m || n.Arcs() == 0) {
				continue // Too many cells are forbidden.
			}
			r := agree(t, seed, p, n, o)
			if r.Method != config.MethodAuction {
				t.Errorf("seed %d was left to the method %s", seed, r.Method)
			}
			seen[r.Status]++
		}
	}
	if seen[network.StatusOptimal] < 400 || seen[network.StatusInfeasible] < 30 {
		t.Errorf("too few of some status: %v", seen)
	}
}

func TestAutoTakesEveryFamilyToTheAuction(t *testing.T) {
	for _, family := range matrices.Families {
		m := family.Draw(128, 1)
		if r := agree(t, family.Name, m, m.Network(), config.Options{}); r.Method != config.MethodAuction {
			t.Errorf("%s was solved by %s", family.Name, r.Method)
		}
	}
}

func TestWhatNeedsANetworkGetsOne(t *testing.T) {
	m := matrices.Families[0].Draw(70, 1)
	for _, o := range []config.Options{
		{Method: config.MethodSimplex}, {Method: config.MethodAltstep}, {Method: config.MethodTransportation, MaxIterations: 1e6},
		{Balance: network.BalanceMost}, {Method: config.MethodAuction, Balance: network.BalanceMost}, {Shards: 2},
	} {
		if r := agree(t, o, m, m.Network(), o); r.Method == config.MethodAuction {
			t.Errorf("%+v was solved by the auction", o)
		}
	}
	earlier := enginetest.Solved(t, m, config.Options{})
	if r := enginetest.Solved(t, m, config.Options{}, actors.WithWarmStart(earlier)); r.Objective.Cmp(*earlier.Objective) != 0 {
		t.Errorf("a warm start gave %v, not %v", r.Objective, earlier.Objective)
	}
}

func TestCapacitiesThatBindAreHeeded(t *testing.T) {
	m := matrices.Families[0].Draw(70, 1)
	m.Capacity = new(network.NewDecimal(5, 1))
	for _, p := range []network.Problem{m, m.Network()} {
		agree(t, "half units", p, m.Network(), config.Options{})
		err := actors.Validate(p, config.Options{Method: config.MethodAuction})
		if err == nil || !strings.Contains(err.Error(), "capacities") {
			t.Errorf("the auction was not refused for its capacities: %v", err)
		}
	}
}

func TestTheAnswerIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	m := matrices.Families[2].Draw(900, 1)
	var answers [2]string
	for k, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		r := enginetest.Solved(t, m, config.Options{})
		r.SolveSeconds = 0
		text, _ := json.Marshal(r)
		answers[k] = string(text)
	}
	if answers[0] != answers[1] {
		t.Error("the answers differ")
	}
}

func TestAuctionStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := actors.Solve(ctx, matrices.Families[1].Draw(100, 1), config.Options{})
	if err != nil || r.Status != network.StatusCancelled || r.Method != config.MethodAuction {
		t.Errorf("got %+v, %v", r, err)
	}
}

// collected returns a matrix whose columns lead to one sink, or whose rows are fed by one source, or both.
// Those arcs have costs, and mostly have room to spare.
func collected(m *network.Matrix, seed uint64) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := m.Network().Clone()
	n.Kind, n.Uncapacitated = network.MinCost, slices.Repeat([]bool{true}, n.Arcs())
	sides := [][2]int{{0, m.Rows}, {m.Rows, m.Rows + m.Columns}}
	for _, side := range [][][2]int{sides[:1], sides[1:], sides}[seed%3] {
		hub := n.Nodes()
		n.Supply.Append(network.Decimal{})
		for v := side[0]; v < side[1]; v++ {
			supply := n.Supply.At(v)
			arc := network.Arc{Tail: hub, Head: v, Upper: supply, Cost: network.NewDecimal(rng.Int64N(9)-2, int(seed%2))}
			if v >= m.Rows {
				arc.Tail, arc.Head, arc.Upper = v, hub, supply.Neg()
			}
			arc.Upper = arc.Upper.Mul(network.NewDecimal(8+rng.Int64N(12), 1))
			arc.Uncapacitated = rng.IntN(12) == 0
			n.AddArc(arc)
			n.Supply.Set(hub, n.Supply.At(hub).Add(supply))
			n.Supply.Set(v, network.Decimal{})
		}
	}
	return shuffled(n, seed)
}

func TestAMatrixBehindASinkOrASourceIsOne(t *testing.T) {
	seen := map[network.Status]int{}
	for seed := range uint64(600) {
		n := collected(matrices.Awkward(seed, 10), seed)
		o := config.Options{Method: config.MethodAuction, Maximize: seed%7 == 0}
		if seed%11 == 0 {
			o.Balance = network.BalanceSupplyLimit
		}
		if err := actors.Validate(n, o); err != nil {
			continue // Too many cells are forbidden, or the sink has too little room to be a row.
		}
		if r := agree(t, seed, n, n, o); r.Method == config.MethodAuction {
			seen[r.Status]++
		}
	}
	if seen[network.StatusOptimal] < 300 || seen[network.StatusInfeasible] < 5 {
		t.Errorf("too few of some status: %v", seen)
	}
	for seed := range uint64(3) {
		n := collected(matrices.Families[1].Draw(80, 1), seed)
		if r := agree(t, seed, n, n, config.Options{}); r.Method != config.MethodAuction {
			t.Errorf("seed %d was left to the method %s", seed, r.Method)
		}
	}
}
