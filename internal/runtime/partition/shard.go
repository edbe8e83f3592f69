package partition

import (
	"slices"
	"sort"

	"github.com/flowd-engine/flowd/internal/parallel"
)

// Shard is a run of a layout's nodes, and all that their owner needs to know.
// In its halves, Other counts the shard's own nodes from 0 and then its ghosts:
// the nodes of other shards that its arcs reach.
type Shard struct {
	Graph
	FirstNode, FirstHalf int32 // where the shard starts in the layout
	Ghosts               int
	Neighbours           []Neighbour // in ascending order of shard, and so of ghosts
}

// Neighbour is another shard that some arc reaches.
type Neighbour struct {
	Shard      int
	FirstGhost int32   // the first of its nodes, as the halves count them
	Ghosts     int     // how many of its nodes the arcs reach
	Boundary   []int32 // the nodes here that are ghosts there, in their order there
}

// nodeWeight is the work for a node, in half arcs. A node costs more than its
// degree suggests, because each one has some arcs in the working set.
const nodeWeight = 32

// Cut splits the layout into at most count shards of about equal work. The
// shards take over its halves.
func (l *Layout) Cut(count int) []*Shard {
	work := func(v int) int { return int(l.First[v]) + nodeWeight*v }
	starts := make([]int, count+1)
	for i := range starts {
		share := work(l.Nodes()) * i / count
		starts[i] = sort.Search(l.Nodes(), func(v int) bool { return work(v) >= share })
	}
	if starts = slices.Compact(starts); len(starts) == 1 {
		starts = append(starts, 0) // no nodes at all
	}

	shards := make([]*Shard, len(starts)-1)
	ghosts := make([][]int32, len(shards))
	parallel.Each(len(shards), func(i int) {
		shards[i] = l.slice(starts[i], starts[i+1])
		if len(shards) > 1 {
			ghosts[i] = shards[i].localise(l.Nodes())
		}
	})
	for i, s := range shards {
		for first := 0; first < len(ghosts[i]); {
			owner := sort.SearchInts(starts, int(ghosts[i][first])+1) - 1
			theirs, ours := within(ghosts[i], shards[owner]), slices.Clone(within(ghosts[owner], s))
			for k := range ours {
				ours[k] -= s.FirstNode
			}
			s.Neighbours = append(s.Neighbours,
				Neighbour{Shard: owner, FirstGhost: int32(s.Nodes() + first), Ghosts: len(theirs), Boundary: ours})
			first += len(theirs)
		}
	}
	return shards
}

// within returns those of some sorted nodes that s owns.
func within(nodes []int32, s *Shard) []int32 {
	from, _ := slices.BinarySearch(nodes, s.FirstNode)
	to, _ := slices.BinarySearch(nodes, s.FirstNode+int32(s.Nodes()))
	return nodes[from:to]
}

func (l *Layout) slice(from, to int) *Shard {
	first, end := l.First[from], l.First[to]
	s := &Shard{FirstNode: int32(from), FirstHalf: first, Graph: Graph{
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

// localise renumbers the far ends of the halves, and returns the ghosts' old numbers.
func (s *Shard) localise(nodes int) (ghosts []int32) {
	local := make([]int32, nodes)
	for i := range s.Halves {
		local[s.Halves[i].Other] = 1
	}
	for v, reached := range local {
		if own := v - int(s.FirstNode); own >= 0 && own < s.Nodes() {
			local[v] = int32(own)
		} else if reached != 0 {
			local[v] = int32(s.Nodes() + len(ghosts))
			ghosts = append(ghosts, int32(v))
		}
	}
	for i := range s.Halves {
		s.Halves[i].Other = local[s.Halves[i].Other]
	}
	s.Ghosts = len(ghosts)
	return ghosts
}
