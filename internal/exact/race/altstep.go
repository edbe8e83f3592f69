package race

import (
	"context"
	"math"

	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Actors gives the parts of an iteration an actor each, on so many cores. It returns how to
// run them until their coordinator stops, and how to let them go.
type Actors func(cores int, parts []mesh.Part) (run func(context.Context) error, stop func())

func alternatingStep(actors Actors) Candidate {
	return Candidate{
		Method: catalog.Altstep, Title: "the alternating step", Wide: true, Trust: altstepTrust,
		Prior: where(func(e Entry) bool { return e.Nodes() > 0 }, func(e Entry) float64 {
			work := workToHost + newAlternation(e, actors).workToReach(usualIterations) + altstepFinishWork*e.size()
			return workToEnter + work*e.stiffness()
		}),
		New: func(e Entry) Contender { return newAlternation(e, actors) },
	}
}

// alternation is the alternating step on actors, as a contender. It never proves anything.
type alternation struct {
	Entry
	run   *altstep.Run // nil until it is laid out
	parts []mesh.Part

	actors Actors
	// These are of the parts' actors, which have so many cores. They are nil while there are none.
	runActors  func(context.Context) error
	stopActors func()
	actorCores int

	// history has the status after each epoch.
	history []altstep.Status
	worst   float64 // primal residual so far
	offered float64 // the share of that at the last offer, or zero before the first
}

func newAlternation(e Entry, actors Actors) *alternation {
	return &alternation{Entry: e, actors: actors}
}

// workToReach is divided by the slowness, as all its work is, so that the race's clock stays in step with time.
func (a *alternation) workToReach(iterations float64) float64 {
	return altstep.WorkToReach(a.Nodes(), a.Arcs(), iterations) / a.slowness()
}

// Solve tells the meter of each epoch before it runs, so that the race need not wait for it.
func (a *alternation) Solve(m *intflow.Meter) intflow.Outcome {
	defer a.letActorsGo()
	if proceed := m.Spend(workToHost + altstep.WorkToLay(a.Nodes(), a.Arcs())); !proceed {
		return intflow.Stopped()
	}
	a.lay()
	for length := 0.0; ; length = altstep.UsualEpoch(float64(m.Iterations)) { // The first epoch only measures.
		if proceed := m.Spend(int(float64(altstep.Work(a.Nodes(), a.Arcs(), int64(length))) / a.slowness())); !proceed {
			break
		}
		if ran := a.runParts(); !ran {
			break
		}
		s := a.run.Status()
		if math.IsNaN(s.Error) {
			break
		}
		m.Iterations = s.Iterations
		m.Estimate = &intflow.Estimate{Of: a.Instance, Cost: s.Objective, Bound: s.Bound, Residuals: s.Residuals}
		a.history, a.worst = append(a.history, s), max(a.worst, s.Residuals.Primal)
		if proceed := m.EndTurn(); !proceed {
			break
		}
	}
	return intflow.Stopped()
}

// lay makes the parts. Their number depends on the instance alone, so that the iterates are the same with any number of cores.
func (a *alternation) lay() {
	worth := max(altstep.ShardsWorth(a.Nodes(), a.Arcs()), 1)
	settings := altstep.Settings{Shards: min(max(a.Arcs()/arcsPerShard, 2), mostShards, worth)}
	if a.Start != nil {
		from := a.Start.Iterate()
		settings.From = &mesh.Checkpoint{Indices: from.Arcs, Primal: from.Flows, Dual: from.Prices}
		a.Start, a.worst = nil, 1 // That is the residual at zero flow.
	}
	a.run = altstep.New(networkOf(a.Instance), settings)
	a.parts = mesh.Parts(a.run.Coordinator, a.run.Specs)
	a.run.Specs = nil
}

// networkOf shares the instance's slices.
func networkOf(p *intflow.Instance) *network.Network {
	n := &network.Network{
		Supply: network.Ints(p.Supply, 0), Tail: p.Tail, Head: p.Head,
		Lower: network.Zeros(p.Arcs()), Upper: network.Ints(p.Capacity, 0), Cost: network.Ints(p.Cost, 0),
	}
	for a, capacity := range p.Capacity {
		if capacity < intflow.Unlimited {
			continue
		}
		if n.Uncapacitated == nil {
			n.Uncapacitated = make([]bool, p.Arcs())
		}
		n.Uncapacitated[a] = true
	}
	return n
}

// runParts runs the actors until their coordinator stops. It reports false if the race no longer wants them.
func (a *alternation) runParts() bool {
	if cores := a.cores(); a.runActors == nil || cores != a.actorCores {
		a.letActorsGo()
		a.runActors, a.stopActors = a.actors(cores, a.parts)
		a.actorCores = cores
	}
	err := a.runActors(a.ctx)
	if err != nil && a.ctx.Err() == nil {
		panic(err) // A part has panicked.
	}
	return err == nil
}

func (a *alternation) letActorsGo() {
	if a.stopActors != nil {
		a.stopActors()
	}
	a.runActors, a.stopActors = nil, nil
}

// start fetches the iterate from the actors. It is nil if there is none.
func (a *alternation) start() *intflow.Start {
	if a.runActors == nil || a.ctx.Err() != nil {
		return nil
	}
	a.run.Collect()
	if fetched := a.runParts(); !fetched {
		return nil
	}
	return new(a.run.Iterate()).Round(a.Instance, 1, 1)
}

func (a *alternation) Flows() []int64 { return a.FlowsAt(a.start()) }

func (a *alternation) Prices() []int64 {
	if start := a.start(); start != nil {
		return start.Price
	}
	return make([]int64, a.Nodes())
}

// Forecast extrapolates the primal residual as a power of the iterations, and takes the best time to hand over.
func (a *alternation) Forecast(_ intflow.Progress, ended bool) Forecast {
	if ended || len(a.history) < 2 {
		return Forecast{Left: never}
	}
	now := float64(a.history[len(a.history)-1].Iterations)
	share, power := a.share(), a.power()
	finishNow := a.workToFinish(share)
	f := Forecast{Left: never}
	for times := math.Sqrt2; times < mostFurther; times *= math.Sqrt2 {
		more := a.workToReach(times*now) - a.workToReach(now)
		f.Left = min(f.Left, more+a.workToFinish(share*math.Pow(times, -power)))
	}
	margin := offerMargin
	if a.isCramped() {
		margin = offerMarginIfCramped
	}
	isNews := a.offered == 0 || share < a.offered/shareBetweenOffers
	if isNews && share < mostShareToOffer && finishNow < margin*f.Left {
		a.offered = max(share, math.SmallestNonzeroFloat64)
		f.Offers = []Offer{{finisher("the simplex", simplex.New, finishNow), a.start(), toSimplex}}
		if a.isCramped() { // It stands back, until the simplex is long overdue.
			f.Left = never
		}
	}
	return f
}

// share returns the residual as a share of the worst so far. It swings, so the epoch before the last counts too.
func (a *alternation) share() float64 {
	last := len(a.history) - 1
	now, before := a.history[last].Residuals.Primal, a.history[last-1].Residuals.Primal
	return max(now, math.Sqrt(now*before)/usualFall) / max(a.worst, math.SmallestNonzeroFloat64)
}

// power returns how fast the residual has fallen over the last doubling of the iterations, as a power of their number.
func (a *alternation) power() float64 {
	now, then := a.history[len(a.history)-1], a.history[0]
	for _, s := range a.history {
		if 2*s.Iterations <= now.Iterations {
			then = s
		}
	}
	growth := min(float64(now.Iterations)/float64(then.Iterations), 4) // The first status is at no iterations.
	power := math.Log(then.Residuals.Primal/now.Residuals.Primal) / math.Log(growth)
	if !(power > leastPower) {
		return leastPower
	}
	return min(power, mostPower)
}

// workToFinish models the simplex from an iterate that has a share of the worst residual.
func (a *alternation) workToFinish(share float64) float64 {
	nodes := float64(a.Nodes())
	// Where arcs are scattered the prices come right early, but each pivot waits for memory.
	ease := min(a.stiffness()/usualStiffness, 1)
	pricing := coldFinishWork * math.Pow(share, finishPower) * a.size() * ease
	pivoting := finishWorkPerNode * nodes * math.Sqrt(nodes*share) / math.Pow(ease, 1.5)
	return max(pricing, pivoting)
}
