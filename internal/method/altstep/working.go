package altstep

import (
	"math/bits"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// workingSet is the half arcs that an epoch steps: those strictly between their
// bounds, and at each node the three nearest to entering or furthest past it. That
// is two or three arcs a node whatever the density, and the smaller degrees allow
// longer steps.
type workingSet struct {
	members []member // in order of half, and so of node
	first   []int32  // node v has members[first[v]:first[v+1]]

	// The members that the last epoch left between their bounds.
	interior []member
	inside   bitset

	// The next working set's other members.
	picked bitset
	theirs [][]int32 // for each neighbour, the twins of the halves picked here
	far    []float64 // the prices at the far ends of the halves being ranked
	salt   uint32    // breaks ties differently each time
}

type member struct {
	half int32
	flow float64
}

func newWorkingSet(g *partition.Shard, neighbours int) workingSet {
	words := (len(g.Halves) + 63) / 64
	return workingSet{
		first:  make([]int32, g.Nodes()+1),
		inside: make(bitset, words), picked: make(bitset, words), theirs: make([][]int32, neighbours),
	}
}

// add picks half h and its twin.
func (w *workingSet) add(p *point, h int32) {
	w.picked.add(h)
	half := &p.Halves[h]
	if int(half.Other) < p.Nodes() {
		w.picked.add(half.Twin - p.FirstHalf)
		return
	}
	i := len(p.Neighbours) - 1
	for p.Neighbours[i].FirstGhost > half.Other {
		i--
	}
	w.theirs[i] = append(w.theirs[i], half.Twin)
}

// renew makes the interior and the picked halves the working set.
func (w *workingSet) renew(p *point) {
	before := make([]int32, len(w.picked)+1) // how many members precede each word
	for i, word := range w.inside {
		w.picked[i] |= word
		before[i+1] = before[i] + int32(bits.OnesCount64(w.picked[i]))
	}
	rank := func(h int32) int32 {
		if h&63 == 0 {
			return before[h>>6]
		}
		return before[h>>6] + int32(bits.OnesCount64(w.picked[h>>6]<<(-h&63)))
	}
	for v, h := range p.First {
		w.first[v] = rank(h)
	}
	members := memory.Resize(w.members, int(before[len(w.picked)]))[:0]
	for i, word := range w.picked {
		for ; word != 0; word &= word - 1 {
			members = append(members, member{half: int32(64*i + bits.TrailingZeros64(word))})
		}
	}
	for _, m := range w.interior {
		members[rank(m.half)].flow = m.flow
	}
	w.members = members
	clear(w.picked)
}

// settle lets the members that reached a bound rest there, and lists the others.
func (w *workingSet) settle(p *point, total *sums) {
	moved := memory.Resize(w.interior, len(w.members))
	count := 0
	for _, m := range w.members { // always storing avoids a branch that cannot be predicted
		moved[count] = m
		if m.flow != 0 {
			count++
		}
	}
	var cost float64
	w.interior = moved[:0]
	clear(w.inside)
	for _, m := range moved[:count] {
		if m.flow == p.Room(m.half) {
			p.restCost += p.Cost(m.half) * m.flow / 2
			p.Flip(m.half)
			continue
		}
		cost += p.Cost(m.half) * m.flow / 2
		w.interior = append(w.interior, m)
		w.inside.add(m.half)
	}
	total[sumCost] = p.restCost + cost
}

type bitset []uint64

func (b bitset) add(i int32)      { b[i>>6] |= 1 << (i & 63) }
func (b bitset) has(i int32) bool { return b[i>>6]&(1<<(i&63)) != 0 }
