package live

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// mostGaps is how many numbers that are out of use a result's vector may hold a zero for.
const mostGaps = 1 << 22

// Result returns the whole result of the current version. The error is ctx's, or a [*network.Error].
func (m *Model) Result(ctx context.Context) (*network.ModelResult, error) {
	t, a := m.table, m.latest
	r := &network.ModelResult{Version: a.Version, Result: network.Result{
		Status: a.Status, Objective: a.Objective, Exact: a.Exact, Method: a.Method, SolveSeconds: a.SolveSeconds,
		Explanation: a.Explanation, Certificate: a.Certificate, Question: network.Question{Maximize: t.maximize},
	}}
	r.Undirected = t.undirected
	if t.hasRest() {
		r.Balance = t.balance
	}
	if a.Status != network.StatusOptimal {
		return r, nil
	}
	if err := m.Refresh(ctx); err != nil {
		return nil, err
	}
	var arcs, nodes []int32
	arcs, r.ArcNumbers = t.arcs.layOut()
	nodes, r.NodeIDs = t.nodes.layOut()
	r.Flows = gather(arcs, t.ownFlow)
	r.Prices, r.Added = gather(nodes, m.userPrices()), t.added(m.userPrices())
	if t.hasRest() {
		r.Unrouted = gather(nodes, t.unrouted)
	}
	r.Names = t.namesOf(nodes, arcs)
	return r, nil
}

// Refresh finds prices that prove the current version again, if a replay or an interrupted batch has lost them.
func (m *Model) Refresh(ctx context.Context) error {
	if !m.stale || m.latest.Status != network.StatusOptimal {
		return nil
	}
	// The version has been reported, so neither the named method nor a limit may keep it from being proved.
	options, defaults := m.options, m.env.Defaults
	defer func() { m.options, m.env.Defaults = options, defaults }()
	m.options, m.env.Defaults = config.Options{}, config.Options{}
	m.table.settle()
	answer, err := m.solve(ctx)
	switch {
	case err != nil:
		return err
	case answer.Status != network.StatusOptimal || len(answer.Changes) > 0:
		return refuted("the flows of version %d are not optimal", m.latest.Version)
	}
	m.stale = false
	return nil
}

const noSlot = -1

// layOut returns the slot for each entry of a result's vector.
// If they are not simply 1, 2, 3 and so on, it returns their numbers.
func (n *numbering) layOut() (slots []int32, numbers []int) {
	if n.last-n.given <= mostGaps {
		slots = slices.Repeat([]int32{noSlot}, n.last)
		for slot, number := range n.number {
			if number > 0 {
				slots[number-1] = int32(slot)
			}
		}
		return slots, nil
	}
	numbers = slices.DeleteFunc(slices.Sorted(slices.Values(n.number)), func(number int) bool { return number <= 0 })
	for _, number := range numbers {
		slot, _ := n.find(number)
		slots = append(slots, slot)
	}
	return slots, numbers
}

func gather(slots []int32, at func(slot int) network.Decimal) network.Vector {
	v := network.Zeros(len(slots))
	for i, slot := range slots {
		if slot != noSlot {
			v.Set(i, at(int(slot)))
		}
	}
	return v
}

// userPrices gives the prices as the checker takes them: the hidden node's is zero.
func (m *Model) userPrices() func(v int) network.Decimal {
	t, prices := m.table, m.currentPrices()
	var origin network.Decimal
	if t.hasRest() {
		origin = prices.At(int(t.rest))
	}
	return func(v int) network.Decimal { return t.signed(prices.At(v).Sub(origin)) }
}

func (t *table) namesOf(nodes, arcs []int32) *network.Names {
	if len(t.names) == 0 {
		return nil
	}
	names := &network.Names{Nodes: make([]string, len(nodes)), Arcs: make([][2]string, len(arcs))}
	for i, v := range nodes {
		if v != noSlot {
			names.Nodes[i] = t.nodeName(v)
		}
	}
	for i, a := range arcs {
		if a != noSlot {
			names.Arcs[i] = t.endsOf(a)
		}
	}
	return names
}
