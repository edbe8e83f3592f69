package epsilon

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// boundary is what a shard shares with its neighbours. A slot names a node by its place among
// the receiver's ghosts of the sender's nodes, and an arc by its place among those that join the two.
type boundary struct {
	links     []link  // in order of part
	ghostLink []int32 // by ghost
	cutArcs   int
	// Own node v has the ghosts copies[firstCopy[v]:firstCopy[v+1]] in other shards.
	copies    []ghostCopy
	firstCopy []int32
}

type ghostCopy struct {
	link, slot int32
	// isNear says that a near half leads to that shard, which therefore needs the node's news soon.
	isNear bool
}

// newBoundary needs no word from the neighbours, since each has the shared nodes and arcs in the network's order.
func newBoundary(p *Part) boundary {
	own := int32(len(p.Supply))
	b := boundary{ghostLink: make([]int32, len(p.Owners))}
	for i, owner := range p.Owners {
		if i == 0 || owner != p.Owners[i-1] {
			b.links = append(b.links, link{peer: mesh.PartID(int(owner)), firstGhost: own + int32(i)})
		}
		b.ghostLink[i] = int32(len(b.links) - 1)
	}
	cutArcs := make([]int, len(b.links))
	for a, tail := range p.Tail {
		if v := max(tail, p.Head[a]); v >= own {
			cutArcs[b.ghostLink[v-own]]++
		}
	}
	for i, count := range cutArcs {
		b.links[i].firstCut = int32(b.cutArcs)
		b.cutArcs += count
	}
	return b
}

// findCopies lists the ghosts that the neighbours have of each node.
func (b *boundary) findCopies(g *graph) {
	b.firstCopy, b.copies = make([]int32, g.own+1), make([]ghostCopy, 0, len(b.ghostLink))
	slots, last := make([]int32, len(b.links)), slices.Repeat([]int32{-1}, len(b.links))
	for v := range g.own {
		for _, h := range g.halvesAt(v) {
			if h.to < g.own {
				continue
			}
			if l := b.ghostLink[h.to-g.own]; last[l] != v {
				b.copies, last[l] = append(b.copies, ghostCopy{link: l, slot: slots[l]}), v
				slots[l]++
			}
		}
		b.firstCopy[v+1] = int32(len(b.copies))
	}
}

func (b *boundary) copiesOf(v int32) []ghostCopy { return b.copies[b.firstCopy[v]:b.firstCopy[v+1]] }

func (b *boundary) linkTo(peer mesh.ID) *link {
	i, _ := slices.BinarySearchFunc(b.links, peer, func(l link, id mesh.ID) int { return int(l.peer - id) })
	return &b.links[i]
}

func (s *shard) linkOf(ghost int32) *link { return &s.links[s.ghostLink[ghost-s.own]] }

// delay returns the most turns whose news any neighbour has yet to acknowledge.
func (b *boundary) delay() (most int64) {
	for i := range b.links {
		most = max(most, b.links[i].version-b.links[i].known)
	}
	return most
}
