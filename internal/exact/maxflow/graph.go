package maxflow

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// amount is the type of a residual capacity. The narrow one puts four halves in a cache line.
type amount interface{ int32 | int64 }

// half is an arc, or two opposite arcs, as seen from one end. Its twin is at the other end.
type half[A amount] struct {
	head, twin int32
	// room is how much more can be sent to the head, and back how much from it. Keeping
	// both lets a search go either way, and a push write to the twin without reading it.
	room, back A
}

// direction is the way that a search goes: with the flow, or against it. Going against it,
// deficits play the part of surpluses, so one piece of code serves both.
type direction int32

const forward, backward direction = 1, -1

// along returns the room for a search that leaves by this half.
func (h *half[A]) along(d direction) A {
	if d == forward {
		return h.room
	}
	return h.back
}

// graph is a residual network, with each node's halves side by side. It has no arcs from
// the source or to the sink: those are a node's surplus, or its deficit.
type graph[A amount] struct {
	first   []int32 // where each node's halves begin, and lastly where they end
	halves  []half[A]
	surplus []int64
}

func (g *graph[A]) nodes() int32 { return int32(len(g.surplus)) }

func (g *graph[A]) halvesOf(v int32) []half[A] { return g.halves[g.first[v]:g.first[v+1]] }

// send moves flow along a half. The caller sees to the surpluses.
func (g *graph[A]) send(h *half[A], flow A) {
	room, back := h.room-flow, h.back+flow
	h.room, h.back = room, back
	twin := &g.halves[h.twin]
	twin.room, twin.back = back, room
}

// layOut sorts a problem's inner arcs by node. It notes in slot the half at each one's tail.
// Each core takes a run of arcs, and the layout is the same however many runs there are.
func layOut[A amount](p *problem, slot []int64) graph[A] {
	bounds := p.runs(min(parallel.Chunks(len(p.tail)), mostLayoutRuns))
	next := make([][]int32, len(bounds)-1)
	parallel.Each(len(next), func(run int) { next[run] = p.degrees(bounds[run], bounds[run+1]) })
	g := graph[A]{first: memory.Make[int32](len(p.supply) + 1), surplus: memory.Make[int64](len(p.supply))}
	copy(g.surplus, p.supply)
	var total int32
	for v := range p.supply {
		for _, degrees := range next {
			degrees[v], total = total, total+degrees[v]
		}
		g.first[v+1] = total
	}
	g.halves = memory.Make[half[A]](int(total))
	parallel.Each(len(next), func(run int) { g.fill(p, bounds[run], bounds[run+1], next[run], slot) })
	return g
}

// runs splits the arcs about equally, but never between two that might share their halves.
func (p *problem) runs(count int) (bounds []int) {
	bounds = make([]int, count+1)
	for i := 1; i <= count; i++ {
		a := max(len(p.tail)*i/count, bounds[i-1])
		for a > 0 && p.opposesNext(a-1) {
			a++
		}
		bounds[i] = a
	}
	return bounds
}

// degrees counts the halves that a run of arcs gives each node.
func (p *problem) degrees(from, to int) []int32 {
	degree := memory.Make[int32](len(p.supply))
	for a := from; a < to; a++ {
		tail, head := p.tail[a], p.head[a]
		if !p.inner(tail, head) {
			continue
		}
		degree[tail]++
		degree[head]++
		if p.opposesNext(a) {
			a++
		}
	}
	return degree
}

// fill writes the halves of a run of arcs. next has the place of each node's next half.
func (g *graph[A]) fill(p *problem, from, to int, next []int32, slot []int64) {
	halves := g.halves
	for a := from; a < to; a++ {
		tail, head := p.tail[a], p.head[a]
		if !p.inner(tail, head) {
			continue
		}
		out, in := next[tail], next[head]
		next[tail], next[head] = out+1, in+1
		room, back := A(p.capacityOf(a)), A(0)
		slot[a] = int64(out)
		if p.opposesNext(a) {
			a++
			back = A(p.capacityOf(a))
			slot[a] = int64(in)
		}
		halves[out] = half[A]{head: head, twin: in, room: room, back: back}
		halves[in] = half[A]{head: tail, twin: out, room: back, back: room}
	}
}
