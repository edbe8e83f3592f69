package race

import (
	"math"
	"sync/atomic"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// entrant is one solver in the race.
type entrant struct {
	*intflow.Run
	role role
	// entered is the race's clock when the solver began. From then on, its work is the clock.
	entered int64
	ended   bool
	// stepsBefore is how many steps the barrier method had taken by then.
	stepsBefore int64
	// earlier and latest are marks of its progress. The earlier is from about half of its work ago, or more.
	earlier, latest mark
}

type mark struct{ work, unrouted int64 }

func enter(r role, s intflow.Solver, clock int64) *entrant {
	return &entrant{Run: intflow.Begin(s), role: r, entered: clock}
}

func (e *entrant) clock() int64 { return e.entered + e.Progress().Work }

func (e *entrant) proved() bool { return e != nil && e.Outcome().Proved() }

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

// forecast returns the work that the entrant still needs, if it goes on routing flow at its recent pace.
// The last of the flow is usually the hardest to route, so this errs in the entrant's favour.
func (e *entrant) forecast() float64 {
	now := mark{e.Progress().Work, e.Point.(intflow.Router).Unrouted()}
	if now.work >= 2*e.latest.work {
		e.earlier, e.latest = e.latest, now
	}
	switch routed := e.earlier.unrouted - now.unrouted; {
	case e.earlier.work == 0 || now.unrouted == 0:
		return 0
	case routed <= 0:
		return math.Inf(1)
	default:
		return float64(now.unrouted) / float64(routed) * float64(now.work-e.earlier.work)
	}
}
