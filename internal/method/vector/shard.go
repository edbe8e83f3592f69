package vector

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// shard is the part that steps a piece. In each round with its neighbours, values go out
// from the nodes to their ghosts, or come in from the ghosts to their nodes. An epoch is these rounds:
//
//	reach out, weights in     lay the working set out
//	inflows in, moves out     one pair for each step
//	surpluses in, prices out  the last step
//	measures in               find the surpluses and the next reach, and report
type shard struct {
	*piece
	id      mesh.ID
	rounds  mesh.Rounds
	singles mesh.Buffers[singlesMessage]
	values  mesh.Buffers[valuesMessage]
	// stage is the round that is open.
	stage stage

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
		p.Neighbours = []neighbour{{Neighbour: partition.Neighbour{Shard: p.Index}}}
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
		s.advance(s.rounds.Take(), out)
	}
}

type stage int

const (
	reachOut stage = iota
	weightsIn
	inflowsIn
	movesOut
	surplusesIn
	pricesOut
	measuresIn
)

func (s *shard) begin(e epoch, out mesh.Outbox) {
	s.epoch, s.steps, s.sums = e, 0, sums{}
	if e.length == 0 {
		s.sendOut(pricesOut, s.price, out)
		return
	}
	s.sendOut(reachOut, s.reach, out)
}

// advance takes a complete round, and opens the next.
func (s *shard) advance(round []mesh.RoundMessage, out mesh.Outbox) {
	w := &s.working
	switch s.stage {
	case reachOut:
		s.readOut(round, s.reach)
		s.layArcs()
		s.sendIn(weightsIn, out, w.weights)
	case weightsIn:
		s.readIn(round, func(i int, theirs []float64) { w.weights[i] += theirs[0] })
		s.layNodes()
		s.stepArcs(out)
	case inflowsIn:
		s.stepPrices(round, out)
	case movesOut:
		for i, m := range round {
			copy(w.Price[int(s.Neighbours[i].FirstGhost)*w.Width:], m.(*singlesMessage).values)
		}
		s.stepArcs(out)
	case surplusesIn:
		s.readIn(round, func(i int, theirs []float64) { s.surplus[i] += theirs[0] })
		s.lastPriceStep()
		s.sendOut(pricesOut, s.price, out)
	case pricesOut:
		s.readOut(round, s.price)
		s.measureArcs()
		s.sendIn(measuresIn, out, s.surplus, w.largest, w.nearest, s.reach)
	case measuresIn:
		s.readIn(round, s.addMeasures)
		s.measureNodes()
		out.Send(mesh.Coordinator, &mesh.Sums{From: s.id, Values: slices.Clone(s.sums[:])})
	}
}

// weight is Halpern's, for the present step.
func (s *shard) weight() float32 { return float32(s.steps) / float32(s.steps+1) }

func (s *shard) stepArcs(out mesh.Outbox) {
	s.steps++
	if s.steps == s.epoch.length {
		s.lastArcSteps()
		s.sendIn(surplusesIn, out, s.surplus)
		return
	}
	w := &s.working
	w.StepArcs(s.weight())
	s.stage = inflowsIn
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m, n := s.singles.For(&s.rounds, i), &s.Neighbours[i]
		m.values = append(m.values[:0], w.Inflow[int(n.FirstGhost)*w.Width:int(n.EndGhost)*w.Width]...)
		return m
	})
}

func (s *shard) stepPrices(inflows []mesh.RoundMessage, out mesh.Outbox) {
	w := &s.working
	for i, m := range inflows {
		for j, v := range s.Neighbours[i].Boundary {
			own := w.Inflow[int(v)*w.Width:][:w.Width]
			for k, inflow := range m.(*singlesMessage).values[j*w.Width:][:w.Width] {
				own[k] += inflow
			}
		}
	}
	w.StepPrices(w.surplus, w.priceStep, s.weight())
	s.stage = movesOut
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.singles.For(&s.rounds, i)
		m.values = gatherVectors(m.values[:0], w.Price, s.Neighbours[i].Boundary, w.Width)
		return m
	})
}

// sendOut opens a round that takes the nodes' values to their ghosts.
func (s *shard) sendOut(stage stage, values []float64, out mesh.Outbox) {
	s.stage = stage
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.values.For(&s.rounds, i)
		m.values = gatherVectors(m.values[:0], values, s.Neighbours[i].Boundary, s.Commodities)
		return m
	})
}

func (s *shard) readOut(round []mesh.RoundMessage, values []float64) {
	for i, m := range round {
		copy(values[int(s.Neighbours[i].FirstGhost)*s.Commodities:], m.(*valuesMessage).values)
	}
}

// sendIn opens a round that takes the ghosts' entries of some vectors to their nodes.
func (s *shard) sendIn(stage stage, out mesh.Outbox, vectors ...[]float64) {
	s.stage = stage
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m, n := s.values.For(&s.rounds, i), &s.Neighbours[i]
		m.values = m.values[:0]
		for entry := int(n.FirstGhost) * s.Commodities; entry < int(n.EndGhost)*s.Commodities; entry++ {
			for _, vector := range vectors {
				m.values = append(m.values, vector[entry])
			}
		}
		return m
	})
}

// readIn gives add each entry of a node's own that has come in, with its value in each vector.
func (s *shard) readIn(round []mesh.RoundMessage, add func(entry int, theirs []float64)) {
	for i, m := range round {
		values, boundary := m.(*valuesMessage).values, s.Neighbours[i].Boundary
		vectors := len(values) / max(len(boundary)*s.Commodities, 1)
		for _, v := range boundary {
			for k := range s.Commodities {
				add(int(v)*s.Commodities+k, values[:vectors])
				values = values[vectors:]
			}
		}
	}
}

func gatherVectors[T any](buffer, values []T, nodes []int32, width int) []T {
	for _, v := range nodes {
		buffer = append(buffer, values[int(v)*width:][:width]...)
	}
	return buffer
}

func (s *shard) point() *mesh.Point {
	p := &mesh.Point{From: s.id, Dual: slices.Clone(s.price[:s.Nodes*s.Commodities])}
	for i, a := range s.Arcs {
		first := a.Number * int32(s.Commodities+1)
		for k, value := range append(slices.Clip(s.at(s.Flow, int32(i))), a.Toll) {
			if value != 0 {
				p.Indices, p.Primal = append(p.Indices, first+int32(k)), append(p.Primal, value)
			}
		}
	}
	return p
}
