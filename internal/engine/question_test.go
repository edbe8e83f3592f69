package engine_test

import (
	"cmp"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/network"
)

// question is a network so small that all of its whole flows can be listed, with any mix of what can be asked of it.
type question struct {
	*rand.Rand
	seed uint64
	n    *network.Network
	o    config.Options
}

const tinyNodes = 4

func whole(x int) network.Decimal { return network.NewDecimal(int64(x), 0) }

func drawQuestion(seed uint64) *question {
	q := &question{Rand: rand.New(rand.NewPCG(seed, 2)), seed: seed, n: new(network.Network)}
	q.o.Maximize, q.o.Undirected = q.IntN(3) == 0, q.IntN(3) == 0
	balances := []network.Balance{"", "", network.BalanceSupplyLimit, network.BalanceDemandLimit, network.BalanceMost}
	if kind := q.IntN(len(balances) + 2); kind < len(balances) {
		q.o.Balance = balances[kind]
	} else {
		q.o.Source, q.o.Sink = config.NodeList("1", "2"), "4"
	}
	amount := q.IntN(3)
	for v, supply := range [tinyNodes]int{amount, 0, 0, -amount} {
		if q.o.Balance != "" {
			supply += q.IntN(3) - 1
		}
		q.n.Supply.Append(whole(supply))
		if q.IntN(3) == 0 {
			q.n.Throughputs = append(q.n.Throughputs, network.Throughput{Node: v, Capacity: whole(q.IntN(3)), Cost: q.cost()})
		}
	}
	convex := q.IntN(3) == 0
	for range 5 {
		arc := q.arc()
		if dearer := arc.Cost.Float64() + q.sense()*float64(q.IntN(4)); convex {
			arc.Curve.Breaks = []network.Break{{From: 1, Cost: dearer}}
		}
		q.n.AddArc(arc)
	}
	return q
}

func (q *question) sense() float64 {
	if q.o.Maximize {
		return -1
	}
	return 1
}

// cost draws a cost or a gain. On undirected arcs none pays, since flow both ways would then have no meaning.
func (q *question) cost() network.Decimal {
	cost := q.IntN(4)
	if !q.o.Undirected {
		cost--
	}
	return whole(int(q.sense()) * cost)
}

func (q *question) arc() network.Arc {
	return network.Arc{Tail: q.IntN(tinyNodes), Head: q.IntN(tinyNodes), Upper: whole(q.IntN(3)), Cost: q.cost()}
}

// judge gives how much some flows send and what they cost, straight from the meaning of each option.
func (q *question) judge(flows []float64) (sent, cost float64, feasible bool) {
	n := q.n
	var out, entering [tinyNodes]float64
	for a, flow := range flows {
		if math.Abs(flow) > n.Upper.Float(a) || flow < 0 && !q.o.Undirected {
			return 0, 0, false
		}
		cost += math.Abs(flow) * n.Cost.Float(a)
		if n.Curves != nil && math.Abs(flow) > 1 {
			cost += n.Curves[a].Breaks[0].Cost - n.Cost.Float(a)
		}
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
	if q.o.Source != "" {
		return -out[3], cost, feasible && out[0] >= 0 && out[1] >= 0 && out[2] == 0
	}
	for v, supply := range n.Supply.Floats() {
		limit := q.o.Balance == network.BalanceMost ||
			q.o.Balance == network.BalanceSupplyLimit && supply > 0 || q.o.Balance == network.BalanceDemandLimit && supply < 0
		feasible = feasible && (out[v] == supply || limit && min(supply, 0) <= out[v] && out[v] <= max(supply, 0))
		if q.o.Balance == network.BalanceMost {
			sent += max(out[v], 0)
		}
	}
	return sent, cost, feasible
}

// best lists every whole flow.
func (q *question) best() (sent, cost float64, found bool) {
	flows := make([]float64, q.n.Arcs())
	var list func(a int)
	list = func(a int) {
		if a < len(flows) {
			for flows[a] = -q.n.Upper.Float(a); flows[a] <= q.n.Upper.Float(a); flows[a]++ {
				list(a + 1)
			}
			return
		}
		s, c, feasible := q.judge(flows)
		if feasible && (!found || s > sent || s == sent && q.sense()*c < q.sense()*cost) {
			sent, cost, found = s, c, true
		}
	}
	list(0)
	return sent, cost, found
}

// confirm holds a result against the enumeration and the checker.
func (q *question) confirm(t *testing.T, r *network.Result) {
	t.Helper()
	sent, cost, found := q.best()
	stored := new(network.Result)
	data, _ := json.Marshal(r)
	if err := cmp.Or(json.Unmarshal(data, stored), network.Check(q.n, stored)); err != nil {
		t.Fatalf("seed %d: %s does not hold once stored: %v", q.seed, data, err)
	}
	if found != (r.Status == network.StatusOptimal) || found == (r.Explanation != "") {
		t.Fatalf("seed %d: got %s", q.seed, data)
	}
	if !found {
		return
	}
	objective := cost
	if q.o.Source != "" {
		objective = sent
	}
	s, c, feasible := q.judge(r.Flows.Floats())
	if !feasible || s != sent || c != cost || r.Objective.Float64() != objective || r.Cost != nil && r.Cost.Float64() != cost {
		t.Fatalf("seed %d: got %s, want %v sent at the cost %v", q.seed, data, sent, cost)
	}
	stored.Objective = new(stored.Objective.Add(whole(-1)))
	if network.Check(q.n, stored) == nil {
		t.Fatalf("seed %d: a false objective passes", q.seed)
	}
}

func (q *question) solveFromCold(t *testing.T) {
	t.Helper()
	r := enginetest.Solved(t, q.n, q.o)
	q.confirm(t, r)
	if r.Status == network.StatusOptimal {
		q.confirm(t, enginetest.Solved(t, q.n, q.o, actors.WithWarmStart(r)))
	}
}

func TestAnyMixOfQuestionsAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(3000) {
		drawQuestion(seed).solveFromCold(t)
	}
}

// edit changes the network, and returns the edits that do the same to a model. A removed arc stays here, closed.
func (q *question) edit(removed map[int]bool) []network.Edit {
	n, a, v, arc := q.n, q.IntN(q.n.Arcs()), q.IntN(tinyNodes), q.arc()
	id := func(v int) string { return strconv.Itoa(v + 1) }
	remove := func(a int) {
		removed[a] = true
		n.Upper.Set(a, whole(0))
	}
	switch kind := q.IntN(8); {
	case kind < 2 && n.Arcs()-len(removed) < 6:
		n.AddArc(arc)
		return []network.Edit{{Add: &network.Ends{From: id(arc.Tail), To: id(arc.Head)}, Cost: &arc.Cost, Capacity: &arc.Upper}}
	case kind == 2 && !removed[a]:
		remove(a)
		return []network.Edit{{Remove: a + 1}}
	case kind < 6 && !removed[a]:
		n.Upper.Set(a, arc.Upper)
		n.Cost.Set(a, arc.Cost)
		return []network.Edit{{Arc: a + 1, Cost: &arc.Cost, Capacity: &arc.Upper}}
	case kind == 6: // The node goes with its throughput, and a closed loop brings it back.
		for a, tail := range n.Tail {
			if int(tail) == v || int(n.Head[a]) == v {
				remove(a)
			}
		}
		n.Supply.Set(v, whole(0))
		n.Throughputs = slices.DeleteFunc(n.Throughputs, func(t network.Throughput) bool { return t.Node == v })
		n.AddArc(network.Arc{Tail: v, Head: v})
		zero := new(network.Decimal)
		return []network.Edit{{RemoveNode: id(v)}, {Add: &network.Ends{From: id(v), To: id(v)}, Cost: zero, Capacity: zero}}
	}
	n.Supply.Set(v, whole(q.IntN(3)-1))
	n.Supply.Set(3-v, n.Supply.At(3-v).Sub(n.Supply.Sum()))
	return []network.Edit{{Node: id(v), Supply: new(n.Supply.At(v))}, {Node: id(3 - v), Supply: new(n.Supply.At(3 - v))}}
}

func TestAnyMixOfQuestionsStaysRightInALiveModel(t *testing.T) {
	var optimal int
	for seed := range uint64(1000) {
		q, env := drawQuestion(seed), job.DefaultEnv()
		m, answer, err := live.Open(t.Context(), q.n, q.o, env)
		if mayRefuse := q.o.Source != "" || q.o.Balance == network.BalanceMost || q.n.Convex(); mayRefuse != (err != nil) {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if err != nil {
			continue
		}
		standby, removed, flows := restored(t, m), map[int]bool{}, map[int]float64{}
		for range 12 {
			r, err := m.Result(t.Context())
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			q.confirm(t, &r.Result)
			for _, change := range answer.Changes {
				flows[change.Arc-1] = change.Flow.Float64()
			}
			for a, flow := range r.Flows.Floats() {
				optimal++
				if flow != flows[a] {
					t.Fatalf("seed %d: the changes give arc %d the flow %v, and the result %v", seed, a+1, flows[a], flow)
				}
			}
			edits := q.edit(removed)
			if _, err := m.Edit(t.Context(), append(slices.Clone(edits), network.Edit{Remove: 1 << 30})); err == nil {
				t.Fatal("an unknown arc was removed")
			}
			answer, err = m.Edit(t.Context(), edits)
			if err := cmp.Or(err, standby.Replay(edits, answer)); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if q.IntN(4) == 0 {
				m, standby = standby, restored(t, m)
			}
		}
	}
	if optimal < 5000 {
		t.Errorf("only %d flows were seen", optimal)
	}
}

func restored(t *testing.T, m *live.Model) *live.Model {
	var s live.Snapshot
	data, _ := json.Marshal(m.Snapshot())
	if err := json.Unmarshal(data, &s); err != nil {
		t.Fatal(err)
	}
	m, err := live.Restore(&s, job.DefaultEnv())
	if err != nil {
		t.Fatal(err)
	}
	return m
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
