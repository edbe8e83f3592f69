package vector

import (
	"encoding/gob"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

func init() { gob.Register(&piece{}) }

// piece is the data of one shard. Its nodes are its own, and then its ghosts: those of other shards that its arcs touch.
type piece struct {
	Title                             string
	Index, Commodities, Nodes, Ghosts int
	Neighbours                        []neighbour
	Arcs                              []arc
	// Supply and Price have a vector for each of its own nodes, and Flow for each arc.
	Supply, Price, Flow []float64
}

// neighbour is another shard. Its ghosts here are those from FirstGhost up to EndGhost.
type neighbour struct {
	partition.Neighbour
	EndGhost int32
}

type arc struct {
	Number, Tail, Head                 int32
	Cost, Yield, Lower, Capacity, Toll float64
	Reserved                           bool
	Terms                              []network.Terms
}

func widthOf(commodities int) int {
	return (commodities + kernel.VectorLanes - 1) / kernel.VectorLanes * kernel.VectorLanes
}

func (r *Run) placeOf(v int) int32 {
	if r.number == nil {
		return int32(v)
	}
	return r.number[v]
}

// cut makes the shards.
func (r *Run) cut() []mesh.Spec {
	m, homes := r.problem, r.homes()
	ranges := partition.Singletons(m.Nodes)
	shardOf := func(a int) int { return m.Nodes + a }
	if r.settings.Shards > 0 {
		ranges = r.balancedRanges(homes)
		shardOf = func(a int) int { return ranges.Owner(homes[a]) }
	} else {
		ranges = append(ranges, slices.Repeat([]int32{int32(m.Nodes)}, len(m.Arcs))...)
	}
	pieces, specs := make([]*piece, ranges.Shards()), make([]mesh.Spec, ranges.Shards())
	for i := range pieces {
		nodes := int(ranges[i+1] - ranges[i])
		title, position := "shard-"+strconv.Itoa(i+1), float64(i)/float64(len(pieces))
		switch a := i - m.Nodes; {
		case r.settings.Shards > 0:
		case a < 0:
			title, position = "node-"+strconv.Itoa(i+1), float64(i)/float64(m.Nodes)
		default:
			title, position = "arc-"+strconv.Itoa(a+1), float64(homes[a])/float64(m.Nodes)
		}
		pieces[i] = &piece{
			Title: title, Index: i, Commodities: len(m.Commodities), Nodes: nodes,
			Supply: make([]float64, nodes*len(m.Commodities)), Price: make([]float64, nodes*len(m.Commodities)),
		}
		specs[i] = mesh.Spec{Name: title, Position: position, Builder: pieces[i]}
	}
	r.dealArcs(pieces, shardOf)
	r.dealNodes(pieces, ranges)
	connect(pieces, partition.Connect(ranges, 2*len(m.Arcs), func(i int, n *partition.Numbering) { pieces[i].localise(n) }))
	return specs
}

// homes returns the place of each arc's end with fewer arcs.
func (r *Run) homes() []int32 {
	m := r.problem
	degree, homes := make([]int, m.Nodes), make([]int32, len(m.Arcs))
	for _, arc := range m.Arcs {
		degree[arc.Tail]++
		degree[arc.Head]++
	}
	for a, arc := range m.Arcs {
		homes[a] = r.placeOf(arc.Tail)
		if degree[arc.Head] < degree[arc.Tail] {
			homes[a] = r.placeOf(arc.Head)
		}
	}
	return homes
}

// balancedRanges gives each shard about as many nodes and arcs.
func (r *Run) balancedRanges(homes []int32) partition.Ranges {
	before := make([]int, r.problem.Nodes+1)
	for _, home := range homes {
		before[home+1]++
	}
	for v := range r.problem.Nodes {
		before[v+1] += before[v] + 1
	}
	return partition.Balanced(r.problem.Nodes, r.settings.Shards, func(v int) int { return before[v] }).WithoutEmpty()
}

func connect(pieces []*piece, views []partition.View) {
	for i, p := range pieces {
		p.Ghosts = len(views[i].Ghosts)
		for _, n := range views[i].Neighbours {
			theirs := views[n.Shard].Neighbours
			here, _ := partition.Find(theirs, i)
			p.Neighbours = append(p.Neighbours, neighbour{n, n.FirstGhost + int32(len(theirs[here].Boundary))})
		}
	}
}

func (r *Run) dealArcs(pieces []*piece, shardOf func(a int) int) {
	m, terms := r.problem, make([][]network.Terms, len(r.problem.Arcs))
	for _, t := range m.Terms {
		terms[t.Arc] = append(terms[t.Arc], t)
	}
	entries, stride := make([]float64, entriesPerArc(m)), 0 // With no start, all arcs have the same zeros.
	if from := r.settings.From; from != nil {
		entries, stride = denseEntries(m, from.Indices, from.Primal), entriesPerArc(m)
	}
	for a, shared := range m.Arcs {
		p, start := pieces[shardOf(a)], entries[a*stride:]
		p.Flow = append(p.Flow, start[:len(m.Commodities)]...)
		p.Arcs = append(p.Arcs, arc{
			Number: int32(a), Tail: r.placeOf(shared.Tail), Head: r.placeOf(shared.Head),
			Cost: shared.Cost, Yield: shared.Yield, Lower: shared.Lower, Capacity: shared.Capacity,
			Toll: start[len(m.Commodities)], Reserved: shared.Reserved, Terms: terms[a],
		})
	}
}

func (r *Run) dealNodes(pieces []*piece, ranges partition.Ranges) {
	commodities := len(r.problem.Commodities)
	find := func(v int) (p *piece, first int) {
		owner := ranges.Owner(r.placeOf(v))
		return pieces[owner], int(r.placeOf(v)-ranges[owner]) * commodities
	}
	for _, s := range r.problem.Supplies {
		p, first := find(s.Node)
		p.Supply[first+s.Commodity] += s.Amount
	}
	for v := 0; r.settings.From != nil && v < r.problem.Nodes; v++ {
		p, first := find(v)
		copy(p.Price[first:], r.settings.From.Dual[v*commodities:][:commodities])
	}
}

// localise gives the ends of the arcs their local numbers.
func (p *piece) localise(n *partition.Numbering) {
	for _, a := range p.Arcs {
		n.Read(a.Tail)
		n.Read(a.Head)
	}
	n.Assign()
	for i := range p.Arcs {
		a := &p.Arcs[i]
		a.Tail, a.Head = n.Local(a.Tail), n.Local(a.Head)
	}
}

// Name is that of the piece's part.
func (p *piece) Name() string { return p.Title }
