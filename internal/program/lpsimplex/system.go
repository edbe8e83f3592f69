package lpsimplex

import (
	"math"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/num/twofold"
)

// System is a square system of equations, by columns.
type System struct {
	Columns [][]lu.Entry
	Right   []float64
}

// Solve scales and refines as the simplex method does. It returns nil if the system is singular.
func (e *System) Solve() []float64 {
	p := &Problem{RowLower: e.Right, RowUpper: e.Right, Columns: make([]Column, len(e.Columns))}
	basis := make([]int32, len(e.Columns))
	for j, entries := range e.Columns {
		p.Columns[j] = Column{Lower: math.Inf(-1), Upper: math.Inf(1), Entries: entries}
		basis[j] = int32(j)
	}
	s := newSolver(p, nil)
	s.basis = basis
	if dependent, _ := s.factors.Factorise(func(j int) []lu.Entry { return s.byColumn[j] }, 0); len(dependent) > 0 {
		return nil
	}
	values := append(make([]twofold.Number, s.columns), s.lowerBound[s.columns:]...)
	dropNoise(values, s.refineValues(values))
	x := make([]float64, s.columns)
	for j := range x {
		x[j] = values[j].High * s.unit[j]
	}
	return x
}
