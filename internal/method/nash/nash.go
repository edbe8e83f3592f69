// Package nash is the method of Kallio and Ruszczyński, "Parallel Solution of Linear
// Programs via Nash Equilibria" (1994), §3. Each column and each row is a player that
// steps towards its best reply in an augmented Lagrangian. One step size serves them
// all, so each iteration waits for two sums over the whole program.
//
// Each finite bound of a column gets the multiplier that the paper gives to x ≥ 0.
package nash

import (
	"encoding/gob"
	"math"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/program"
)

func init() { gob.Register(Method(0)) }

// Method is the method, for a linear program of equations. Its value has no meaning.
type Method int

// gamma is the paper's γ. Its ρ is 1, since the program is scaled.
const gamma = 1.5

// Pilot returns the method's pilot.
func (Method) Pilot(*program.Program, float64) lpshard.Pilot { return lpshard.Steady(nil) }

type players struct {
	*lpshard.Shard
	rowSquares, columnSquares []float64
	// The multipliers of the lower and the upper bounds.
	floor, ceiling []float64
	// The predictions x̃ and π̃, and the gradients there.
	predictedX, predictedY, gradientX, gradientY []float64

	sums        [2]float64 // the paper's E and D
	left, phase int
}

// Rule returns the method's state in a shard.
func (Method) Rule(s *lpshard.Shard) lpshard.Rule {
	zeros := func(like []float64) []float64 { return make([]float64, len(like)) }
	return &players{
		Shard: s, rowSquares: s.ByRow.Squares(), columnSquares: s.ByColumn.Squares(), floor: zeros(s.Cost), ceiling: zeros(s.Cost),
		predictedX: zeros(s.X), predictedY: zeros(s.Y), gradientX: zeros(s.Cost), gradientY: zeros(s.RowLower),
	}
}

func (p *players) Begin(length int, _ []float64) { p.left, p.phase = length, 0 }

func (p *players) Advance() lpshard.Need {
	switch p.phase++; {
	case p.phase%3 == 2:
		p.sums[0] = p.predict()
		return lpshard.Need{Columns: p.predictedX, Rows: p.predictedY}
	case p.phase%3 == 0:
		p.sums[1] = p.gradients()
		return lpshard.Need{Sums: p.sums[:]}
	case p.phase > 1:
		if p.left--; p.sums[1] > 0 {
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
		p.predictedY[i], e = p.Y[i]+infeasibility, e+infeasibility*infeasibility
	}
	p.ByColumn.Times(p.Y, p.gradientX)
	for j, cost := range p.Cost {
		infeasibility := cost - p.gradientX[j] - p.floor[j] + p.ceiling[j]
		p.predictedX[j], e = p.X[j]-infeasibility, e+infeasibility*infeasibility
		if p.floor[j] > 0 {
			e += p.floor[j] * (p.X[j] - p.Lower[j])
		}
		if p.ceiling[j] > 0 {
			e += p.ceiling[j] * (p.Upper[j] - p.X[j])
		}
	}
	return e
}

// gradients finds each player's direction, and returns D: the squared length of those that are not blocked.
func (p *players) gradients() (d float64) {
	p.ByRow.Times(p.predictedX, p.gradientY)
	for i, b := range p.RowLower {
		g := b - p.gradientY[i]
		p.gradientY[i], d = g/p.rowSquares[i], d+g*g/p.rowSquares[i]
	}
	p.ByColumn.Times(p.predictedY, p.gradientX)
	for j, cost := range p.Cost {
		g := cost - p.gradientX[j]
		if p.gradientX[j] = g / p.columnSquares[j]; g > 0 && p.X[j] > p.Lower[j] || g < 0 && p.X[j] < p.Upper[j] {
			d += g * g / p.columnSquares[j]
		}
		if room := p.predictedX[j] - p.Lower[j]; p.floor[j] > 0 || room < 0 {
			d += room * room
		}
		if room := p.Upper[j] - p.predictedX[j]; p.ceiling[j] > 0 || room < 0 {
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
		if p.X[j] = program.Clamp(p.X[j]-tau*g, p.Lower[j], p.Upper[j]); !math.IsInf(p.Lower[j], 0) {
			p.floor[j] = max(0, p.floor[j]-tau*(p.predictedX[j]-p.Lower[j]))
		}
		if !math.IsInf(p.Upper[j], 0) {
			p.ceiling[j] = max(0, p.ceiling[j]-tau*(p.Upper[j]-p.predictedX[j]))
		}
	}
}
