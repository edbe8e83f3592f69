package lpshard

import (
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/program"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// Method is one that runs on shards.
type Method interface {
	Maker
	// Pilot returns its pilot, given the last one's step or zero.
	Pilot(p *program.Program, step float64) Pilot
}

// Settings choose the shards, and say when to stop.
type Settings struct {
	// Shards is how many to use. Zero means elements.
	Shards int
	// From, if set, is where an earlier run on the same program stood.
	From *mesh.Checkpoint
	// MaxIterations stops the run, unless it is zero.
	MaxIterations int64
	// Proceed hears of each epoch's point, which it must not keep, and says whether to run another.
	Proceed func(iterations int64, x, y []float64) bool
}

// Run is a method on one program, and its coordinator. Running it again carries on.
type Run struct {
	Roles []mesh.Role

	settings   Settings
	pilot      Pilot
	roll       mesh.Roll
	iterations int64
	x, y, sums []float64
}

// New prepares a run on a program with no budgets, and at least one row or column.
func New(p *program.Program, method Method, settings Settings) *Run {
	r, step := &Run{settings: settings, x: p.Start(), y: make([]float64, len(p.RowLower))}, 0.0
	if from := settings.From; from != nil && len(from.Primal) == len(r.x) && len(from.Dual) == len(r.y) {
		r.x, r.y, r.iterations, step = slices.Clone(from.Primal), slices.Clone(from.Dual), from.Iterations, from.Step
	}
	shards := cut(p, settings.Shards, r.x, r.y)
	for k, s := range shards {
		kind, index, count := "shard", k, len(shards)
		if settings.Shards == 0 && k < len(r.y) {
			kind, count = "row", len(r.y)
		} else if settings.Shards == 0 {
			kind, index, count = "column", k-len(r.y), len(r.x)
		}
		s.Maker, s.Label = method, fmt.Sprint(kind, "-", index+1)
		r.Roles = append(r.Roles, mesh.Role{Name: s.Label, Where: float64(index) / float64(count), Seed: s})
	}
	r.pilot, r.roll = method.Pilot(p, step), mesh.NewRoll(len(shards))
	return r
}

// Checkpoint returns what a later run needs to go on from the last epoch.
func (r *Run) Checkpoint() *mesh.Checkpoint {
	return &mesh.Checkpoint{Iterations: r.iterations, Step: r.pilot.Step(), Primal: slices.Clone(r.x), Dual: slices.Clone(r.y)}
}

// Name is part of [mesh.Part], as is Receive.
func (r *Run) Name() string { return "coordinator" }

// Receive hands out epochs, and totals the sums that come back.
func (r *Run) Receive(m *mesh.Message, out mesh.Outbox) {
	if m.Kind == mesh.Start {
		r.order(out)
		return
	}
	if !r.roll.Hear(m) {
		return
	}
	r.total()
	switch most := r.settings.MaxIterations; {
	case m.Kind == kindSums:
		r.roll.Call(&mesh.Message{Kind: kindTotals, Values: r.sums}, out)
	case r.settings.Proceed(r.iterations, r.x, r.y) && (most == 0 || r.iterations < most):
		r.order(out)
	default:
		out.Done()
	}
}

func (r *Run) total() {
	x, y := r.x, r.y
	for k, m := range r.roll.Replies {
		sums := m.Values
		if m.Kind == kindPoint {
			x, y = x[copy(x, sums[:m.Ints[0]]):], y[copy(y, sums[m.Ints[0]:][:m.Ints[1]]):]
			sums = sums[m.Ints[0]+m.Ints[1]:]
		}
		if k == 0 {
			r.sums = make([]float64, len(sums))
		}
		for i, sum := range sums {
			r.sums[i] += sum
		}
	}
}

func (r *Run) order(out mesh.Outbox) {
	length, order := r.pilot.Next(r.iterations, r.sums)
	if most := r.settings.MaxIterations; most > 0 {
		length = int(max(1, min(int64(length), most-r.iterations)))
	}
	r.iterations += int64(length)
	r.roll.Call(&mesh.Message{Kind: kindEpoch, Round: int64(length), Values: order}, out)
}

// Steady is the pilot of a method whose epochs are all alike.
type Steady []float64

// Next returns the order itself.
func (s Steady) Next(iterations int64, _ []float64) (int, []float64) {
	return 10 * int(1+min(iterations/1000, 19)), s
}

// Step returns zero: there is nothing to resume.
func (Steady) Step() float64 { return 0 }
