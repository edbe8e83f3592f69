package multi

import "github.com/flowd-engine/flowd/internal/engine/job"

const (
	// targetFall is the factor by which the method must improve, after the checker has refused its point.
	targetFall = 0.5
	// From firstLook iterations on, an iteration is searched for a ray each time that
	// half as many again have left it over stalledShare of its primal residual.
	firstLook, stalledShare = 200, 0.7
	// Paths give way to arcs if an arc is still overloaded by farFromFeasible after leastPathsWork, and pathsWork for
	// each arc and commodity. That is a third of a solve on arcs (backbone). Past mostFlowsToFallBack, arcs take too much memory.
	farFromFeasible, leastPathsWork, pathsWork, mostFlowsToFallBack = 0.1, 1 << 22, 600, 1 << 21
	// An iteration that stalls leastShortage from feasible asks the simplex method, if that has at most mostFlowsForSimplex.
	leastShortage, mostFlowsForSimplex = 1e-4, 20_000
	// A cycle that gains under leastGain times a typical cost is taken for rounding.
	leastGain = 1e-9
)

// hopeless is when rounding is the likely reason that the iteration has stopped improving.
var hopeless = job.Patience{Factor: 16, Allowance: 500_000}

// rayNoises are tried in turn. The first gives the shortest explanation.
var rayNoises = []float64{1e-2, 1e-6}
