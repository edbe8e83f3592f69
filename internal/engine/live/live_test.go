package live

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"log/slog"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var seeds = flag.Uint64("seeds", 60, "how many sequences of edits to draw")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T, problem network.Problem, options config.Options, env job.Env) (*Model, *network.Answer) {
	t.Helper()
	m, answer, err := Open(t.Context(), problem, options, env)
	if err != nil {
		t.Fatal(err)
	}
	return m, answer
}

func restored(m *Model) *Model {
	var s Snapshot
	must(0, json.Unmarshal(bytes.Join(must(m.Snapshot().JSON()), nil), &s))
	return must(Restore(&s, m.env))
}

// agree holds a version against a cold solve and the full checker.
func agree(t *testing.T, m *Model, answer *network.Answer, ref *reference, options config.Options) {
	t.Helper()
	n, standing := ref.network(), slices.Clone(ref.flows)
	cold := must(engine.Solve(t.Context(), n, options, job.DefaultEnv()))
	if cold.Status != answer.Status || cold.Objective != nil && cold.Objective.Cmp(*answer.Objective) != 0 {
		t.Fatalf("version %d is %s at %v, but from cold %s at %v",
			answer.Version, answer.Status, answer.Objective, cold.Status, cold.Objective)
	}
	r := must(m.Result(t.Context()))
	if err := network.Check(n, &r.Result); err != nil {
		t.Fatalf("version %d: %v", answer.Version, err)
	}
	if allReal := ref.follow(answer); !allReal {
		t.Fatalf("version %d lists a flow that has not changed: %v", answer.Version, answer.Changes)
	}
	if answer.Status != network.StatusOptimal {
		return
	}
	old := r.Result
	old.Flows = network.Zeros(n.Arcs())
	for a, flow := range ref.flows {
		if flow.Cmp(r.Flows.At(a)) != 0 {
			t.Fatalf("version %d: the changes give arc %d the flow %v, and the result %v",
				answer.Version, a+1, flow, r.Flows.At(a))
		}
	}
	for a, flow := range standing {
		old.Flows.Set(a, flow)
	}
	if answer.Version > 0 && len(answer.Changes) > 0 && network.Check(n, &old) == nil {
		t.Fatalf("version %d moves flows that were still optimal: %v", answer.Version, answer.Changes)
	}
}

func TestEveryVersionAgreesWithAColdSolve(t *testing.T) {
	seen := map[string]int{}
	for seed := range *seeds {
		n := sample.Network(seed, sample.Shape{Nodes: 25, CostDigits: 1, FlowDigits: 1, Solvable: seed%4 != 0})
		options := config.Options{Maximize: seed%7 == 6}
		options.Balance = []network.Balance{"", "", "", network.BalanceSupplyLimit, network.BalanceDemandLimit}[seed%5]
		ref, env := newReference(seed, n), job.DefaultEnv()
		var log strings.Builder
		env.Log = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
		if seed%3 == 2 {
			numbers := []string{"0.5", "2.125", "1e17", "3e18", "1e-9", "123456789012345678901234567890.5"}[:2+seed/3%5]
			ref.unusual = func() network.Decimal { return must(network.ParseDecimal(numbers[ref.IntN(len(numbers))])) }
		}
		t.Run(strconv.Itoa(int(seed)), func(t *testing.T) {
			m, answer := open(t, n, options, env)
			agree(t, m, answer, ref, options)
			standby := restored(m)
			for range 100 {
				var edits []network.Edit
				if answer.Certificate != nil {
					edits = ref.mend(answer.Certificate)
				}
				for range ref.IntN(4) {
					edits = append(edits, ref.disturb()...)
				}
				if ref.IntN(5) == 0 {
					if _, err := m.Edit(t.Context(), append(slices.Clone(edits), network.Edit{Remove: 1 << 30})); err == nil {
						t.Fatal("an unknown arc was removed")
					}
				}
				text := must(json.Marshal(network.Batch{Edits: append([]network.Edit{}, edits...)}))
				edits = must(network.ParseBatch(text)).Edits
				answer = must(m.Edit(t.Context(), edits))
				must(0, standby.Replay(edits, answer))
				if ref.IntN(20) == 0 {
					m, standby = standby, restored(m)
				}
				agree(t, m, answer, ref, options)
				seen[string(answer.Status)+" by "+answer.Method]++
			}
			if ref.unusual == nil && log.Len() > 0 {
				t.Errorf("a repair failed its check, on small numbers: %s", &log)
			}
		})
	}
	for _, kind := range []string{"optimal by repair", "infeasible by repair", "unbounded by repair", "optimal by simplex"} {
		if seen[kind] < 20 {
			t.Errorf("too few versions were %s: %v", kind, seen)
		}
	}
}

// These networks are large enough, and the batches heavy enough, for the searches to run out of budget.
func TestHeavyBatchesAreHandedOver(t *testing.T) {
	problem, _, err := bridge.Read(strings.NewReader("1 1 400 200 200 3000 1 8 20000 0 0 100 100 1 500"))
	n := must(problem, err).(*network.Network)
	ref, methods := newReference(1, n), map[string]int{}
	m, answer := open(t, n, config.Options{}, job.DefaultEnv())
	agree(t, m, answer, ref, config.Options{})
	for size := 1; size < 3000; size *= 2 {
		var edits []network.Edit
		for range size {
			a := ref.IntN(n.Arcs())
			ref.arcs[a].Cost = whole(ref.IntN(9))
			edits = append(edits, network.Edit{Arc: a + 1, Cost: new(ref.arcs[a].Cost)})
		}
		answer = must(m.Edit(t.Context(), edits))
		agree(t, m, answer, ref, config.Options{})
		methods[answer.Method]++
	}
	if methods[methodRepair] == 0 || methods[config.MethodSimplex] == 0 {
		t.Errorf("the methods were %v", methods)
	}
}

const mill = `{"nodes": [{"name": "mill", "supply": 4}, {"name": "town", "supply": -4}],
 "arcs": [{"from": "mill", "to": "town", "cost": 2, "capacity": 3}, {"from": "mill", "to": "town", "cost": 5}]}`

func openMill(t *testing.T) *Model {
	problem, _, err := bridge.Read(strings.NewReader(mill))
	m, _ := open(t, must(problem, err), config.Options{}, job.DefaultEnv())
	return m
}

func edit(ctx context.Context, m *Model, edits string) (*network.Answer, error) {
	batch, err := network.ParseBatch([]byte(`{"edits": [` + edits + `]}`))
	if err != nil {
		return nil, err
	}
	return m.Edit(ctx, batch.Edits)
}

func TestABadBatchNamesItsEditAndChangesNothing(t *testing.T) {
	m := openMill(t)
	const good = `{"add": {"from": "mill", "to": "port", "cost": 1}}, {"remove": 1}, `
	for bad, want := range map[string]string{
		`{"arc": 9, "cost": 1}`:                    "there is no arc 9",
		`{"arc": 1, "cost": 1}`:                    "arc 1 has been removed",
		`{"arc": 0, "cost": 1}`:                    "they start at 1",
		`{"arc": 2}`:                               "needs a cost",
		`{"arc": 2, "capacity": -1}`:               "below the lower bound",
		`{"arc": 2, "cots": 1}`:                    `"cots"`,
		`{"arc": 2, "cost": 1, "cost": 2}`:         "twice",
		`{"arc": 2, "cost": "cheap"}`:              "not a number",
		`{"arc": 2, "cost": 1e-5000}`:              "digits",
		`{"arc": 2, "remove": 2}`:                  "exactly one",
		`{"node": "farm", "supply": 1}`:            `no node "farm"`,
		`{"node": "mill"}`:                         "go together",
		`{"remove": 2, "cost": 1}`:                 "only with arc or add",
		`{"add": {"from": "mill", "to": "town"}}`:  "needs from, to and cost",
		`{"add": {"from": 0, "to": 1, "cost": 1}}`: "id must be",
		`7`: "not a JSON object",
	} {
		_, err := edit(t.Context(), m, good+bad)
		if err == nil || !strings.HasPrefix(err.Error(), "edit 3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, and should name edit 3 and say %q", bad, err, want)
		}
	}
	answer := must(edit(t.Context(), m, `{"add": {"from": "mill", "to": "town", "cost": 3}}`))
	nodes, _ := m.Size()
	if answer.Version != 1 || answer.Objective.String() != "9" || !slices.Equal(answer.Added, []int{3}) || nodes != 2 {
		t.Errorf("a refused batch has left a trace: %+v, with %d nodes", answer, nodes)
	}
}

func TestAModelIsQuickAgainOnceAWideNumberIsGone(t *testing.T) {
	m := openMill(t)
	wide := must(edit(t.Context(), m, `{"arc": 1, "cost": 1e-40}`))
	must(edit(t.Context(), m, `{"arc": 1, "cost": 2.5}`))
	narrow := must(edit(t.Context(), m, `{"arc": 2, "cost": 1}`))
	if wide.Method == methodRepair || narrow.Method != methodRepair || narrow.Objective.String() != "4" {
		t.Errorf("the answers were %+v and %+v", wide, narrow)
	}
}

// ending is a context that ends once it has been asked so many times.
type ending struct {
	context.Context
	asks int
}

func (e *ending) Err() error {
	if e.asks--; e.asks < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedBatchIsUndone(t *testing.T) {
	m := openMill(t)
	_, err := edit(&ending{t.Context(), 2}, m,
		`{"arc": 1, "cost": 9}, {"node": "mill", "supply": 7}, {"node": "town", "supply": -7}`)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("the error is %v", err)
	}
	problem, _, _ := bridge.Read(strings.NewReader(mill))
	if r := must(m.Result(t.Context())); r.Version != 0 || network.Check(problem, &r.Result) != nil {
		t.Errorf("the result is no longer that of version 0: %+v", r)
	}
}

func TestNumbersLongOutOfUseAreLeftOutOfAResult(t *testing.T) {
	m := openMill(t)
	must(edit(t.Context(), m, `{"add": {"from": "mill", "to": 1000000000000, "cost": 1}}`))
	if r := must(m.Result(t.Context())); r.Prices.Len() != 3 || !slices.Equal(r.NodeIDs, []int{1, 2, 1e12}) {
		t.Errorf("there are %d prices, for the nodes %v", r.Prices.Len(), r.NodeIDs)
	}
}

func TestMemoryStaysFlatOverAMillionEdits(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds, and has only one goroutine")
	}
	m := openMill(t)
	const waiting, editsPerTask = 50, 5
	task := func(i int) string { return "task " + strconv.Itoa(i) }
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	var early int64
	for i := range 1_000_000/editsPerTask + waiting {
		edits := []network.Edit{
			{Add: &network.Ends{From: task(i), To: "mill"}, Cost: new(whole(i % 3))},
			{Add: &network.Ends{From: task(i), To: "town"}, Cost: new(whole(i % 11))},
			{Node: task(i), Supply: new(whole(1))},
			{Node: "town", Supply: new(whole(-4 - min(i+1, waiting)))},
		}
		if i >= waiting {
			edits = append(edits, network.Edit{RemoveNode: task(i - waiting)})
		}
		if answer := must(m.Edit(t.Context(), edits)); answer.Status != network.StatusOptimal {
			t.Fatalf("version %d is %s", answer.Version, answer.Status)
		}
		if i == 1000 {
			early = heap()
		}
	}
	if grown := heap() - early; grown > 100<<10 {
		t.Errorf("the heap has grown by %d bytes", grown)
	}
	runtime.KeepAlive(m)
}
