package catalog

import "github.com/flowd-engine/flowd/network"

// Class is a class of problem, or a set of them.
type Class uint8

// The classes. Each has a driver under internal/engine.
const (
	MinCost Class = 1 << iota // a network with linear costs, or an assignment
	MaxFlow                   // a maximum flow
	Convex                    // a network with convex costs or budgets
	Program                   // a linear program, perhaps with convex costs or budgets
	Process                   // a decision process

	// Linear is the networks that can be solved exactly.
	Linear = MinCost | MaxFlow
	// General is all that can be stated as a program.
	General = Linear | Convex | Program
)

// ClassOf returns a problem's class.
func ClassOf(problem network.Problem) Class {
	switch p := problem.(type) {
	case *network.Network:
		if p.Convex() {
			return Convex
		}
		if p.Kind == network.MaxFlow {
			return MaxFlow
		}
		return MinCost
	case *network.Matrix:
		return MinCost
	case *network.MDP:
		return Process
	}
	return Program
}

// AsNetwork returns a network or a matrix as a list of arcs.
func AsNetwork(problem network.Problem) *network.Network {
	if m, ok := problem.(*network.Matrix); ok {
		return m.Network()
	}
	return problem.(*network.Network)
}

// String names one class, as a message would.
func (c Class) String() string {
	switch c {
	case Convex:
		return "a network with convex costs or budgets"
	case Program:
		return "a linear program"
	case Process:
		return "a decision process"
	}
	return "a network"
}
