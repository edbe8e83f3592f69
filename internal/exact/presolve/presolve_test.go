package presolve

import (
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

func whole(x int) network.Decimal { return network.NewDecimal(int64(x), 0) }

// stringy returns a network with few edges, each of a few arcs either way, so that every reduction finds work.
func stringy(seed uint64) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 5))
	nodes := 2 + rng.IntN(14)
	n := &network.Network{Supply: network.Zeros(nodes)}
	unlimited, gainful, solvable := rng.IntN(8), rng.IntN(4), rng.IntN(4) > 0
	ship := func(from, to, amount int) {
		n.Supply.Set(from, n.Supply.At(from).Add(whole(amount)))
		n.Supply.Set(to, n.Supply.At(to).Sub(whole(amount)))
	}
	for edge := range nodes - 1 + rng.IntN(6) {
		ends := [2]int{(edge + 1) % nodes, max(edge-rng.IntN(5)/3*rng.IntN(edge+1), 0) % nodes}
		if edge >= nodes-1 {
			ends[1] = rng.IntN(nodes)
		}
		for range 1 + rng.IntN(2)*rng.IntN(4) {
			way, capacity := rng.IntN(2), rng.IntN(9)
			n.AddArc(network.Arc{
				Tail: ends[way], Head: ends[1-way], Upper: whole(capacity), Uncapacitated: rng.IntN(10) < unlimited,
				Cost: whole(rng.IntN(9) - gainful),
			})
			if solvable && rng.IntN(3) == 0 {
				ship(ends[way], ends[1-way], rng.IntN(capacity+1))
			}
		}
	}
	if !solvable {
		ship(rng.IntN(nodes), rng.IntN(nodes), rng.IntN(4))
	}
	return n
}

func proceed(intflow.Progress, func() (_, _ network.Vector)) bool { return true }

func TestEveryVerdictComesBackWithItsProof(t *testing.T) {
	seen := map[network.Status]int{}
	for seed := range uint64(30_000) {
		n := stringy(seed)
		want := exact.Solve(n, simplex.New, nil, proceed)
		var start *intflow.Iterate
		if seed%3 == 0 && want.Status == network.StatusOptimal {
			start = intflow.IterateOf(n, want)
		}
		var report Report
		got := exact.Solve(n, Around(simplex.New, &report), start, proceed)
		if report.nodes > 0 {
			seen[want.Status]++
		}
		if err := network.Check(n, got); err != nil || got.Status != want.Status {
			t.Fatalf("seed %d: got %s, want %s: %v", seed, got.Status, want.Status, err)
		}
	}
	if len(seen) < 3 || seen[network.StatusInfeasible] < 1000 || seen[network.StatusUnbounded] < 1000 {
		t.Errorf("too few verdicts were presolved: %v", seen)
	}
}

func TestAnOptimumIsStillOneInWhatIsLeft(t *testing.T) {
	for seed := range uint64(5000) {
		n := stringy(seed)
		r := exact.Solve(n, simplex.New, nil, proceed)
		if r.Status != network.StatusOptimal {
			continue
		}
		flow, _ := r.Flows.Units(0)
		price, _ := r.Prices.Units(0)
		for _, step := range reduce(exact.Instance(n), new(intflow.Meter)) {
			flow, price = step.forward(flow, price)
			if surplus := step.left().Surpluses(flow); slices.ContainsFunc(surplus, func(left int64) bool { return left != 0 }) {
				t.Fatalf("seed %d: %T leaves the surpluses %v", seed, step, surplus)
			}
		}
	}
}

func TestAChainOfAnyLengthTakesLinearWork(t *testing.T) {
	const nodes = 20_000
	n := &network.Network{Supply: network.Zeros(nodes)}
	for v := range nodes {
		n.Supply.Set(v, whole(1-v%2*2))
		n.AddArc(network.Arc{Tail: v, Head: (v + 1) % nodes, Cost: whole(1 + v%7), Uncapacitated: true})
		n.AddArc(network.Arc{Tail: (v + 1) % nodes, Head: v, Cost: whole(1 + v%5), Uncapacitated: true})
	}
	r := exact.Solve(n, Around(simplex.New, new(Report)), nil, proceed)
	if err := network.Check(n, r); err != nil || r.Pivots > 10 {
		t.Errorf("%d pivots: %v", r.Pivots, err)
	}
}

func TestManyChainsGiveTheSameFlowsOnAnyNumberOfCores(t *testing.T) {
	const hubs, chains = 30, 20_000
	rng := rand.New(rand.NewPCG(1, 5))
	n := &network.Network{Supply: network.Zeros(hubs + 2*chains)}
	for first := hubs; first < n.Nodes(); first += 2 {
		n.Supply.Set(first, whole(1))
		n.Supply.Set(first+1, whole(-1))
		links := []int{rng.IntN(hubs), first, first + 1, rng.IntN(hubs)}
		for i, v := range links[1:] {
			n.AddArc(network.Arc{Tail: links[i], Head: v, Upper: whole(1 + rng.IntN(5)), Cost: whole(rng.IntN(9) - 3)})
			n.AddArc(network.Arc{Tail: v, Head: links[i], Upper: whole(rng.IntN(5)), Cost: whole(rng.IntN(9))})
		}
	}
	on := func(cores int) *network.Result {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		var report Report
		r := exact.Solve(n, Around(simplex.New, &report), nil, proceed)
		if err := network.Check(n, r); err != nil || r.Status != network.StatusOptimal || report.nodesLeft != hubs {
			t.Fatalf("%s on %d cores: %v. %s", r.Status, cores, err, &report)
		}
		return r
	}
	if !reflect.DeepEqual(on(1), on(4)) {
		t.Error("the results differ")
	}
}
