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

// Run is a method on one program, and its coordinator. Running it again carries on.
type Run struct {
	unpacker
	Specs []mesh.Spec

	settings    Settings
	schedule    Schedule
	partialSums mesh.Replies[*sumsMessage]
	points      mesh.Replies[*pointMessage]
	iterations  int64
	x, y, sums  []float64 // at the end of the last epoch
}

// New prepares a run on a program with no budgets, and at least one row or column.
func New(p *program.Program, method Method, settings Settings) *Run {
	r := &Run{settings: settings, x: p.Start(), y: make([]float64, len(p.RowLower))}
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
	r.partialSums = mesh.NewReplies[*sumsMessage](len(shards))
	r.points = mesh.NewReplies[*pointMessage](len(shards))
	return r
}

// Checkpoint returns what a later run needs to go on from the last epoch.
func (r *Run) Checkpoint() *mesh.Checkpoint {
	return &mesh.Checkpoint{Iterations: r.iterations, Step: r.schedule.Step(), Primal: slices.Clone(r.x), Dual: slices.Clone(r.y)}
}

// Name is part of [mesh.Part], as is Receive.
func (r *Run) Name() string { return "coordinator" }

// Receive hands out epochs, and totals the sums that come back.
func (r *Run) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case mesh.Start:
		r.beginEpoch(out)
	case *sumsMessage:
		r.partialSums.Add(m.from, m)
		if r.partialSums.Complete() {
			r.sendTotals(out)
		}
	case *pointMessage:
		r.points.Add(m.from, m)
		if r.points.Complete() {
			r.endEpoch(out)
		}
	}
}

func (r *Run) beginEpoch(out mesh.Outbox) {
	length, parameters := r.schedule.Next(r.iterations, r.sums)
	if most := r.settings.MaxIterations; most > 0 {
		length = int(max(1, min(int64(length), most-r.iterations)))
	}
	r.iterations += int64(length)
	mesh.Broadcast(&epochMessage{length: length, parameters: parameters}, len(r.Specs), out)
}

func (r *Run) sendTotals(out mesh.Outbox) {
	totals := make([]float64, len(r.partialSums.All[0].sums))
	for _, m := range r.partialSums.All {
		addTo(totals, m.sums)
	}
	mesh.Broadcast(&totalsMessage{totals: totals}, len(r.Specs), out)
}

// endEpoch puts the shards' points together, and either begins another epoch or ends the run.
func (r *Run) endEpoch(out mesh.Outbox) {
	r.x, r.y = r.x[:0], r.y[:0]
	r.sums = make([]float64, len(r.points.All[0].sums))
	for _, m := range r.points.All {
		r.x, r.y = append(r.x, m.x...), append(r.y, m.y...)
		addTo(r.sums, m.sums)
	}
	proceed := r.settings.Proceed(r.iterations, r.x, r.y)
	if proceed && (r.settings.MaxIterations == 0 || r.iterations < r.settings.MaxIterations) {
		r.beginEpoch(out)
		return
	}
	out.Done()
}

func addTo(totals, sums []float64) {
	for i, sum := range sums {
		totals[i] += sum
	}
}
