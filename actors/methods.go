package actors

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// method is one way to solve one kind of problem.
type method struct {
	name    string
	options []string // those that apply, beyond method and time-limit
	// admit, if set, says why the method cannot take a problem.
	admit func(network.Problem) error
	// solve returns ctx's error if ctx ends first.
	solve func(ctx context.Context, j *job, problem network.Problem) (*network.Result, error)
}

// methodsFor lists the methods for a kind of problem. Unless one is named "auto",
// that means the first that admits the problem.
func methodsFor(problem network.Problem) (noun string, methods []method) {
	n, isNetwork := problem.(*network.Network)
	switch _, isProcess := problem.(*network.MDP); {
	case isProcess:
		return "a decision process", []method{{name: config.MethodRelax, options: slices.Concat(relaxOptions, []string{"discount"}), solve: solveMDP}}
	case isNetwork && !n.Convex():
		return "a network", networkMethods()
	case isNetwork:
		noun = "a network with convex costs or budgets"
	default:
		noun, methods = "a linear program", []method{{name: config.MethodRelax, options: relaxOptions, admit: isDominant, solve: relaxLP}}
	}
	for _, m := range programMethods {
		solve := m.solveProgram
		if isNetwork {
			solve = m.solveConvex
		}
		methods = append(methods, method{m.name, m.options(), m.admit, solve})
	}
	return noun, methods
}

func networkMethods() []method {
	iterating := []string{"finish", "balance", "grain", "transport", "shards", "workers", "tolerance", "max-iterations"}
	methods := []method{
		{name: config.Auto, options: iterating, solve: onNetwork((*job).choose)},
		{name: config.MethodAltstep, options: iterating, solve: onNetwork((*job).altstep)},
		{name: config.MethodAltstepClassic, options: slices.Concat(iterating, []string{"rho"}), solve: onNetwork((*job).altstep)},
		{name: config.MethodSimplex, options: []string{"finish", "balance"}, solve: onNetwork((*job).simplex)},
		{config.MethodTransportation, []string{"finish", "tolerance", "max-iterations"}, admitTransportation, onNetwork((*job).transportation)},
	}
	for _, m := range programMethods { // the first of each name counts
		methods = append(methods, method{name: m.name, options: m.options(), solve: onNetwork(m.solveLinear)})
	}
	return methods
}
