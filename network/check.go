package network

import (
	"cmp"
	"context"
	"math"
)

// Check verifies that r is a true answer to p. It trusts no solver. An exact
// optimum, a cut and a cycle are checked in exact arithmetic; any other optimum
// must have residuals within the result's Tolerance. An unbounded problem must also
// be feasible: Check tests the result's point, or looks for one if the result has none.
// Where the proof of a small linear problem is only approximate, Check also runs a
// simplex method, and verifies any sharp proof of another answer that it finds. The error is an [*Error].
func Check(p Problem, r *Result) error { return CheckContext(context.Background(), p, r) }

// CheckContext is [Check] with a way to stop its searches, which are all that can take longer than a few passes
// over the problem. Once ctx has ended, any error is ctx's, and the result is neither proved nor refuted.
func CheckContext(ctx context.Context, p Problem, r *Result) error {
	if err := checkPosed(ctx, p, r); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return nil
}

func checkPosed(ctx context.Context, p Problem, r *Result) error {
	p = r.Posed(p)
	if err := p.Validate(); err != nil {
		return err
	}
	restatement, err := Restate(p, r.Question)
	switch {
	case err != nil:
		return refuted("the result answers a question that does not fit the problem: %v", err)
	case restatement != nil:
		return restatement.check(ctx, r)
	}
	return p.check(ctx, r)
}

func refuted(format string, args ...any) error { return Errorf(CodeCheckFailed, format, args...) }

func (n *Network) check(ctx context.Context, r *Result) error {
	if !r.Balance.exact() {
		return n.checkBalanced(ctx, r)
	}
	if n.Convex() {
		return n.checkConvex(ctx, r)
	}
	var certificate Certificate
	if r.Certificate != nil {
		certificate = *r.Certificate
	}
	switch r.Status {
	case StatusOptimal:
		return n.checkOptimal(ctx, r)
	case StatusInfeasible:
		_, err := n.checkCut(certificate.Cut)
		return err
	case StatusUnbounded:
		if _, err := n.checkCycle(certificate.Cycle, false); err != nil {
			return err
		}
		return n.checkFeasible(ctx, r)
	}
	return claimsNothing(r)
}

func claimsNothing(r *Result) error {
	return refuted("a result with the status %q claims nothing that can be checked", r.Status)
}

func (n *Network) checkOptimal(ctx context.Context, r *Result) error {
	switch {
	case r.Flows.Len() != n.Arcs() || r.Prices.Len() != n.Nodes():
		return refuted("the result has %d flows and %d prices, but the network has %d arcs and %d nodes",
			r.Flows.Len(), r.Prices.Len(), n.Arcs(), n.Nodes())
	case r.Objective == nil:
		return refuted("the result has no objective")
	case r.Exact:
		return n.checkExact(r)
	}
	return n.checkApproximate(ctx, r)
}

// checkExact tests bounds, complementary slackness, conservation and the objective.
func (n *Network) checkExact(r *Result) error {
	if n.plainlyOptimal(r) {
		return nil
	}
	objective, err := n.audit(&r.Flows, &r.Prices)
	switch {
	case err != nil:
		return err
	case n.Kind == MaxFlow && r.Prices.At(n.Source).Sub(r.Prices.At(n.Sink)).Cmp(Decimal{small: 1}) != 0:
		return refuted("the source's price is not one more than the sink's")
	case objective.Cmp(*r.Objective) != 0:
		return refuted("the objective is given as %v, but the flows make it %v", r.Objective, objective)
	}
	return nil
}

// tooDearInFloats returns a test of whether an arc is rightly idle, by a reduced cost that no rounding could make negative.
// Where the costs are floats, that spares nearly all their decimals. The test may miss any arc.
func (n *Network) tooDearInFloats(prices *Vector) func(a int) bool {
	if prices == nil || !n.Cost.HoldsFloats() || !n.Lower.AllZero() || n.Curves != nil {
		return func(int) bool { return false }
	}
	const relativeError, underflow = 0x1p-50, 8 * math.SmallestNonzeroFloat64
	costs, price := n.Cost.Floats(), prices.Floats()
	return func(a int) bool {
		cost, tail, head := costs[a], price[n.Tail[a]], price[n.Head[a]]
		return cost-tail+head > relativeError*(math.Abs(cost)+math.Abs(tail)+math.Abs(head))+underflow
	}
}

// audit tests a flow, and with prices that it is optimal. It returns the flow's cost, or its value for a MaxFlow.
func (n *Network) audit(flows, prices *Vector) (objective Decimal, _ error) {
	u := Audit{Prices: prices, Inflow: new(Zeros(n.Nodes()))}
	isTooDear := n.tooDearInFloats(prices)
	for a := range n.Arcs() {
		flow := flows.At(a)
		if flow.Sign() == 0 && isTooDear(a) {
			continue
		}
		if err := u.Arc(a+1, n.Arc(a), flow); err != nil {
			return objective, err
		}
	}
	objective = u.Cost
	if n.Kind == MaxFlow {
		objective = u.Inflow.At(n.Sink)
		u.Inflow.Set(n.Source, Decimal{})
		u.Inflow.Set(n.Sink, Decimal{})
	}
	return objective, u.Conclude(&n.Supply)
}
