package paths

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// direction is the way that a search goes: with the flow from surpluses, or against it from deficits.
type direction int

const forwards, backwards direction = 0, 1

// sign is that of the surpluses from which a search starts.
func (d direction) sign() int64 { return 1 - 2*int64(d) }

// star is the residual network as a search in one direction sees it.
type star struct {
	// These list the arcs by their near end.
	// They are the instance's own slices if it has them in that order, and arc is then nil.
	first, far, arc []int32
	cost            []int64

	// hubs has those nodes with leastHubArcs that were scanned since a search last went the other way.
	hubs         map[int32]*hub
	leastHubArcs int

	// If one node is where most searches end, it is the sink, and toSink has each node's arc to it, if it has one.
	sink   int32
	toSink []sinkArc

	// Few arcs have flow, so those are in linked lists by their far end, from which the search can take them back.
	// An arc that has lost its flow leaves its list when it is next met.
	firstUsed []int32
	used      []usedArc // Entry 0 ends a list.
	listed    []bool    // by arc
	free      int32
}

type sinkArc struct {
	cost   int64
	arc    int32
	exists bool
}

type usedArc struct {
	next, near, arc int32
	cost            int64
}

func newStar(p *intflow.Instance, d direction, flow []int64) *star {
	near, far := p.Tail, p.Head
	if d == backwards {
		near, far = far, near
	}
	s := &star{far: far, cost: p.Cost, firstUsed: make([]int32, p.Nodes())}
	s.hubs, s.leastHubArcs = map[int32]*hub{}, max(leastHubArcs, hubFactor*p.Arcs()/max(p.Nodes(), 1))
	s.used = make([]usedArc, 1, 1+p.Nodes()+intflow.CountUsed(flow))
	s.first, s.listed = make([]int32, p.Nodes()+2), make([]bool, p.Arcs())
	for _, v := range near {
		s.first[v+2]++
	}
	for v := range len(s.first) - 1 {
		s.first[v+1] += s.first[v]
	}
	if slices.IsSorted(near) {
		s.first = s.first[1:]
	} else {
		s.sort(near)
	}
	for a, x := range flow {
		if x > 0 {
			s.use(int32(a), near[a], far[a], p.Cost[a])
		}
	}
	return s
}

// findSink looks for a node that has most of what the searches seek.
func (s *star) findSink(d direction, surplus []int64) {
	var total, most int64
	for v, left := range surplus {
		wanted := -d.sign() * left
		total += max(wanted, 0)
		if wanted > most {
			s.sink, most = int32(v), wanted
		}
	}
	if most <= total/2 {
		return
	}
	s.toSink = make([]sinkArc, len(surplus))
	for v := range s.toSink {
		for i := s.first[v]; i < s.first[v+1]; i++ {
			if s.far[i] == s.sink {
				s.toSink[v] = sinkArc{s.cost[i], s.arcAt(int(i)), true}
			}
		}
	}
}

// sort lists the arcs by their near end. It expects where each node's begin at first[v+1].
func (s *star) sort(near []int32) {
	far, cost, arc := memory.Make[int32](len(near)), memory.Make[int64](len(near)), memory.Make[int32](len(near))
	next := s.first[1:]
	for a, v := range near {
		i := next[v]
		next[v]++
		far[i], cost[i], arc[i] = s.far[a], s.cost[a], int32(a)
	}
	s.far, s.cost, s.arc = far, cost, arc
}

func (s *star) degree(v int32) int { return int(s.first[v+1] - s.first[v]) }

func (s *star) arcAt(i int) int32 {
	if s.arc == nil {
		return int32(i)
	}
	return s.arc[i]
}

// use lists an arc that has flow, unless it is listed already.
func (s *star) use(a, near, far int32, cost int64) {
	if s.listed[a] {
		return
	}
	at := s.free
	if at == 0 {
		at, s.used = int32(len(s.used)), memory.Append(s.used, usedArc{})
	}
	s.free = s.used[at].next
	s.used[at] = usedArc{next: s.firstUsed[far], near: near, arc: a, cost: cost}
	s.firstUsed[far], s.listed[a] = at, true
}

// unlist drops the entry to which a link points.
func (s *star) unlist(link *int32) {
	at := *link
	u := &s.used[at]
	s.listed[u.arc] = false
	*link, u.next, s.free = u.next, s.free, at
}
