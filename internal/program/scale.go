package program

import (
	"cmp"
	"math"
	"slices"
)

// ruizPasses bring the largest entry of each row and column close to 1. Each about halves
// the logarithm of what is left.
const ruizPasses = 10

// scale equilibrates the matrix by Ruiz's method, and then brings the bounds and the costs to a norm of 1.
func (p *Prepared) scale(contractive bool) {
	p.rowScale = slices.Repeat([]float64{1}, len(p.RowLower))
	p.columnScale = slices.Repeat([]float64{1}, len(p.Cost))
	for range ruizPasses {
		p.multiply(p.ByRow.factors(false), p.ByColumn.factors(false))
	}
	if contractive {
		p.multiply(p.ByRow.factors(true), p.ByColumn.factors(true))
	}
	var bounds, costs float64
	for i, f := range p.rowScale {
		bounds = math.Hypot(bounds, f*max(math.Abs(finiteOrZero(p.RowLower[i])), math.Abs(finiteOrZero(p.RowUpper[i]))))
	}
	unit := cmp.Or(bounds, 1)
	for j, f := range p.columnScale {
		costs = math.Hypot(costs, f*p.Cost[j])
		if p.Curves != nil { // the slope at a typical value
			costs = math.Hypot(costs, 2*p.Curves[j].Quadratic*f*f*unit/math.Sqrt(float64(len(p.Cost))))
		}
	}
	costs = cmp.Or(costs, 1)
	for i, f := range p.rowScale {
		p.RowLower[i] = p.RowLower[i] * f / unit
		p.RowUpper[i] = p.RowUpper[i] * f / unit
		p.rowScale[i] = f * costs
	}
	for j, f := range p.columnScale {
		p.Cost[j] = p.Cost[j] * f / costs
		p.Lower[j] /= f * unit
		p.Upper[j] /= f * unit
		p.columnScale[j] = f * unit
		if p.Curves != nil {
			p.Curves[j] = scaled(p.Curves[j], f*unit, 1/(unit*costs))
		}
	}
	if m := &p.ByColumn; m.Square != nil {
		for j, f := range p.columnScale {
			for t := m.First[j]; t < m.First[j+1]; t++ {
				m.Square[t] *= f * f / unit * p.rowScale[m.Index[t]] / costs
			}
		}
		p.scaleBudgets()
	}
	p.ByRow = p.ByColumn.transposed(len(p.RowLower))
}

// scaleBudgets gives each row with squares a gradient of about unit length where it binds.
func (p *Prepared) scaleBudgets() {
	rows := p.ByColumn.transposed(len(p.RowLower))
	factors := make([]float64, rows.Lines())
	for i := range factors {
		_, values := rows.Line(i)
		squares := rows.Square[rows.First[i]:rows.First[i+1]]
		factors[i] = 1
		if SumOfSquares(squares) > 0 {
			factors[i] = 1 / cmp.Or(math.Sqrt(SumOfSquares(values)+4*slices.Max(squares)*math.Abs(p.RowUpper[i])), 1)
		}
		p.RowUpper[i] *= factors[i]
		p.rowScale[i] *= factors[i]
	}
	for t, i := range p.ByColumn.Index {
		p.ByColumn.Value[t] *= factors[i]
		p.ByColumn.Square[t] *= factors[i]
	}
}

// factors returns one over the root of each line's largest magnitude, or of their sum.
func (m *Matrix) factors(sum bool) []float64 {
	factors := make([]float64, m.Lines())
	for i := range factors {
		var size float64
		_, values := m.Line(i)
		for _, v := range values {
			if sum {
				size += math.Abs(v)
			} else {
				size = max(size, math.Abs(v))
			}
		}
		factors[i] = 1 / math.Sqrt(cmp.Or(size, 1))
	}
	return factors
}

// multiply scales the rows and the columns by factors, and records those in the totals.
func (p *Prepared) multiply(rows, columns []float64) {
	scale := func(m *Matrix, own, other, total []float64) {
		for i, f := range own {
			index, values := m.Line(i)
			for t, j := range index {
				values[t] *= f * other[j]
			}
			total[i] *= f
		}
	}
	scale(&p.ByRow, rows, columns, p.rowScale)
	scale(&p.ByColumn, columns, rows, p.columnScale)
}
