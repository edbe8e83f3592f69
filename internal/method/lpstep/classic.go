package lpstep

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/program"
)

// Classic is the method of §6.1 of the thesis, for a program of equations. Its value is
// the relaxation factor ρ, or zero for 1.
type Classic float64

// Schedule holds λ at a tenth of the largest cost, over a typical right-hand side: the
// thesis's rule is for assignments, where that is 1.
func (c Classic) Schedule(p *program.Program, _ float64) lpshard.Schedule {
	var cost, rows float64
	for _, c := range p.Cost {
		cost = max(cost, math.Abs(c))
	}
	for _, b := range p.RowLower {
		if b != 0 {
			rows++ // scaling gave them a norm of 1, so a typical one is 1/√rows
		}
	}
	return lpshard.Steady{cmp.Or(classicTheta*cost*math.Sqrt(rows), 1), cmp.Or(float64(c), 1)}
}

type classic struct {
	*lpshard.Shard
	squares         []float64 // ‖a_j‖²
	started         []float64 // the thesis's y; X is its x
	residual, alpha []float64 // r(y), and π + λ·r/q
	product         []float64
	lambda, rho     float64
	left            int // iterations in the epoch
	phase           int // calls of Advance in the epoch
}

// Rule returns the method's state in a shard.
func (Classic) Rule(s *lpshard.Shard) lpshard.Rule {
	return &classic{
		Shard: s, squares: s.ByColumn.Squares(), started: slices.Clone(s.X), residual: make([]float64, len(s.RowLower)),
		alpha: make([]float64, len(s.Y)), product: make([]float64, max(len(s.Cost), len(s.RowLower))),
	}
}

func (c *classic) Begin(length int, parameters []float64) {
	c.left = length
	c.phase = 0
	c.lambda, c.rho = parameters[0], parameters[1]
}

// Advance first finds the residuals of the starting point, and then steps the columns and the rows in turn.
func (c *classic) Advance() lpshard.Need {
	c.phase++
	switch {
	case c.phase == 1:
		return lpshard.Need{Columns: c.started}
	case c.phase == 2:
		c.stepRows(c.started, 1, 0)
	case c.phase%2 == 1:
		c.stepColumns()
		return lpshard.Need{Columns: c.X}
	default:
		c.stepRows(c.X, c.rho, c.rho)
		c.left--
	}
	return lpshard.Need{Rows: c.alpha, End: c.left == 0, X: c.X, Y: c.Y}
}

// stepColumns is x ← prox(y + Aᵀα/(λ‖a‖²)).
func (c *classic) stepColumns() {
	c.ByColumn.Times(c.alpha, c.product)
	for j, square := range c.squares {
		step := 1 / (c.lambda * square)
		c.X[j] = c.Prox(j, c.started[j]+step*c.product[j], step)
		c.started[j] += c.rho * (c.X[j] - c.started[j])
	}
}

// stepRows moves r(y) a fraction of the way to r(x), and takes the step π ← π + ρλ·r(x)/q.
func (c *classic) stepRows(x []float64, fraction, rho float64) {
	c.ByRow.Times(x, c.product)
	for i, b := range c.RowLower {
		step := c.lambda / float64(max(c.ByRow.First[i+1]-c.ByRow.First[i], 1))
		c.residual[i] += fraction * (b - c.product[i] - c.residual[i])
		c.Y[i] += rho * step * (b - c.product[i])
		c.alpha[i] = c.Y[i] + step*c.residual[i]
	}
}
