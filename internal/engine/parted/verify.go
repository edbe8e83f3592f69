package parted

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/network"
)

func refuted(format string, args ...any) error {
	return network.Errorf(network.CodeCheckFailed, "the solver's answer failed its check: "+format, args...)
}

// audit checks flows and prices against the submitted file, a batch of arcs at a time. It works in
// decimals, on the file's own numbers, so it trusts neither the parts nor their scaling.
type audit struct {
	prices, inflow network.Vector
	objective      network.Decimal
	arcs           int
	// carriers has the arcs with no upper bound that are above their lower one, and costs has their costs.
	carriers []epsilon.Carrier
	costs    map[int32]network.Decimal
}

// arc tests an arc's bounds and its slackness. An arc that would take any amount is left for [audit.conclude].
func (u *audit) arc(arc network.Arc, flow network.Decimal) error {
	u.arcs++
	overLower, overUpper := flow.Cmp(arc.Lower), -1
	if !arc.Uncapacitated {
		overUpper = flow.Cmp(arc.Upper)
	}
	reduced := arc.Cost.Sub(u.prices.At(arc.Tail)).Add(u.prices.At(arc.Head))
	switch sign := reduced.Sign(); {
	case overLower < 0 || overUpper > 0:
		return refuted("arc %d has the flow %v, outside its bounds", u.arcs, flow)
	case arc.Uncapacitated && overLower > 0 && sign <= 0:
		a := int32(u.arcs - 1)
		u.carriers = append(u.carriers, epsilon.Carrier{Arc: a, Tail: int32(arc.Tail), Head: int32(arc.Head), Gainful: sign < 0})
		u.costs[a] = arc.Cost
	case sign > 0 && overLower != 0 || sign < 0 && overUpper != 0:
		return refuted("arc %d breaks complementary slackness: its flow is %v and its reduced cost %v", u.arcs, flow, reduced)
	}
	if flow.Sign() != 0 {
		u.inflow.Set(arc.Tail, u.inflow.At(arc.Tail).Sub(flow))
		u.inflow.Set(arc.Head, u.inflow.At(arc.Head).Add(flow))
		u.objective = u.objective.Add(arc.Cost.Mul(flow))
	}
	return nil
}

// conclude tests conservation, and returns what has been proved.
func (u *audit) conclude(supply *network.Vector) (*network.Result, error) {
	for v := range supply.Len() {
		if left := u.inflow.At(v).Add(supply.At(v)); left.Sign() != 0 {
			return nil, refuted("flow is not conserved at node %d: its surplus is %v", v+1, left)
		}
	}
	cycle := epsilon.NegativeCycle(u.carriers)
	if cycle == nil {
		return &network.Result{
			Status: network.StatusOptimal, Exact: true, Objective: &u.objective, Residuals: new(network.Residuals),
		}, nil
	}
	r := &network.Result{Status: network.StatusUnbounded, Exact: true, Certificate: new(network.Certificate)}
	var cost network.Decimal
	for i, a := range cycle {
		if u.carrier(a).Head != u.carrier(cycle[(i+1)%len(cycle)]).Tail {
			return nil, refuted("the cycle is broken after arc %d", a+1)
		}
		cost, r.Certificate.Cycle = cost.Add(u.costs[a]), append(r.Certificate.Cycle, int(a)+1)
	}
	if cost.Sign() >= 0 {
		return nil, refuted("the cycle proves nothing: its cost is %v", cost)
	}
	r.Explanation = fmt.Sprintf(
		"The cycle through arc %d has no upper bound, and each unit sent round it changes the cost by %v.", cycle[0]+1, cost)
	return r, nil
}

func (u *audit) carrier(arc int32) epsilon.Carrier {
	i, _ := slices.BinarySearchFunc(u.carriers, arc, func(c epsilon.Carrier, a int32) int { return int(c.Arc - a) })
	return u.carriers[i]
}

// check merges the parts' flows into the file's order, and passes each to emit once it has been tested.
// The result has no flows.
func (s *solve) check(ctx context.Context, points string, emit func(network.Decimal)) (*network.Result, error) {
	parts, prices := make([]storedPoint, len(s.PartArcs)), make([]int64, s.Nodes)
	for i := range parts {
		parts[i] = openPoint(ctx, s.Store, points, i)
		copy(prices[s.Bounds[i]:s.Bounds[i+1]], parts[i].prices)
		parts[i].prices = nil
	}
	least := slices.Min(prices)
	for v := range prices {
		prices[v] -= least
	}
	u := audit{prices: network.Ints(prices, s.CostPlaces), inflow: network.Zeros(s.Nodes), costs: map[int32]network.Decimal{}}
	n, _, err := s.File.stream(ctx, func(batch *network.Network) error {
		for a, tail := range batch.Tail {
			holders := s.holders(tail, batch.Head[a])
			arc, part := batch.Arc(a), parts[holders[0]]
			flow := arc.Lower.Add(network.NewDecimal(part.next(), s.FlowPlaces))
			if holders[1] >= 0 {
				parts[holders[1]].next()
			}
			if err := u.arc(arc, flow); err != nil {
				return err
			}
			emit(flow)
		}
		return ctx.Err()
	})
	for _, part := range parts {
		if failure := part.end(); failure != nil { // This is the cause of any other error.
			return nil, failure
		}
	}
	if err != nil {
		return nil, err
	}
	r, err := u.conclude(&n.Supply)
	if err == nil && r.Status == network.StatusOptimal {
		r.Prices = u.prices
		s.Measured(r.Objective.Float64(), *r.Residuals)
	}
	return r, err
}

// proveCut contracts each side of a cut to one node, and the arcs between them to one each way. The checker takes it from there.
func (s *solve) proveCut(ctx context.Context, inside func(v int32) bool) (*network.Result, error) {
	side := func(v int32) int {
		if inside(v) {
			return 0
		}
		return 1
	}
	across := [2]network.Arc{{Tail: 0, Head: 1}, {Tail: 1, Head: 0}}
	n, _, err := s.File.stream(ctx, func(batch *network.Network) error {
		for a, tail := range batch.Tail {
			if side(tail) != side(batch.Head[a]) {
				sum, arc := &across[side(tail)], batch.Arc(a)
				sum.Lower, sum.Upper = sum.Lower.Add(arc.Lower), sum.Upper.Add(arc.Upper)
				sum.Uncapacitated = sum.Uncapacitated || arc.Uncapacitated
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	var cut []int
	var supply [2]network.Decimal
	for v := range int32(s.Nodes) {
		supply[side(v)] = supply[side(v)].Add(n.Supply.At(int(v)))
		if inside(v) {
			cut = append(cut, int(v)+1)
		}
	}
	contracted := new(network.Network)
	contracted.Supply.Append(supply[0])
	if len(cut) < s.Nodes {
		contracted.Supply.Append(supply[1])
		contracted.AddArc(across[0])
		contracted.AddArc(across[1])
	}
	r := &network.Result{Status: network.StatusInfeasible, Exact: true, Certificate: &network.Certificate{Cut: []int{1}}}
	if err := network.Check(contracted, r); err != nil {
		return nil, refuted("%v", err)
	}
	r.Explanation = strings.Replace(contracted.Explain(r.Certificate), "node 1", "the nodes of the cut", 1)
	r.Certificate.Cut = cut
	s.sign(r)
	return r, nil
}
