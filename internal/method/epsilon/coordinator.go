package epsilon

import (
	"errors"
	"math"
	"math/bits"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// Verdict is what a run has proved.
type Verdict int

// An instance whose capacities stand for none may be optimal here, and unbounded in truth. [NegativeCycle] tells.
const (
	Undecided Verdict = iota
	Optimal
	Infeasible
	// Overflowed says that the prices have left int64. No instance within the limits of package intflow is known to do this.
	Overflowed
)

// ErrOverflow is the error of a run that ends as [Overflowed].
var ErrOverflow = errors.New("the prices of ε-relaxation overflowed")

// Settings describe a run to its coordinator.
type Settings struct {
	Nodes, Shards int
	// Error bounds how far any reduced cost is from slackness at the start.
	Error int64
	// Pause, if set, is asked after each phase whether to collect the shards' points and stop.
	Pause func() bool
	// Watch, if set, is called whenever Status may have changed.
	Watch func()
}

// Status is how far a run has come, in the instance's units.
type Status struct {
	Phases  int64 // that have ended
	Epsilon float64
	// Unrouted is the surplus, in flight or not, as of the last survey or the phase's start.
	Unrouted float64
	// Cost is that of the flow as the phase began, and Gap bounds how far that was from the optimum if it was feasible.
	Cost, Gap     float64
	ObservedDelay int
}

// Coordinator starts the phases and the surveys, and tells when each has ended. It holds nothing of the network.
// It gives an order only when every shard has answered the last one. Within a phase, no shard needs an order to go on.
type Coordinator struct {
	unpacker
	// Verdict and Points are set when the coordinator stops. With no verdict, it may be started again.
	Verdict Verdict
	Points  []Point

	settings          Settings
	reports           reports
	order             order
	running           bool
	logEpsilon, scale int
	phases, surveys   int64
	collected         []bool
	missing           int // of the points

	// These pace the surveys.
	horizon, lastLevel int64
	effortBefore       int64
	leastUnrouted      float64
	fruitless          int64
}

// NewCoordinator returns the coordinator of a run that has not begun.
func NewCoordinator(s Settings) *Coordinator {
	return &Coordinator{
		settings: s, reports: newReports(s.Shards),
		logEpsilon: bits.Len64(uint64(s.Error)), scale: max(bits.Len(uint(s.Nodes)), 1),
	}
}

// Name is part of [mesh.Part], as are Receive and Unpack.
func (*Coordinator) Name() string { return "coordinator" }

// Error returns [Settings.Error] for a run that starts from the points that were last collected.
func (c *Coordinator) Error() int64 { return 1<<max(c.logEpsilon, 1) - 1 }

// Status may be called from Watch and Pause, and while the coordinator is stopped.
func (c *Coordinator) Status() Status {
	s := Status{Phases: c.phases, Epsilon: math.Ldexp(1, c.logEpsilon), ObservedDelay: int(c.reports.observedDelay)}
	if c.order.serial > 1 || c.order.serial == 1 && c.reports.answered() {
		all := c.reports.standing()
		s.Unrouted, s.Cost, s.Gap = all.unrouted, all.cost, all.gap
	}
	return s
}

// Receive takes the next step that a message allows.
func (c *Coordinator) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case mesh.Start:
		c.running = true
		c.beginPhase(out)
	case *report:
		if !c.running {
			return
		}
		c.reports.add(m)
		if c.reports.answered() && c.order.task != taskCollect {
			if c.settings.Watch != nil {
				c.settings.Watch()
			}
			c.step(out)
		}
	case *Collected:
		if m.order != c.order.serial || c.collected[m.From.Index()] {
			return
		}
		c.Points[m.From.Index()], c.collected[m.From.Index()] = m.Point, true
		c.missing--
		if c.missing == 0 {
			c.running = false
			out.Done()
		}
	}
}

func (c *Coordinator) step(out mesh.Outbox) {
	switch c.order.task {
	case taskPhase, taskLift:
		if c.reports.quiet(flowStream) {
			c.give(taskShare, 0, out)
		} else if c.surveyIsDue() {
			c.beginSurvey(out)
		}
	case taskShare:
		if c.reports.quiet(flowStream) {
			c.endPhase(out)
		}
	case taskSurvey, taskWiden:
		if c.reports.quiet(surveyStream) {
			c.widenOrLift(out)
		}
	case taskWeigh:
		if found := c.reports.findings(); found.cutSupply > found.cutCapacity {
			c.collect(Infeasible, out)
		} else {
			c.lift(found.level, out)
		}
	case taskRefine:
		if !c.reports.quiet(surveyStream) {
			return
		}
		if c.reports.findings().gaveUp {
			c.pauseOrGoOn(out)
		} else {
			c.collect(Optimal, out)
		}
	}
}

func (c *Coordinator) give(t task, value int64, out mesh.Outbox) {
	c.order = order{serial: c.order.serial + 1, task: t, value: value, scale: int64(c.scale)}
	c.reports.await(c.order.serial)
	mesh.Broadcast(new(c.order), c.settings.Shards, out)
}

func (c *Coordinator) beginPhase(out mesh.Outbox) {
	c.logEpsilon = max(c.logEpsilon-logAlpha, -c.scale)
	if c.phases == 0 {
		// Until the flow is feasible, prices may have far to go, and would overflow if they were multiplied.
		c.logEpsilon = max(c.logEpsilon, 0)
	}
	c.effortBefore, c.leastUnrouted, c.fruitless = c.reports.effort, math.Inf(1), 0
	c.give(taskPhase, int64(c.logEpsilon), out)
}

// endPhase looks for exact prices once ε is below 1. When it is below 1/n, they are sure to be found.
func (c *Coordinator) endPhase(out mesh.Outbox) {
	c.phases++
	switch {
	case c.logEpsilon == -c.scale:
		c.give(taskRefine, 0, out)
	case c.logEpsilon < 0:
		c.give(taskRefine, mostRefiningScans, out)
	default:
		c.pauseOrGoOn(out)
	}
}

func (c *Coordinator) pauseOrGoOn(out mesh.Outbox) {
	if c.settings.Pause != nil && c.settings.Pause() {
		c.collect(Undecided, out)
		return
	}
	c.beginPhase(out)
}

func (c *Coordinator) collect(v Verdict, out mesh.Outbox) {
	c.Verdict, c.missing = v, c.settings.Shards
	c.Points, c.collected = make([]Point, c.missing), make([]bool, c.missing)
	c.give(taskCollect, int64(v), out)
}

// surveyIsDue waits ever longer while surveys bring no gain. Their mending can make new surpluses,
// so it is the pushes and relabellings between them that are sure to end a phase.
func (c *Coordinator) surveyIsDue() bool {
	wait := effortPerSurvey * int64(c.settings.Nodes) * (1 + c.fruitless/patience)
	return c.reports.stuck > 0 || c.reports.effort-c.effortBefore > wait
}

func (c *Coordinator) beginSurvey(out mesh.Outbox) {
	all := c.reports.standing()
	if all.overflowed {
		c.collect(Overflowed, out)
		return
	}
	c.fruitless++
	if all.unrouted < c.leastUnrouted {
		c.leastUnrouted, c.fruitless = all.unrouted, 0
	}
	c.horizon = min(c.lastLevel/horizonSteps, c.farthest())
	c.give(taskSurvey, c.horizon, out)
}

// farthest returns the highest rank by which a price can rise without overflow.
func (c *Coordinator) farthest() int64 {
	if c.logEpsilon < 0 {
		return highestPrice >> (c.logEpsilon + c.scale)
	}
	return highestPrice >> c.logEpsilon
}

// widenOrLift goes on until the survey has reached every surplus. One that it cannot reach suggests a cut.
// Before either, an order with the same horizon fetches the ranks that were not urgent.
func (c *Coordinator) widenOrLift(out mesh.Outbox) {
	found := c.reports.findings()
	reachedAll, reachesNoMore := found.waiting == 0, found.beyond > c.farthest()
	switch {
	case found.unsent && (reachedAll || reachesNoMore):
		c.give(taskWiden, c.horizon, out)
	case reachedAll:
		c.lift(found.level, out)
	case reachesNoMore:
		c.give(taskWeigh, 0, out)
	default:
		c.horizon = min(found.beyond+max(c.horizon, c.lastLevel)/horizonSteps, c.farthest())
		c.give(taskWiden, c.horizon, out)
	}
}

func (c *Coordinator) lift(level int64, out mesh.Outbox) {
	c.surveys++
	c.lastLevel, c.effortBefore = level, c.reports.effort
	c.give(taskLift, level, out)
}
