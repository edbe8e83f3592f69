package catalog

import (
	"errors"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/matrix"
	"github.com/flowd-engine/flowd/internal/method/papers/transportation"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/network"
)

// Convexity reports whether a problem has curved costs, and whether it has quadratic constraints.
func Convexity(problem network.Problem) (curves, budgets bool) {
	switch p := problem.(type) {
	case *network.Network:
		return p.Curves != nil, len(p.Budgets) > 0
	case *network.LP:
		return slices.ContainsFunc(p.Columns, func(c network.Column) bool { return !c.Curve.IsZero() }), len(p.Budgets) > 0
	}
	return false, false
}

// OnlyBreaks reports whether a problem is a network that only breaks make convex. Its pieces can be solved exactly.
func OnlyBreaks(problem network.Problem) bool {
	n, isNetwork := problem.(*network.Network)
	quadratic := func(c network.Curve) bool { return c.Quadratic != 0 }
	return isNetwork && n.Curves != nil && len(n.Budgets) == 0 && !slices.ContainsFunc(n.Curves, quadratic)
}

// mostFromCold is the most columns and entries on which "auto" starts the simplex method from cold.
// Up to there it keeps pace with the iteration and its finish on the Netlib files of docs/linear-programs.md.
// A quadratic column is several pieces in each of several rounds, and the iteration does well on it,
// so a program with curves counts curveWeight times.
const mostFromCold, curveWeight = 100_000, 48

func small(problem network.Problem) bool {
	_, entries := problem.Size()
	if ClassOf(problem) == Convex {
		entries *= 3 // An arc is a column with two entries.
	}
	if curves, budgets := Convexity(problem); curves || budgets {
		entries *= curveWeight
	}
	return entries <= mostFromCold
}

func always(network.Problem) bool { return true }

func noBudgets(problem network.Problem) error {
	if _, budgets := Convexity(problem); budgets {
		return errors.New("it takes no quadratic constraints; multiset, spingarn and epigraphic do")
	}
	return nil
}

func linearOnly(problem network.Problem) error {
	if curves, budgets := Convexity(problem); curves && !budgets {
		return errors.New("it takes linear costs only")
	}
	return noBudgets(problem)
}

func dominant(problem network.Problem) error {
	_, err := relax.Recognise(problem.(*network.LP))
	return err
}

func bipartite(problem network.Problem) error {
	if ClassOf(problem) == MaxFlow {
		return errors.New("a maximum flow has no supplies or demands")
	}
	return transportation.Admit(AsNetwork(problem))
}

func fullMatrix(problem network.Problem) error {
	_, err := matrix.FormOf(problem)
	return err
}
