package vector

import (
	"encoding/gob"
	"strconv"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

func init() { gob.Register(&piece{}) }

// piece is the data of one shard. Its nodes are its own and then its ghosts, and each has a vector of Commodities entries.
type piece struct {
	Kind                              string
	Index, Commodities, Nodes, Ghosts int
	Neighbours                        []partition.Neighbour
	Arcs                              []arc
	// Supply and Price are its own nodes'. Flow has a vector for each arc.
	Supply, Price, Flow []float64
}

// arc touches one of a shard's nodes. The shard that has its tail reports on it.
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
	m := r.problem
	ranges, kind := partition.Singletons(m.Nodes), "node"
	if r.settings.Shards > 0 {
		ranges, kind = r.balancedRanges(), "shard"
	}
	pieces := make([]*piece, ranges.Shards())
	for i := range pieces {
		size := int(ranges[i+1]-ranges[i]) * len(m.Commodities)
		pieces[i] = &piece{
			Kind: kind, Index: i, Commodities: len(m.Commodities), Nodes: int(ranges[i+1] - ranges[i]),
			Supply: make([]float64, size), Price: make([]float64, size),
		}
	}
	r.dealArcs(pieces, ranges)
	r.dealNodes(pieces, ranges)
	views := partition.Connect(ranges, 2*len(m.Arcs), func(i int, n *partition.Numbering) { pieces[i].localise(n) })
	specs := make([]mesh.Spec, len(pieces))
	for i, p := range pieces {
		p.Ghosts, p.Neighbours = len(views[i].Ghosts), views[i].Neighbours
		specs[i] = mesh.Spec{Name: p.Name(), Position: float64(i) / float64(len(pieces)), Builder: p}
	}
	return specs
}

// balancedRanges gives each shard about as many nodes and ends of arcs.
func (r *Run) balancedRanges() partition.Ranges {
	m := r.problem
	before := make([]int, m.Nodes+1)
	for _, arc := range m.Arcs {
		before[r.placeOf(arc.Tail)+1]++
		before[r.placeOf(arc.Head)+1]++
	}
	for v := range m.Nodes {
		before[v+1] += before[v] + 1
	}
	return partition.Balanced(m.Nodes, r.settings.Shards, func(v int) int { return before[v] }).WithoutEmpty()
}

func (r *Run) dealArcs(pieces []*piece, ranges partition.Ranges) {
	m, terms := r.problem, make([][]network.Terms, len(r.problem.Arcs))
	for _, t := range m.Terms {
		terms[t.Arc] = append(terms[t.Arc], t)
	}
	entries, stride := make([]float64, entriesPerArc(m)), 0 // With no start, all arcs have the same zeros.
	if from := r.settings.From; from != nil {
		entries, stride = denseEntries(m, from.Indices, from.Primal), entriesPerArc(m)
	}
	for a, shared := range m.Arcs {
		start := entries[a*stride:]
		dealt := arc{
			Number:   int32(a),
			Tail:     r.placeOf(shared.Tail),
			Head:     r.placeOf(shared.Head),
			Cost:     shared.Cost,
			Yield:    shared.Yield,
			Lower:    shared.Lower,
			Capacity: shared.Capacity,
			Toll:     start[len(m.Commodities)],
			Reserved: shared.Reserved,
			Terms:    terms[a],
		}
		owners := []int{ranges.Owner(dealt.Tail), ranges.Owner(dealt.Head)}
		if owners[0] == owners[1] {
			owners = owners[:1]
		}
		for _, i := range owners {
			pieces[i].Arcs, pieces[i].Flow = append(pieces[i].Arcs, dealt), append(pieces[i].Flow, start[:len(m.Commodities)]...)
		}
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
func (p *piece) Name() string { return p.Kind + "-" + strconv.Itoa(p.Index+1) }
