package altstep

import (
	"math"
	"math/bits"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/partition"
)

// workingSet is the half arcs that an epoch steps: those strictly between their
// bounds, and at each node the few nearest to entering or furthest past it. That
// is two or three arcs a node whatever the density, and the smaller degrees allow
// longer steps.
type workingSet struct {
	members  []member // in order of half, and so of node
	first    []int32  // node v has members[first[v]:first[v+1]]
	interior []member // those that the last epoch left between their bounds

	// The next working set.
	picked bitset
	theirs [][]int32 // for each neighbour, the twins of the halves picked here
}

type member struct {
	half int32
	flow float64
}

func newWorkingSet(g *partition.Shard, neighbours int) workingSet {
	return workingSet{
		first:  make([]int32, g.Nodes()+1),
		picked: make(bitset, (len(g.Halves)+63)/64), theirs: make([][]int32, neighbours),
	}
}

var Nearest = 3

// pick prices every half, adds to the sums, and picks the next working set.
func (w *workingSet) pick(p *point, e *epoch, s *sums) {
	for i := range w.theirs {
		w.theirs[i] = w.theirs[i][:0]
	}
	interior := w.interior
	for v := range p.Nodes() {
		from, to := p.First[v], p.First[v+1]
		resting := len(interior)
		for len(interior) > 0 && interior[0].half < to {
			h, flow := interior[0].half, interior[0].flow
			s.addSlackness(p.reducedCost(v, h), flow, p.Room(h), e.lambdaFlow, p.far)
			interior = interior[1:]
		}
		var best nearest
		best.reset()
		price, prices := p.price[v], p.price
		inside := w.interior[len(w.interior)-resting : len(w.interior)-len(interior)]
		limit := math.Inf(1)
		for i, half := range p.Halves[from:to] {
			reduced := float64(half.Cost) + (prices[half.Other] - price)
			slack := math.Float64frombits(math.Float64bits(reduced) ^ uint64(math.Float32bits(half.Room)>>31)<<63)
			if slack >= limit {
				continue
			}
			h := from + int32(i)
			for len(inside) > 0 && inside[0].half < h {
				inside = inside[1:]
			}
			if len(inside) > 0 && inside[0].half == h {
				continue
			}
			if slack < 0 {
				s.addSlackness(p.reducedCost(v, h), 0, p.Room(h), e.lambdaFlow, p.far)
			}
			best.offer(h, slack)
			limit = max(best.slack[Nearest-1], 0)
		}
		for _, h := range best.half[:Nearest] {
			if h >= 0 {
				w.add(p, h)
			}
		}
	}
	for _, m := range w.interior {
		w.picked.add(m.half)
	}
}

func (p *point) reducedCost(v int, h int32) float64 {
	return p.Cost(h) + (p.price[p.Halves[h].Other] - p.price[v])
}

// add picks half h and its twin.
func (w *workingSet) add(p *point, h int32) {
	w.picked.add(h)
	half := p.Halves[h]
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

// renew makes the picked halves the working set.
func (w *workingSet) renew(p *point) {
	w.members = memory.Resize(w.members, w.picked.count())
	interior, n, v := w.interior, int32(0), 0
	for i, word := range w.picked {
		for ; word != 0; word &= word - 1 {
			m := member{half: int32(64*i + bits.TrailingZeros64(word))}
			if len(interior) > 0 && interior[0].half == m.half {
				m, interior = interior[0], interior[1:]
			}
			for ; p.First[v] <= m.half; v++ {
				w.first[v] = n
			}
			w.members[n] = m
			n++
		}
	}
	for ; v < len(w.first); v++ {
		w.first[v] = n
	}
	clear(w.picked)
}

// settle lets the members that reached a bound rest there, and lists the others.
func (w *workingSet) settle(p *point, total *sums) {
	var cost float64
	w.interior = memory.Resize(w.interior, len(w.members))[:0]
	for _, m := range w.members {
		switch m.flow {
		case 0:
		case p.Room(m.half):
			p.restCost += p.Cost(m.half) * m.flow / 2
			p.Flip(m.half)
		default:
			cost += p.Cost(m.half) * m.flow / 2
			w.interior = append(w.interior, m)
		}
	}
	total[sumCost], total[sumWorking] = p.restCost+cost, float64(len(w.members))/2
}

// nearest keeps the halves with the least slack, in ascending order.
type nearest struct {
	slack [8]float64
	half  [8]int32
}

func (n *nearest) reset() {
	for i := range Nearest {
		n.slack[i], n.half[i] = math.Inf(1), -1
	}
}

func (n *nearest) offer(h int32, slack float64) {
	i := Nearest - 1
	if slack >= n.slack[i] {
		return
	}
	for ; i > 0 && slack < n.slack[i-1]; i-- {
		n.slack[i], n.half[i] = n.slack[i-1], n.half[i-1]
	}
	n.slack[i], n.half[i] = slack, h
}

type bitset []uint64

func (b bitset) add(i int32) { b[i>>6] |= 1 << (i & 63) }

func (b bitset) count() (n int) {
	for _, word := range b {
		n += bits.OnesCount64(word)
	}
	return n
}
