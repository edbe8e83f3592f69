package network_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// brewery has two products that compete for the cheap arc from the mill to the town. A way through the depot loses a fifth.
func brewery() *network.Multiflow {
	none := math.Inf(1)
	return &network.Multiflow{
		Nodes:       3,
		Names:       []string{"mill", "depot", "town"},
		Commodities: []string{"ale", "stout"},
		Balance:     network.BalanceSupplyLimit,
		Arcs: []network.SharedArc{
			{Tail: 0, Head: 2, Cost: 1, Capacity: 10, Yield: 1},
			{Tail: 0, Head: 1, Cost: 2, Capacity: none, Yield: 0.8},
			{Tail: 1, Head: 2, Cost: 1, Capacity: none, Yield: 1},
		},
		Supplies: []network.Supply{
			{Node: 0, Commodity: 0, Amount: 20}, {Node: 2, Commodity: 0, Amount: -8},
			{Node: 0, Commodity: 1, Amount: 20}, {Node: 2, Commodity: 1, Amount: -6},
		},
		Terms:     []network.Terms{{Arc: 2, Commodity: 1, Cost: 5, Capacity: none}},
		NodeTerms: []network.NodeTerms{{Node: 1, Commodity: network.AllCommodities, Capacity: 9}},
	}
}

// stored solves a problem, and returns the result as a reader of its JSON has it.
func stored(t *testing.T, m *network.Multiflow, o config.Options) (r *network.Result) {
	t.Helper()
	solved, err := actors.Solve(t.Context(), m, o)
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(solved)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &r); err != nil {
		t.Fatal(err)
	}
	if err := network.Check(m, r); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheDearerProductKeepsTheSharedArc(t *testing.T) {
	// Four of the ale go through the depot, at 2/0.8 + 1 each. A unit more of the cheap arc would save one of them.
	for _, method := range []string{config.MethodSimplex, config.MethodAltstep} {
		r := stored(t, brewery(), config.Options{Method: method})
		if math.Abs(r.Objective.Float64()-24) > 1e-4 || math.Abs(r.Tolls[0]-2.5) > 1e-4 || *r.Bound > 24+1e-9 {
			t.Errorf("%s: the cost is %v, the bound %v and the tolls %v", method, r.Objective, *r.Bound, r.Tolls)
		}
	}
}

func TestTheCheckRefutesACorruptedMultiflow(t *testing.T) {
	for name, corrupt := range map[string]func(*network.Multiflow, *network.Result){
		"a flow":               func(_ *network.Multiflow, r *network.Result) { r.Commodities[0].Flows[0]-- },
		"a negative flow":      func(_ *network.Multiflow, r *network.Result) { r.Commodities[0].Flows[0] *= -1 },
		"an unknown arc":       func(_ *network.Multiflow, r *network.Result) { r.Commodities[1].Arcs[0] = 4 },
		"a missing commodity":  func(_ *network.Multiflow, r *network.Result) { r.Commodities = r.Commodities[:1] },
		"a price":              func(_ *network.Multiflow, r *network.Result) { r.Commodities[0].Prices[2]-- },
		"no prices":            func(_ *network.Multiflow, r *network.Result) { r.Commodities[0].Prices = nil },
		"a toll":               func(_ *network.Multiflow, r *network.Result) { r.Tolls[0]++ },
		"a toll with no limit": func(_ *network.Multiflow, r *network.Result) { r.Tolls[1] = 1 },
		"the bound":            func(_ *network.Multiflow, r *network.Result) { *r.Bound++ },
		"the objective":        func(_ *network.Multiflow, r *network.Result) { r.Objective = new(network.NewDecimal(23, 0)) },
		"a total":              func(_ *network.Multiflow, r *network.Result) { r.Flows.Set(0, network.NewDecimal(9, 0)) },
		"the balance":          func(_ *network.Multiflow, r *network.Result) { r.Balance = "" },
		"a claim to be exact":  func(_ *network.Multiflow, r *network.Result) { r.Exact = true },
		"a shared capacity":    func(m *network.Multiflow, _ *network.Result) { m.Arcs[0].Capacity = 9 },
		"a wider arc":          func(m *network.Multiflow, _ *network.Result) { m.Arcs[0].Capacity = 11 },
		"a node's capacity":    func(m *network.Multiflow, _ *network.Result) { m.NodeTerms[0].Capacity = 3 },
		"a yield":              func(m *network.Multiflow, _ *network.Result) { m.Arcs[1].Yield = 0.7 },
		"a reserved arc":       func(m *network.Multiflow, _ *network.Result) { m.Arcs[2].Reserved = true },
		"an own lower bound":   func(m *network.Multiflow, _ *network.Result) { m.Terms[0].Lower = 1 },
		"an own cost":          func(m *network.Multiflow, _ *network.Result) { m.Terms[0].Cost = 0 },
		"a claim of no flow": func(_ *network.Multiflow, r *network.Result) {
			r.Status, r.Certificate = network.StatusInfeasible, &network.Certificate{Shared: r.Shared}
		},
		"a claim of no limit": func(_ *network.Multiflow, r *network.Result) {
			r.Status, r.Certificate = network.StatusUnbounded, &network.Certificate{Shared: r.Shared}
		},
	} {
		m := brewery()
		r := stored(t, m, config.Options{})
		corrupt(m, r)
		if network.Check(m, r) == nil {
			t.Errorf("%s passed", name)
		}
	}
}

// A price that has run off must not make the others' errors look like rounding.
func TestAHugePriceExcusesNoOtherArc(t *testing.T) {
	m := brewery()
	m.Nodes, m.Names = 4, nil
	ray := network.Shared{Tolls: make([]float64, 3), Commodities: []network.CommodityFlow{
		{Name: "ale", Prices: []float64{0, 0, -1, 1e30}}, {Name: "stout", Prices: make([]float64, 4)},
	}}
	r := &network.Result{Status: network.StatusInfeasible, Balance: m.Balance, Certificate: &network.Certificate{Shared: ray}}
	ray.Tolls[0] = 0.1
	if network.Check(m, r) == nil {
		t.Error("a feasible problem was shown to be infeasible")
	}
}

func TestAMultiflowWithNoOptimumSaysWhyInItsOwnNames(t *testing.T) {
	short, gainful := brewery(), brewery()
	short.NodeTerms[0].Capacity = 3
	gainful.Arcs = append(gainful.Arcs, network.SharedArc{Tail: 2, Head: 2, Capacity: math.Inf(1), Yield: 1})
	gainful.Terms = append(gainful.Terms, network.Terms{Arc: 3, Commodity: 1, Cost: -1, Capacity: math.Inf(1)})
	stranded := &network.Multiflow{
		Nodes: 3,
		Names: short.Names,
		Arcs:  short.Arcs[:1],
		Trips: []network.Trip{{Destination: 1, Amount: 1}},
	}
	for m, words := range map[*network.Multiflow][]string{
		short:    {`"ale" and "stout"`, `"mill" to "town"`, `node "depot"`},
		gainful:  {`commodity "stout"`, `"town" to "town"`},
		stranded: {`from "mill" to "depot" has no path`},
	} {
		for _, method := range []string{config.MethodSimplex, config.MethodAltstep} {
			r := stored(t, m, config.Options{Method: method})
			for _, word := range words {
				if !strings.Contains(r.Explanation, word) {
					t.Errorf("%s: %q does not name %s", method, r.Explanation, word)
				}
			}
		}
	}
}

// In Braess's network a free shortcut slows every trip from 1.5 to 2, unless the trips are routed for the common good.
func TestCongestionShowsBraesssParadox(t *testing.T) {
	const small = 1e-9
	slowing := network.SharedArc{Cost: small, Capacity: 1, Yield: 1, B: 1 / small, Power: 1}
	m := &network.Multiflow{Nodes: 4, Trips: []network.Trip{{Destination: 3, Amount: 1}}}
	for _, ends := range [][2]int{{0, 1}, {2, 3}} {
		slowing.Tail, slowing.Head = ends[0], ends[1]
		m.Arcs = append(m.Arcs, slowing)
	}
	for _, road := range [][3]int{{0, 2, 1}, {1, 3, 1}, {1, 2, 0}} {
		m.Arcs = append(m.Arcs, network.SharedArc{Tail: road[0], Head: road[1], Cost: float64(road[2]), Capacity: 1, Yield: 1})
	}
	times := map[network.Congestion]float64{network.CongestionEquilibrium: 2, network.CongestionSystem: 1.5}
	for congestion, want := range times {
		r := stored(t, m, config.Options{Congestion: congestion})
		if math.Abs(r.TripTimes[0]-want) > 1e-2 || r.Congestion != congestion {
			t.Errorf("%s: a trip takes %v, and not %v", congestion, r.TripTimes, want)
		}
		r.TripTimes[0]--
		if network.Check(m, r) == nil {
			t.Errorf("%s: a wrong time passed", congestion)
		}
	}
}
