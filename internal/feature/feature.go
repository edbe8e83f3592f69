// Package feature says what a problem has. Each solver, writer and live model declares the features that it takes,
// and refuses any other. So a new feature is refused everywhere until someone has thought about it, and is never dropped.
package feature

import (
	"math/bits"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Set is some features.
type Set uint32

// A problem has exactly one of the first seven, which say how it is stated.
const (
	Unknown Set = 1 << iota
	Process
	Program
	Matrix
	Plan
	Commodities
	Network

	Congestion
	Budgets
	Quadratic
	Breaks
	MaximumFlow
	Throughputs
	Undirected
	Maximize
	// Limits says that supplies or demands are only upper limits, and Most that as much as can be is routed.
	Limits
	Most
)

// Convex is the features that make a network or a program convex rather than linear.
const Convex = Budgets | Quadratic | Breaks

var names = [...]string{
	"a problem of an unknown type", "a decision process", "a linear program", "a matrix",
	"periods, production costs or penalties", "commodities or yields", "a network",
	"congestion", "quadratic constraints", "quadratic costs", "price breaks", "a maximum flow", "a node's capacity or cost",
	"undirected arcs", "gains", "the option balance", "balance most",
}

// Has reports whether the set has at least one of some features.
func (s Set) Has(some Set) bool { return s&some != 0 }

// String names the set's first feature, as a message would.
func (s Set) String() string {
	if s == 0 {
		return "nothing"
	}
	return names[bits.TrailingZeros32(uint32(s))]
}

// Of returns a problem's features.
func Of(problem network.Problem) Set {
	switch p := problem.(type) {
	case *network.Network:
		s := Network | OfBalance(p.Balance) | when(len(p.Budgets) > 0, Budgets) | when(p.Kind == network.MaxFlow, MaximumFlow)
		s |= when(len(p.Throughputs) > 0, Throughputs) | when(p.Undirected, Undirected) | when(p.Maximize, Maximize)
		quadratic := slices.ContainsFunc(p.Curves, func(c network.Curve) bool { return c.Quadratic != 0 })
		return s | when(quadratic, Quadratic) | when(p.Curves != nil, Breaks)
	case *network.Matrix:
		return Matrix | OfBalance(p.Balance)
	case *network.Multiflow: // Whatever takes the type takes its gains, undirected arcs and nodes' terms.
		return Commodities | OfBalance(p.Balance) | when(p.Congestion != "", Congestion)
	case *network.Plan:
		return Plan | OfBalance(p.Balance) | when(p.Maximize, Maximize)
	case *network.LP:
		s := Program | when(len(p.Budgets) > 0, Budgets)
		for i := range p.Columns {
			curve := &p.Columns[i].Curve
			s |= when(curve.Quadratic != 0, Quadratic) | when(len(curve.Breaks) > 0, Breaks)
		}
		return s
	case *network.MDP:
		return Process
	}
	return Unknown
}

// OfBalance returns the feature that a balance gives a problem, if any.
func OfBalance(b network.Balance) Set {
	switch b {
	case "", network.BalanceExact:
		return 0
	case network.BalanceMost:
		return Most
	}
	return Limits
}

func when(condition bool, s Set) Set {
	if condition {
		return s
	}
	return 0
}
