// Package lu factorises a sparse square matrix, solves with it, and replaces its columns.
//
// Pivots follow Markowitz (1957) with a threshold, searched as Suhl and Suhl (1990) do.
// A replaced column adds a factor in product form. A solve costs its arithmetic, and one
// bit for each zero.
//
// The pure Go libraries that were looked at are dense, or neither reveal rank nor replace a
// column. A simplex method needs both.
package lu

import "math"

// Entry is a nonzero of a row or a column.
type Entry struct {
	Index int32
	Value float64
}

// Factors is a matrix as L·U and a factor for each replaced column. One goroutine at a time may use it.
type Factors struct {
	// MostWork, if set, is how many entries a factorisation may update before it gives up.
	MostWork int
	// Drop is the largest entry that a solve takes for zero. Rounding would otherwise fill a sparse solution.
	Drop float64

	// Step k pivots on row rowAt[k] and column columnAt[k]. L and U are numbered by step.
	rowAt, columnAt         []int32
	stepOfRow, stepOfColumn []int32
	diagonal                []float64
	lByColumn, lByRow       lines
	uByColumn, uByRow       lines

	// Replacement k put a column at pivots[k].Index. The rest of the solved column is line k of updates.
	pivots  []Entry
	updates lines

	active *active
	work   *Vector
}

// New returns the storage for matrices of one size.
func New(size int) *Factors {
	return &Factors{
		stepOfRow: make([]int32, size), stepOfColumn: make([]int32, size), active: newActive(size), work: NewVector(size),
	}
}

// Factorise factorises the matrix with the given columns. A column depends on the others if
// elimination leaves it no entry above tiny. It returns such columns, and as many rows that
// got no pivot. If there are any, the factors must not be used.
func (f *Factors) Factorise(column func(int) []Entry, tiny float64) (columns, rows []int32) {
	f.rowAt, f.columnAt = f.rowAt[:0], f.columnAt[:0]
	f.diagonal = f.diagonal[:0]
	f.pivots = f.pivots[:0]
	f.updates.reset()
	f.lByColumn.reset()
	f.uByRow.reset()
	a := f.active
	a.load(column, tiny)
	for !f.GaveUp() {
		row, column, found := a.choosePivot()
		if !found {
			break
		}
		f.stepOfRow[row] = int32(len(f.rowAt))
		f.stepOfColumn[column] = int32(len(f.rowAt))
		f.rowAt = append(f.rowAt, row)
		f.columnAt = append(f.columnAt, column)
		f.diagonal = append(f.diagonal, a.eliminate(row, column, &f.lByColumn, &f.uByRow))
	}
	if len(a.dependent) > 0 || f.GaveUp() {
		return a.dependent, a.rowsLeft()
	}
	f.lByColumn.renumber(f.stepOfRow)
	f.uByRow.renumber(f.stepOfColumn)
	f.lByRow.transpose(&f.lByColumn)
	f.uByColumn.transpose(&f.uByRow)
	return nil, nil
}

// GaveUp reports whether the last factorisation passed MostWork. The factors must then not be used.
func (f *Factors) GaveUp() bool { return f.MostWork > 0 && f.active.work > f.MostWork }

// Solve replaces v by the x for which A·x = v.
func (f *Factors) Solve(v *Vector) {
	v.moveTo(f.work, f.stepOfRow)
	f.lByColumn.forward(f.work, nil, f.Drop)
	f.uByColumn.backward(f.work, f.diagonal, f.Drop)
	f.work.moveTo(v, f.columnAt)
	for k, pivot := range f.pivots {
		if math.Abs(v.Value[pivot.Index]) > f.Drop {
			v.Value[pivot.Index] /= pivot.Value
			v.AddMultiple(f.updates.line(k), -v.Value[pivot.Index])
		}
	}
}

// SolveTransposed replaces v by the y for which Aᵀ·y = v.
func (f *Factors) SolveTransposed(v *Vector) {
	for k := len(f.pivots) - 1; k >= 0; k-- {
		pivot := f.pivots[k]
		v.Add(pivot.Index, -v.Dot(f.updates.line(k)))
		v.Value[pivot.Index] /= pivot.Value
	}
	v.moveTo(f.work, f.stepOfColumn)
	f.uByRow.forward(f.work, f.diagonal, f.Drop)
	f.lByRow.backward(f.work, nil, f.Drop)
	f.work.moveTo(v, f.rowAt)
}

// Replace replaces a column of the matrix. solved is the new column after [Factors.Solve].
func (f *Factors) Replace(column int32, solved *Vector) {
	f.pivots = append(f.pivots, Entry{column, solved.Value[column]})
	for _, i := range solved.Nonzeros() {
		if i != column && math.Abs(solved.Value[i]) > negligible {
			f.updates.entries = append(f.updates.entries, Entry{i, solved.Value[i]})
		}
	}
	f.updates.endLine()
}

// Replaced returns the number of replacements since the factorisation.
func (f *Factors) Replaced() int { return len(f.pivots) }

// Worn reports whether the replacements cost so much time or accuracy that it pays to factorise again.
func (f *Factors) Worn() bool {
	size := len(f.diagonal) + len(f.lByColumn.entries) + len(f.uByRow.entries)
	return len(f.pivots) >= mostReplacements || len(f.pivots)*len(f.updates.entries) > factoriseCost*size
}
