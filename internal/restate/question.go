package restate

import (
	"cmp"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/network"
)

// Question is a problem with all that is asked of it, whether by its own fields or by options.
//
// What gains, undirected arcs, throughputs, sources and sinks mean is defined by [network.Restate], since the
// checker needs that too. So here they are one restatement, and the first on every stack.
type Question struct {
	network.Question
	// Given is the user's problem, and Plain is that with nothing left to ask but its balance.
	Given, Plain network.Problem
	Balance      network.Balance
	restated     *network.Restatement // nil if Given is plain
	expansion    *network.Expansion   // nil unless Given is a plan
}

// Ask validates a problem, and applies the options that are part of the question. The error is a [*network.Error].
func Ask(problem network.Problem, o config.Options) (*Question, error) {
	if problem == nil {
		return nil, network.Errorf(network.CodeBadInput, "there is no problem to solve")
	}
	q := &Question{
		Question: network.Question{Maximize: o.Maximize, Undirected: o.Undirected, Congestion: o.Congestion},
		Given:    problem,
		Plain:    problem,
	}
	if err := cmp.Or(q.Posed(problem).Validate(), o.Validate()); err != nil {
		return nil, err
	}
	var sourceErr, sinkErr, err error
	q.Sources, sourceErr = findNodes(problem, "source", o.Source)
	q.Sinks, sinkErr = findNodes(problem, "sink", o.Sink)
	if err := cmp.Or(sourceErr, sinkErr); err != nil {
		return nil, err
	}
	q.restated, err = network.Restate(problem, q.Question)
	if err != nil {
		return nil, err
	}
	if q.restated != nil {
		q.Plain = q.restated.Plain
	}
	q.Maximize = q.Maximize || feature.Of(problem).Has(feature.Maximize)
	return q.Under(cmp.Or(o.Balance, balanceOf(q.Plain)))
}

// Features returns those of the plain problem, under the question's balance.
func (q *Question) Features() feature.Set {
	if q.expansion != nil { // It has taken in the balance.
		return feature.Of(q.Plain)
	}
	return feature.Of(q.Plain)&^(feature.Limits|feature.Most) | feature.OfBalance(q.Balance)
}

// IsCheapestMaxFlow reports whether the question asks for a maximum flow where arcs have costs.
func (q *Question) IsCheapestMaxFlow() bool { return q.restated != nil && q.restated.Widest != nil }

// TwoWay reports whether an arc of the given network may be used either way.
func (q *Question) TwoWay(a int) bool {
	n, isNetwork := q.Given.(*network.Network)
	return q.Undirected || isNetwork && n.Undirected && (n.OneWay == nil || !n.OneWay[a])
}

// Stack returns the given problem with the plain one on top. If the error is [Settled], its result is of the one on top.
func (q *Question) Stack(env Env) (Stack, error) {
	s, step := NewStack(q.Given), &asked{Question: q, plain: q.Plain}
	if q.expansion != nil {
		s.Push(expanded{q.expansion, q.restated})
		return s, nil
	}
	step.negated = q.Maximize && q.Features().Has(feature.Network|feature.Matrix) && !q.Features().Has(feature.MaximumFlow)
	s.Push(step)
	if q.IsCheapestMaxFlow() {
		// One solve with a large reward for each unit would do too, but the reward would swamp the prices.
		widest, err := env.Solve(q.restated.Widest)
		if err != nil {
			return s, err
		}
		if widest.Status != network.StatusOptimal {
			return s, Settled{widest}
		}
		env.Tell("A maximum flow found how much can be sent.")
		step.widest, step.plain = widest, q.restated.Carrying(*widest.Objective)
	}
	step.plain = withBalance(step.plain, q.Balance)
	return s, nil
}

// asked is the question as a restatement.
type asked struct {
	*Question
	plain network.Problem
	// negated says that the plain costs are the gains, negated.
	negated bool
	widest  *network.Result // the maximum flow, if the cheapest one is asked for
}

func (a *asked) Problem() network.Problem { return a.plain }

func (a *asked) Objective(plain float64) float64 {
	if a.negated {
		return -plain
	}
	return plain
}

func (a *asked) Forward(start *network.Result) {
	if a.restated == nil {
		return
	}
	nodes, arcs := a.plain.Size()
	arcs -= start.Flows.Len()
	for arc := range start.Flows.Len() {
		if a.TwoWay(arc) {
			arcs--
		}
	}
	added := cmp.Or(start.Added, new(network.Added))
	start.Added = &network.Added{Flows: resized(added.Flows, arcs), Prices: resized(added.Prices, nodes-start.Prices.Len())}
	start.Cost = start.Objective
	if plain, err := a.restated.PlainResult(start); err == nil { // The sizes are right, since the start has been matched.
		*start = *plain
	}
}

func (a *asked) Back(r *network.Result) {
	if a.restated == nil {
		return
	}
	if a.widest != nil && r.Status == network.StatusUnbounded {
		r.Flows = network.Vector{} // Zero flow is feasible, so no other needs showing.
	}
	a.restated.Restore(r)
	if a.widest != nil && r.Status == network.StatusOptimal {
		r.Cost, r.Objective = r.Objective, a.widest.Objective
		r.Certificate = &network.Certificate{Cut: sourceSide(a.restated.Widest, &a.widest.Prices)}
	}
}

// sourceSide lists the nodes, from 1, that a maximum flow's prices put with the source.
func sourceSide(n *network.Network, prices *network.Vector) (cut []int) {
	for v := range n.Nodes() {
		if prices.At(v).Cmp(prices.At(n.Sink)) > 0 {
			cut = append(cut, v+1)
		}
	}
	return cut
}

// resized returns a copy that is cut short, or filled up with zeros.
func resized(v network.Vector, length int) network.Vector {
	v = v.Slice(0, min(length, v.Len()))
	for v.Len() < length {
		v.Append(network.Decimal{})
	}
	return v
}

func balanceOf(problem network.Problem) network.Balance {
	switch p := problem.(type) {
	case *network.Network:
		return p.Balance
	case *network.Matrix:
		return p.Balance
	case *network.Multiflow:
		return p.Balance
	case *network.Plan:
		return p.Balance
	}
	return ""
}

// withBalance returns a problem that asks for a balance itself.
func withBalance(problem network.Problem, b network.Balance) network.Problem {
	switch p := problem.(type) {
	case *network.Network:
		n := *p
		n.Balance = b
		return &n
	case *network.Matrix:
		m := *p
		m.Balance = b
		return &m
	case *network.Multiflow:
		m := *p
		m.Balance = b
		return &m
	}
	return problem
}
