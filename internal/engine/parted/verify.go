package parted

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/network"
)

// refuted says of an audit's error that it is the solver's fault.
func refuted(err error) error {
	if err == nil {
		return nil
	}
	return network.Errorf(network.CodeCheckFailed, "the solver's answer failed its check: %v", err)
}

// audit checks flows and prices against the submitted file, a batch of arcs at a time. It works in
// decimals, on the file's own numbers, so it trusts neither the parts nor their scaling.
type audit struct {
	network.Audit
	arcs int
	// carriers has the arcs with no upper bound that are above their lower one, and carried has them whole.
	carriers []epsilon.Carrier
	carried  map[int32]network.Arc
}

// arc tests an arc. The parts give one with no upper bound a limit, at which it may still gain.
// That is left for [audit.conclude].
func (u *audit) arc(arc network.Arc, flow network.Decimal) error {
	a := int32(u.arcs)
	u.arcs++
	if arc.Uncapacitated && flow.Cmp(arc.Lower) > 0 {
		gainful := arc.Cost.Cmp(u.Prices.At(arc.Tail).Sub(u.Prices.At(arc.Head))) < 0
		u.carriers = append(u.carriers, epsilon.Carrier{Arc: a, Tail: int32(arc.Tail), Head: int32(arc.Head), Gainful: gainful})
		u.carried[a] = arc
		arc.Upper, arc.Uncapacitated = flow, false
	}
	return u.Arc(u.arcs, arc, flow)
}

// conclude tests conservation, and returns what has been proved.
func (u *audit) conclude(supply *network.Vector) (r *network.Result, err error) {
	if err := u.Conclude(supply); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(u.carriers, func(c epsilon.Carrier) bool { return c.Gainful }) {
		r = &network.Result{Status: network.StatusOptimal, Exact: true, Objective: &u.Cost, Residuals: new(network.Residuals)}
		return r, nil
	}
	r = &network.Result{Status: network.StatusUnbounded, Exact: true, Certificate: new(network.Certificate)}
	var arcs []network.Arc
	for _, a := range epsilon.NegativeCycle(u.carriers) {
		r.Certificate.Cycle, arcs = append(r.Certificate.Cycle, int(a)+1), append(arcs, u.carried[a])
	}
	r.Explanation, err = u.Cycle(r.Certificate.Cycle, arcs)
	return r, err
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
	u := audit{carried: map[int32]network.Arc{}}
	u.Prices, u.Inflow = new(network.Ints(prices, s.CostPlaces)), new(network.Zeros(s.Nodes))
	n, _, err := s.File.stream(ctx, func(batch *network.Network) error {
		for a, tail := range batch.Tail {
			holders := s.holders(tail, batch.Head[a])
			arc, part := batch.Arc(a), parts[holders[0]]
			flow := arc.Lower.Add(network.NewDecimal(part.next(), s.FlowPlaces))
			if holders[1] >= 0 {
				parts[holders[1]].next()
			}
			if err := u.arc(arc, flow); err != nil {
				return refuted(err)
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
		r.Prices = *u.Prices
	}
	return r, refuted(err)
}

// proveCut sums the arcs that cross a cut into one each way. The checker takes it from there.
func (s *solve) proveCut(ctx context.Context, inside func(v int32) bool) (*network.Result, error) {
	side := func(v int32) int {
		if inside(v) {
			return 0
		}
		return 1
	}
	var across [2]network.Arc
	n, _, err := s.File.stream(ctx, func(batch *network.Network) error {
		for a, tail := range batch.Tail {
			if side(tail) != side(batch.Head[a]) {
				sum, arc := &across[side(tail)], batch.Arc(a)
				sum.Tail, sum.Head = arc.Tail, arc.Head
				sum.Lower, sum.Upper = sum.Lower.Add(arc.Lower), sum.Upper.Add(arc.Upper)
				sum.Uncapacitated = sum.Uncapacitated || arc.Uncapacitated
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	r := &network.Result{Status: network.StatusInfeasible, Exact: true, Certificate: new(network.Certificate)}
	for v := range int32(s.Nodes) {
		if inside(v) {
			r.Certificate.Cut = append(r.Certificate.Cut, int(v)+1)
		}
	}
	summed := &network.Network{Supply: n.Supply}
	summed.AddArc(across[0])
	summed.AddArc(across[1])
	if err := network.Check(summed, r); err != nil {
		return nil, refuted(err)
	}
	r.Explanation = network.Explain(summed, r)
	s.sign(r)
	return r, nil
}
