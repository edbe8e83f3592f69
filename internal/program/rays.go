package program

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// The auxiliary programs here find rays as their optima. An iteration converges to an optimum
// far more accurately than it shows the direction in which it diverges.

// Feasibility returns a program without its costs.
func Feasibility(lp *network.LP) *network.LP {
	free := &network.LP{Rows: lp.Rows, Columns: slices.Clone(lp.Columns), Budgets: lp.Budgets}
	for j := range free.Columns {
		free.Columns[j].Cost, free.Columns[j].Curve = 0, network.Curve{}
	}
	return free
}

// Elastic returns a program that minimises how far the rows are broken. If they must be
// broken, its duals are a ray that proves it.
func Elastic(lp *network.LP) *network.LP {
	elastic := Feasibility(lp)
	for i, row := range lp.Rows {
		for k, bound := range []float64{row.Upper, row.Lower} {
			if !math.IsInf(bound, 0) {
				entry := network.Entry{Row: i, Value: float64(2*k - 1)} // −1 relieves the upper bound, and 1 the lower.
				relief := network.Column{Cost: 1, Upper: math.Inf(1), Entries: []network.Entry{entry}}
				elastic.Columns = append(elastic.Columns, relief)
			}
		}
	}
	return elastic
}

// Cone returns a program with each finite limit and bound at zero. It has the same rays, and zero is a point of it.
func Cone(lp *network.LP) *network.LP {
	cone := &network.LP{
		Maximize: lp.Maximize, Rows: slices.Clone(lp.Rows), Columns: slices.Clone(lp.Columns), Budgets: slices.Clone(lp.Budgets),
	}
	for i, row := range cone.Rows {
		cone.Rows[i].Lower = row.Lower - finiteOrZero(row.Lower)
		cone.Rows[i].Upper = row.Upper - finiteOrZero(row.Upper)
	}
	for j, c := range cone.Columns {
		cone.Columns[j].Lower = c.Lower - finiteOrZero(c.Lower)
		cone.Columns[j].Upper = c.Upper - finiteOrZero(c.Upper)
	}
	for k := range cone.Budgets {
		cone.Budgets[k].Limit = 0
	}
	return cone
}

// Recession returns the program of the best direction, within a unit box, in which a
// linear program's points can go on for ever. If that improves the objective, it is a ray.
func Recession(lp *network.LP) *network.LP {
	box := Cone(lp)
	for j, c := range box.Columns {
		box.Columns[j].Lower, box.Columns[j].Upper = max(c.Lower, -1), min(c.Upper, 1)
	}
	return box
}
