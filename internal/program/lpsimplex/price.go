package lpsimplex

import "math"

func (f *fast) computeReducedCosts() {
	duals := f.scratch
	duals.Clear()
	for place, j := range f.basis {
		duals.Add(int32(place), f.phaseCost[j])
	}
	f.factors.SolveTransposed(duals)
	for j := range f.reduced {
		f.reduced[j] = 0
		if !f.basic(j) {
			f.reduced[j] = f.phaseCost[j] - duals.Dot(f.byColumn[j])
		}
		f.rescore(int32(j))
	}
}

func (f *fast) rescore(j int32) {
	reduced := f.reduced[j]
	gains := reduced < -dualTolerance && f.x[j] < f.upper[j] || reduced > dualTolerance && f.x[j] > f.lower[j]
	f.score[j] = 0
	if gains && f.lower[j] < f.upper[j] {
		f.score[j] = reduced * reduced / f.weight[j]
	}
}

// chooseEntering returns the variable with the steepest edge, or none. It leaves that edge in f.column.
func (f *fast) chooseEntering() int32 {
	for {
		entering, best := int32(none), 0.0
		for j, score := range f.score {
			if score > best {
				entering, best = int32(j), score
			}
		}
		if entering == none {
			return none
		}
		f.column.Clear()
		f.column.AddMultiple(f.byColumn[entering], 1)
		f.factors.Solve(f.column)
		f.confirmReducedCost(entering)
		if f.score[entering] > 0 {
			return entering
		}
	}
}

// confirmReducedCost computes a reduced cost again from its edge, which also shows how much of it may be rounding.
func (f *fast) confirmReducedCost(j int32) {
	reduced := f.phaseCost[j]
	terms := math.Abs(reduced)
	for _, place := range f.column.Nonzeros() {
		term := f.phaseCost[f.basis[place]] * f.column.Value[place]
		terms += math.Abs(term)
		if math.Abs(f.column.Value[place]) > leastPivot || !f.phase1 {
			reduced -= term
		}
	}
	if math.Abs(reduced) <= dualNoise*terms {
		reduced = 0
	}
	f.reduced[j] = reduced
	f.rescore(j)
}

// solvePivotRow sets f.pivotRow to the tableau's row for a place in the basis.
func (f *fast) solvePivotRow(place int32) {
	f.solveRow(place)
	f.spreadRow()
}

// spreadRow sets f.pivotRow to f.row times the matrix.
func (f *fast) spreadRow() {
	f.pivotRow.Clear()
	for _, i := range f.row.Nonzeros() {
		if value := f.row.Value[i]; math.Abs(value) > lastBits {
			f.pivotRow.AddMultiple(f.byRow[i], value)
		}
	}
}

// updatePrices brings the reduced costs and the weights to the basis after a pivot.
func (f *fast) updatePrices(entering, place int32) {
	weight := f.projectEdge(entering)
	if f.weight[entering] > weightError*max(weight, 1) || weight > weightError*f.weight[entering] {
		f.resetWeights()
		weight = f.projectEdge(entering)
	}
	f.factors.SolveTransposed(f.scratch)
	pivot, reduced := f.column.Value[place], f.reduced[entering]
	for _, j := range f.pivotRow.Nonzeros() {
		if f.basic(int(j)) || j == entering || f.lower[j] == f.upper[j] {
			continue
		}
		ratio := f.pivotRow.Value[j] / pivot
		f.reduced[j] -= ratio * reduced
		f.weight[j] = max(f.weight[j]+ratio*(ratio*weight-2*f.scratch.Dot(f.byColumn[j])), 1)
		f.rescore(j)
	}
	leaving := f.basis[place]
	f.reduced[entering] = 0
	f.reduced[leaving] = -reduced / pivot
	f.weight[leaving] = max(weight/(pivot*pivot), 1)
}

// projectEdge puts the entering edge's part among the reference variables in f.scratch, and returns its weight.
func (f *fast) projectEdge(entering int32) (weight float64) {
	if f.reference[entering] {
		weight = 1
	}
	f.scratch.Clear()
	for _, place := range f.column.Nonzeros() {
		if value := f.column.Value[place]; f.reference[f.basis[place]] {
			f.scratch.Add(place, value)
			weight += value * value
		}
	}
	return weight
}

// resetWeights measures edges among the variables that are now outside the basis, where each has the length 1.
func (f *fast) resetWeights() {
	for j := range f.weight {
		f.weight[j] = 1
		f.reference[j] = !f.basic(j)
		f.rescore(int32(j))
	}
}

// updatePhaseCosts follows the basic variables that the last step took across a bound.
func (f *fast) updatePhaseCosts() {
	f.row.Clear()
	changed := false
	for _, place := range f.column.Nonzeros() {
		j := f.basis[place]
		if side := f.side(j); side != f.phaseCost[j] {
			f.row.Add(place, side-f.phaseCost[j])
			f.broken += int(math.Abs(side) - math.Abs(f.phaseCost[j]))
			f.phaseCost[j] = side
			changed = true
		}
	}
	if !changed {
		return
	}
	f.factors.SolveTransposed(f.row)
	f.spreadRow()
	for _, j := range f.pivotRow.Nonzeros() {
		if !f.basic(int(j)) {
			f.reduced[j] -= f.pivotRow.Value[j]
			f.rescore(j)
		}
	}
}
