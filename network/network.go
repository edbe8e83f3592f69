package network

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/internal/parallel"
)

// Problem is something that flowd solves. It is a [*Network], a [*Matrix], a [*Multiflow], a [*Plan], an [*LP] or an [*MDP].
type Problem interface {
	// Validate returns an [*Error] if the problem is malformed.
	Validate() error
	// Size returns the numbers of nodes and arcs, or of their like.
	Size() (nodes, arcs int)

	// check verifies a result against the problem, which is valid.
	check(context.Context, *Result) error
}

// Kind says what is asked of a network.
type Kind int

const (
	// MinCost asks for the cheapest flow that meets every supply and demand.
	MinCost Kind = iota
	// Assignment is MinCost with supplies of 1 and -1 and capacities of 1.
	Assignment
	// MaxFlow asks for the largest flow from Source to Sink. Its supplies, lower
	// bounds and costs are zero.
	MaxFlow
)

// Network is a flow problem. Nodes and arcs are indexed from 0 here, and
// numbered from 1 in files, messages and certificates. Parallel arcs and
// self-loops are allowed.
type Network struct {
	Kind Kind

	// Supply has an entry for each node. A demand is negative.
	Supply Vector

	// These have an entry for each arc.
	Tail, Head         []int32
	Lower, Upper, Cost Vector

	// Uncapacitated marks the arcs that have no upper bound, whose entry in
	// Upper is ignored. It may be nil if there are none.
	Uncapacitated []bool

	// Forbidden has, by index, the arcs that were added with [Arc.Forbidden], as they were given. In the
	// vectors above each stands closed, so only a live model reads this: an edit of the cost opens the arc.
	Forbidden map[int]Arc

	// Source and Sink are the ends of a MaxFlow.
	Source, Sink int

	// Names, if set, has a different one for each node.
	Names []string

	// Curves, if set, has an entry for each arc. With curves or budgets the
	// problem is convex, and is solved to a tolerance.
	Curves  []Curve
	Budgets []Budget

	// Throughputs limit or price what enters some nodes. Each node has at most one.
	Throughputs []Throughput
	// Maximize has the effect of [Question.Maximize], whatever the options. Curves must then be concave.
	Maximize bool
	// Undirected has the effect of [Question.Undirected], whatever the options.
	Undirected bool
	// OneWay, if set, marks by arc the exceptions to Undirected. [Question.Undirected] allows none.
	OneWay []bool
	// Balance, if set, applies where the options give none.
	Balance Balance
}

// Arc is one arc of a [Network].
type Arc struct {
	Tail, Head         int
	Lower, Upper, Cost Decimal
	Uncapacitated      bool
	Curve              Curve
	// Forbidden stands for an infinite cost. [Network.AddArc] closes such an arc, which keeps its number.
	Forbidden bool
}

// Nodes returns the number of nodes.
func (n *Network) Nodes() int { return n.Supply.Len() }

// Arcs returns the number of arcs.
func (n *Network) Arcs() int { return len(n.Tail) }

// Size returns the numbers of nodes and arcs.
func (n *Network) Size() (nodes, arcs int) { return n.Nodes(), n.Arcs() }

// Capacitated reports whether arc a has an upper bound.
func (n *Network) Capacitated(a int) bool { return n.Uncapacitated == nil || !n.Uncapacitated[a] }

// Arc returns arc a.
func (n *Network) Arc(a int) Arc {
	arc := Arc{
		Tail: int(n.Tail[a]), Head: int(n.Head[a]),
		Lower: n.Lower.At(a), Upper: n.Upper.At(a), Cost: n.Cost.At(a),
		Uncapacitated: !n.Capacitated(a),
	}
	if n.Curves != nil {
		arc.Curve = n.Curves[a]
	}
	return arc
}

// AddArc adds an arc after the others. An Upper of plus infinity makes it uncapacitated.
func (n *Network) AddArc(arc Arc) {
	if arc.Upper.large == plusInfinity {
		arc.Upper, arc.Uncapacitated = Decimal{}, true
	}
	if arc.Forbidden {
		if n.Forbidden == nil {
			n.Forbidden = map[int]Arc{}
		}
		n.Forbidden[n.Arcs()] = arc
		arc = Arc{Tail: arc.Tail, Head: arc.Head}
	}
	if arc.Uncapacitated && n.Uncapacitated == nil {
		n.Uncapacitated = make([]bool, n.Arcs())
	}
	if n.Uncapacitated != nil {
		n.Uncapacitated = append(n.Uncapacitated, arc.Uncapacitated)
	}
	if !arc.Curve.IsZero() && n.Curves == nil {
		n.Curves = make([]Curve, n.Arcs())
	}
	if n.Curves != nil {
		n.Curves = append(n.Curves, arc.Curve)
	}
	if n.OneWay != nil {
		n.OneWay = append(n.OneWay, true)
	}
	n.Tail = append(n.Tail, nodeIndex(arc.Tail))
	n.Head = append(n.Head, nodeIndex(arc.Head))
	n.Lower.Append(arc.Lower)
	n.Upper.Append(arc.Upper)
	n.Cost.Append(arc.Cost)
}

// Clone returns a copy whose nodes and arcs may be changed, and added to.
func (n *Network) Clone() *Network {
	out := *n
	for _, v := range []*Vector{&out.Supply, &out.Lower, &out.Upper, &out.Cost} {
		*v = v.Slice(0, v.length)
	}
	out.Tail, out.Head, out.Names = slices.Clone(n.Tail), slices.Clone(n.Head), slices.Clone(n.Names)
	out.Uncapacitated, out.OneWay = slices.Clone(n.Uncapacitated), slices.Clone(n.OneWay)
	out.Curves, out.Forbidden = slices.Clone(n.Curves), maps.Clone(n.Forbidden)
	return &out
}

// nodeIndex narrows v, keeping an index that is out of range out of range.
func nodeIndex(v int) int32 { return int32(min(max(v, -1), maxElements)) }

// maxElements keeps the indices of nodes and of both halves of arcs within int32.
const maxElements = 1<<30 - 1

// Validate returns an [*Error] that names the first thing wrong with the network.
func (n *Network) Validate() error {
	nodes, arcs := n.Nodes(), n.Arcs()
	if nodes+arcs > maxElements {
		return Errorf(CodeTooLarge, "%d nodes and %d arcs are more than the limit of %d together", nodes, arcs, maxElements)
	}
	if len(n.Head) != arcs || n.Lower.Len() != arcs || n.Upper.Len() != arcs || n.Cost.Len() != arcs ||
		n.Uncapacitated != nil && len(n.Uncapacitated) != arcs {
		return Errorf(CodeBadInput,
			"Head, Lower, Upper, Cost and Uncapacitated must each have one entry for each of the %d arcs", arcs)
	}
	if n.OneWay != nil && len(n.OneWay) != arcs {
		return Errorf(CodeBadInput, "OneWay must have one entry for each of the %d arcs", arcs)
	}
	if err := cmp.Or(n.validateNames(), n.validateFinite(), cmp.Or(parallel.Map(arcs, n.validateArcs)...)); err != nil {
		return err
	}
	if err := n.validateThroughputs(); err != nil {
		return err
	}
	if n.Convex() {
		if err := n.validateConvex(); err != nil {
			return err
		}
	}
	switch n.Kind {
	case MinCost, Assignment:
		return nil
	case MaxFlow:
		return n.validateMaxFlow()
	}
	return Errorf(CodeBadInput, "%d is not a kind of network", n.Kind)
}

func (n *Network) validateNames() error {
	if n.Names != nil && len(n.Names) != n.Nodes() {
		return Errorf(CodeBadInput, "there are %d names for %d nodes", len(n.Names), n.Nodes())
	}
	return distinct("nodes", n.Names)
}

func (n *Network) validateArcs(from, to int) error {
	nodes := n.Nodes()
	heads := n.Head[from:to]
	// Bounds that are integers at one scale need no decimals to compare.
	plain := n.Upper.units != nil && (n.Lower.AllZero() || n.Lower.units != nil && n.Lower.scale == n.Upper.scale)
	for i, tail := range n.Tail[from:to] {
		a := from + i
		if head := heads[i]; uint(tail) >= uint(nodes) || uint(head) >= uint(nodes) {
			return Errorf(CodeBadInput, "arc %d joins nodes %d and %d, but the nodes are 1 to %d", a+1, tail+1, head+1, nodes)
		}
		if plain && n.Upper.units[a] >= entry(n.Lower.units, a) {
			continue
		}
		if lower, upper := n.Lower.At(a), n.Upper.At(a); n.Capacitated(a) && upper.Cmp(lower) < 0 {
			return Errorf(CodeBadInput, "arc %d has the capacity %v, below its lower bound %v", a+1, upper, lower)
		}
	}
	return nil
}

func (n *Network) validateMaxFlow() error {
	if uint(n.Source) >= uint(n.Nodes()) || uint(n.Sink) >= uint(n.Nodes()) || n.Source == n.Sink {
		return Errorf(CodeBadInput,
			"the source %d and the sink %d must be two of the nodes 1 to %d", n.Source+1, n.Sink+1, n.Nodes())
	}
	for _, v := range []*Vector{&n.Supply, &n.Lower, &n.Cost} {
		for i := 0; i < v.Len() && !v.AllZero(); i++ {
			if v.At(i).Sign() != 0 {
				return Errorf(CodeBadInput, "a maximum flow problem has no supplies, lower bounds or costs")
			}
		}
	}
	return nil
}
