package sample

import (
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/network"
)

// Prepared is a program as the engine gives it to an iteration: presolved if it is linear, and scaled.
type Prepared struct {
	*program.Prepared
	presolved *program.Presolved
}

// Prepare takes a valid program.
func Prepare(lp *network.LP, form program.Form) Prepared {
	if feature.Of(lp).Has(feature.Convex) {
		return Prepared{Prepared: program.Prepare(lp, form)}
	}
	presolved := program.Presolve(lp)
	return Prepared{program.Prepare(presolved.Problem().(*network.LP), form), presolved}
}

// Restore returns a point of the whole program.
func (p Prepared) Restore(x, y []float64) (values, duals []float64) {
	x, y = p.Prepared.Restore(x, y, false)
	r := &network.Result{Status: network.StatusOptimal, X: network.Floats(x), Duals: network.Floats(y)}
	if p.presolved != nil {
		p.presolved.Back(r)
	}
	return r.X.Floats(), r.Duals.Floats()
}
