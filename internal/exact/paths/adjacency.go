package paths

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// star lists the arcs that have a capacity, by one of their ends.
type star struct {
	first []int32
	links []link
}

type link struct{ arc, other int32 }

func (s *star) at(v int32) []link { return s.links[s.first[v]:s.first[v+1]] }

// The directions of a search, which index the stars that it follows.
const forwards, backwards = 0, 1

// newStars returns the arcs by tail and by head.
func newStars(p *intflow.Instance) (stars [2]star) {
	ends := [2][]int32{p.Tail, p.Head}
	parallel.Ranges(2, min(2, parallel.Chunks(p.Arcs())), func(_, from, to int) {
		for side := from; side < to; side++ {
			stars[side] = newStar(p, ends[side], ends[1-side])
		}
	})
	return stars
}

func newStar(p *intflow.Instance, near, far []int32) star {
	next := make([]int32, p.Nodes()+2)
	for a, v := range near {
		if p.Capacity[a] > 0 {
			next[v+2]++
		}
	}
	for v := range len(next) - 1 {
		next[v+1] += next[v]
	}
	links := memory.Make[link](int(next[len(next)-1]))
	for a, v := range near {
		if p.Capacity[a] > 0 {
			links[next[v+1]] = link{int32(a), far[a]}
			next[v+1]++
		}
	}
	return star{next, links}
}
