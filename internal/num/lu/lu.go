// Package lu factorises a sparse square matrix, solves with it, and replaces its columns.
//
// Pivots follow Markowitz (1957) with a threshold, searched as Suhl and Suhl (1990) do.
// A column is replaced as Forrest and Tomlin (1972) do (update.go). A solve costs its
// arithmetic, and one bit for each zero.
//
// The pure Go libraries that were looked at are dense, or neither reveal rank nor replace a
// column. A simplex method needs both.
package lu

// Entry is a nonzero of a row or a column.
type Entry struct {
	Index int32
	Value float64
}

// Factors is a matrix as L·U, with the updates for its replaced columns. One goroutine at a time may use it.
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

	// Each replacement ends the step of its column, and adds one after all the others. Its line in
	// spikes is that step's column of U. Its line in merges says which rows add up to that step's row.
	spikes, merges lines
	ended          []int32

	active *active
	work   *Vector
}

// New returns the storage for matrices of one size.
func New(size int) *Factors {
	return &Factors{
		stepOfRow: make([]int32, size), stepOfColumn: make([]int32, size),
		active: newActive(size), work: NewVector(size + mostReplacements),
	}
}

// Factorise factorises the matrix with the given columns. A column depends on the others if
// elimination leaves it no entry above tiny. It returns such columns, and as many rows that
// got no pivot. If there are any, the factors must not be used.
func (f *Factors) Factorise(column func(int) []Entry, tiny float64) (columns, rows []int32) {
	f.rowAt, f.columnAt = f.rowAt[:0], f.columnAt[:0]
	f.diagonal = f.diagonal[:0]
	f.ended = f.ended[:0]
	f.spikes.reset()
	f.merges.reset()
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
	f.solveLower()
	f.solveUpper()
	f.work.moveTo(v, f.columnAt)
}

// SolveTransposed replaces v by the y for which Aᵀ·y = v.
func (f *Factors) SolveTransposed(v *Vector) {
	v.moveTo(f.work, f.stepOfColumn)
	f.solveUpperTransposed()
	f.solveLowerTransposed()
	f.work.moveTo(v, f.rowAt)
}
