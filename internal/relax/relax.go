package relax

import (
	"math"

	"github.com/flowd-engine/flowd/internal/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Settings choose the blocks, and how far they may drift apart.
type Settings struct {
	Discount float64
	// Blocks is the most blocks to use. Zero means one for each state.
	Blocks   int
	MaxDelay int
	// Plain leaves out the departures from the paper.
	Plain bool
	// Start, if set, holds the values after Resumed updates of an earlier run.
	Start   []float64
	Resumed int64
	// MaxUpdates stops the run, unless it is zero.
	MaxUpdates int64
	// Target is the error bound that Proceed is waiting for.
	Target *float64
	// Proceed hears of each full snapshot, and says whether to go on.
	Proceed func(Status) bool
}

// Run is the method on one process. Running its parts relaxes until the settings
// say stop, and running them again carries on from there.
type Run struct {
	Coordinator mesh.Part
	Blocks      []*Block

	coordinator *coordinator
}

// Point is a snapshot: a value for each state, and the index among its actions of the best one.
type Point struct {
	Values  []float64
	Choices []int32
}

// New prepares a run on a valid process with at least one state. The first
// status has T's modulus, which must be below 1.
func New(m *network.MDP, settings Settings) *Run {
	blocks := cut(m, settings.Discount, settings.Blocks)
	c := &coordinator{
		settings: settings, sense: senseOf(m), replies: make([]*mesh.Message, len(blocks)),
		order: order{full: true}, pace: newPace(settings.Plain),
	}
	if settings.Plain {
		c.order.margin = math.Inf(1)
	}
	for _, b := range blocks {
		b.MaxDelay = settings.MaxDelay
	}
	if settings.Start != nil {
		for _, b := range blocks {
			b.Start = make([]float64, b.states()+b.Ghosts)
		}
		for _, b := range blocks {
			for s, value := range settings.Start[b.FirstState:][:b.states()] {
				b.Start[s] = c.sense * value
			}
			for _, n := range b.Neighbours {
				ghosts := blocks[n.Block].Start[blocks[n.Block].neighbour(b.Index).FirstGhost:]
				for g, s := range n.Boundary {
					ghosts[g] = b.Start[s]
				}
			}
		}
	}
	return &Run{Coordinator: c, Blocks: blocks, coordinator: c}
}

// Parts returns the coordinator, and a new part for each block.
func (r *Run) Parts() []mesh.Part {
	parts := []mesh.Part{r.Coordinator}
	for _, b := range r.Blocks {
		parts = append(parts, b.Part())
	}
	return parts
}

// Status returns what the last snapshot showed.
func (r *Run) Status() Status { return r.coordinator.status }

// Point returns the snapshot at which the run stopped.
func (r *Run) Point() Point { return r.coordinator.point }
