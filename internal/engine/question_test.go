package engine_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/network"
)

// tiny returns a network so small that all of its whole flows can be listed.
func tiny(rng *rand.Rand) *network.Network {
	var b network.Builder
	name := func(v int) string { return "n" + strconv.Itoa(v) }
	amount := rng.IntN(3)
	for v, supply := range []int{amount, 0, 0, -amount} {
		node := b.Node(name(v)).Supply(supply)
		if rng.IntN(3) == 0 {
			node.Capacity(rng.IntN(3)).Cost(rng.IntN(2))
		}
	}
	for range 5 {
		b.Arc(name(rng.IntN(4)), name(rng.IntN(4))).Capacity(rng.IntN(3)).Cost(rng.IntN(3))
	}
	n, _ := b.Network()
	return n
}

// judge gives the value and the cost of flows, straight from the meaning of each option.
func judge(n *network.Network, o config.Options, flows []float64) (value, cost float64, feasible bool) {
	out, entering := make([]float64, n.Nodes()), make([]float64, n.Nodes())
	for a, flow := range flows {
		if math.Abs(flow) > n.Upper.Float(a) || flow < 0 && !o.Undirected {
			return 0, 0, false
		}
		cost += math.Abs(flow) * n.Cost.Float(a)
		out[n.Tail[a]] += flow
		out[n.Head[a]] -= flow
		entering[n.Head[a]] += max(flow, 0)
		entering[n.Tail[a]] += max(-flow, 0)
	}
	feasible = true
	for _, t := range n.Throughputs {
		cost += entering[t.Node] * t.Cost.Float64()
		feasible = feasible && entering[t.Node] <= t.Capacity.Float64()
	}
	if o.Source != "" {
		return -out[3], cost, feasible && out[0] >= 0 && out[1] >= 0 && out[2] == 0
	}
	return 0, cost, feasible && out[0] == n.Supply.Float(0) && out[1] == 0 && out[2] == 0
}

// best lists every whole flow.
func best(n *network.Network, o config.Options) (value, cost float64, found bool) {
	flows := make([]float64, n.Arcs())
	for code := range 5 * 5 * 5 * 5 * 5 {
		for a := range flows {
			flows[a], code = float64(code%5-2), code/5
		}
		v, c, feasible := judge(n, o, flows)
		if feasible && (!found || v > value || v == value && c < cost != o.Maximize) {
			value, cost, found = v, c, true
		}
	}
	return value, cost, found
}

func TestEachQuestionAgreesWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 600 {
		n := tiny(rng)
		o := config.Options{Maximize: trial%3 == 1, Undirected: trial%3 == 2}
		if trial%2 == 0 {
			o.Source, o.Sink = config.NodeList("n0", "2"), "n3"
		}
		r := enginetest.Solved(t, n, o)
		value, cost, found := best(n, o)
		if found != (r.Status == network.StatusOptimal) {
			t.Fatalf("trial %d: %s", trial, r.Status)
		}
		stored := new(network.Result)
		data, _ := json.Marshal(r)
		if err := json.Unmarshal(data, stored); err != nil || network.Check(n, stored) != nil {
			t.Fatalf("trial %d: %s does not hold once stored", trial, data)
		}
		if !found {
			continue
		}
		objective := cost
		if o.Source != "" {
			objective = value
		}
		v, c, feasible := judge(n, o, r.Flows.Floats())
		if !feasible || v != value || c != cost || r.Objective.Float64() != objective || r.Cost != nil &&
			r.Cost.Float64() != cost {
			t.Fatalf("trial %d: got %s, want the value %v at the cost %v", trial, data, value, cost)
		}
		if warm := enginetest.Solved(t, n, o, actors.WithWarmStart(r)); warm.Objective.Cmp(*r.Objective) != 0 {
			t.Fatalf("trial %d: %v from a warm start", trial, warm.Objective)
		}
		stored.Objective = new(stored.Objective.Add(network.NewDecimal(-1, 0)))
		if network.Check(n, stored) == nil {
			t.Fatalf("trial %d: a false objective passes", trial)
		}
	}
}

func TestAFlowThatIsCheapestButNotLargestIsRejected(t *testing.T) {
	build := func(capacity int) *network.Network {
		var b network.Builder
		b.Arc("a", "b").Cost(2).Capacity(capacity)
		n, _ := b.Network()
		return n
	}
	r := enginetest.Solved(t, build(3), config.Options{Source: "a", Sink: "b"})
	if err := network.Check(build(4), r); err == nil || !strings.Contains(err.Error(), "the most that can flow") {
		t.Errorf("got %v", err)
	}
}

func TestQuestionsThatDoNotApplyAndUnboundedOnes(t *testing.T) {
	var b network.Builder
	b.Arc("Spring", "Town").Cost(2)
	b.Arc("Town", "Spring").Cost(1)
	n, _ := b.Network()
	for o, want := range map[config.Options]string{
		{Source: "spring", Sink: "Town"}:   `is "Spring" meant?`,
		{Source: "Spring"}:                 "both a source and a sink",
		{Source: "Town", Sink: "Town"}:     `node "Town" is both`,
		{Source: "3", Sink: "Town"}:        "no node 3",
		{Undirected: true, Maximize: true}: "undirected does not apply",
	} {
		if err := actors.Validate(n, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
	for o, want := range map[config.Options]string{
		{Maximize: true}: "gains 3", {Source: "Spring", Sink: "Town"}: "no upper bound",
	} {
		if r := enginetest.Solved(t, n, o); r.Status != network.StatusUnbounded || !strings.Contains(r.Explanation, want) {
			t.Errorf("%+v: got %+v", o, r)
		}
	}
}
