// Package mincost is the driver of minimum-cost flows. It runs an exact solver, alone or
// after an iteration has given it a start. Only an exact solver finds a network infeasible or unbounded.
package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/lp"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/network"
)

// Form is a problem stated as a minimum-cost network, with the way back.
type Form interface {
	// Network returns the minimum-cost network. The problem's own nodes and arcs come first in it.
	Network() *network.Network
	// Problem returns the network as the user gave it.
	Problem() *network.Network
	// Objective returns the problem's objective at a flow of some cost.
	Objective(cost float64) float64
	// Prices returns the problem's prices at an iterate's.
	Prices(iterate []float64) []float64
	// Restore turns an exact result for the minimum-cost network into one for the problem.
	Restore(*network.Result)
}

// Solve solves a minimum-cost network by the job's method.
func Solve(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	b := newBalanced(n, j.Balance)
	if j.Balance == network.BalanceMost && b.network.Lower.AllZero() {
		return solveMost(ctx, j, b)
	}
	return SolveForm(ctx, j, b)
}

// SolveForm solves a problem in its minimum-cost form, by the job's method.
func SolveForm(ctx context.Context, j *job.Job, form Form) (*network.Result, error) {
	r, err := newDriver(j, form).solve(ctx)
	if err == nil && r.Exact {
		form.Restore(r)
	}
	return r, err
}

// driver is one job on one network.
type driver struct {
	*job.Job
	form    Form
	network *network.Network
	warm    *exact.Start // nil for a cold start
}

func newDriver(j *job.Job, form Form) *driver {
	d := &driver{Job: j, form: form, network: form.Network()}
	if j.Env.WarmStart != nil {
		d.warm = CarryOver(form.Problem(), d.network, j.Env.WarmStart)
	}
	return d
}

func (d *driver) solve(ctx context.Context) (*network.Result, error) {
	switch start := d.Entry.Start.(type) {
	case catalog.Choice:
		return d.choose(ctx)
	case catalog.Exact:
		d.Ran.Method = d.Entry.Name
		d.resume(ctx)
		return d.runExact(ctx, start.New)
	case catalog.EpsilonRelaxation:
		return d.relax(ctx)
	case catalog.AlternatingStep:
		return d.alternate(ctx, start.Classic)
	case catalog.SerialFlow:
		return d.runGeneral(ctx, lp.NewSerialIteration(d.Job, start.New(d.network)))
	}
	return d.runGeneral(ctx, lp.NewIteration(d.Job, d.network.LP()))
}

// approximate returns an iterate of the minimum-cost network as a result for the problem.
func (d *driver) approximate(point *exact.Start) *network.Result {
	n := d.form.Problem()
	flows := make([]float64, d.network.Arcs())
	for a := range n.Arcs() {
		flows[a] = n.Lower.Float(a)
	}
	for i, a := range point.Arcs {
		flows[a] += point.Flows[i]
	}
	r := &network.Result{Status: network.StatusOptimal}
	r.Flows, r.Prices = network.Floats(flows[:n.Arcs()]), network.Floats(d.form.Prices(point.Prices))
	objective, residuals := n.Measure(&r.Flows, &r.Prices)
	r.Objective, r.Residuals = new(network.FloatDecimal(objective)), &residuals
	return r
}

// Prefix returns the first entries of a vector.
func Prefix(v *network.Vector, length int) (prefix network.Vector) {
	for i := range length {
		prefix.Append(v.At(i))
	}
	return prefix
}
