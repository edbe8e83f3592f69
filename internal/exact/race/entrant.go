package race

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/network"
)

// entrant is one solver in the race.
type entrant struct {
	*intflow.Run
	role role
	// entered is the race's clock when the solver began. From then on, its work moves the clock, by weight/evenWeight.
	entered, weight int64
	ended           bool
	// stepsBefore is how many steps the barrier method had taken by then.
	stepsBefore int64
	// earlier and latest are marks of its progress. The earlier is from about half of its work ago, or more.
	earlier, latest mark
}

type mark struct{ work, unrouted, pivots int64 }

func enter(r role, s intflow.Solver, clock int64, nodes int) *entrant {
	e := &entrant{Run: intflow.Begin(s), role: r, entered: clock, weight: evenWeight}
	if r != barrierMethod {
		e.weight = int64(min(max(evenWeight+weightPerDoubling*(bits.Len(uint(nodes))-evenBits), leastWeight), mostWeight))
	}
	return e
}

func (e *entrant) is(r role) bool { return e != nil && e.role == r }

// finishes reports whether the entrant started from the barrier's point.
func (e *entrant) finishes() bool { return e.is(finishingSimplex) || e.is(finishingByFlow) }

func (e *entrant) clock() int64 { return e.entered + e.Progress().Work*e.weight/evenWeight }

// proved reports whether the entrant has settled the instance. A test of feasibility can do so only by failing.
func (e *entrant) proved() bool {
	return e != nil && e.Outcome().Proved() && (e.role != feasibilityTest || e.Outcome().Status == network.StatusInfeasible)
}

// runUntil works until the clock passes the deadline. An entrant that proves
// something brings the deadline forward, since no later proof could win.
func (e *entrant) runUntil(deadline *atomic.Int64) {
	for !e.ended && e.clock() <= deadline.Load() {
		e.ended = e.Continue(workBetweenLooks)
	}
	if e.proved() && e.clock() < deadline.Load() {
		deadline.Store(e.clock())
	}
}

// forecast returns the work that the entrant still needs, at its recent pace. It must route the rest of the
// flow, and a simplex will pivot about once more for each node. The end is usually slower, so this errs in its favour.
func (e *entrant) forecast(nodes int) float64 {
	now := mark{e.Progress().Work, e.Point.(intflow.Router).Unrouted(), e.Progress().Pivots}
	if now.work >= 2*e.latest.work {
		e.earlier, e.latest = e.latest, now
	}
	if e.earlier.work == 0 {
		return 0
	}
	times := float64(now.unrouted) / float64(max(e.earlier.unrouted-now.unrouted, 1))
	if now.unrouted > 0 && now.unrouted >= e.earlier.unrouted {
		return math.Inf(1)
	}
	if now.pivots > e.earlier.pivots {
		times = max(times, float64(nodes)/float64(now.pivots-e.earlier.pivots))
	}
	return times * float64(now.work-e.earlier.work)
}
