package bridge_test

import (
	"math"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func fromText(t *testing.T, file string) network.Problem {
	t.Helper()
	problem, _, err := bridge.Read(strings.NewReader(file))
	if err != nil {
		t.Fatalf("%v in\n%s", err, file)
	}
	return problem
}

func converted(t *testing.T, m *network.Multiflow, to bridge.Format) network.Problem {
	t.Helper()
	var file strings.Builder
	if err := bridge.Write(&file, m, to); err != nil {
		t.Fatal(err)
	}
	return fromText(t, file.String())
}

func TestAConvertedMultiflowKeepsItsAnswer(t *testing.T) {
	for seed := range uint64(60) {
		congested := sample.Trips(seed, true)
		congested.Congestion = network.CongestionSystem
		for _, m := range []*network.Multiflow{sample.Multiflow(seed), sample.Trips(seed, false), congested} {
			want := enginetest.Solved(t, m, config.Options{})
			if err := network.Check(converted(t, m, bridge.JSON), want); err != nil {
				t.Errorf("seed %d: the proof does not hold for the JSON: %v", seed, err)
			}
			if m.Congestion != "" {
				continue
			}
			got := enginetest.Solved(t, converted(t, m, bridge.LP), config.Options{})
			if got.Status != want.Status {
				t.Fatalf("seed %d: the program is %s, and not %s", seed, got.Status, want.Status)
			}
			if want.Status != network.StatusOptimal {
				continue
			}
			if x, y := got.Objective.Float64(), want.Objective.Float64(); math.Abs(x-y) > 1e-5*(1+math.Abs(y)) {
				t.Errorf("seed %d: the program's optimum is %v, and not %v", seed, x, y)
			}
		}
	}
}

func TestAFormatThatCannotHoldAMultiflowRefusesIt(t *testing.T) {
	m := sample.Trips(1, true)
	m.Congestion = network.CongestionEquilibrium
	for _, to := range []bridge.Format{bridge.DIMACS, bridge.CSV, bridge.LP, bridge.MPS} {
		if err := bridge.Write(new(strings.Builder), m, to); err == nil {
			t.Errorf("%s took congestion", to)
		}
	}
}

func TestABadMultiflowInJSONIsRefused(t *testing.T) {
	const arc = `"arcs": [{"from": "a", "to": "b", "cost": 1`
	for want, members := range map[string]string{
		`"stout" is not among`:   `"commodities": ["ale"], ` + arc + `, "commodities": [{"name": "stout"}]}]`,
		"repeated":               `"commodities": ["ale", "ale"], ` + arc + `}]`,
		"one of its commodities": `"commodities": ["x", "y"], "nodes": [{"name": "a", "supply": 1}], ` + arc + `}]`,
		"that are nodes":         `"trips": [{"origin": "a", "destination": "c", "amount": 1}], ` + arc + `}]`,
		"must be positive":       arc + `, "yield": 0}]`,
		"quadratic costs":        arc + `, "yield": 0.5, "quadratic": 1}]`,
		"only with commodities":  arc + `, "reserved": true}]`,
		"a source or a sink":     `"source": "a", "sink": "b", ` + arc + `, "yield": 0.5}]`,
	} {
		if _, _, err := bridge.Read(strings.NewReader("{" + members + "}")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestATableOfOneCommodityWithNoYieldIsSolvedExactly(t *testing.T) {
	for _, file := range []string{
		"from,to,product,cost,supply\nA,B,,1.5,\nA,,Ale,,4\nB,,Ale,,-4\n",
		"from,to,cost,yield,supply\nA,B,1.5,1,\nA,,,,4\nB,,,,-4\n",
	} {
		if r := enginetest.Solved(t, fromText(t, file), config.Options{}); !r.Exact || r.Objective.String() != "6" {
			t.Errorf("%s: got %+v", file, r.WithoutVectors())
		}
	}
}

func TestAGainInATableIsAProfitAndNoYield(t *testing.T) {
	problem := fromText(t, "from,to,gain,capacity,supply\nA,B,0.5,9,\nA,B,0.75,3,\nA,,,,4\nB,,,,-4\n")
	if r := enginetest.Solved(t, problem, config.Options{Maximize: true}); !r.Exact || r.Objective.String() != "2.75" {
		t.Errorf("got %+v", r.WithoutVectors())
	}
}

func TestNoTripTakesALaneWhoseCostIsInf(t *testing.T) {
	const trips = `{"trips": [{"origin": "a", "destination": "b", "amount": 10}], "arcs": [{"from": "a", "to": "b", "cost": "inf"`
	const open = `, {"from": "a", "to": "b", "cost": 2, "capacity": 10, "b": 1, "power": 1}`
	for congestion, want := range map[network.Congestion]float64{
		"": 20, network.CongestionEquilibrium: 30, network.CongestionSystem: 40,
	} {
		options := config.Options{Congestion: congestion}
		for _, closed := range []string{`}`, `, "capacity": 0}`, `, "capacity": 5, "undirected": true}`} {
			r := enginetest.Solved(t, fromText(t, trips+closed+open+"]}"), options)
			if r.Objective == nil || math.Abs(r.Objective.Float64()-want) > 1e-4 || r.Flows.Float(0) != 0 {
				t.Errorf("%q, %s: got %v with the flows %v, want %v", congestion, closed, r.Objective, r.Flows, want)
			}
			if r := enginetest.Solved(t, fromText(t, trips+closed+"]}"), options); r.Status != network.StatusInfeasible {
				t.Errorf("%q, %s: with no open lane the trip is %s", congestion, closed, r.Status)
			}
		}
	}
}
