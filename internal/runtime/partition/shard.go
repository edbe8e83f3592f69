package partition

import "slices"

// nodeWeight is the work for a node, in half arcs. A node costs more than its
// degree suggests, because each one has some arcs in the working set.
const nodeWeight = 32

// Shard is a range of a layout's nodes, and all that their owner needs to know.
// In its halves, Other counts the shard's own nodes from 0 and then its ghosts:
// the nodes of other shards that its arcs reach.
type Shard struct {
	Graph
	FirstHalf  int32 // where the shard starts in the layout
	Ghosts     int
	Neighbours []Neighbour // in ascending order of shard, and so of ghosts
}

// Cut splits the layout into at most count shards of about equal work. The
// shards take over its halves.
func (l *Layout) Cut(count int) []*Shard {
	workBefore := func(v int) int { return int(l.First[v]) + nodeWeight*v }
	ranges := Balanced(l.Nodes(), count, workBefore).WithoutEmpty()
	if ranges.Shards() == 1 {
		return []*Shard{l.slice(0, l.Nodes())} // its numbers are local already
	}
	shards := make([]*Shard, ranges.Shards())
	views := Connect(ranges, len(l.Halves), func(k int, n *Numbering) {
		shards[k] = l.slice(int(ranges[k]), int(ranges[k+1]))
		shards[k].localise(n)
	})
	for k, view := range views {
		shards[k].Ghosts = len(view.Ghosts)
		shards[k].Neighbours = view.Neighbours
	}
	return shards
}

func (l *Layout) slice(from, to int) *Shard {
	first, end := l.First[from], l.First[to]
	s := &Shard{FirstHalf: first, Graph: Graph{
		Supply: l.Supply[from:to], First: slices.Clone(l.First[from : to+1]),
		Halves: l.Halves[first:end], Arc: l.Arc[first:end],
	}}
	if l.Fine != nil {
		s.Fine = l.Fine[first:end]
	}
	if l.Price != nil {
		s.Price, s.Flow = l.Price[from:to], l.Flow[first:end]
	}
	for v := range s.First {
		s.First[v] -= first
	}
	return s
}

// localise gives the far ends of the halves their local numbers.
func (s *Shard) localise(n *Numbering) {
	for i := range s.Halves {
		n.Read(s.Halves[i].Other)
	}
	n.Assign()
	for i := range s.Halves {
		s.Halves[i].Other = n.Local(s.Halves[i].Other)
	}
}
