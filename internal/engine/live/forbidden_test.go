package live

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

func read(t *testing.T, text string) network.Problem {
	t.Helper()
	problem, _, err := bridge.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestOnlyACostOpensAForbiddenArc(t *testing.T) {
	for _, file := range []string{
		"p min 2 2\nn 1 4\nn 2 -4\na 1 2 0 9 5\na 1 2 0 2 inf\n",
		"from,to,cost,capacity,supply\na,b,5,9,\na,b,inf,2,\na,,,,4\nb,,,,-4\n",
		`{"nodes": [{"name": "a", "supply": 4}, {"name": "b", "supply": -4}],
		  "arcs": [{"from": "a", "to": "b", "cost": 5}, {"from": "a", "to": "b", "cost": "inf", "capacity": 2}]}`,
	} {
		m, _ := open(t, read(t, file), config.Options{}, job.DefaultEnv())
		for _, step := range []struct{ batch, want string }{
			{`{"arc": 2, "capacity": 3}`, "20"},
			{`{"arc": 2, "cost": 1}, {"remove": 7}`, "no arc 7"},
			{`{"arc": 2, "lower": 1}`, "give it a cost"},
			{``, "20"},
			{`{"arc": 2, "cost": 1}`, "8"},
			{`{"arc": 2, "capacity": 4}`, "4"},
			{`{"arc": 2, "cost": "inf", "lower": 1}`, "give it a cost"},
			{`{"arc": 2, "cost": "inf"}`, "20"},
			{`{"add": {"from": 1, "to": 2, "cost": "Infinity", "capacity": 1}}`, "20"},
			{`{"arc": 3, "cost": 2}`, "17"},
			{`{"arc": 2, "cost": 0}`, "0"},
		} {
			m = restored(m)
			batch := must(network.ParseBatch([]byte(`{"edits": [` + step.batch + `]}`)))
			sent := must(network.ParseBatch(must(json.Marshal(batch))))
			answer, err := m.Edit(t.Context(), sent.Edits)
			if err != nil && !strings.Contains(err.Error(), step.want) || err == nil && answer.Objective.String() != step.want {
				t.Fatalf("%.9q, after %s: got %+v and %v, want %s", file, step.batch, answer, err, step.want)
			}
		}
	}
}

func TestAnUndirectedFileIsNotSolvedAsDirected(t *testing.T) {
	graph := read(t, `{"directed": false, "nodes": [{"id": "a", "demand": -4}, {"id": "c", "demand": 4}],
		"links": [{"source": "c", "target": "a", "weight": 2}]}`)
	_, answer := open(t, graph, config.Options{}, job.DefaultEnv())
	if answer.Status != network.StatusOptimal || answer.Objective.String() != "8" || answer.Changes[0].Flow.String() != "-4" {
		t.Errorf("got %+v", answer)
	}
}
