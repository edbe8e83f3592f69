// Package partition lays a network out for the alternating step, as in §7.5.3 of
// Eckstein's thesis: each arc is stored twice, once at each end, so that a node
// and its half arcs are all that an update touches. It then cuts the layout
// into shards that share nothing but their boundary nodes.
package partition

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// Half is an arc as one of its ends sees it. Its flow is what leaves that node,
// counted from the bound at which the arc rests, so the two halves of an arc
// have opposite costs, rooms and flows.
type Half struct {
	Other int32   // the node at the far end
	Twin  int32   // the other half, as an index into the whole graph
	Cost  float32 // of a unit that leaves
	Room  float32 // the flow at the arc's other bound: never zero, perhaps infinite
}

// Fine holds the digits of a half's cost and room that float32 drops.
type Fine struct{ Cost, Room float32 }

// Graph is a run of nodes with their half arcs.
type Graph struct {
	Supply []float64 // net of lower bounds
	First  []int32   // node v has the halves First[v] to First[v+1], in arc order
	Halves []Half
	Fine   []Fine  // nil if float32 is exact, as it is for integers below 2^24
	Arc    []int32 // the arc's number from 1 at its tail's half, and 0 at its head's

	// Price and Flow, by node and by half, are where to start. They are nil for zero.
	Price, Flow []float64
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.Supply) }

// Cost returns the whole cost of half h.
func (g *Graph) Cost(h int32) float64 {
	if g.Fine == nil {
		return float64(g.Halves[h].Cost)
	}
	return float64(g.Halves[h].Cost) + float64(g.Fine[h].Cost)
}

// Room returns the whole room of half h.
func (g *Graph) Room(h int32) float64 {
	if g.Fine == nil {
		return float64(g.Halves[h].Room)
	}
	return float64(g.Halves[h].Room) + float64(g.Fine[h].Room)
}

// Flip makes half h rest at its other bound.
func (g *Graph) Flip(h int32) {
	g.Halves[h].Room = -g.Halves[h].Room
	if g.Fine != nil {
		g.Fine[h].Room = -g.Fine[h].Room
	}
}

// SetRoom changes the room of half h and of its twin, in a whole layout.
func (g *Graph) SetRoom(h int32, room float64) {
	twin := g.Halves[h].Twin
	g.Halves[h].Room, g.Halves[twin].Room = float32(room), -float32(room)
	if g.Fine == nil && dropped(room) != 0 {
		g.Fine = make([]Fine, len(g.Halves))
	}
	if g.Fine != nil {
		g.Fine[h].Room, g.Fine[twin].Room = dropped(room), -dropped(room)
	}
}

// Start returns a node's price to start from, and the flow that leaves it then.
func (g *Graph) Start(v int32) (price, outflow float64) {
	if g.Price == nil {
		return 0, 0
	}
	for _, flow := range g.Flow[g.First[v]:g.First[v+1]] {
		outflow += flow
	}
	return g.Price[v], outflow
}

// StartFlow returns a half's flow to start from.
func (g *Graph) StartFlow(h int32) float64 {
	if g.Flow == nil {
		return 0
	}
	return g.Flow[h]
}

// SetStart sets the start of a whole layout, from flows above the arcs' lower bounds.
func (l *Layout) SetStart(prices, flows []float64) {
	l.Price, l.Flow = prices, make([]float64, len(l.Halves))
	for h, arc := range l.Arc {
		if arc != 0 {
			l.Flow[h] = min(max(flows[arc-1], 0), l.Room(int32(h)))
			l.Flow[l.Halves[h].Twin] = -l.Flow[h]
		}
	}
}

// Room returns how far the flow on arc a can rise above its lower bound.
func Room(n *network.Network, a int) float64 {
	switch {
	case !n.Capacitated(a):
		return math.Inf(1)
	case n.Lower.AllZero():
		return n.Upper.Float(a)
	}
	return n.Upper.Float(a) - n.Lower.Float(a)
}

// Layout is a whole network as a Graph, with every arc at its lower bound.
type Layout struct {
	Graph
	// Fixed lists the arcs that have no halves, since no price can move them:
	// self-loops, and arcs with no room.
	Fixed []int32
	// LowerCost is the cost of the flow at the lower bounds.
	LowerCost float64
	// MaxCost and CostNorm are the ∞-norm and the 2-norm of the costs.
	MaxCost, CostNorm float64
}

// census is what the first pass learns from one chunk of the arcs.
type census struct {
	degree               []int32 // then the chunk's next free half at each node
	fixed                []int32
	maxCost, costSquares float64
	inexact              bool
}

// Lay lays out a valid network.
func Lay(n *network.Network) *Layout {
	chunks := make([]census, parallel.Chunks(n.Arcs()))
	parallel.Ranges(n.Arcs(), len(chunks), func(c, from, to int) { chunks[c] = count(n, from, to) })

	l := &Layout{Graph: Graph{Supply: make([]float64, n.Nodes()), First: make([]int32, n.Nodes()+1)}}
	var halves int32
	for v := range l.Supply {
		for c := range chunks {
			halves, chunks[c].degree[v] = halves+chunks[c].degree[v], halves
		}
		l.Supply[v], l.First[v+1] = n.Supply.Float(v), halves
	}
	l.Halves, l.Arc = memory.Make[Half](int(halves)), memory.Make[int32](int(halves))
	for _, c := range chunks {
		l.Fixed = append(l.Fixed, c.fixed...)
		l.MaxCost, l.CostNorm = max(l.MaxCost, c.maxCost), math.Hypot(l.CostNorm, math.Sqrt(c.costSquares))
		if c.inexact && l.Fine == nil {
			l.Fine = memory.Make[Fine](int(halves))
		}
	}
	parallel.Ranges(n.Arcs(), len(chunks), func(c, from, to int) { l.fill(n, from, to, chunks[c].degree) })
	l.shiftLowerBounds(n)
	return l
}

func isFixed(tail, head int32, room float64) bool { return tail == head || float32(room) == 0 }

func count(n *network.Network, from, to int) census {
	c := census{degree: make([]int32, n.Nodes())}
	for a := from; a < to; a++ {
		tail, head, cost, room := n.Tail[a], n.Head[a], n.Cost.Float(a), Room(n, a)
		if size := math.Abs(cost); size > c.maxCost {
			c.maxCost = size
		}
		c.costSquares += cost * cost
		if isFixed(tail, head, room) {
			c.fixed = append(c.fixed, int32(a))
			continue
		}
		c.degree[tail]++
		c.degree[head]++
		if float64(float32(cost)) != cost || float64(float32(room)) != room {
			c.inexact = true
		}
	}
	return c
}

func (l *Layout) fill(n *network.Network, from, to int, next []int32) {
	for a := from; a < to; a++ {
		tail, head, cost, room := n.Tail[a], n.Head[a], n.Cost.Float(a), Room(n, a)
		if isFixed(tail, head, room) {
			continue
		}
		out, in := next[tail], next[head]
		next[tail], next[head] = out+1, in+1
		l.Halves[out] = Half{Other: head, Twin: in, Cost: float32(cost), Room: float32(room)}
		l.Halves[in] = Half{Other: tail, Twin: out, Cost: -float32(cost), Room: -float32(room)}
		l.Arc[out] = int32(a) + 1
		if l.Fine != nil {
			fine := Fine{Cost: dropped(cost), Room: dropped(room)}
			l.Fine[out], l.Fine[in] = fine, Fine{Cost: -fine.Cost, Room: -fine.Room}
		}
	}
}

func dropped(x float64) float32 {
	if coarse := float64(float32(x)); !math.IsInf(coarse, 0) {
		return float32(x - coarse)
	}
	return 0
}

func (l *Layout) shiftLowerBounds(n *network.Network) {
	if n.Lower.AllZero() {
		return
	}
	for a, tail := range n.Tail {
		lower := n.Lower.Float(a)
		l.Supply[tail] -= lower
		l.Supply[n.Head[a]] += lower
		l.LowerCost += lower * n.Cost.Float(a)
	}
}
