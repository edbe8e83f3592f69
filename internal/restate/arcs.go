package restate

import "github.com/flowd-engine/flowd/network"

// ListOf returns a network or a matrix as a list of arcs.
func ListOf(problem network.Problem) *network.Network {
	if m, isMatrix := problem.(*network.Matrix); isMatrix {
		return m.Network()
	}
	return problem.(*network.Network)
}

// listed is a matrix as a list of arcs. The two share their results.
type listed struct {
	sameObjective
	network *network.Network
}

func listArcs(matrix network.Problem, _ Env) (Restatement, error) {
	return listed{network: ListOf(matrix)}, nil
}

func (l listed) Problem() network.Problem { return l.network }
func (listed) Forward(*network.Result)    {}
func (listed) Back(*network.Result)       {}
