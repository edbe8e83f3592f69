package altstep

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// nodeElement sends its price and surplus to its arcs, and steps when all have
// answered with their flows.
type nodeElement struct {
	id    mesh.ID
	node  int32
	links []link // in order of id
	state nodeState

	epoch    epoch
	k        int
	outflows []float64 // in arc order, so that their sum does not depend on timing
	answered int

	message mesh.Message
	values  [2]float64
}

// link is a node's tie to one of its arcs.
type link struct {
	Arc    mesh.ID
	Slot   int32 // in outflows
	Leaves bool
}

func (n *nodeElement) Name() string { return named("node", n.node) }

func (n *nodeElement) Receive(m *mesh.Message, out mesh.Outbox) {
	switch m.Kind {
	case kindEpoch:
		n.epoch, n.k = decodeEpoch(m.Values), 0
		if len(n.links) == 0 {
			n.k = n.epoch.length
		}
		n.offer(out)
	case kindFlow:
		i, _ := slices.BinarySearchFunc(n.links, m.From, func(l link, id mesh.ID) int { return int(l.Arc - id) })
		outflow := m.Values[0]
		if !n.links[i].Leaves {
			outflow = -outflow
		}
		n.outflows[n.links[i].Slot] = outflow
		if n.answered++; n.answered == len(n.links) {
			n.settle()
			n.offer(out)
		}
	case kindCollect:
		out.Send(mesh.Coordinator, iterateMessage(n.id, n.node, []float64{n.state.price}, nil, nil))
	}
}

func (n *nodeElement) settle() {
	var outflow float64
	for _, flow := range n.outflows {
		outflow += flow
	}
	n.state.settle(&n.epoch, n.k, outflow)
	n.k, n.answered = n.k+1, 0
}

// offer opens the next step. After the last, it sends the final price, which
// the arcs need for their sums.
func (n *nodeElement) offer(out mesh.Outbox) {
	if n.k < n.epoch.length {
		n.values[0], n.values[1] = n.state.offer(&n.epoch, n.k)
	} else {
		n.values[0], n.values[1] = n.state.price, n.state.surplus/n.state.degree
		var s sums
		s.addNode(n.state.price, n.state.price-n.state.anchorPrice, n.state.surplus, n.state.degree)
		out.Send(mesh.Coordinator, &mesh.Message{Kind: kindSums, From: n.id, Values: s[:]})
	}
	n.message = mesh.Message{Kind: kindPrice, From: n.id, Round: int64(n.k), Values: n.values[:]}
	for _, l := range n.links {
		out.Send(l.Arc, &n.message)
	}
}

// arcElement answers the prices and surpluses of its two ends with its flow.
type arcElement struct {
	id              mesh.ID
	arc             int32
	ends            [2]mesh.ID // tail, head
	cost, room, far float64
	state           arcState

	epoch          epoch
	ordered        bool // whether epoch is the current one: the ends may speak first
	k, heard       int
	prices, shares [2]float64

	message mesh.Message
	values  [1]float64
}

func (a *arcElement) Name() string { return named("arc", a.arc) }

func (a *arcElement) Receive(m *mesh.Message, out mesh.Outbox) {
	switch m.Kind {
	case kindEpoch:
		a.epoch, a.ordered, a.k = decodeEpoch(m.Values), true, 0
	case kindPrice:
		end := slices.Index(a.ends[:], m.From)
		a.prices[end], a.shares[end] = m.Values[0], m.Values[1]
		a.heard++
	case kindCollect:
		out.Send(mesh.Coordinator, iterateMessage(a.id, 0, nil, []int32{a.arc}, []float64{a.state.flow}))
	}
	if !a.ordered || a.heard < len(a.ends) {
		return
	}
	a.heard = 0
	if a.k < a.epoch.length {
		a.step(out)
	} else {
		a.report(out)
	}
}

func (a *arcElement) step(out mesh.Outbox) {
	e := &a.epoch
	a.state.step(e, a.k, e.alpha(a.prices[0], a.shares[0]), e.alpha(a.prices[1], a.shares[1]), a.cost, a.room)
	a.values[0] = a.state.flow
	a.message = mesh.Message{Kind: kindFlow, From: a.id, Round: int64(a.k), Values: a.values[:]}
	a.k++
	out.Send(a.ends[0], &a.message)
	out.Send(a.ends[1], &a.message)
}

func (a *arcElement) report(out mesh.Outbox) {
	var s sums
	for range a.ends { // sums count half arcs
		s.addHalf(&a.state, a.cost, a.prices[1]-a.prices[0], a.room, a.epoch.lambdaFlow, a.far)
	}
	a.ordered = false
	out.Send(mesh.Coordinator, &mesh.Message{Kind: kindSums, From: a.id, Values: s[:]})
}
