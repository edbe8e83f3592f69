package race

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/exact/hubs"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/exact/primaldual"
	"github.com/flowd-engine/flowd/internal/exact/scaling"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/exact/tiers"
)

// Candidate is one way to solve an instance.
type Candidate struct {
	// Method is its name in a result, and Title its name in a sentence.
	Method, Title string
	// Prior returns the work that it is expected to need, before it has done any. It is infinite if it does not apply.
	Prior func(Entry) float64
	New   func(Entry) Contender
	Trust Trust
	// Wide says that it can use several cores.
	Wide bool
}

// Contender is a solver that can tell how it is getting on.
type Contender interface {
	intflow.Solver
	// Forecast is asked now and then between turns, and once more if the solver ends with no verdict.
	Forecast(done intflow.Progress, ended bool) Forecast
}

// Forecast is what a contender expects.
type Forecast struct {
	// Left is the work from now to a proof, with that of any solver that would finish for it.
	Left   float64
	Offers []Offer
}

// Offer is a start for another candidate.
// Once that runs, it replaces the takers of the contender's earlier offers in the same series.
type Offer struct {
	To     Candidate
	Start  *intflow.Start
	Series int
}

// Everyone returns the table of "auto". Of equal forecasts, the earlier row wins.
func Everyone(actors Actors) []Candidate { return append(untiered(actors), inTiers(actors)) }

func untiered(actors Actors) []Candidate {
	return []Candidate{
		resumedSimplex,
		coldSimplex,
		pathsAmongHubs,
		shortestPaths,
		phases,
		alternatingStep(actors),
		barrierMethod,
		feasibility,
		costScaling,
	}
}

// Barrier returns the field of the barrier method, with those that end its work where it cannot.
func Barrier() []Candidate {
	overdue := func(c Candidate) Candidate {
		c.Prior = perSize(poorFinishWork)
		return c
	}
	return []Candidate{barrierMethod, overdue(feasibility), overdue(costScaling)}
}

var resumedSimplex = Candidate{
	Method: catalog.Simplex, Title: "the simplex from the warm start",
	Prior: where(isNear, func(e Entry) float64 { return resumedWork * e.size() }),
	New:   unpaced(simplex.Resume), Trust: plainTrust,
}

var coldSimplex = Candidate{
	Method: catalog.Simplex, Title: "the simplex",
	Prior: simplexWork.on,
	New:   paced(simplex.New), Trust: simplexTrust,
}

var shortestPaths = Candidate{
	Method: catalog.Paths, Title: "shortest paths",
	Prior: where(needsFewPaths, perSize(pathsWork)),
	New:   paced(paths.Method), Trust: pathsTrust,
}

var pathsAmongHubs = Candidate{
	Method: catalog.Paths, Title: "shortest paths among the hubs",
	Prior: where(isCold, func(e Entry) float64 { return workToEnter + hubsShare*hubs.Work(e.Instance) }),
	New:   unpaced(hubs.Method), Trust: plainTrust,
}

var phases = Candidate{
	Method: catalog.PrimalDual, Title: "the primal-dual method",
	Prior: where(hasFewCosts, perSize(phasesWork)),
	New:   unpaced(intflow.Relay(primaldual.Phases, paths.Method)), Trust: phasesTrust,
}

var feasibility = Candidate{
	Method: catalog.Maxflow, Title: "a maximum flow",
	Prior: where(hasSupplies, func(e Entry) float64 {
		if e.isCramped() { // It would run alone, and the others would all wait for it.
			return perSize(barrierWork)(e)
		}
		return perSize(feasibilityWork)(e)
	}),
	New: unpaced(maxflow.Refute), Trust: feasibilityTrust,
}

var costScaling = Candidate{
	Method: catalog.Scaling, Title: "cost scaling",
	Prior: func(e Entry) float64 { return workToEnter + scalingWork.on(e) },
	New:   unpaced(intflow.Relay(scaling.New, simplex.New)), Trust: scalingTrust,
}

// inTiers runs a race of its own for each tier.
func inTiers(actors Actors) Candidate {
	return Candidate{
		Title: "settling the huge costs first", Wide: true, Trust: plainTrust,
		Prior: where(hasHugeCosts, perSize(tiersWork)),
		New:   func(e Entry) Contender { return unpaced(tiers.Over(Among(untiered(actors), new(Story))))(e) },
	}
}

// perSize returns the prior of a candidate that needs so much for each node and arc.
// It also pays to enter, which leaves a small instance to the simplex.
func perSize(work float64) func(Entry) float64 {
	return func(e Entry) float64 { return workToEnter + work*e.size() }
}

// law is the work of a method for each node and arc, on a network of usualNodes and usualDensity,
// and the powers of those two with which it changes.
type law struct{ work, byNodes, byDensity float64 }

func (l law) on(e Entry) float64 {
	nodes := float64(max(e.Nodes(), 1))
	density := max(float64(e.Arcs())/nodes, 1)
	return l.work * e.size() * math.Pow(nodes/usualNodes, l.byNodes) * math.Pow(density/usualDensity, l.byDensity)
}

func where(applies func(Entry) bool, prior func(Entry) float64) func(Entry) float64 {
	return func(e Entry) float64 {
		if !applies(e) {
			return never
		}
		return prior(e)
	}
}

func isCold(e Entry) bool { return e.Start == nil }

func isNear(e Entry) bool {
	return e.Start != nil && simplex.FarFromSlack(e.Instance, e.Start) <= mostFarFromSlack
}

func needsFewPaths(e Entry) bool {
	return e.Start != nil || paths.PerTerminal(e.Instance) <= mostPathsPerTerminal
}

func hasFewCosts(e Entry) bool  { return e.Start == nil && primaldual.Suits(e.Instance) }
func hasHugeCosts(e Entry) bool { return e.Start == nil && tiers.Suits(e.Instance) }

func hasSupplies(e Entry) bool {
	return slices.ContainsFunc(e.Supply, func(supply int64) bool { return supply != 0 })
}
