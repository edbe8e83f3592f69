package live

import (
	"cmp"
	"context"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// methodRepair is the method that an answer names if no solver had to see the whole network.
const methodRepair = "repair"

// solve answers for the table as it now is. If there is an optimum, its flows become the ones that stand.
func (m *Model) solve(ctx context.Context) (*network.Answer, error) {
	afresh := m.table.isPastRepair()
	if afresh {
		m.dropMirror()
	} else {
		m.updateMirror()
	}
	if m.table.supply.Sign() != 0 {
		return m.table.unequalTotals(), nil
	}
	if afresh {
		return m.solveWhole(ctx, nil)
	}
	if m.mirror != nil {
		if answer := m.repair(ctx); answer != nil {
			return answer, nil
		}
		return m.solveWhole(ctx, nil) // The flows that stand have proved to be a poor start.
	}
	return m.solveWhole(ctx, m.warmStart())
}

// isPastRepair reports whether the batch has changed so much that a solve from cold is the quicker.
func (t *table) isPastRepair() bool {
	return t.journal.swept || len(t.journal.arcs)+len(t.journal.nodes) > t.mostRepaired()
}

func (t *table) mostRepaired() int {
	nodes, arcs := t.net.Size()
	return max(leastRepaired, min(arcs/repairedDivisor, repairedPerNode*nodes))
}

// repair mends the mirror: by local searches, or if those grow dear, by the simplex.
// It returns nil if it has no answer that passes the check.
func (m *Model) repair(ctx context.Context) *network.Answer {
	nodes, arcs := m.table.net.Size()
	size, proceed := int64(nodes+arcs), func() bool { return ctx.Err() == nil }
	outcome, method := m.mirror.Repair(proceed), methodRepair
	if !outcome.Proved() && !m.mirror.Overflowed() {
		if m.wholeMethod == config.MethodAuction { // It would have ended before the simplex had begun.
			return nil
		}
		if optimal := m.mirror.HandOver(simplex.Resume, max(m.coldWork/coldDivisor, leastSimplexWork*size), proceed); !optimal {
			return nil
		}
		outcome, method = intflow.Optimal(), config.MethodSimplex
	}
	answer, err := m.conclude(outcome)
	if err != nil { // It rests on a capacity that the mirror left out, or on a number that outgrew it.
		m.env.Log.Debug("a repair did not hold, so the whole network is solved", "cause", err)
		m.dropMirror()
		return nil
	}
	answer.Method = method
	return answer
}

// conclude checks what a repair has found against the table.
func (m *Model) conclude(outcome intflow.Outcome) (*network.Answer, error) {
	t, g := m.table, m.mirror
	if g.Overflowed() {
		return nil, refuted("a flow or a price has outgrown 64 bits")
	}
	if outcome.Status == network.StatusInfeasible {
		return t.infeasible(outcome.Cut)
	}
	moves := make([]move, len(g.Touched()))
	for i, a := range g.Touched() {
		moves[i] = move{arc: a, from: t.flows.At(int(a)), to: g.flow(a)}
	}
	if outcome.Status == network.StatusUnbounded {
		if err := t.checkFeasible(moves); err != nil {
			return nil, err
		}
		return t.unbounded(outcome.Cycle)
	}
	prices := g.prices()
	for _, i := range t.undoTies(moves, &prices) {
		flow, _ := moves[i].to.Units(g.flowScale)
		g.Shift(moves[i].arc, flow)
	}
	if !g.Proves() {
		return nil, refuted("an arc at a node whose price has moved breaks complementary slackness")
	}
	g.Settle()
	return t.optimal(moves, &prices)
}

// solveWhole has the engine solve and check the whole network.
func (m *Model) solveWhole(ctx context.Context, start *network.Result) (*network.Answer, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t, env := m.table, m.env
	env.WarmStart = start
	if env.WarmStart == nil {
		env.Spent = func(work int64) { m.coldWork = work }
	}
	r, err := m.solveAdmitted(ctx, m.options, env)
	if err != nil && network.AsError(err, "").Code == network.CodeBadOption {
		// The edits have spoilt the shape that the named method needs.
		r, err = m.solveAdmitted(ctx, config.Options{TimeLimit: m.options.TimeLimit}, env)
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	var answer *network.Answer
	switch {
	case !r.Exact:
		return nil, network.Errorf(network.CodeTooLarge, "the model was not solved within its limit on time or iterations")
	case r.Status == network.StatusOptimal:
		answer, err = m.adopt(r)
	case r.Status == network.StatusInfeasible:
		answer, err = t.infeasible(slotsOf(r.Certificate.Cut))
	default:
		answer, err = t.unbounded(slotsOf(r.Certificate.Cycle))
	}
	if err != nil {
		return nil, err
	}
	answer.Method, m.wholeMethod = r.Method, r.Method
	return answer, nil
}

func (m *Model) solveAdmitted(ctx context.Context, options config.Options, env job.Env) (*network.Result, error) {
	n := &m.table.net
	if m.Admit != nil {
		need, err := engine.Footprint(n, options, env)
		if err != nil {
			return nil, err
		}
		if err := m.admit(held(n.Size()) + need); err != nil {
			return nil, err
		}
	}
	return engine.Solve(ctx, n, options, env)
}

// warmStart returns nil if there is no start, or if the method has no use for one.
func (m *Model) warmStart() *network.Result {
	prices := m.currentPrices()
	named := cmp.Or(m.options.Method, m.env.Defaults.Method, config.Auto) != config.Auto
	if prices.Len() == 0 || named || m.wholeMethod == config.MethodAuction {
		return nil
	}
	return &network.Result{Status: network.StatusOptimal, Flows: m.table.flows, Prices: prices}
}

// adopt takes the optimum of the whole network.
func (m *Model) adopt(r *network.Result) (*network.Answer, error) {
	t := m.table
	standing, _ := t.flows.Nonzero()
	used, _ := r.Flows.Nonzero()
	arcs := slices.Concat(standing, used)
	slices.Sort(arcs)
	var moves []move
	for _, a := range slices.Compact(arcs) {
		if from, to := t.flows.At(a), r.Flows.At(a); from.Cmp(to) != 0 {
			moves = append(moves, move{arc: int32(a), from: from, to: to})
		}
	}
	if first := t.flows.AllZero() && t.unbalanced != 0; !first { // Before that, no flow stands that is worth keeping.
		t.undoTies(moves, &r.Prices)
	}
	answer, err := t.optimal(moves, &r.Prices)
	if err != nil {
		return nil, err
	}
	m.prices, m.mirror = r.Prices, nil
	if !t.isPastRepair() { // After one large batch, the next may well be another.
		m.updateMirror()
	}
	return answer, nil
}

func slotsOf(numbers []int) []int32 {
	slots := make([]int32, len(numbers))
	for i, k := range numbers {
		slots[i] = int32(k - 1)
	}
	return slots
}

// move is the flow that stands on an arc, and the one that is to replace it.
type move struct {
	arc      int32
	from, to network.Decimal
}

// optimal checks some moves, makes them, and returns the answer. They must include each arc that was edited.
func (t *table) optimal(moves []move, prices *network.Vector) (*network.Answer, error) {
	before := make([]network.Decimal, len(moves))
	for i, mv := range moves {
		before[i] = t.ownFlow(int(t.ownArc(mv.arc)))
	}
	if err := t.makeMoves(moves, prices); err != nil {
		t.unmakeMoves(moves)
		return nil, err
	}
	changes := append([]network.Change{}, t.gone...)
	t.gone = nil
	for i, mv := range moves {
		a := t.ownArc(mv.arc)
		if flow := t.ownFlow(int(a)); t.arcs.number[a] > 0 && flow.Cmp(before[i]) != 0 {
			changes = append(changes, t.changeOf(a, flow))
		}
	}
	slices.SortFunc(changes, func(a, b network.Change) int { return cmp.Compare(a.Arc, b.Arc) })
	changes = slices.CompactFunc(changes, func(a, b network.Change) bool { return a.Arc == b.Arc }) // Both of two twins may move.
	return &network.Answer{Status: network.StatusOptimal, Exact: true, Objective: new(t.signed(t.cost)), Changes: changes}, nil
}
