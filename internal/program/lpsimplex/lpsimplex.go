// Package lpsimplex is the primal simplex method for linear programs with bounds.
//
// Each row has a variable for its activity, so the constraints are A·x − s = 0 and bounds.
// The invariant is that these equations hold. Phase 1 lowers the sum of the broken bounds, and
// phase 2 the cost. A variable outside the basis may lie between its bounds, so any point is a start.
//
// The fast stage works in float64 with tolerances. It prices by projected steepest edge (Forrest
// and Goldfarb 1992), and uses Harris's ratio test (1973). A pivot costs three sparse solves and
// a pass over the scores.
//
// Tolerances cannot tell a small number from the rounding of a large one, so the fast stage gives
// no verdict. The careful stage refines values and duals to about 30 digits, against the decimals
// that the user wrote. It judges each number by its own terms, and pivots on until nothing is wrong.
//
// The package does not import package network, whose checker uses it to look for a feasible point.
package lpsimplex

import "github.com/flowd-engine/flowd/internal/num/lu"

// Problem is a minimisation. A missing bound is an infinity.
type Problem struct {
	RowLower, RowUpper []float64
	Columns            []Column
}

// Column is a variable.
type Column struct {
	Cost, Lower, Upper float64
	Entries            []lu.Entry
}

// Start is a point to start from, which need not be feasible.
type Start struct {
	X []float64
	// Basic, if set, marks a basis among the columns and then the rows. Otherwise one is guessed from X and Duals.
	Basic []bool
	Duals []float64
}

// Status says how a solve ended.
type Status int

// The statuses.
const (
	Stopped Status = iota // by the watch, or because rounding allowed no progress
	Optimal
	Infeasible
	Unbounded
)

// Solution is the last basis, and what it proves.
type Solution struct {
	Status Status
	// X is feasible if the status is Optimal or Unbounded. The reduced costs are cost − Aᵀ·Duals.
	X, Duals []float64
	Basic    []bool
	// Farkas has weights on the rows whose sum cannot hold. With a status other than Infeasible
	// it misses by so little that the miss was taken for rounding in the data.
	Farkas []float64
	// Ray is a direction in which the cost falls for ever.
	Ray []float64
}

// Watch is told of the pivots made since its last call, and says whether to go on.
type Watch func(pivots int64) bool

// Solve solves a problem from a start, or from cold if that is nil.
func Solve(p *Problem, start *Start, watch Watch) *Solution {
	s := newSolver(p, watch)
	s.begin(start)
	status := Stopped
	allowance := firstCarefulPivots
	for round := 0; round < mostRounds && status == Stopped && !s.halted; round++ {
		s.runFast()
		status = s.runCareful(allowance)
		allowance *= carefulGrowth
	}
	watch(s.unreported)
	return s.solution(status)
}
