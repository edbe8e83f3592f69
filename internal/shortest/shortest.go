// Package shortest finds trees of shortest paths by Dijkstra's method, on lengths that are floats and not negative.
package shortest

import "math"

// Link leads from one node to another.
type Link struct{ From, To int32 }

// Graph lists links by the node that they leave. Several searches may share one.
type Graph struct {
	first []int32
	// These go by place in that order.
	to, link []int32
	// zone marks the nodes that a path may leave only at its start.
	zone []bool
}

// NewGraph returns the graph of some links. No path passes through a zone.
func NewGraph(nodes int, links []Link, zones []int) *Graph {
	g := &Graph{
		first: make([]int32, nodes+2),
		to:    make([]int32, len(links)),
		link:  make([]int32, len(links)),
		zone:  make([]bool, nodes),
	}
	for _, l := range links {
		g.first[l.From+2]++
	}
	for v := range nodes {
		g.first[v+2] += g.first[v+1]
	}
	for i, l := range links {
		at := g.first[l.From+1]
		g.first[l.From+1]++
		g.to[at], g.link[at] = l.To, int32(i)
	}
	for _, v := range zones {
		g.zone[v] = true
	}
	return g
}

// Search finds one tree at a time.
type Search struct {
	*Graph
	length   []float64 // by place
	distance []float64
	via      []int32
	heap     heap
	// wanted marks the targets with the number of the search that is to find them.
	wanted   []int32
	searches int32
}

// NewSearch returns a search that still needs its lengths.
func (g *Graph) NewSearch() *Search {
	nodes := len(g.zone)
	return &Search{
		Graph:    g,
		length:   make([]float64, len(g.to)),
		distance: make([]float64, nodes),
		via:      make([]int32, nodes),
		wanted:   make([]int32, nodes),
	}
}

// SetLengths takes one for each link.
func (s *Search) SetLengths(lengths []float64) {
	for at, link := range s.link {
		s.length[at] = lengths[link]
	}
}

// From returns the distances from a node, which are good until the next search. One that is not reached is infinitely far.
// Given targets, it stops once it has them all, and then only their distances and paths hold.
func (s *Search) From(start int32, targets ...int32) []float64 {
	distance, left := s.distance, s.want(targets)
	for v := range distance {
		distance[v] = math.Inf(1)
	}
	distance[start], s.heap = 0, append(s.heap[:0], entry{0, start})
	for len(s.heap) > 0 {
		next := s.heap.pop()
		v, far := next.node, math.Float64frombits(next.distance)
		if far > distance[v] {
			continue
		}
		if s.wanted[v] == s.searches {
			left--
		}
		if left == 0 {
			break
		}
		if s.zone[v] && v != start {
			continue
		}
		first := s.first[v]
		length := s.length[first:s.first[v+1]]
		for i, w := range s.to[first:][:len(length)] {
			if by := far + length[i]; by < distance[w] {
				distance[w], s.via[w] = by, first+int32(i)
				s.heap.push(entry{math.Float64bits(by), w})
			}
		}
	}
	return distance
}

// want marks the targets, and counts them. With none, the count is more than any search finds.
func (s *Search) want(targets []int32) (count int) {
	s.searches++
	if len(targets) == 0 {
		return math.MaxInt
	}
	for _, v := range targets {
		if s.wanted[v] != s.searches {
			s.wanted[v] = s.searches
			count++
		}
	}
	return count
}

// Via returns the last link of the path to a node that the search has reached, other than its start.
func (s *Search) Via(v int32) int32 { return s.link[s.via[v]] }

// entry has the bits of a distance, which order as the distance does and compare with no branch.
type entry struct {
	distance uint64
	node     int32
}

// heap is a binary one, with the nearest entry first.
type heap []entry

func (h *heap) push(e entry) {
	*h = append(*h, e)
	h.raise(len(*h)-1, e)
}

func (h heap) raise(i int, e entry) {
	for ; i > 0 && h[(i-1)/2].distance > e.distance; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = e
}

// pop moves the gap at the top down to a leaf, and fills it with the last entry.
func (h *heap) pop() entry {
	all := *h
	top, last, i := all[0], len(all)-1, 0
	for child := 1; child < last; child = 2*i + 1 {
		child += int((all[child+1].distance - all[child].distance) >> 63)
		all[i], i = all[child], child
	}
	if i < last {
		all.raise(i, all[last])
	}
	*h = all[:last]
	return top
}
