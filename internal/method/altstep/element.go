package altstep

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// nodeElement sends its price and surplus to its arcs, and steps when all have
// answered with their flows.
type nodeElement struct {
	unpacker
	id    mesh.ID
	node  int32
	links []link // in order of id
	state nodeState

	epoch    epoch
	k        int       // steps done in the epoch
	outflows []float64 // in arc order, so that their sum does not depend on timing
	answered int

	message priceMessage // reused, since every arc answers before the next is sent
}

// link is a node's tie to one of its arcs.
type link struct {
	Arc    mesh.ID
	Slot   int32 // in outflows
	Leaves bool
}

func (n *nodeElement) Name() string { return named("node", n.node) }

func (n *nodeElement) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *epochMessage:
		n.epoch = m.epoch
		n.k = 0
		if len(n.links) == 0 {
			n.k = n.epoch.length
		}
		n.offer(out)
	case *flowMessage:
		n.record(m)
		if n.answered == len(n.links) {
			n.settle()
			n.offer(out)
		}
	case mesh.Collect:
		out.Send(mesh.Coordinator, &mesh.Point{From: n.id, Dual: []float64{n.state.price}})
	}
}

func (n *nodeElement) record(m *flowMessage) {
	i, _ := slices.BinarySearchFunc(n.links, m.from, func(l link, id mesh.ID) int { return int(l.Arc - id) })
	outflow := m.flow
	if !n.links[i].Leaves {
		outflow = -outflow
	}
	n.outflows[n.links[i].Slot] = outflow
	n.answered++
}

func (n *nodeElement) settle() {
	var outflow float64
	for _, flow := range n.outflows {
		outflow += flow
	}
	n.state.settle(&n.epoch, n.k, outflow)
	n.k++
	n.answered = 0
}

// offer opens the next step. After the last, it sends the final price, which
// the arcs need for their sums.
func (n *nodeElement) offer(out mesh.Outbox) {
	n.message = priceMessage{from: n.id, step: n.k}
	if n.k < n.epoch.length {
		n.message.price, n.message.perArc = n.state.offer(&n.epoch, n.k)
	} else {
		n.message.price, n.message.perArc = n.state.price, n.state.surplus/n.state.degree
		var total sums
		total.addNode(n.state.price, n.state.price-n.state.anchorPrice, n.state.surplus, n.state.degree)
		out.Send(mesh.Coordinator, total.from(n.id))
	}
	for _, l := range n.links {
		out.Send(l.Arc, &n.message)
	}
}

// arcElement answers the prices and surpluses of its two ends with its flow.
type arcElement struct {
	unpacker
	id              mesh.ID
	arc             int32
	ends            [2]mesh.ID // tail, head
	cost, room, far float64
	state           arcState

	epoch          epoch
	ordered        bool // whether epoch is the current one: the ends' prices may come before it
	k              int  // steps done in the epoch
	arrived        int  // prices for the next step
	prices, perArc [2]float64

	message flowMessage // reused, since both ends answer before the next is sent
}

func (a *arcElement) Name() string { return named("arc", a.arc) }

func (a *arcElement) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *epochMessage:
		a.epoch = m.epoch
		a.ordered = true
		a.k = 0
	case *priceMessage:
		end := slices.Index(a.ends[:], m.from)
		a.prices[end], a.perArc[end] = m.price, m.perArc
		a.arrived++
	case mesh.Collect:
		out.Send(mesh.Coordinator, &mesh.Point{From: a.id, Indices: []int32{a.arc}, Primal: []float64{a.state.flow}})
	}
	if !a.ordered || a.arrived < len(a.ends) {
		return
	}
	a.arrived = 0
	if a.k < a.epoch.length {
		a.step(out)
	} else {
		a.report(out)
	}
}

func (a *arcElement) step(out mesh.Outbox) {
	e := &a.epoch
	a.state.step(e, a.k, e.alpha(a.prices[0], a.perArc[0]), e.alpha(a.prices[1], a.perArc[1]), a.cost, a.room)
	a.message = flowMessage{from: a.id, step: a.k, flow: a.state.flow}
	a.k++
	out.Send(a.ends[0], &a.message)
	out.Send(a.ends[1], &a.message)
}

func (a *arcElement) report(out mesh.Outbox) {
	var total sums
	for range a.ends { // sums count half arcs
		total.addHalf(&a.state, a.cost, a.prices[1]-a.prices[0], a.room, a.epoch.lambdaFlow, a.far)
	}
	a.ordered = false
	out.Send(mesh.Coordinator, total.from(a.id))
}
