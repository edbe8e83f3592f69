package relax

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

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
	damping  float64 // the share of each change to leave out
	// full asks for a snapshot that tries every action. Only such a one bounds the
	// error, and it picks the working set: the actions within margin of the best.
	full   bool
	margin float64
}

func (o order) encode() []float64 {
	if !o.full {
		return []float64{float64(o.freezeAt), o.shift, o.damping}
	}
	return []float64{float64(o.freezeAt), o.shift, o.damping, o.margin}
}

func decodeOrder(v []float64) order {
	return order{freezeAt: int64(v[0]), shift: v[1], damping: v[2], full: len(v) > 3, margin: v[len(v)-1]}
}

// report is what a block measures of a snapshot x.
type report [reportSize]float64

const (
	sumResidual = iota // Σ (T(x) − x)
	sumLeak            // how far that sum falls as the shift rises by 1
	sumValue
	largestResidual
	largestValue
	largestModulus
	fewestUpdates // as its negative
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
