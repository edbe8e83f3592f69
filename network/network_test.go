package network_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var numbers = rapid.OneOf(
	rapid.StringMatching(`-?[0-9]{1,22}(\.[0-9]{0,22})?(e-?[0-9])?`),
	rapid.SampledFrom([]string{"9223372036854775807", "-9223372036854775808", "4611686018427387904", "0"}))

func both(t *rapid.T, text string) (network.Decimal, *big.Rat) {
	d, err := network.ParseDecimal(text)
	if err != nil {
		t.Fatal(err)
	}
	r, _ := new(big.Rat).SetString(text)
	return d, r
}

func TestDecimalsAgreeWithFractions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d, r := both(t, numbers.Draw(t, "d"))
		e, s := both(t, numbers.Draw(t, "e"))
		_, printed := both(t, d.String())
		nearest, _ := r.Float64()
		if d.Add(e).Rat().Cmp(new(big.Rat).Add(r, s)) != 0 || d.Sub(e).Rat().Cmp(new(big.Rat).Sub(r, s)) != 0 ||
			d.Mul(e).Rat().Cmp(new(big.Rat).Mul(r, s)) != 0 || d.Cmp(e) != r.Cmp(s) ||
			printed.Cmp(r) != 0 || d.Float64() != nearest {
			t.Fatalf("%v and %v", d, e)
		}
	})
}

func TestVectorsKeepEveryDigitThroughJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		texts := rapid.SliceOf(numbers).Draw(t, "texts")
		var v, back network.Vector
		for _, text := range texts {
			d, _ := both(t, text)
			v.Append(d)
		}
		data, _ := json.Marshal(v)
		if err := json.Unmarshal(data, &back); err != nil || back.Len() != len(texts) {
			t.Fatalf("%s: %v", data, err)
		}
		for i, text := range texts {
			if _, want := both(t, text); back.At(i).Rat().Cmp(want) != 0 {
				t.Fatalf("%s came back as %v", text, back.At(i))
			}
		}
	})
}

func solve(n *network.Network) *network.Result {
	return exact.Solve(n, simplex.New, nil, func(intflow.Progress, func() (_, _ network.Vector)) bool { return true })
}

func TestCheckRefutesEveryFalseClaim(t *testing.T) {
	tiny := network.NewDecimal(1, 30)
	for seed := range uint64(200) {
		n := sample.Network(seed, sample.Shape{Nodes: 6, CostDigits: 2, FlowDigits: 2, Solvable: true})
		if n.Arcs() == 0 || n.Tail[0] == n.Head[0] {
			continue
		}
		for name, forge := range map[string]func(*network.Result){
			"flow":      func(r *network.Result) { r.Flows.Set(0, r.Flows.At(0).Add(tiny)) },
			"objective": func(r *network.Result) { *r.Objective = r.Objective.Add(tiny) },
			"length":    func(r *network.Result) { r.Prices.Append(tiny) },
			"tolerance": func(r *network.Result) {
				r.Exact, r.Tolerance = false, 1e-6
				r.Flows.Set(0, r.Flows.At(0).Add(network.NewDecimal(1, 0)))
			},
			"cut": func(r *network.Result) {
				r.Status, r.Certificate = network.StatusInfeasible, &network.Certificate{Cut: []int{1}}
			},
			"cycle": func(r *network.Result) {
				r.Status, r.Certificate = network.StatusUnbounded, &network.Certificate{Cycle: []int{1}}
			},
			"status": func(r *network.Result) { r.Status = network.StatusLimit },
		} {
			r := solve(n)
			forge(r)
			if network.Check(n, r) == nil {
				t.Errorf("seed %d: a forged %s passed", seed, name)
			}
		}
	}
}

func twoRoutes(supply int64) *network.Network {
	n := &network.Network{Supply: network.Ints([]int64{supply, -supply}, 0)}
	n.AddArc(network.Arc{Tail: 0, Head: 1, Upper: network.NewDecimal(3, 0), Cost: network.NewDecimal(1, 0)})
	n.AddArc(network.Arc{Tail: 0, Head: 1, Upper: network.NewDecimal(3, 0), Cost: network.NewDecimal(2, 0)})
	return n
}

func TestCheckRefutesAFeasibleFlowThatIsNotCheapest(t *testing.T) {
	for price := range int64(4) {
		r := &network.Result{
			Status: network.StatusOptimal, Exact: true, Objective: new(network.NewDecimal(4, 0)),
			Flows: network.Ints([]int64{0, 2}, 0), Prices: network.Ints([]int64{price, 0}, 0),
		}
		if err := network.Check(twoRoutes(2), r); err == nil || !strings.Contains(err.Error(), "slackness") {
			t.Errorf("price %d: got %v", price, err)
		}
	}
}

func ExampleCheck() {
	n := twoRoutes(7)
	proof := &network.Certificate{Cut: []int{1}}
	fmt.Println(network.Check(n, &network.Result{Status: network.StatusInfeasible, Certificate: proof}))
	fmt.Println(n.Explain(proof))
	// Output:
	// <nil>
	// A net supply of 7 is cut off at node 1: at most 6 can leave, short by 1.
}
