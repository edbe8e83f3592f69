// Package mincost drives the methods for minimum-cost flows. It runs an exact solver, alone or
// after an iteration has given it a start. Only an exact solver finds a network infeasible or unbounded.
package mincost

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/network"
)

// driver is one job on one network.
type driver struct {
	*job.Job
	network *network.Network
	warm    *intflow.Iterate // nil for a cold start
}

func newDriver(j *job.Job, n *network.Network) *driver {
	return &driver{Job: j, network: n, warm: intflow.IterateOf(n, j.Start)}
}

// stopAt returns the result of a job that is out of iterations at a point, which may be nil.
func (d *driver) stopAt(point *intflow.Iterate) *network.Result {
	return d.IterationLimit(d.iterateAt(point))
}

// iterateAt returns how to make a point, which may be nil, into the iterate that a job keeps.
func (d *driver) iterateAt(point *intflow.Iterate) func() *network.Result {
	return func() *network.Result {
		if point == nil {
			return nil
		}
		return d.approximate(point)
	}
}

// approximate returns an iterate as a result.
func (d *driver) approximate(point *intflow.Iterate) *network.Result {
	n := d.network
	flows := make([]float64, n.Arcs())
	for a := range flows {
		flows[a] = n.Lower.Float(a)
	}
	for i, a := range point.Arcs {
		flows[a] += point.Flows[i]
	}
	r := &network.Result{Status: network.StatusOptimal, Tolerance: d.Target()}
	r.Flows, r.Prices = network.Floats(flows), network.Floats(slices.Clone(point.Prices))
	objective, residuals := n.Measure(&r.Flows, &r.Prices)
	r.Objective, r.Residuals = new(network.FloatDecimal(objective)), &residuals
	return r
}
