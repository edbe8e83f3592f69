package live

import (
	"strings"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/repair"
	"github.com/flowd-engine/flowd/network"
)

// mirror is a table's network in whole units. A capacity too large for it is left out, since the check would
// catch a flow that went over.
type mirror struct {
	*repair.Graph
	flowScale, costScale int
}

func scalesOf(t *table) (flow, cost int) {
	n := &t.net
	return max(n.Supply.Scale(), n.Lower.Scale(), n.Upper.Scale(), t.flows.Scale()), n.Cost.Scale()
}

// mostPlaces is as many as an int64 has digits.
const mostPlaces = 18

// shedPlaces drops the decimal places that no entry needs. A vector keeps those of a number
// that is long gone, even one of a refused batch.
func (t *table) shedPlaces() {
	for _, v := range []*network.Vector{&t.net.Supply, &t.net.Lower, &t.net.Upper, &t.net.Cost, &t.flows, &t.surplus} {
		if !hasSparePlaces(v) {
			continue
		}
		var short network.Vector
		for i := range v.Len() {
			d, err := network.ParseDecimal(v.At(i).String())
			if err != nil { // It has more digits than any file may.
				d = v.At(i)
			}
			short.Append(d)
		}
		*v = short
	}
	t.supply = t.net.Supply.Sum()
}

// hasSparePlaces reports whether every entry needs fewer places than the vector has, and few enough for a mirror.
func hasSparePlaces(v *network.Vector) bool {
	tooMany := min(v.Scale(), mostPlaces+1)
	for i := range v.Len() {
		if _, fraction, _ := strings.Cut(v.At(i).String(), "."); len(fraction) >= tooMany {
			return false
		}
	}
	return true
}

// newMirror returns nil if the numbers are too wide. There may be fewer prices than nodes.
func newMirror(t *table, prices *network.Vector) *mirror {
	m, n := new(mirror), &t.net
	m.flowScale, m.costScale = scalesOf(t)
	m.costScale = max(m.costScale, prices.Scale())
	if max(m.flowScale, m.costScale) > mostPlaces {
		return nil
	}
	var c converter
	supply, price := make([]int64, n.Nodes()), make([]int64, n.Nodes())
	for v := range supply {
		supply[v] = c.units(n.Supply.At(v), m.flowScale)
	}
	for v := range prices.Len() {
		price[v] = c.units(prices.At(v), m.costScale)
	}
	m.Graph = repair.New(supply, price, n.Arcs(), func(a int) (repair.Arc, int64) {
		return m.arc(&c, n, a), c.units(t.flows.At(a), m.flowScale)
	})
	if c.tooWide {
		return nil
	}
	return m
}

// follow takes in what the current batch has done, and reports whether it could.
func (m *mirror) follow(t *table) bool {
	if flow, cost := scalesOf(t); flow > m.flowScale || cost > m.costScale {
		return false
	}
	var c converter
	m.Grow(t.net.Nodes())
	for _, v := range t.journal.nodes {
		m.SetSupply(v, c.units(t.net.Supply.At(int(v)), m.flowScale))
	}
	for _, a := range t.journal.arcs {
		m.SetArc(a, m.arc(&c, &t.net, int(a)))
	}
	return !c.tooWide
}

func (m *mirror) arc(c *converter, n *network.Network, a int) repair.Arc {
	arc := repair.Arc{Tail: n.Tail[a], Head: n.Head[a], Upper: intflow.Unlimited}
	arc.Lower, arc.Cost = c.units(n.Lower.At(a), m.flowScale), c.units(n.Cost.At(a), m.costScale)
	if upper := n.Upper.At(a); n.Capacitated(a) && upper.Cmp(network.NewDecimal(repair.Limit, m.flowScale)) <= 0 {
		arc.Upper = c.units(upper, m.flowScale)
	}
	return arc
}

func (m *mirror) flow(a int32) network.Decimal { return network.NewDecimal(m.Flow(a), m.flowScale) }

// prices shares the graph's memory.
func (m *mirror) prices() network.Vector { return network.Ints(m.Prices(), m.costScale) }

// converter turns numbers into whole units, and notes if one was too wide.
type converter struct{ tooWide bool }

func (c *converter) units(d network.Decimal, scale int) int64 {
	units, fits := d.Units(scale)
	if !fits || units > repair.Limit || units < -repair.Limit {
		c.tooWide = true
		return 0
	}
	return units
}

// currentPrices returns the prices that the model has, which may be fewer than its nodes.
func (m *Model) currentPrices() network.Vector {
	if m.mirror != nil {
		return m.mirror.prices()
	}
	return m.prices
}

func (m *Model) dropMirror() { m.prices, m.mirror = m.currentPrices(), nil }

// updateMirror brings the mirror up to the table, and makes it anew if it must and can.
func (m *Model) updateMirror() {
	if m.mirror != nil {
		if followed := m.mirror.follow(m.table); followed {
			return
		}
		m.dropMirror()
	}
	if m.prices.Len() == 0 {
		return
	}
	if m.mirror = newMirror(m.table, &m.prices); m.mirror == nil {
		m.table.shedPlaces() // The solve of the whole network then finds prices with few places too.
	}
}
