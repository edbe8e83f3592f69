package altstep

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// slicedShard runs Halpern epochs with the vector kernel, on a working set of
// its arcs. An epoch is these rounds with its neighbours:
//
//	picks   agree on the working set, and lay it out in slices
//	alpha   one for each step
//	prices  price every arc, pick the next working set, and report
type slicedShard struct {
	boundary
	picks  mesh.Buffers[picksMessage]
	alphas mesh.Buffers[alpha32Message]

	point   point
	working workingSet
	slices  slicing

	epoch epoch
	k     int
	sums  sums
}

// point is a shard's part of the iterate, in float64. An arc outside the working
// set rests at a bound, and the sign of its half's room says which.
type point struct {
	*partition.Shard
	far      float64   // the distance beyond which a bound counts as none
	price    []float64 // with the ghosts'
	surplus  []float64
	restCost float64 // of the flows at the bounds that the arcs rest at
}

func newSlicedShard(index int, g *partition.Shard, far float64) *slicedShard {
	s := &slicedShard{
		boundary: newBoundary(index, g.Neighbours),
		point:    point{Shard: g, far: far, price: memory.Make[float64](g.Nodes() + g.Ghosts), surplus: slices.Clone(g.Supply)},
	}
	s.working = newWorkingSet(g, len(s.neighbours))
	s.slices = newSlicing(g)
	for v := range g.Price {
		price, outflow := g.Start(int32(v))
		s.point.price[v] = price
		s.point.surplus[v] = g.Supply[v] - outflow
	}
	for h, flow := range g.Flow {
		if flow != 0 {
			s.working.members = append(s.working.members, member{int32(h), flow})
		}
	}
	s.working.settle(&s.point, &s.sums)
	return s
}

func (s *slicedShard) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *epochMessage:
		s.begin(m.epoch, out)
	case mesh.Collect:
		out.Send(mesh.Coordinator, s.iterate())
	case mesh.RoundMessage:
		s.rounds.Put(m)
	}
	for s.rounds.Complete() {
		round := s.rounds.Take()
		switch round[0].(type) {
		case *picksMessage:
			s.rebuild(round, out)
		case *alpha32Message:
			s.step(round, out)
		case *pricesMessage:
			s.report(round, out)
		}
	}
}

func (s *slicedShard) begin(e epoch, out mesh.Outbox) {
	s.epoch = e
	s.k = 0
	s.sums = sums{sumCost: s.sums[sumCost]}
	if e.length == 0 {
		for v, surplus := range s.point.surplus {
			s.sums.addNode(s.point.price[v], 0, surplus, 1)
		}
		s.sendPrices(s.point.price, out)
		return
	}
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.picks.For(&s.rounds, i)
		m.halves = append(m.halves[:0], s.working.theirs[i]...)
		return m
	})
}

func (s *slicedShard) rebuild(picks []mesh.RoundMessage, out mesh.Outbox) {
	for _, m := range picks {
		for _, h := range m.(*picksMessage).halves {
			s.working.picked.add(h - s.point.FirstHalf)
		}
	}
	s.working.renew(&s.point)
	s.slices.lay(&s.point, &s.working, &s.epoch)
	s.sendAlpha(out)
}

func (s *slicedShard) sendAlpha(out mesh.Outbox) {
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.alphas.For(&s.rounds, i)
		m.alpha = mesh.Gather(m.alpha[:0], s.slices.alpha, s.neighbours[i].Boundary)
		return m
	})
}

func (s *slicedShard) step(alphas []mesh.RoundMessage, out mesh.Outbox) {
	for i, m := range alphas {
		copy(s.slices.alpha[s.neighbours[i].FirstGhost:], m.(*alpha32Message).alpha)
	}
	if s.k < s.epoch.length-1 {
		s.slices.step(float32(halpernWeight(s.k)))
		s.k++
		s.sendAlpha(out)
		return
	}
	s.slices.lastStep(&s.point, &s.working, &s.epoch, &s.sums)
	s.sendPrices(s.point.price, out)
}

func (s *slicedShard) report(prices []mesh.RoundMessage, out mesh.Outbox) {
	s.readPrices(prices, s.point.price)
	s.working.pick(&s.point, &s.epoch, &s.sums)
	out.Send(mesh.Coordinator, s.sums.from(s.id))
}

func (s *slicedShard) iterate() *mesh.Point {
	var arcs []int32
	var flows []float64
	p, interior := &s.point, s.working.interior
	for h, arc := range p.Arc {
		var flow float64
		if len(interior) > 0 && interior[0].half == int32(h) {
			flow = interior[0].flow
			interior = interior[1:]
		}
		if arc == 0 {
			continue
		}
		if p.Halves[h].Room < 0 {
			flow -= p.Room(int32(h))
		}
		if flow != 0 {
			arcs, flows = append(arcs, arc-1), append(flows, flow)
		}
	}
	return &mesh.Point{From: s.id, Indices: arcs, Primal: flows, Dual: p.price[:p.Nodes()]}
}
