package network

import (
	"context"
	"slices"
)

// Added is the part of a solution that lies on what a [Restatement] adds to a network. It completes the proof.
// Its first flows are what enters each node of [Network.Throughputs].
type Added struct {
	Flows  Vector `json:"flows,omitzero"`
	Prices Vector `json:"prices,omitzero"`
}

// Restore turns a result of the plain problem into one of the problem and its question.
// A certificate keeps the plain problem's numbers.
func (s *Restatement) Restore(r *Result) {
	r.Question = s.question
	if s.negated && r.Objective != nil {
		r.negate()
	}
	plain, ok := s.Plain.(*Network)
	if !ok || r.Flows.Len() == 0 && r.Prices.Len() == 0 {
		return
	}
	if len(s.twoWay) > 0 {
		r.Flows = s.netFlows(plain, &r.Flows)
	}
	added := Added{Flows: r.Flows.between(s.arcs, r.Flows.Len()), Prices: r.Prices.between(s.nodes, r.Prices.Len())}
	if added.Flows.Len() > 0 {
		r.Added = &added
		r.Flows, r.Prices, r.Unrouted = r.Flows.between(0, s.arcs), r.Prices.between(0, s.nodes), r.Unrouted.between(0, s.nodes)
	}
}

// negate turns an optimum of costs into one of gains, or back.
func (r *Result) negate() {
	r.Objective, r.Prices, r.Duals = new(r.Objective.Neg()), r.Prices.negated(), r.Duals.negated()
}

// netFlows takes each reverse arc's flow from its twin's. What cancels no longer enters either end.
func (s *Restatement) netFlows(plain *Network, flows *Vector) Vector {
	reverses := plain.Arcs() - len(s.twoWay)
	net := flows.between(0, reverses)
	for i, a := range s.twoWay {
		forward, back := flows.At(a), flows.At(reverses+i)
		net.Set(a, forward.Sub(back))
		cancelled := slices.MinFunc([]Decimal{forward, back}, Decimal.Cmp)
		for _, head := range []int32{plain.Head[a], plain.Head[reverses+i]} {
			if k := int(head) - s.nodes; k >= 0 { // It is the entry of throughput k.
				net.Set(s.arcs+k, net.At(s.arcs+k).Sub(cancelled))
			}
		}
	}
	return net
}

// PlainResult is the inverse of [Restatement.Restore]. Where Widest is set, it returns the result
// of the network that carries the maximum flow. The error says that the result has the wrong size.
func (s *Restatement) PlainResult(r *Result) (*Result, error) {
	out := *r
	out.Question, out.Added, out.Cost = Question{}, nil, nil
	if s.Widest != nil {
		out.Objective = r.Cost
	}
	if plain, ok := s.Plain.(*Network); ok && r.Flows.Len()+r.Prices.Len() > 0 {
		if r.Flows.Len() != s.arcs || r.Status == StatusOptimal && r.Prices.Len() != s.nodes {
			return nil, refuted("the result must have %d flows and %d prices", s.arcs, s.nodes)
		}
		s.extend(&out, r, plain.Nodes())
	}
	if s.negated && out.Objective != nil {
		out.negate()
	}
	return &out, nil
}

// extend gives out the vectors of r, on all of the plain network.
func (s *Restatement) extend(out, r *Result, nodes int) {
	var added Added
	if r.Added != nil {
		added = *r.Added
	}
	out.Flows, out.Prices = joined(r.Flows, added.Flows), joined(r.Prices, added.Prices)
	if r.Unrouted.Len() > 0 {
		out.Unrouted = joined(r.Unrouted, Zeros(nodes-s.nodes))
	}
	for _, a := range s.twoWay {
		var back Decimal
		if flow := r.Flows.At(a); flow.Sign() < 0 {
			back = flow.Neg()
			out.Flows.Set(a, Decimal{})
		}
		out.Flows.Append(back)
	}
}

func (s *Restatement) check(ctx context.Context, r *Result) error {
	plain, err := s.PlainResult(r)
	switch {
	case err != nil:
		return err
	case s.Widest == nil:
		return s.Plain.check(ctx, plain)
	case r.Status == StatusUnbounded && s.Widest.check(ctx, plain) == nil:
		return nil
	case r.Status != StatusOptimal:
		return s.Plain.check(ctx, plain)
	case r.Objective == nil || r.Certificate == nil || !r.Exact && !s.Plain.(*Network).Convex() || !r.Balance.exact():
		return refuted("a cheapest maximum flow must be exact, and have an objective and a cut")
	}
	if err := s.Widest.checkMinimumCut(r.Certificate.Cut, *r.Objective); err != nil {
		return err
	}
	return s.Carrying(*r.Objective).check(ctx, plain)
}

// checkMinimumCut tests that a cut parts the source from the sink, and lets no more than a value pass.
func (n *Network) checkMinimumCut(cut []int, value Decimal) error {
	inside := make([]bool, n.Nodes())
	for _, node := range cut {
		if node < 1 || node > n.Nodes() {
			return refuted("the cut lists node %d, which is unknown", node)
		}
		inside[node-1] = true
	}
	capacity, bounded := n.boundaryCapacity(inside, true)
	if !inside[n.Source] || inside[n.Sink] || !bounded || capacity.Cmp(value) != 0 {
		return refuted("the cut does not show that %v is the most that can flow", value)
	}
	return nil
}

// between is [Vector.Slice], as far as there are any entries.
func (v *Vector) between(from, to int) Vector { return v.Slice(min(from, v.length), min(to, v.length)) }

func joined(first, second Vector) Vector {
	out := first.between(0, first.length)
	for i := range second.length {
		out.Append(second.At(i))
	}
	return out
}
