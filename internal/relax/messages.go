package relax

import "github.com/flowd-engine/flowd/internal/mesh"

// The kinds of message, with what they carry.
const (
	kindValues = "values" // block to block: the boundary after Round updates
	kindTick   = "tick"   // a block to itself: update, now that the news before this is in

	kindOrder    = "order"    // coordinator to all: an order for snapshot Round
	kindFrozen   = "frozen"   // block to block: the boundary in that snapshot
	kindReport   = "report"   // block to coordinator: a report on it
	kindCollect  = "collect"  // coordinator to all: halt, and send the snapshot
	kindSnapshot = "snapshot" // the answer: its values, and in Ints the actions' indices in each state
)

func blockID(index int) mesh.ID { return mesh.Coordinator + 1 + mesh.ID(index) }

// order tells the blocks how to go on.
type order struct {
	freezeAt int64 // the count of updates at which to take the next snapshot
	shift    float64
	// improveEvery says which sweeps try every action: all of them for 1.
	improveEvery int64
}

func (o order) encode() []float64 {
	return []float64{float64(o.freezeAt), o.shift, float64(o.improveEvery)}
}

func decodeOrder(v []float64) order { return order{int64(v[0]), v[1], int64(v[2])} }

// report is what a block measures of a snapshot x.
type report [reportSize]float64

const (
	sumResidual = iota // Σ (T(x) − x)
	sumLeak            // of the best rows
	sumValue
	largestResidual
	largestValue
	largestUpdates
	largestDelay
	reportSize
)

func (r *report) add(other []float64) {
	for i, v := range other {
		if i < largestResidual {
			r[i] += v
		} else {
			r[i] = max(r[i], v)
		}
	}
}
