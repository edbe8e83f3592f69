package maxflow_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/internal/sample/cuts"
	"github.com/flowd-engine/flowd/network"
)

func always(intflow.Progress, func() (_, _ network.Vector)) bool { return true }

func checked(t *testing.T, n *network.Network, start *intflow.Iterate) *network.Result {
	t.Helper()
	r := maxflow.Solve(n, start, always)
	if err := network.Check(n, r); err != nil {
		t.Fatalf("%d nodes, %d arcs: %v", n.Nodes(), n.Arcs(), err)
	}
	return r
}

// bySimplex solves a maximum flow as a circulation.
func bySimplex(n *network.Network) *network.Result {
	c := &network.Network{Supply: n.Supply}
	for a := range n.Arcs() {
		c.AddArc(n.Arc(a))
	}
	c.AddArc(network.Arc{Tail: n.Sink, Head: n.Source, Cost: network.NewDecimal(-1, 0), Uncapacitated: true})
	return exact.Solve(c, simplex.New, nil, always)
}

// awkward draws a network with loops, opposite and unlimited arcs, and capacities of up to so many digits.
func awkward(rng *rand.Rand, digits int) *network.Network {
	nodes := 2 + rng.IntN(30)
	n := &network.Network{Kind: network.MaxFlow, Supply: network.Zeros(nodes), Source: rng.IntN(nodes)}
	n.Sink = (n.Source + 1 + rng.IntN(nodes-1)) % nodes
	places, unlimited := rng.IntN(3), rng.IntN(3)
	add := func(tail, head int) {
		arc := network.Arc{Tail: tail, Head: head, Uncapacitated: rng.IntN(12) < unlimited}
		for range 1 + rng.IntN(digits) {
			arc.Upper = arc.Upper.Mul(network.NewDecimal(10, 0)).Add(network.NewDecimal(rng.Int64N(10), places))
		}
		n.AddArc(arc)
	}
	for range rng.IntN(5 * nodes) {
		tail, head := rng.IntN(nodes), rng.IntN(nodes)
		switch rng.IntN(8) {
		case 0:
			tail = n.Source
		case 1:
			head = n.Sink
		}
		for add(tail, head); rng.IntN(3) == 0; add(tail, head) {
			tail, head = head, tail
		}
	}
	return n
}

// wildStart draws flows that are neither conserved nor within their bounds.
func wildStart(rng *rand.Rand, n *network.Network) (start *intflow.Iterate) {
	start = new(intflow.Iterate)
	for a := range n.Arcs() {
		flows := []float64{0, n.Upper.Float(a) * rng.Float64(), n.Upper.Float(a), -1, math.Inf(1), math.NaN()}
		start.Arcs, start.Flows = append(start.Arcs, int32(a)), append(start.Flows, flows[rng.IntN(len(flows))])
	}
	return start
}

func TestAgreesWithTheSimplex(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := sample.MaxFlow(seed, 12)
		if seed%6 > 0 {
			n = awkward(rng, []int{1, 3, 10, 19, 60}[seed%6-1])
		}
		want, cold, warm := bySimplex(n), checked(t, n, nil), checked(t, n, wildStart(rng, n))
		if cold.Status != want.Status || warm.Status != want.Status {
			t.Fatalf("seed %d: %s from cold and %s from warm, but want %s", seed, cold.Status, warm.Status, want.Status)
		}
		if want.Status != network.StatusOptimal {
			continue
		}
		if cold.Objective.Add(*want.Objective).Sign() != 0 {
			t.Fatalf("seed %d: the value is %v, but the simplex's cost is %v", seed, cold.Objective, want.Objective)
		}
		if !reflect.DeepEqual(cold.Prices, warm.Prices) {
			t.Fatalf("seed %d: the cut depends on the start", seed)
		}
	}
}

func TestEveryFamilyIsProvedFromColdAndWarm(t *testing.T) {
	for _, family := range cuts.Families {
		t.Run(family.Name, func(t *testing.T) {
			for seed := range uint64(6) {
				n := family.Generate(256<<seed, seed)
				checked(t, n, nil)
				checked(t, n, wildStart(rand.New(rand.NewPCG(seed, 0)), n))
			}
		})
	}
}

func TestFlowsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, family := range cuts.Families {
		if !slices.Contains([]string{"photo", "stereo", "pipeline"}, family.Name) { // These are divided into regions.
			continue
		}
		n := family.Generate(1<<18, 1)
		runtime.GOMAXPROCS(1)
		one := checked(t, n, nil)
		runtime.GOMAXPROCS(3)
		if three := checked(t, n, nil); !reflect.DeepEqual(one, three) {
			t.Errorf("%s: the results differ", family.Name)
		}
	}
}

func TestAWatchSeesFlowsWithinBoundsAndCanStop(t *testing.T) {
	n := cuts.Families[0].Generate(1<<17, 1)
	want, watches := checked(t, n, nil), 0
	watched := maxflow.Solve(n, nil, func(_ intflow.Progress, point func() (_, _ network.Vector)) bool {
		watches++
		flows, _ := point()
		for a := range n.Arcs() {
			if flow := flows.Float(a); flow < 0 || flow > n.Upper.Float(a) {
				t.Fatalf("arc %d has the flow %v", a, flow)
			}
		}
		return true
	})
	if watches == 0 || !reflect.DeepEqual(watched, want) {
		t.Errorf("there were %d watches, and they must not change the result", watches)
	}
	never := func(intflow.Progress, func() (_, _ network.Vector)) bool { return false }
	if r := maxflow.Solve(n, nil, never); r.Status != network.StatusLimit || r.Exact {
		t.Errorf("a stopped solve has the status %s", r.Status)
	}
}

func TestFeasibleAgreesWithTheSimplex(t *testing.T) {
	verdicts := map[network.Status]int{}
	for seed := range uint64(1500) {
		n := sample.Network(seed, sample.Shape{Nodes: 12, CostDigits: 1, FlowDigits: []int{1, 11, 30}[seed%3], Places: 1})
		n.Cost = network.Zeros(n.Arcs())
		r, want := exact.Solve(n, maxflow.Feasible, nil, always), exact.Solve(n, simplex.New, nil, always)
		if err := network.Check(n, r); err != nil || r.Status != want.Status {
			t.Fatalf("seed %d: %s, and the simplex has %s: %v", seed, r.Status, want.Status, err)
		}
		verdicts[r.Status]++
	}
	if len(verdicts) != 2 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}
