// Package piecewise solves a program by the simplex method, with each convex column cut into straight pieces.
//
// A linear program, or one with only breaks, takes one solve. A quadratic cost or budget is replaced
// by its chords between some knots, which is grid linearisation (Wolfe 1963). After each solve a
// column gets knots at its value and at its best reply to the duals, and the simplex goes on from
// its basis. Chords lie above a convex curve, so between the knots each point is feasible. A round
// about halves the distance to the optimum.
//
// The departure is a polish. Once the chords have found which bounds hold, a few Newton steps
// give the optimum to the last digits, so they are tried after each round.
package piecewise

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
	"github.com/flowd-engine/flowd/network"
)

// Point is values and duals in the user's terms.
type Point struct{ X, Duals []float64 }

// Solution is how a solve ended. Nothing in it is checked yet.
type Solution struct {
	Status lpsimplex.Status
	// Point is the optimum. Its X is a feasible point if the program is unbounded.
	Point
	// Ray is the certificate of an infeasible or unbounded program.
	Ray []float64
	// Forgiven says that the rows cannot all hold, but miss by no more than rounding in the data.
	Forgiven bool
}

// solver is the columns and the basis, from one round to the next.
type solver struct {
	lp      *network.LP
	watch   lpsimplex.Watch
	halted  bool
	columns []column
	curved  bool

	weights  []float64 // the duals, as those of a minimum
	rowBasic []bool    // nil until the first solve
}

// Solve solves a valid program from a point, or from cold if that is nil.
func Solve(lp *network.LP, from *Point, watch lpsimplex.Watch) *Solution {
	s := &solver{lp: lp, columns: columnsOf(lp)}
	s.watch = func(pivots int64) bool {
		s.halted = !watch(pivots)
		return !s.halted
	}
	s.curved = slices.ContainsFunc(s.columns, func(c column) bool { return c.curved })
	s.begin(from)
	best, leastError := &Solution{}, math.Inf(1)
	for round, lastGain := 0, 0; round < mostRounds && round-lastGain < patience && !s.halted; round++ {
		solution := s.solveChords()
		if !s.curved || s.final(solution) {
			return solution
		}
		if solution.Status == lpsimplex.Stopped {
			break
		}
		if solution.Status != lpsimplex.Optimal {
			lastGain = round
			s.widen(solution)
			continue
		}
		if err := s.errorOf(solution); err < leastError {
			best, leastError, lastGain = solution, err, round
		}
		if polished, err := s.polish(); err < leastError {
			best, leastError, lastGain = polished, err, round
		}
		if leastError <= accuracy {
			break
		}
		if leastError > nearOptimal {
			lastGain = round
		}
		s.refine(s.weights, 1)
	}
	return best
}

func (s *solver) begin(from *Point) {
	if from != nil {
		s.weights = s.signed(from.Duals)
	}
	typical := typicalLimit(s.lp)
	for j := range s.columns {
		c := &s.columns[j]
		if from == nil {
			c.begin(0, typical/coldSpacing)
		} else {
			c.begin(from.X[j], startSpacing*(1+math.Abs(from.X[j])))
		}
	}
}

// typicalLimit is the median size of the rows' limits that are not zero, as a guess at the values' size.
func typicalLimit(lp *network.LP) float64 {
	var sizes []float64
	for _, row := range lp.Rows {
		if size := math.Abs(nearest(0, row.Lower, row.Upper)); size > 0 {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		return coldSpacing
	}
	slices.Sort(sizes)
	return sizes[(len(sizes)-1)/2]
}

// signed turns the user's duals into those of a minimum, or back.
func (s *solver) signed(duals []float64) []float64 {
	out := make([]float64, len(duals))
	for i, dual := range duals {
		out[i] = s.lp.Sense()*dual + 0 // Adding zero turns −0 into 0.
	}
	return out
}

// final reports whether a solve of the chords with no optimum also settles the program itself.
func (s *solver) final(solution *Solution) bool {
	switch solution.Status {
	case lpsimplex.Optimal, lpsimplex.Stopped:
		return false
	case lpsimplex.Infeasible:
		r := &network.Result{Status: network.StatusInfeasible, Certificate: &network.Certificate{Ray: solution.Ray}}
		return len(s.lp.Budgets) == 0 || network.Check(s.lp, r) == nil
	}
	for j, c := range s.columns {
		if c.curved && solution.Ray[j] != 0 || len(c.terms) > 0 && c.pastKnots() {
			return false
		}
	}
	return true
}

// widen mends the chords where they made a program seem to have no optimum.
func (s *solver) widen(solution *Solution) {
	switch solution.Status {
	case lpsimplex.Infeasible:
		s.refine(solution.Ray, 0)
	case lpsimplex.Unbounded:
		for j := range s.columns {
			if c := &s.columns[j]; c.curved {
				c.addKnot(c.x)
				c.extend(solution.Ray[j])
			}
		}
	}
}

// refine adds knots for some weights on the rows and on the cost.
func (s *solver) refine(weights []float64, costWeight float64) {
	for j := range s.columns {
		if c := &s.columns[j]; c.curved {
			c.refine(c.bestReply(weights, costWeight))
		}
	}
}

func (s *solver) errorOf(candidate *Solution) float64 {
	_, residuals := s.lp.Measure(candidate.X, candidate.Duals)
	return residuals.Max()
}
