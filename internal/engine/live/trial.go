package live

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// Trials is a model whose edits are taken back, so that each starts from the same optimum. One goroutine at a time may use it.
type Trials struct {
	m *Model
	// flows and prices are the optimum's. Nothing writes to them.
	flows, prices network.Vector
}

// NewTrials takes a checked optimum of a network that has only supplies, bounds and linear costs.
// coldWork is what its solve took, which bounds the work that a repair is given.
func NewTrials(n *network.Network, optimum *network.Result, coldWork int64, env job.Env) *Trials {
	plain := *n
	plain.Names, plain.Forbidden = nil, nil // Nodes go by id, and a closed arc is one with no capacity.
	m := newModel(newTable(&restate.Question{Given: &plain, Plain: &plain}), config.Options{}, env)
	for a := range int32(n.Arcs()) {
		m.table.setFlow(a, optimum.Flows.At(int(a)))
	}
	m.coldWork, m.prices = coldWork, optimum.Prices
	m.updateMirror()
	return &Trials{m: m, flows: optimum.Flows, prices: optimum.Prices}
}

// Try returns the result of the network with some edits, which may only change values. It then takes them back.
// An unbounded result has no flows. The error is ctx's, or a [*network.Error].
func (t *Trials) Try(ctx context.Context, edits []network.Edit) (*network.Result, error) {
	m := t.m
	defer t.takeBack()
	if _, err := m.table.apply(edits); err != nil {
		return nil, err
	}
	answer, err := m.solve(ctx)
	if err != nil {
		return nil, err
	}
	r := &network.Result{
		Status: answer.Status, Objective: answer.Objective, Exact: true, Method: answer.Method, Certificate: answer.Certificate,
	}
	if r.Status == network.StatusOptimal {
		prices := m.currentPrices()
		r.Flows, r.Prices = m.table.flows.Slice(0, t.flows.Len()), prices.Slice(0, prices.Len())
	}
	return r, nil
}

// takeBack returns the table and the mirror to the optimum.
func (t *Trials) takeBack() {
	m, table := t.m, t.m.table
	edited := table.journal
	table.rollBack()
	moved := slices.Clone(edited.arcs)
	for a := range Differences(&table.flows, &t.flows) {
		moved = append(moved, int32(a))
	}
	for _, a := range moved {
		table.setFlow(a, t.flows.At(int(a)))
	}
	if m.mirror == nil || !m.mirror.rewind(table, moved, edited.nodes, &t.prices) {
		m.mirror, m.prices = nil, t.prices
	}
}

// rewind gives the mirror the table's values and flows, on some arcs and nodes and on those that a repair has touched.
// It reports whether the mirror is then optimal at some prices.
func (m *mirror) rewind(t *table, arcs, nodes []int32, prices *network.Vector) bool {
	if m.Overflowed() || prices.Scale() > m.costScale {
		return false
	}
	units, fit := prices.Units(m.costScale)
	copy(m.Prices(), units) // The graph keeps the slice that the mirror gave it, and derives nothing from it.
	var c converter
	for _, v := range nodes {
		m.SetSupply(v, c.units(t.net.Supply.At(int(v)), m.flowScale))
	}
	for _, a := range append(arcs, m.Touched()...) {
		arc := m.arc(&c, &t.net, int(a))
		pinned := arc
		pinned.Lower = c.units(t.flows.At(int(a)), m.flowScale)
		pinned.Upper = pinned.Lower
		m.SetArc(a, pinned)
		m.SetArc(a, arc)
	}
	m.Settle()
	outcome := m.Repair(func() bool { return false }) // It has only to find that nothing is left to mend.
	return fit && !c.tooWide && outcome.Status == network.StatusOptimal
}

// Differences yields the indices at which two vectors of one length differ.
func Differences(v, w *network.Vector) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		if v.AllZero() && w.AllZero() {
			return
		}
		var x, y []int64
		xFit, yFit := false, false
		if !v.HoldsFloats() && !w.HoldsFloats() {
			scale := max(v.Scale(), w.Scale())
			x, xFit = v.Units(scale)
			y, yFit = w.Units(scale)
		}
		if xFit && yFit {
			for i, units := range x {
				if units != y[i] && !yield(i) {
					return
				}
			}
			return
		}
		for i := range v.Len() {
			if v.At(i).Cmp(w.At(i)) != 0 && !yield(i) {
				return
			}
		}
	}
}
