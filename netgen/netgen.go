package netgen

import "github.com/flowd-engine/flowd/network"

// Generate makes a network with no parallel arcs or self-loops, in order of tail.
// A skeleton makes it feasible: each source leads through a chain of transit nodes
// to some sinks. The other arcs are uniform.
//
// As in NETGEN, it is an assignment problem if all nodes are pure sources and sinks
// of one unit, and a maximum flow problem if one source and one sink have all
// costs 1. The error is a [*network.Error].
func Generate(p Parameters) (*network.Network, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	g := &generator{
		Parameters: p,
		random:     newRandom(p.Seed),
		builder:    newBuilder(p.Nodes, p.Arcs),
		skeleton:   make([][]skeletonArc, p.tails()),
	}
	g.assignment = p.firstHead() == p.tails() && p.Sources == p.Sinks && p.Supply == p.Sources
	g.fill(g.buildSkeleton())
	n := g.network()
	if g.assignment {
		n.Kind = network.Assignment
	} else if p.MinCost == 1 && p.MaxCost == 1 && p.Sources == 1 && p.Sinks == 1 {
		n.Kind, n.Sink = network.MaxFlow, n.Nodes()-1
		n.Supply, n.Cost = network.Zeros(n.Nodes()), network.Zeros(n.Arcs())
	}
	return n, nil
}

type generator struct {
	Parameters
	random
	*builder
	assignment bool
	skeleton   [][]skeletonArc // by tail
}

// skeletonArc is an arc of the skeleton, with the flow that it must be able to carry.
type skeletonArc struct{ head, flow int64 }

// buildSkeleton sets the supplies and the skeleton, and returns the number of its arcs.
func (g *generator) buildSkeleton() int64 {
	sinks := g.shuffled(g.Nodes-g.Sinks, g.Sinks)
	links := max(g.Sources, g.Sinks)
	// A second link from each source, where there is room, keeps sinks from mirroring sources.
	if g.Sources > 1 && g.Sources == g.Sinks && g.Supply >= 2*links && g.Arcs >= g.skeletonArcs()+links {
		links *= 2
	}
	flows := g.split(g.Supply, links)
	for i, flow := range flows {
		g.supply[int64(i)%g.Sources] += flow
	}
	last := make([]int64, g.Sources)
	for source := range last {
		last[source] = int64(source)
	}
	for _, v := range g.shuffled(g.Sources, g.Nodes-g.Sources-g.Sinks) {
		source := g.below(g.Sources)
		g.skeleton[last[source]] = []skeletonArc{{v, g.supply[source]}}
		last[source] = v
	}
	for i, flow := range flows {
		lap := int64(i) / max(g.Sources, g.Sinks)
		tail := last[int64(i)%g.Sources]
		sink := sinks[(int64(i)+lap)%g.Sinks]
		g.skeleton[tail] = append(g.skeleton[tail], skeletonArc{sink, flow})
		g.supply[sink] -= flow
	}
	return g.Nodes - g.Sources - g.Sinks + links
}

// fill writes each tail's arcs of the skeleton, and its share of the other arcs.
func (g *generator) fill(skeletonArcs int64) {
	heads := g.Nodes - g.firstHead()
	extra := make([]int64, g.tails())
	for range g.Arcs - skeletonArcs {
		tail := g.below(g.tails())
		for extra[tail]+int64(len(g.skeleton[tail])) == heads-min(max(tail+1-g.firstHead(), 0), 1) {
			tail = g.below(g.tails())
		}
		extra[tail]++
	}
	joined := make([]int64, g.Nodes) // joined[head] is tail+1 if that arc would be a repeat or a loop.
	for tail := range g.tails() {
		joined[tail] = tail + 1
		for _, b := range g.skeleton[tail] {
			cost := g.MaxCost
			if !g.percent(g.HighCost) {
				cost = g.between(g.MinCost, g.MaxCost)
			}
			joined[b.head] = tail + 1
			g.arc(tail, b.head, g.capacity(max(b.flow, g.MinCapacity)), cost)
		}
		for extra[tail] > 0 {
			if head := g.firstHead() + g.below(heads); joined[head] != tail+1 {
				joined[head] = tail + 1
				extra[tail]--
				g.arc(tail, head, g.capacity(g.between(g.MinCapacity, g.MaxCapacity)), g.between(g.MinCost, g.MaxCost))
			}
		}
	}
}

func (g *generator) capacity(drawn int64) int64 {
	switch {
	case g.assignment:
		return 1
	case g.percent(g.Capacitated):
		return drawn
	}
	return g.Supply
}
