package partition

import (
	"encoding/binary"
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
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

// Halves travels to another daemon as plain bytes, which is many times quicker than gob's way with structs.
type Halves []Half

const halfSize = 16

// GobEncode is part of [encoding/gob.GobEncoder].
func (halves Halves) GobEncode() ([]byte, error) {
	data := make([]byte, 0, halfSize*len(halves))
	for _, h := range halves {
		for _, word := range [...]uint32{uint32(h.Other), uint32(h.Twin), math.Float32bits(h.Cost), math.Float32bits(h.Room)} {
			data = binary.LittleEndian.AppendUint32(data, word)
		}
	}
	return data, nil
}

// GobDecode is part of [encoding/gob.GobDecoder].
func (halves *Halves) GobDecode(data []byte) error {
	*halves = memory.Make[Half](len(data) / halfSize)
	for i := range *halves {
		word := func(k int) uint32 { return binary.LittleEndian.Uint32(data[halfSize*i+4*k:]) }
		(*halves)[i] = Half{int32(word(0)), int32(word(1)), math.Float32frombits(word(2)), math.Float32frombits(word(3))}
	}
	return nil
}

// Fine holds the digits of a half's cost and room that float32 drops.
type Fine struct{ Cost, Room float32 }

// Graph is a run of nodes with their half arcs.
type Graph struct {
	Supply []float64 // net of lower bounds
	First  []int32   // node v has the halves First[v] to First[v+1], in arc order
	Halves Halves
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
	l.Price = prices
	l.Flow = make([]float64, len(l.Halves))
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
