package repair

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// Repair makes the flow optimal, or proves that there is no optimum. The supplies must sum to zero.
// It returns [intflow.Stopped] once another method would be quicker, or when proceed
// returns false, or if a number passes [Limit]. An unbounded graph is left with a feasible flow.
//
// After any outcome the graph may be edited and repaired again, unless it has [Graph.Overflowed].
func (g *Graph) Repair(proceed func() bool) intflow.Outcome {
	g.work, g.augmentations = 0, 0
	faults := g.faults()
	mayGoOn := func() bool { return g.pays(faults) && !g.overflowed && proceed() }
	cycles := g.mendArcs(mayGoOn)
	if !cycles.Proved() {
		return cycles
	}
	paths := g.mendNodes(mayGoOn)
	switch {
	case g.overflowed:
		return intflow.Stopped()
	case paths.Status != intflow.Optimal().Status:
		return paths
	}
	return cycles
}

// faults bounds the arcs and nodes that are left to mend.
func (g *Graph) faults() int64 {
	return int64(len(g.suspects.items) + len(g.unbalanced[forward].items) + len(g.unbalanced[backward].items))
}

// pays reports whether to go on with a repair that began with so many faults. Work is in the units of an [intflow.Meter].
func (g *Graph) pays(faults int64) bool {
	size := int64(len(g.arcs) + len(g.price))
	if g.work <= max(freeWork*size, leastWork) {
		return true
	}
	// A few faults say little about the others, since their costs differ by orders of magnitude.
	mended := min(faults-g.faults()+fewFaults, faults)
	projected := float64(g.work) * float64(faults) / float64(mended)
	return g.work <= (freeWork+earnedWork*g.augmentations)*size && projected <= float64(mostWork*size)
}

// Overflowed reports whether a flow or a price has passed [Limit]. The graph is then of no more use.
func (g *Graph) Overflowed() bool { return g.overflowed }

// mendArcs puts every arc in kilter, unless it meets a cycle that gains without end.
func (g *Graph) mendArcs(mayGoOn func() bool) intflow.Outcome {
	for len(g.suspects.items) > 0 {
		a := g.suspects.last()
		if g.inKilter(a) {
			g.suspects.dropLast()
			continue
		}
		if !mayGoOn() {
			return intflow.Stopped()
		}
		cycle := g.gainingCycle(a)
		if cycle == nil {
			continue
		}
		amount := g.bottleneck(cycle)
		if amount == endless {
			return intflow.Unbounded(g.inOrder(cycle))
		}
		g.push(cycle, amount)
	}
	return intflow.Optimal()
}

// gainingCycle returns a cycle of negative cost through an arc that is out of kilter, or else puts the arc in kilter.
func (g *Graph) gainingCycle(a int32) []step {
	first, gain := step(2*a), -g.ReducedCost(a)
	if gain < 0 {
		first, gain = first.reverse(), -gain
	}
	from, to := g.ends(first)
	if from == to {
		return []step{first}
	}
	back, found := g.search(to, from, gain, false)
	if !found {
		return nil
	}
	return append(back.steps, first)
}

// mendNodes routes every surplus, unless one is cut off.
func (g *Graph) mendNodes(mayGoOn func() bool) intflow.Outcome {
	for {
		from, to := g.nextUnbalanced(forward), g.nextUnbalanced(backward)
		if from == none && to == none {
			return intflow.Optimal()
		}
		if from == none || to == none || !mayGoOn() {
			return intflow.Stopped()
		}
		p, found := g.search(from, to, endless, true)
		if !found {
			return intflow.Infeasible(g.exhaustedSide())
		}
		amount := min(g.bottleneck(p.steps), g.surplus[p.from], -g.surplus[p.to])
		g.push(p.steps, amount)
		g.surplus[p.from] -= amount
		g.surplus[p.to] += amount
	}
}

// nextUnbalanced returns the newest node with a surplus, for the forward side, or with a deficit.
// An arc that loses flow makes one of each, so the two are usually near each other.
func (g *Graph) nextUnbalanced(which int) int32 {
	for l := &g.unbalanced[which]; len(l.items) > 0; l.dropLast() {
		if v := l.last(); g.surplus[v]*sign(which) > 0 {
			return v
		}
	}
	return none
}

// exhaustedSide returns the nodes of the side that had nowhere left to go.
func (g *Graph) exhaustedSide() []int32 {
	s := &g.sides[forward]
	if s.next.Distance != endless {
		s = &g.sides[backward]
	}
	return slices.Sorted(slices.Values(s.settled))
}

func (g *Graph) bottleneck(steps []step) int64 {
	least := int64(endless)
	for _, s := range steps {
		least = min(least, g.room(s))
	}
	return least
}

func (g *Graph) push(steps []step, amount int64) {
	for _, s := range steps {
		flow := g.Flow(s.arc()) + amount
		if s.against() {
			flow -= 2 * amount
		}
		g.setFlow(s.arc(), flow)
	}
	g.augmentations++
}

// inOrder returns the arcs of a cycle, each after the one that leads to it.
func (g *Graph) inOrder(cycle []step) (arcs []int32) {
	leaving := make(map[int32]int32, len(cycle))
	for _, s := range cycle {
		leaving[g.arcs[s.arc()].Tail] = s.arc()
	}
	for a := cycle[len(cycle)-1].arc(); len(arcs) < len(cycle); a = leaving[g.arcs[a].Head] {
		arcs = append(arcs, a)
	}
	return arcs
}
