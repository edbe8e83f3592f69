package program

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// The programs here always have an optimum. An iteration reaches that far more
// accurately than it reaches the direction in which it diverges.

// Feasibility returns a program without its costs.
func Feasibility(lp *network.LP) *network.LP {
	free := &network.LP{Rows: lp.Rows, Columns: slices.Clone(lp.Columns), Budgets: lp.Budgets}
	for j := range free.Columns {
		free.Columns[j].Cost, free.Columns[j].Curve = 0, network.Curve{}
	}
	return free
}

// Elastic returns the program of breaking the rows least. If they must be broken,
// its duals are a ray that proves it.
func Elastic(lp *network.LP) *network.LP {
	elastic := Feasibility(lp)
	for i, row := range lp.Rows {
		for k, bound := range []float64{row.Upper, row.Lower} {
			if !math.IsInf(bound, 0) {
				elastic.Columns = append(elastic.Columns, network.Column{Cost: 1, Upper: math.Inf(1), Entries: []network.Entry{{Row: i, Value: float64(2*k - 1)}}})
			}
		}
	}
	return elastic
}

// Recession returns the program of the best direction, within a unit box, in which a
// linear program's points can go on for ever. If that improves the objective, it is a ray.
func Recession(lp *network.LP) *network.LP {
	cone := &network.LP{Maximize: lp.Maximize, Rows: slices.Clone(lp.Rows), Columns: slices.Clone(lp.Columns)}
	for i, row := range cone.Rows {
		cone.Rows[i].Lower, cone.Rows[i].Upper = row.Lower-finiteOrZero(row.Lower), row.Upper-finiteOrZero(row.Upper)
	}
	for j, c := range cone.Columns {
		cone.Columns[j].Lower, cone.Columns[j].Upper = within(-1, c.Lower, c.Upper, true), within(1, c.Lower, c.Upper, true)
	}
	return cone
}
