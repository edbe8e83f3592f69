package vector

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// shard is the part that steps a piece. An epoch is these rounds with its neighbours:
//
//	reach   agree on the working set, and lay it out
//	moves   one for each step
//	prices  measure the point, find the next reach, and report
type shard struct {
	*piece
	id     mesh.ID
	rounds mesh.Rounds
	moves  mesh.Buffers[movesMessage]
	values mesh.Buffers[valuesMessage]
	// then takes the round that is open, once it is complete.
	then func(round []mesh.RoundMessage, out mesh.Outbox)

	// These have a vector for each node, the ghosts included. A flow at its lower bound
	// is in the working set if its reduced cost is within the reach of either end.
	price, reach, surplus []float64
	working               workingSet
	own                   ownTerms
	projection            commodity.Projection

	epoch epoch
	steps int // taken in the epoch
	sums  sums
}

// ownTerms has the commodities' terms on one arc.
type ownTerms struct {
	cost, lower, upper []float64
	// common says that they are the same for all, and so were those of the arc before.
	common bool
}

func (p *piece) Part() mesh.Part {
	if len(p.Neighbours) == 0 {
		p.Neighbours = []partition.Neighbour{{Shard: p.Index}}
	}
	var peers []mesh.ID
	for _, n := range p.Neighbours {
		peers = append(peers, mesh.PartID(n.Shard))
	}
	byNode := func() []float64 { return make([]float64, (p.Nodes+p.Ghosts)*p.Commodities) }
	vector := func() []float64 { return make([]float64, p.Commodities) }
	own := *p // A run may be begun again from the same piece.
	own.Arcs, own.Flow = slices.Clone(p.Arcs), slices.Clone(p.Flow)
	s := &shard{
		piece: &own, id: mesh.PartID(p.Index), price: byNode(), reach: byNode(), surplus: byNode(),
		own: ownTerms{cost: vector(), lower: vector(), upper: vector()},
	}
	s.rounds = mesh.NewRounds(s.id, peers)
	s.projection = commodity.Projection{Wanted: vector(), Step: vector(), Lower: s.own.lower, Upper: s.own.upper}
	copy(s.price, p.Price)
	s.bringWithinBounds()
	return s
}

// termsOf returns the commodities' terms on an arc. They are good until the next call.
func (s *shard) termsOf(a *arc) *ownTerms {
	own, upper := &s.own, math.Inf(1)
	if a.Reserved {
		upper = 0
	}
	if !own.common || a.Reserved {
		for k := range own.lower {
			own.lower[k], own.upper[k] = 0, upper
		}
	}
	for k := range own.cost {
		own.cost[k] = a.Cost
	}
	for _, t := range a.Terms {
		own.cost[t.Commodity], own.lower[t.Commodity], own.upper[t.Commodity] = t.Cost, t.Lower, t.Capacity
	}
	own.common = !a.Reserved && len(a.Terms) == 0
	return own
}

// at returns a node's or an arc's vector.
func (s *shard) at(values []float64, i int32) []float64 {
	return values[int(i)*s.Commodities:][:s.Commodities]
}

func (s *shard) bringWithinBounds() {
	p := &s.projection
	for i := range s.Arcs {
		a, flow := &s.Arcs[i], s.at(s.Flow, int32(i))
		s.termsOf(a)
		for k := range flow {
			p.Wanted[k], p.Step[k] = flow[k], 1
		}
		p.Onto(flow, a.Lower, a.Capacity, 0)
	}
}

func (s *shard) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *epochMessage:
		s.begin(m.epoch, out)
	case mesh.Collect:
		out.Send(mesh.Coordinator, s.point())
	case mesh.RoundMessage:
		s.rounds.Put(m)
	}
	for s.rounds.Complete() {
		s.then(s.rounds.Take(), out)
	}
}

func (s *shard) begin(e epoch, out mesh.Outbox) {
	s.epoch, s.steps, s.sums = e, 0, sums{}
	if e.length == 0 {
		s.sendValues(s.price, s.report, out)
		return
	}
	s.sendValues(s.reach, s.layOut, out)
}

func (s *shard) layOut(reaches []mesh.RoundMessage, out mesh.Outbox) {
	s.readValues(reaches, s.reach)
	s.lay()
	s.step(nil, out)
}

func (s *shard) step(moves []mesh.RoundMessage, out mesh.Outbox) {
	w := &s.working
	for i, m := range moves {
		copy(w.Price[int(s.Neighbours[i].FirstGhost)*w.Width:], m.(*movesMessage).moves)
	}
	s.steps++
	if s.steps == s.epoch.length {
		s.lastStep()
		s.sendValues(s.price, s.report, out)
		return
	}
	weight := float32(s.steps) / float32(s.steps+1)
	w.StepArcs(weight)
	w.StepPrices(w.surplus, w.priceStep, weight)
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.moves.For(&s.rounds, i)
		m.moves = gatherVectors(m.moves[:0], w.Price, s.Neighbours[i].Boundary, w.Width)
		return m
	})
	if s.steps == 1 {
		s.then = s.step
	}
}

func (s *shard) report(prices []mesh.RoundMessage, out mesh.Outbox) {
	s.readValues(prices, s.price)
	s.measure()
	out.Send(mesh.Coordinator, &mesh.Sums{From: s.id, Values: slices.Clone(s.sums[:])})
}

func (s *shard) sendValues(values []float64, then func([]mesh.RoundMessage, mesh.Outbox), out mesh.Outbox) {
	s.then = then
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.values.For(&s.rounds, i)
		m.values = gatherVectors(m.values[:0], values, s.Neighbours[i].Boundary, s.Commodities)
		return m
	})
}

func (s *shard) readValues(round []mesh.RoundMessage, values []float64) {
	for i, m := range round {
		copy(values[int(s.Neighbours[i].FirstGhost)*s.Commodities:], m.(*valuesMessage).values)
	}
}

func gatherVectors[T any](buffer, values []T, nodes []int32, width int) []T {
	for _, v := range nodes {
		buffer = append(buffer, values[int(v)*width:][:width]...)
	}
	return buffer
}

func (s *shard) owns(v int32) bool { return int(v) < s.Nodes }

func (s *shard) point() *mesh.Point {
	p := &mesh.Point{From: s.id, Dual: slices.Clone(s.price[:s.Nodes*s.Commodities])}
	for i, a := range s.Arcs {
		if !s.owns(a.Tail) {
			continue
		}
		first := a.Number * int32(s.Commodities+1)
		for k, value := range append(slices.Clip(s.at(s.Flow, int32(i))), a.Toll) {
			if value != 0 {
				p.Indices, p.Primal = append(p.Indices, first+int32(k)), append(p.Primal, value)
			}
		}
	}
	return p
}
