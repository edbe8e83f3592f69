package live

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

// redrawVectors changes about one arc in so many, and returns the edit that sets all.
func (r *reference) redrawVectors(oneIn int, unit float64) network.Edit {
	costs, capacities := make([]float64, len(r.arcs)), make([]float64, len(r.arcs))
	for a := range r.arcs {
		arc := &r.arcs[a]
		if !r.removed[a] && r.IntN(oneIn) == 0 {
			arc.Cost = network.FloatDecimal(unit * float64(r.IntN(50)))
			arc.Upper, arc.Uncapacitated = arc.Lower.Add(whole(r.IntN(4))), r.IntN(3) == 0 && arc.Head >= 40 && arc.Tail < 40
		}
		costs[a], capacities[a] = arc.Cost.Float64(), arc.Upper.Float64()
		if arc.Uncapacitated {
			capacities[a] = math.Inf(1)
		}
	}
	return network.Edit{Costs: new(network.Floats(costs)), Capacities: new(network.Floats(capacities))}
}

func TestVectorsAgreeWithAColdSolve(t *testing.T) {
	methods := map[bool]int{}
	for seed, options := range []config.Options{{}, {Maximize: true}, {Balance: network.BalanceSupplyLimit}} {
		n := assignment(40)
		ref := newReference(uint64(seed), n)
		m, answer := open(t, n, options, job.DefaultEnv())
		agree(t, m, answer, ref, options)
		standby := restored(m)
		for step := range 18 {
			edits := []network.Edit{ref.redrawVectors([]int{1, 200}[step%2], []float64{1, 0.25, 1.0 / 3}[step/6])}
			if step%3 == 2 {
				edits = append(edits, ref.remove(step), ref.add(network.Arc{Head: 40, Upper: whole(1)}))
			}
			if _, err := m.Edit(t.Context(), append(slices.Clone(edits), network.Edit{Remove: 1 << 30})); err == nil {
				t.Fatal("an unknown arc was removed")
			}
			edits = must(network.ParseBatch(must(json.Marshal(network.Batch{Edits: edits})))).Edits
			answer = must(m.Edit(t.Context(), edits))
			agree(t, m, answer, ref, options)
			methods[answer.Method == methodRepair]++
			must(0, standby.Replay(edits, answer))
			if step%5 == 4 {
				m, standby = standby, restored(m)
			}
		}
	}
	if methods[true] == 0 || methods[false] == 0 {
		t.Errorf("repaired or not: %v", methods)
	}
}

func TestEachFormOfAVector(t *testing.T) {
	m := openMill(t)
	for _, c := range [][2]string{
		{`{"costs": [1.5, 1e1]}`, "14.5"},
		{`{"capacities": ["inf", 0], "supplies": [2, -2]}`, "3"},
		{`{"costs": {"int32": "/////wcAAAA="}}`, "-2"},
		{`{"costs": { "int32" : "\/\/\/\/\/wcAAAA=" }}`, "-2"}, // Some writers of JSON escape a slash.
		{`{"capacities": {"int64": "AQAAAAAAAAAFAAAAAAAAAA=="}}`, "6"},
		{`{"costs": {"float64": "AAAAAAAA8H8AAAAAAADgPw=="}}`, "1"}, // infinity and a half
		{`{"costs": [0, 0.5]}`, "0.5"},
	} {
		if answer := must(edit(t.Context(), m, c[0])); answer.Objective.String() != c[1] {
			t.Errorf("%s: got %v, want %s", c[0], answer.Objective, c[1])
		}
	}
	for bad, want := range map[string]string{
		`{"costs": [1]}`:                                     "costs: there are 1 entries, and the model needs 2",
		`{"costs": [1, "dear"]}`:                             "entry 2",
		`{"costs": [1, 1e-5000]}`:                            "digits",
		`{"costs": {"int32": "AAAA"}}`:                       "no whole number",
		`{"costs": {"int8": "AAAA"}}`:                        "base64",
		`{"costs": {"float64": "AAAAAAAA+H8AAAAAAADgPw=="}}`: "entry 1 is NaN",
		`{"capacities": [1, -1]}`:                            "arc 2: the capacity -1 is below",
		`{"supplies": ["inf", 0]}`:                           "not finite",
		`{"costs": [1, 1], "arc": 1}`:                        "exactly one",
	} {
		if _, err := edit(t.Context(), m, bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, and should say %q", bad, err, want)
		}
	}
}

func TestArcsGoByTheirEnds(t *testing.T) {
	const lanes = "from,to,cost\nmill,hub,1\nhub,town,1\nmill,town,5\n"
	const sites = "node,supply,capacity\nmill,4,\ntown,-4,\nhub,,9\n"
	problem, _, err := bridge.Read(strings.NewReader(lanes), bridge.WithNodes(strings.NewReader(sites)))
	m, _ := open(t, must(problem, err), config.Options{Undirected: true}, job.DefaultEnv())
	for _, c := range [][2]string{
		{`{"from": "hub", "to": "mill", "capacity": 3}`, "mill-hub 3, hub-town 3, mill-town 1"},
		{`{"remove": {"from": "mill", "to": "town"}}`, ""},
		{`{"remove_node": "hub"}, {"add": {"from": "town", "to": "mill", "cost": 1}}`,
			"mill-hub 0, hub-town 0, mill-town 0, town-mill -4"},
	} {
		var got []string
		for _, change := range must(edit(t.Context(), m, c[0])).Changes {
			got = append(got, change.From+"-"+change.To+" "+change.Flow.String())
		}
		if strings.Join(got, ", ") != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
		m = restored(m)
	}
	for bad, want := range map[string]string{
		`{"from": "mill", "to": "town", "cost": 1}`:  "2 arcs lead from",
		`{"from": "town", "to": "mill", "cost": 1}`:  "no arc from",
		`{"remove": {"from": "farm", "to": "mill"}}`: `no node "farm"`,
		`{"from": "mill", "cost": 1}`:                "go together",
	} {
		if _, err := edit(t.Context(), openMill(t), bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, and should say %q", bad, err, want)
		}
	}
}

// BenchmarkRepricing sets all costs of a matrix of 500 by 500.
func BenchmarkRepricing(b *testing.B) {
	for name, unit := range map[string]float64{"whole": 1, "floats": math.Pi} {
		b.Run(name, func(b *testing.B) {
			m, _, err := Open(b.Context(), assignment(500), config.Options{}, job.DefaultEnv())
			m, rng, costs := must(m, err), rand.New(rand.NewPCG(1, 1)), make([]float64, 500*500)
			var solving float64
			for b.Loop() {
				for a := range costs {
					costs[a] = unit * float64(rng.IntN(1e6))
				}
				solving += must(m.Edit(b.Context(), []network.Edit{{Costs: new(network.Floats(costs))}})).SolveSeconds
			}
			b.ReportMetric(solving*1e3/float64(b.N), "ms/batch")
		})
	}
}
