package sample

import (
	"math"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/network"
)

// Converges reports whether a serial method reaches a program's known optimum, in some form, within a million steps.
func Converges[M program.Method](lp *network.LP, optimum float64, form program.Form, start func(*program.Program) M) bool {
	const tolerance, objectiveTolerance = 1e-6, 1e-3
	p := Prepare(lp, form)
	m := start(&p.Program)
	for range 10_000 {
		for range 100 {
			m.Step()
		}
		objective, residuals := lp.Measure(p.Restore(m.Point()))
		if residuals.Max() <= tolerance {
			return math.Abs(objective-optimum) <= objectiveTolerance*(1+math.Abs(optimum))
		}
	}
	return false
}
