package program

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Form is what a method needs of its program.
type Form struct {
	// Equations turns each inequality into an equation with a slack column.
	Equations bool
	// Contractive also scales by absolute row and column sums, which keeps the matrix's norm within 1.
	Contractive bool
}

// Prepared is a scaled program. [Prepared.Restore] maps its points back.
type Prepared struct {
	Program
	lp                    *network.LP
	rowScale, columnScale []float64 // the given program's dual, or value, for a unit here
}

// Prepare scales a valid program.
func Prepare(lp *network.LP, form Form) *Prepared {
	p := &Prepared{Program: *minimum(lp), lp: lp}
	if form.Equations {
		p.addSlacks()
		p.ByRow = p.ByColumn.transposed(len(p.RowLower))
	}
	p.scale(form.Contractive)
	return p
}

// minimum converts a program to sparse form, negates the costs of a maximum, and makes rows of the budgets.
func minimum(lp *network.LP) *Program {
	p := &Program{ByColumn: Matrix{First: []int32{0}}}
	sense := lp.Sense()
	for _, row := range lp.Rows {
		p.RowLower = append(p.RowLower, row.Lower)
		p.RowUpper = append(p.RowUpper, row.Upper)
	}
	terms := make([][]network.Term, len(lp.Columns)) // Each column's budget terms. Index is the budget's row.
	for _, b := range lp.Budgets {
		for _, t := range b.Terms {
			inRow := network.Term{Index: len(p.RowLower), Linear: t.Linear, Quadratic: t.Quadratic}
			terms[t.Index] = append(terms[t.Index], inRow)
		}
		p.RowLower = append(p.RowLower, math.Inf(-1))
		p.RowUpper = append(p.RowUpper, b.Limit)
	}
	m := &p.ByColumn
	add := func(row int, value, square float64) {
		if value != 0 || square != 0 {
			m.Index = append(m.Index, int32(row))
			m.Value = append(m.Value, value)
			m.Square = append(m.Square, square)
		}
	}
	for j, c := range lp.Columns {
		for _, e := range c.Entries {
			add(e.Row, e.Value, 0)
		}
		for _, t := range terms[j] {
			add(t.Index, t.Linear, t.Quadratic)
		}
		p.Cost = append(p.Cost, sense*c.Cost)
		p.Lower = append(p.Lower, c.Lower)
		p.Upper = append(p.Upper, c.Upper)
		m.First = append(m.First, int32(len(m.Index)))
		p.Curves = append(p.Curves, scaled(c.Curve, 1, sense))
	}
	if len(lp.Budgets) == 0 {
		m.Square = nil
	}
	if !slices.ContainsFunc(p.Curves, func(c network.Curve) bool { return !c.IsZero() }) {
		p.Curves = nil
	}
	p.ByRow = m.transposed(len(p.RowLower))
	return p
}

// scaled returns a curve for x in units of unit, with all costs multiplied by weight.
func scaled(c network.Curve, unit, weight float64) network.Curve {
	out := network.Curve{Quadratic: c.Quadratic * unit * unit * weight}
	for _, b := range c.Breaks {
		out.Breaks = append(out.Breaks, network.Break{From: b.From / unit, Cost: b.Cost * unit * weight})
	}
	return out
}

// addSlacks makes each row an equation on one of its bounds.
func (p *Program) addSlacks() {
	m := &p.ByColumn
	for i, lower := range p.RowLower {
		if upper := p.RowUpper[i]; lower != upper {
			rhs := cmp.Or(finiteOrZero(lower), finiteOrZero(upper))
			m.Index = append(m.Index, int32(i))
			m.Value = append(m.Value, 1)
			m.First = append(m.First, int32(len(m.Index)))
			p.Cost = append(p.Cost, 0)
			p.Lower = append(p.Lower, rhs-upper)
			p.Upper = append(p.Upper, rhs-lower)
			p.RowLower[i], p.RowUpper[i] = rhs, rhs
			if p.Curves != nil {
				p.Curves = append(p.Curves, network.Curve{})
			}
		}
	}
}

func finiteOrZero(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return 0
	}
	return bound
}

// Restore returns a point of the given program. With ray it takes x and y for
// directions, along which costs and finite bounds count as zero.
func (p *Prepared) Restore(x, y []float64, ray bool) (values, duals []float64) {
	values, duals = make([]float64, len(p.lp.Columns)), make([]float64, len(p.RowLower))
	for j := range values {
		values[j] = within(x[j]*p.columnScale[j], p.lp.Columns[j].Lower, p.lp.Columns[j].Upper, ray)
	}
	sense := p.lp.Sense()
	if ray {
		sense = 1
	}
	for i := range duals {
		hasLower, hasUpper := false, true // A budget has only a limit.
		if i < len(p.lp.Rows) {
			hasLower, hasUpper = !math.IsInf(p.lp.Rows[i].Lower, 0), !math.IsInf(p.lp.Rows[i].Upper, 0)
		}
		// A dual that points at a missing bound is only error, and is dropped.
		if dual := y[i] * p.rowScale[i]; dual > 0 && hasLower || !(dual >= 0) && hasUpper {
			duals[i] = sense*dual + 0 // Adding 0 turns −0 into 0.
		}
	}
	return values, duals
}

// Scale is the inverse of Restore, for a point. It gives each slack the value that its row leaves.
func (p *Prepared) Scale(values, duals []float64) (x, y []float64) {
	x, y = make([]float64, len(p.Cost)), make([]float64, len(p.RowLower))
	left, m := slices.Clone(p.RowLower), &p.ByColumn
	for j := range x {
		rows, entries := m.Index[m.First[j]:m.First[j+1]], m.Value[m.First[j]:m.First[j+1]]
		if isSlack := j >= len(values); isSlack {
			x[j] = left[rows[0]] / entries[0]
		} else {
			x[j] = values[j] / p.columnScale[j]
		}
		x[j] = Clamp(x[j], p.Lower[j], p.Upper[j])
		for e, i := range rows {
			left[i] -= entries[e] * x[j]
		}
	}
	for i, dual := range duals {
		y[i] = p.lp.Sense() * dual / p.rowScale[i]
	}
	return x, y
}

// within clamps x to its bounds. For a ray, x is a direction, and may not move towards a finite bound.
func within(x, lower, upper float64, ray bool) float64 {
	if ray {
		lower -= finiteOrZero(lower)
		upper -= finiteOrZero(upper)
	}
	return Clamp(x, lower, upper)
}
