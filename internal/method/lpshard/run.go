package lpshard

import (
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// Settings choose the shards, and say when to stop.
type Settings struct {
	// Shards is how many to use. Zero means elements.
	Shards int
	// From, if set, is where an earlier run on the same program stood.
	From *mesh.Checkpoint
	// MaxIterations stops the run, unless it is zero.
	MaxIterations int64
	// Proceed is given each epoch's point, which it must not keep, and says whether to run another.
	Proceed func(iterations int64, x, y []float64) bool
}

// Run is a method on one program. Running its parts again carries on.
type Run struct {
	// Settings may be given another MaxIterations between runs.
	Settings
	Coordinator mesh.Part
	Specs       []mesh.Spec

	schedule   Schedule
	iterations int64
	x, y, sums []float64 // at the end of the last epoch
}

// New prepares a run on a program with no budgets, and at least one row or column.
func New(p *program.Program, method Method, settings Settings) *Run {
	r := &Run{Settings: settings, x: p.Start(), y: make([]float64, len(p.RowLower))}
	var step float64
	if from := settings.From; from != nil && len(from.Primal) == len(r.x) && len(from.Dual) == len(r.y) {
		r.x, r.y = slices.Clone(from.Primal), slices.Clone(from.Dual)
		r.iterations = from.Iterations
		step = from.Step
	}
	shards := cut(p, settings.Shards, r.x, r.y)
	for k, s := range shards {
		kind, index, count := "shard", k, len(shards)
		if settings.Shards == 0 && k < len(r.y) {
			kind, count = "row", len(r.y)
		} else if settings.Shards == 0 {
			kind, index, count = "column", k-len(r.y), len(r.x)
		}
		s.Method = method
		s.Label = fmt.Sprint(kind, "-", index+1)
		r.Specs = append(r.Specs, mesh.Spec{Name: s.Label, Position: float64(index) / float64(count), Builder: s})
	}
	r.schedule = method.Schedule(p, step)
	r.Coordinator = mesh.NewCoordinator(r, len(shards), mesh.Totals{})
	return r
}

// Checkpoint returns what a later run needs to go on from the last epoch.
func (r *Run) Checkpoint() *mesh.Checkpoint {
	return &mesh.Checkpoint{Iterations: r.iterations, Step: r.schedule.Step(), Primal: slices.Clone(r.x), Dual: slices.Clone(r.y)}
}

// Begin orders the next epoch. It is part of [mesh.Director], as are Summed and Collected.
func (r *Run) Begin() mesh.Message {
	length, parameters := r.schedule.Next(r.iterations, r.sums)
	if most := r.MaxIterations; most > 0 {
		length = int(max(1, min(int64(length), most-r.iterations)))
	}
	r.iterations += int64(length)
	return &epochMessage{length: length, parameters: parameters}
}

// Summed hands back the totals that the rules wait for within an epoch.
func (*Run) Summed(total []float64) mesh.Message { return &totalsMessage{totals: total} }

// Collected ends an epoch, and either begins another or ends the run.
func (r *Run) Collected(whole *mesh.Point) mesh.Message {
	r.x, r.y, r.sums = whole.Primal, whole.Dual, whole.Sums
	proceed := r.Proceed(r.iterations, r.x, r.y)
	if proceed && (r.MaxIterations == 0 || r.iterations < r.MaxIterations) {
		return r.Begin()
	}
	return nil
}
