package hubs

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// layout divides the nodes into hubs and spokes.
type layout struct {
	hubs  []int32
	hubOf []int32 // by node, or none for a spoke
	// exits lists each spoke's arcs, from first[v] on.
	first []int32
	exits []exit
	// direct lists the arcs between hubs.
	direct []link
}

// exit is the link that leaves a spoke along one of its arcs. Its complement enters.
type exit struct {
	link link
	hub  int32
}

func (l *layout) exitsOf(v int32) []exit { return l.exits[l.first[v]:l.first[v+1]] }

// layOut makes a hub of the busier end of each arc that has none. It reports false if that makes too many.
func (l *layout) layOut(p *intflow.Instance) (few bool) {
	out, in := degrees(p)
	l.hubOf = slices.Repeat([]int32{none}, p.Nodes())
	add := func(v int32) { l.hubOf[v], l.hubs = int32(len(l.hubs)), append(l.hubs, v) }
	for v := range int32(p.Nodes()) {
		if min(out[v], in[v]) > mostAgainst || out[v]+in[v] > 2*mostHubs {
			add(v)
		}
	}
	for a, tail := range p.Tail {
		head := p.Head[a]
		switch {
		case l.hubOf[head] != none || l.hubOf[tail] != none:
		case len(l.hubs) > mostHubs:
			return false
		case out[tail]+in[tail] > out[head]+in[head]:
			add(tail)
		default:
			add(head)
		}
	}
	if len(l.hubs) > mostHubs {
		return false
	}
	l.listExits(p, out, in)
	return true
}

// layOutRound makes hubs of the first few nodes. Every arc must touch one.
func (l *layout) layOutRound(p *intflow.Instance, hubs int) {
	l.hubOf = slices.Repeat([]int32{none}, p.Nodes())
	for v := range int32(hubs) {
		l.hubOf[v], l.hubs = v, append(l.hubs, v)
	}
	out, in := degrees(p)
	l.listExits(p, out, in)
}

func degrees(p *intflow.Instance) (out, in []int32) {
	out, in = make([]int32, p.Nodes()), make([]int32, p.Nodes())
	for a, tail := range p.Tail {
		out[tail]++
		in[p.Head[a]]++
	}
	return out, in
}

func (l *layout) listExits(p *intflow.Instance, out, in []int32) {
	l.first = make([]int32, p.Nodes()+2) // Until the arcs are in, a spoke's exits begin at first[v+1].
	for v, h := range l.hubOf {
		l.first[v+2] = l.first[v+1]
		if h == none {
			l.first[v+2] += out[v] + in[v]
		}
	}
	l.exits = memory.Make[exit](int(l.first[p.Nodes()+1]))
	next := l.first[1:]
	for a, tail := range p.Tail {
		switch head := p.Head[a]; {
		case l.hubOf[tail] == none:
			l.exits[next[tail]] = exit{link(a), l.hubOf[head]}
			next[tail]++
		case l.hubOf[head] == none:
			l.exits[next[head]] = exit{^link(a), l.hubOf[tail]}
			next[head]++
		default:
			l.direct = append(l.direct, link(a))
		}
	}
}

// Work estimates the method's work from a sample of the arcs. It is infinite if the hubs are many.
func Work(p *intflow.Instance) float64 {
	if p.Arcs() > 2*mostHubs*p.Nodes() {
		return math.Inf(1)
	}
	var sample []int
	seen := make(map[int32]int, 4096)
	for a := range p.SampleArcs {
		sample = append(sample, a)
		seen[p.Tail[a]]++
		seen[p.Head[a]]++
	}
	hubs := map[int32]bool{}
	for _, a := range sample {
		busier := slices.MaxFunc([]int32{p.Head[a], p.Tail[a]}, func(u, v int32) int { return cmp.Compare(seen[u], seen[v]) })
		hubs[busier] = true
		if len(hubs) > min(mostHubs, p.Nodes()/leastSpokesPerHub) {
			return math.Inf(1)
		}
	}
	nodes, k := float64(p.Nodes()), float64(len(hubs))
	paths := min(nodes, pathsPerRoot*math.Sqrt(nodes*k))
	return float64(workToBegin*p.Arcs()) + workToScan*paths*scannedShare*k*k
}
