package repair

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// Limit bounds the magnitude of each cost, price, supply, flow and finite bound, so that no sum of a few can overflow.
const Limit = 1 << 58

// Arc is an arc's data. Its Upper may be [intflow.Unlimited].
type Arc struct {
	Tail, Head         int32
	Lower, Upper, Cost int64
}

// Graph is a network with flows and prices, which need be neither feasible nor optimal.
type Graph struct {
	arcs    []arc
	halves  [][]half // by node
	price   []int64
	supply  []int64
	surplus []int64

	// The faults that are left to mend. The lists may hold more than that.
	suspects   list // arcs
	unbalanced [2]list

	// What has changed since the last call of [Graph.Settle].
	touched  list // arcs
	repriced list // nodes

	sides         [2]side
	work          int64
	overflowed    bool
	augmentations int64
}

type arc struct {
	Arc
	flow int64
	at   [2]int32 // where its halves are in the lists of its tail and its head
}

// half is an arc as one of its ends sees it. It holds all that a search needs, so that a node's scan reads one run of memory.
// A self-loop has no halves.
type half struct {
	cost  int64 // of a unit that leaves this end
	other int32
	bits  uint32 // a step that leaves this end, and below it canLeave and canEnter
}

const (
	canLeave = 1 << iota
	canEnter
	flagBits = iota
)

// step is a way along an arc: 2a follows arc a, and 2a+1 goes against it.
type step int32

func (s step) arc() int32    { return int32(s >> 1) }
func (s step) against() bool { return s&1 == 1 }
func (s step) reverse() step { return s ^ 1 }
func (h half) step() step    { return step(h.bits >> flagBits) }

// New returns a graph of so many arcs, each of which read gives with its flow. It keeps supply and price.
func New(supply, price []int64, arcs int, read func(a int) (_ Arc, flow int64)) *Graph {
	g := &Graph{supply: supply, price: price, surplus: append([]int64(nil), supply...)}
	g.arcs = memory.Make[arc](arcs + arcs/spareShare)[:arcs]
	degree := make([]int32, len(supply))
	for a := range g.arcs {
		e := &g.arcs[a]
		e.Arc, e.flow = read(a)
		if within := min(max(e.flow, e.Lower), e.Upper); within != e.flow {
			e.flow = within
			g.touched.add(int32(a))
		}
		if e.Tail != e.Head {
			e.at = [2]int32{degree[e.Tail], degree[e.Head]}
			degree[e.Tail]++
			degree[e.Head]++
		}
	}
	free := memory.Make[half](2 * arcs)
	g.halves = make([][]half, len(supply))
	for v, d := range degree {
		g.halves[v], free = free[:d:d], free[d:]
	}
	for a := range int32(arcs) {
		e := &g.arcs[a]
		g.writeHalves(a)
		if e.flow != 0 {
			g.surplus[e.Tail] -= e.flow
			g.surplus[e.Head] += e.flow
		}
		if !g.inKilter(a) {
			g.suspects.add(a)
			g.touched.add(a)
		}
	}
	for v := range g.surplus {
		g.addSurplus(int32(v), 0)
	}
	return g
}

// Flow returns the flow of arc a.
func (g *Graph) Flow(a int32) int64 { return g.arcs[a].flow }

// Prices returns the price of each node. The caller must not change them.
func (g *Graph) Prices() []int64 { return g.price }

// ReducedCost returns that of arc a.
func (g *Graph) ReducedCost(a int32) int64 {
	e := &g.arcs[a]
	return e.Cost - g.price[e.Tail] + g.price[e.Head]
}

// Grow adds nodes until there are so many.
func (g *Graph) Grow(nodes int) {
	for len(g.supply) < nodes {
		g.supply, g.surplus = append(g.supply, 0), append(g.surplus, 0)
		g.price, g.halves = append(g.price, 0), append(g.halves, nil)
	}
}

// SetSupply replaces a node's supply.
func (g *Graph) SetSupply(v int32, supply int64) {
	g.addSurplus(v, supply-g.supply[v])
	g.supply[v] = supply
}

// SetArc replaces arc a, which keeps as much of its flow as it can. The arcs up to a are made if need be.
// The zero Arc stands for none.
func (g *Graph) SetArc(a int32, to Arc) {
	for int(a) >= len(g.arcs) {
		g.arcs = append(g.arcs, arc{})
	}
	e := &g.arcs[a]
	if e.Tail != to.Tail || e.Head != to.Head {
		g.force(a, 0)
		g.detach(a)
		e.Arc = to
		g.attach(a)
	}
	e.Arc = to
	g.force(a, min(max(e.flow, to.Lower), to.Upper))
	g.suspects.add(a)
}

// force sets an arc's flow, and leaves the difference at its ends.
func (g *Graph) force(a int32, flow int64) {
	e := &g.arcs[a]
	if flow != e.flow {
		g.addSurplus(e.Tail, e.flow-flow)
		g.addSurplus(e.Head, flow-e.flow)
	}
	g.setFlow(a, flow)
}

func (g *Graph) setFlow(a int32, flow int64) {
	g.arcs[a].flow = flow
	g.overflowed = g.overflowed || flow > Limit
	g.writeHalves(a)
	g.touched.add(a)
}

func (g *Graph) addSurplus(v int32, amount int64) {
	g.surplus[v] += amount
	switch {
	case g.surplus[v] > 0:
		g.unbalanced[forward].add(v)
	case g.surplus[v] < 0:
		g.unbalanced[backward].add(v)
	}
}

func (g *Graph) writeHalves(a int32) {
	e := &g.arcs[a]
	if e.Tail == e.Head {
		return
	}
	atTail := half{cost: e.Cost, other: e.Head, bits: uint32(2*a) << flagBits}
	atHead := half{cost: -e.Cost, other: e.Tail, bits: uint32(2*a+1) << flagBits}
	if e.flow < e.Upper {
		atTail.bits |= canLeave
		atHead.bits |= canEnter
	}
	if e.flow > e.Lower {
		atTail.bits |= canEnter
		atHead.bits |= canLeave
	}
	g.halves[e.Tail][e.at[0]], g.halves[e.Head][e.at[1]] = atTail, atHead
}

// attach makes room for an arc's halves.
func (g *Graph) attach(a int32) {
	e := &g.arcs[a]
	if e.Tail == e.Head {
		return
	}
	for end, v := range [2]int32{e.Tail, e.Head} {
		e.at[end] = int32(len(g.halves[v]))
		g.halves[v] = append(g.halves[v], half{})
	}
}

// detach fills the place of each of an arc's halves with the last of its list.
func (g *Graph) detach(a int32) {
	e := &g.arcs[a]
	if e.Tail == e.Head {
		return
	}
	for end, v := range [2]int32{e.Tail, e.Head} {
		halves, hole := g.halves[v], e.at[end]
		last := halves[len(halves)-1]
		halves[hole] = last
		g.arcs[last.step().arc()].at[last.step()&1] = hole
		g.halves[v] = memory.Trim(halves[:len(halves)-1])
	}
}

func (g *Graph) inKilter(a int32) bool {
	e, reduced := &g.arcs[a], g.ReducedCost(a)
	return (reduced >= 0 || e.flow == e.Upper) && (reduced <= 0 || e.flow == e.Lower)
}

func (g *Graph) ends(s step) (from, to int32) {
	e := &g.arcs[s.arc()]
	if s.against() {
		return e.Head, e.Tail
	}
	return e.Tail, e.Head
}

// endless is the room of an arc with no upper bound, and the distance of a node that cannot be reached.
const endless = math.MaxInt64 / 2

func (g *Graph) room(s step) int64 {
	e := &g.arcs[s.arc()]
	switch {
	case s.against():
		return e.flow - e.Lower
	case e.Upper == intflow.Unlimited:
		return endless
	}
	return e.Upper - e.flow
}

// list is a set of small numbers, in the order in which they came.
type list struct {
	items []int32
	has   []uint64
}

func (l *list) add(i int32) {
	for int(i>>6) >= len(l.has) {
		l.has = append(l.has, 0)
	}
	if bit := uint64(1) << (i & 63); l.has[i>>6]&bit == 0 {
		l.has[i>>6] |= bit
		l.items = append(l.items, i)
	}
}

func (l *list) last() int32 { return l.items[len(l.items)-1] }

func (l *list) dropLast() {
	i := l.last()
	l.has[i>>6] &^= 1 << (i & 63)
	l.items = l.items[:len(l.items)-1]
}

func (l *list) clear() {
	for len(l.items) > 0 {
		l.dropLast()
	}
}
