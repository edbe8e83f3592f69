package race

import (
	"github.com/flowd-engine/flowd/internal/exact/barrier"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/exact/primaldual"
	"github.com/flowd-engine/flowd/internal/exact/scaling"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
)

// begin enters the first solver. The simplex has the first round to itself, which is all that a small instance needs.
func (r *race) begin() {
	switch r.field {
	case everyone:
		r.replace(&r.side, simplexAlone, simplex.New(r.instance, r.start.Clone()))
	case barrierOnly:
		r.enterBarrier()
	default:
		r.enterNext()
	}
}

// referee decides who runs in the next round. A proof that came after the end of the last round stands until then.
func (r *race) referee() {
	if r.main.proved() || r.side.proved() {
		return
	}
	r.refereeMain()
	r.refereeSide()
}

func (r *race) refereeMain() {
	switch {
	case r.main == nil && r.startIsFresh():
	case r.main == nil:
		r.enterNext()
	case r.main.role == shortestPaths:
		if r.main.ended || r.fallsBehind(r.main, pathsAllowance, pathsForecast) {
			r.retire(&r.main)
			r.enterNext()
		}
	case r.main.role == primalDual && r.main.ended:
		// The little that is left may need only a few short searches.
		r.replace(&r.main, shortestPaths, paths.Method(r.instance, r.instance.StartFrom(r.main)))
	case r.main.role == primalDual && float64(r.main.Progress().Work) > phasesAllowance*r.size():
		r.retire(&r.main)
		r.enterNext()
	case r.main.role == barrierMethod && r.main.ended:
		r.followBarrier()
	}
}

// enterNext fills the empty main lane with the first solver that may still win, if there is one yet.
func (r *race) enterNext() {
	switch {
	case r.pathsMayWin():
		r.replace(&r.main, shortestPaths, paths.Method(r.instance, r.start.Clone()))
	case r.phasesMayWin():
		r.replace(&r.main, primalDual, primaldual.Phases(r.instance, nil))
	case r.field == everyone && !r.simplexMaySuffice():
		r.enterBarrier()
	}
}

// followBarrier gives the main lane to the simplex. A point that never came near is a worse start than none.
func (r *race) followBarrier() {
	ended := r.barrier
	if ended.PricesAreWhole() && (!r.side.is(finishingByFlow) || ended.Gap() < r.triedGap/gapBetweenTries) {
		r.tryToFinish()
	}
	r.barrier, r.overdue = nil, r.clock+r.clock/finishingShare
	if ended.Gap() < sureTryGap || ended.PricesAreWhole() && !ended.Struggling() {
		// It could not have come so far on an infeasible network, and cost scaling from cold is unlikely to catch up.
		r.tested, r.overdue = true, 2*r.clock
	}
	if ended.Gap() < firstTryGap || r.field == barrierOnly {
		r.replace(&r.main, finishingSimplex, simplex.New(r.instance, ended.Start()))
		return
	}
	r.story.Tell("The barrier method was tried for %d steps, and came to a halt.", r.steps)
	r.replace(&r.main, simplexAlone, simplex.New(r.instance, r.start.Clone()))
}

func (r *race) refereeSide() {
	switch {
	case r.side.is(feasibilityTest) && !r.side.ended:
	case r.barrier != nil && r.timeToTry():
		r.tryToFinish()
	case r.inTrouble() && !r.tested:
		r.tested = true
		r.replace(&r.side, feasibilityTest, maxflow.Feasible(r.instance.WithoutCosts(), nil))
	case r.inTrouble() && !r.side.is(costScaling):
		r.replace(&r.side, costScaling, intflow.Relay(scaling.New, simplex.New)(r.instance, r.start.Clone()))
	case r.side.is(simplexAlone) && r.barrier != nil:
		if r.fallsBehind(r.side, max(simplexAllowance, simplexWork/r.size()), simplexForecast) {
			r.retire(&r.side)
		}
	}
}

// inTrouble reports whether the barrier method is struggling far from an optimum, or the simplex after it is overdue.
func (r *race) inTrouble() bool {
	if r.barrier != nil {
		return r.barrier.Struggling() && !r.side.finishes()
	}
	return r.overdue > 0 && r.clock >= r.overdue
}

// tryToFinish starts an exact solver from the barrier's point.
func (r *race) tryToFinish() {
	r.triedGap = r.barrier.Gap()
	if r.barrier.PricesAreWhole() {
		r.replace(&r.side, finishingByFlow, primaldual.Finish(r.instance, r.barrier.Start()))
		return
	}
	r.replace(&r.side, finishingSimplex, simplex.New(r.instance, r.barrier.Start()))
}

// timeToTry reports whether an exact solver should start afresh from the barrier's point.
func (r *race) timeToTry() bool {
	gap := r.barrier.Gap()
	if r.side.finishes() {
		return gap < r.triedGap/gapBetweenTries && float64(r.side.Progress().Work) > tryAllowance*r.size()
	}
	return gap < firstTryGap && r.barrier.Undecided() < mostUndecided || gap < sureTryGap || r.barrier.PricesAreWhole()
}

func (r *race) size() float64 { return float64(r.instance.Arcs() + r.instance.Nodes()) }

// fallsBehind reports whether an entrant has had its allowance of work for each arc, and is forecast to need too much more.
func (r *race) fallsBehind(e *entrant, allowance, mostForecast float64) bool {
	if e.Progress().Work == 0 {
		return false
	}
	size := r.size()
	forecast := e.forecast(r.instance.Nodes())
	return float64(e.Progress().Work) > allowance*size && forecast > mostForecast*size
}

// startIsFresh reports whether the simplex should still have a start to itself, so that no other solver takes memory.
func (r *race) startIsFresh() bool {
	allowance := warmAlone
	if r.story.StartedBy != "" {
		allowance = finishingAlone
	}
	return r.start != nil && float64(r.clock) < allowance*r.size()
}

// simplexMaySuffice reports whether a small instance should be left to the simplex
// for now. A rival would slow it, since cores share caches.
func (r *race) simplexMaySuffice() bool {
	return r.size() < smallSize && float64(r.side.Progress().Work) < simplexWork
}

func (r *race) pathsMayWin() bool {
	return !r.story.pathsTried && (r.start != nil || paths.PerTerminal(r.instance) <= mostPathsPerTerminal)
}

func (r *race) phasesMayWin() bool {
	return !r.story.phasesTried && r.start == nil && primaldual.Suits(r.instance)
}

func (r *race) enterBarrier() {
	r.barrier = barrier.New(r.instance, r.start)
	r.replace(&r.main, barrierMethod, r.barrier)
}

func (r *race) replace(lane **entrant, as role, s intflow.Solver) {
	r.retire(lane)
	*lane = enter(as, s, r.clock, r.instance.Nodes())
	(*lane).stepsBefore = r.steps
}
