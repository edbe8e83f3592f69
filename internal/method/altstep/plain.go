package altstep

import (
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// plainShard applies the update rule to all of a shard's arcs, in float64. It
// takes the same steps as elements do.
type plainShard struct {
	unpacker
	boundary
	alphas mesh.Buffers[alphaMessage]
	graph  *partition.Shard
	far    float64

	nodes  []nodeState
	halves []arcState
	shared []float64 // α during an epoch and prices at its end, with the ghosts'

	epoch epoch
	k     int
}

func newPlainShard(index int, g *partition.Shard, far float64) *plainShard {
	s := &plainShard{
		boundary: newBoundary(index, g.Neighbours), graph: g, far: far,
		nodes: make([]nodeState, g.Nodes()), halves: make([]arcState, len(g.Halves)),
		shared: make([]float64, g.Nodes()+g.Ghosts),
	}
	for v := range s.nodes {
		price, outflow := g.Start(int32(v))
		s.nodes[v] = newNodeState(g.Supply[v], int(g.First[v+1]-g.First[v]), price, outflow)
	}
	for h, flow := range g.Flow {
		s.halves[h] = newArcState(flow)
	}
	return s
}

func (s *plainShard) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *epochMessage:
		s.epoch = m.epoch
		s.k = 0
		s.offer(out)
	case mesh.Collect:
		out.Send(mesh.Coordinator, s.iterate())
	case mesh.RoundMessage:
		s.rounds.Put(m)
	}
	for s.rounds.Complete() {
		round := s.rounds.Take()
		switch round[0].(type) {
		case *alphaMessage:
			s.step(round)
			s.offer(out)
		case *pricesMessage:
			s.readPrices(round, s.shared)
			s.report(out)
		}
	}
}

// offer sends the neighbours α for the next step, or the prices after the last.
func (s *plainShard) offer(out mesh.Outbox) {
	if s.k == s.epoch.length {
		for v := range s.nodes {
			s.shared[v] = s.nodes[v].price
		}
		s.sendPrices(s.shared, out)
		return
	}
	for v := range s.nodes {
		s.shared[v] = s.epoch.alpha(s.nodes[v].offer(&s.epoch, s.k))
	}
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.alphas.For(&s.rounds, i)
		m.alpha = mesh.Gather(m.alpha[:0], s.shared, s.neighbours[i].Boundary)
		return m
	})
}

func (s *plainShard) step(round []mesh.RoundMessage) {
	g, alpha := s.graph, s.shared
	for i, m := range round {
		copy(alpha[s.neighbours[i].FirstGhost:], m.(*alphaMessage).alpha)
	}
	for v := range s.nodes {
		if g.First[v] == g.First[v+1] {
			continue
		}
		var outflow float64
		for h := g.First[v]; h < g.First[v+1]; h++ {
			s.halves[h].step(&s.epoch, s.k, alpha[v], alpha[g.Halves[h].Other], g.Cost(h), g.Room(h))
			outflow += s.halves[h].flow
		}
		s.nodes[v].settle(&s.epoch, s.k, outflow)
	}
	s.k++
}

func (s *plainShard) report(out mesh.Outbox) {
	var total sums
	g, price := s.graph, s.shared
	for v := range s.nodes {
		n := &s.nodes[v]
		total.addNode(n.price, n.price-n.anchorPrice, n.surplus, n.degree)
		for h := g.First[v]; h < g.First[v+1]; h++ {
			total.addHalf(&s.halves[h], g.Cost(h), price[g.Halves[h].Other]-price[v], g.Room(h), s.epoch.lambdaFlow, s.far)
		}
	}
	out.Send(mesh.Coordinator, total.from(s.id))
}

func (s *plainShard) iterate() *mesh.Point {
	var arcs []int32
	var flows []float64
	for h, arc := range s.graph.Arc {
		if flow := s.halves[h].flow; arc != 0 && flow != 0 {
			arcs, flows = append(arcs, arc-1), append(flows, flow)
		}
	}
	return &mesh.Point{From: s.id, Indices: arcs, Primal: flows, Dual: s.shared[:len(s.nodes)]}
}
