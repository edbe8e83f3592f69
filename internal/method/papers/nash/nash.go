// Package nash solves a linear program as a game, as a rule for package lpshard.
//
// # Paper
//
// Kallio and Ruszczyński, "Parallel Solution of Linear Programs via Nash Equilibria"
// (1994), §3. Each column and each row is a player that steps towards its best reply in
// an augmented Lagrangian. One step size, γ·E/D, serves them all.
//
// # Invariant
//
// The values stay within their bounds, and the bounds' multipliers stay at or above zero.
// The error function E is zero only at an optimum.
//
// # Cost
//
// An iteration is two products with the matrix and two with its transpose, two exchanges with
// the neighbouring shards, and a wait for the sums E and D over the whole program.
//
// # Departures
//
// Each finite bound of a column gets the multiplier that the paper gives to x ≥ 0.
// The program is scaled once, and the penalty ρ then stays at 1.
package nash

import (
	"encoding/gob"
	"math"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/program"
)

// gamma is the paper's γ, which scales the step and must be between 0 and 2. Its ρ is 1 here, since the program is scaled.
const gamma = 1.5

func init() { gob.Register(Method(0)) }

// Method is the method, for a linear program of equations. Its value has no meaning.
type Method int

// Schedule returns the method's schedule.
func (Method) Schedule(*program.Program, float64) lpshard.Schedule { return lpshard.Steady(nil) }

type players struct {
	*lpshard.Shard
	rowSquares, columnSquares []float64
	// The multipliers of the lower and the upper bounds.
	lowerDual, upperDual []float64
	// The predictions x̃ and π̃, and the gradients there.
	predictedX, predictedY, gradientX, gradientY []float64

	sums  [2]float64 // the paper's E and D
	left  int        // iterations in the epoch
	phase int        // calls of Advance in the epoch
}

// Rule returns the method's state in a shard.
func (Method) Rule(s *lpshard.Shard) lpshard.Rule {
	zeros := func(like []float64) []float64 { return make([]float64, len(like)) }
	return &players{
		Shard: s, rowSquares: s.ByRow.Squares(), columnSquares: s.ByColumn.Squares(),
		lowerDual: zeros(s.Cost), upperDual: zeros(s.Cost),
		predictedX: zeros(s.X), predictedY: zeros(s.Y), gradientX: zeros(s.Cost), gradientY: zeros(s.RowLower),
	}
}

func (p *players) Begin(length int, _ []float64) {
	p.left = length
	p.phase = 0
}

// Advance first exchanges the starting point. Each iteration is then three calls: predict, find the gradients, and step.
func (p *players) Advance() lpshard.Need {
	p.phase++
	switch {
	case p.phase%3 == 2:
		p.sums[0] = p.predict()
		return lpshard.Need{Columns: p.predictedX, Rows: p.predictedY}
	case p.phase%3 == 0:
		p.sums[1] = p.gradients()
		return lpshard.Need{Sums: p.sums[:]}
	case p.phase > 1:
		p.left--
		if p.sums[1] > 0 {
			p.step(gamma * p.sums[0] / p.sums[1])
		}
	}
	return lpshard.Need{Columns: p.X, Rows: p.Y, End: p.left == 0, X: p.X, Y: p.Y}
}

// predict takes the multiplier method's steps, and returns the error function E.
func (p *players) predict() (e float64) {
	p.ByRow.Times(p.X, p.gradientY)
	for i, b := range p.RowLower {
		infeasibility := b - p.gradientY[i]
		p.predictedY[i] = p.Y[i] + infeasibility
		e += infeasibility * infeasibility
	}
	p.ByColumn.Times(p.Y, p.gradientX)
	for j, cost := range p.Cost {
		infeasibility := cost - p.gradientX[j] - p.lowerDual[j] + p.upperDual[j]
		p.predictedX[j] = p.X[j] - infeasibility
		e += infeasibility * infeasibility
		if p.lowerDual[j] > 0 {
			e += p.lowerDual[j] * (p.X[j] - p.Lower[j])
		}
		if p.upperDual[j] > 0 {
			e += p.upperDual[j] * (p.Upper[j] - p.X[j])
		}
	}
	return e
}

// gradients finds each player's direction, and returns D: the squared length of those that are not blocked.
func (p *players) gradients() (d float64) {
	p.ByRow.Times(p.predictedX, p.gradientY)
	for i, b := range p.RowLower {
		g := b - p.gradientY[i]
		p.gradientY[i] = g / p.rowSquares[i]
		d += g * g / p.rowSquares[i]
	}
	p.ByColumn.Times(p.predictedY, p.gradientX)
	for j, cost := range p.Cost {
		g := cost - p.gradientX[j]
		p.gradientX[j] = g / p.columnSquares[j]
		if g > 0 && p.X[j] > p.Lower[j] || g < 0 && p.X[j] < p.Upper[j] {
			d += g * g / p.columnSquares[j]
		}
		if room := p.predictedX[j] - p.Lower[j]; p.lowerDual[j] > 0 || room < 0 {
			d += room * room
		}
		if room := p.Upper[j] - p.predictedX[j]; p.upperDual[j] > 0 || room < 0 {
			d += room * room
		}
	}
	return d
}

func (p *players) step(tau float64) {
	for i, g := range p.gradientY {
		p.Y[i] += tau * g
	}
	for j, g := range p.gradientX {
		p.X[j] = program.Clamp(p.X[j]-tau*g, p.Lower[j], p.Upper[j])
		if !math.IsInf(p.Lower[j], 0) {
			p.lowerDual[j] = max(0, p.lowerDual[j]-tau*(p.predictedX[j]-p.Lower[j]))
		}
		if !math.IsInf(p.Upper[j], 0) {
			p.upperDual[j] = max(0, p.upperDual[j]-tau*(p.Upper[j]-p.predictedX[j]))
		}
	}
}
